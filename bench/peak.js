import fs from "node:fs";

/** This process's peak memory in KB. On Linux `maxRSS` starts at the parent's size, so it would flatter a small child. */
export function peakMemory() {
  const status = "/proc/self/status";
  return fs.existsSync(status)
    ? Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(status, "utf8"))[1])
    : process.resourceUsage().maxRSS;
}
