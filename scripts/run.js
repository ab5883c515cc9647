import { spawnSync } from "node:child_process";

/** Ends this script if the command fails. Standard output is left to whatever runs after this script. */
export function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

export function npm(...args) {
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-dry-run"];
  run("npm", [...args, ...flags], { shell: process.platform === "win32" });
}
