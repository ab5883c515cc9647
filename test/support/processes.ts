import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { inProject, root } from "./repository.ts";
import { text } from "./savefiles.ts";

/** Runs the built command in a process of its own. `stdout` is text, and `bytes` is the same undecoded. */
export function spawnLpcsave(args, { env, nodeFlags = [], ...options } = {}) {
  const command = [...nodeFlags, inProject("dist/lpcsave.cjs"), ...args];
  const run = spawnSync(process.execPath, command, {
    maxBuffer: 2 ** 28,
    env: { ...process.env, VISUAL: "", ...env },
    ...options,
  });
  return { status: run.status, stdout: text(run.stdout), stderr: text(run.stderr), bytes: run.stdout };
}

/** What a module prints in a process of its own, where `lpc-save` is the build. */
export function runScript(flags, script, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", script], {
    cwd: root,
    encoding: "utf8",
    input,
  });
  expect([status, stderr]).toEqual([0, ""]);
  return stdout.trim();
}

/** What the fuzzer prints. */
export function fuzz(count, seed) {
  const args = ["--import", "tsx", "test/fuzz/run.ts", String(count), String(seed)];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  return stdout + stderr;
}
