// Runs the command within the test's process, since starting Node takes far longer than most commands do.
import childProcess from "node:child_process";
import nodeConsole from "node:console";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { main } from "../../src/cli/main.ts";
import { text } from "./savefiles.ts";

// The plugin in vitest.config.ts makes `--script` call this.
globalThis.importAfresh = createRequire(import.meta.url)("./import-afresh.cjs");

let isRunning = false;

/** Sets a property, and gives what puts it back. Undefined removes it. */
function replace(object, key, value) {
  const set = (next) => (next === undefined ? delete object[key] : Reflect.set(object, key, next));
  const before = object[key];
  set(value);
  return () => set(before);
}

/** Lets three other descriptors stand for 0, 1 and 2, also in an editor that inherits them. */
function redirect(descriptors) {
  const { spawnSync } = childProcess;
  const spawnRedirected = (command, args, options) =>
    spawnSync(command, args, options?.stdio === "inherit" ? { ...options, stdio: descriptors } : options);
  return [
    ...["readSync", "writeSync", "fstatSync"].map((name) => {
      const original = fs[name];
      return replace(fs, name, (descriptor, ...rest) => original(descriptors[descriptor] ?? descriptor, ...rest));
    }),
    ...[process.stdout, process.stderr].map((stream, index) =>
      replace(stream, "write", (chunk) => fs.writeSync(descriptors[index + 1], chunk) >= 0),
    ),
    replace(childProcess, "spawnSync", spawnRedirected),
  ];
}

async function runMain(args, { cwd = ".", env, input = "" }) {
  const streams = fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-streams-"));
  const [stdin, stdout, stderr] = ["in", "out", "err"].map((name) => path.join(streams, name));
  fs.writeFileSync(stdin, input);
  const descriptors = [fs.openSync(stdin, "r"), fs.openSync(stdout, "w"), fs.openSync(stderr, "w")];
  const home = process.cwd();
  const restorers = [
    ...redirect(descriptors),
    ...Object.entries({ VISUAL: "", ...env }).map(([name, value]) => replace(process.env, name, value)),
    // The journal of a run records the command line.
    replace(process, "argv", [process.execPath, "lpcsave", ...args]),
    // Vitest has a console of its own, and `--script` leaves yet another behind.
    replace(globalThis, "console", nodeConsole),
  ];
  isRunning = true;
  try {
    process.chdir(cwd);
    const status = await main(args);
    const bytes = fs.readFileSync(stdout);
    return { status, stdout: text(bytes), stderr: fs.readFileSync(stderr, "utf8"), bytes };
  } finally {
    isRunning = false;
    process.chdir(home);
    for (const restore of restorers) restore();
    for (const descriptor of descriptors) fs.closeSync(descriptor);
    fs.rmSync(streams, { recursive: true });
  }
}

/**
 * Runs one command line, with the options `cwd`, `env` and `input`. `stdout` is text, and `bytes` is the same undecoded.
 * A test that does not await the result fails, since its assertions could hold for the wrong reason.
 */
export function lpcsave(args, options = {}) {
  if (isRunning) throw new Error("the command before this one was not awaited");
  let isAwaited = false;
  onTestFinished(() => {
    if (!isAwaited) throw new Error(`lpcsave ${args.join(" ")} was not awaited`);
  });
  const result = runMain(args, options);
  return {
    // biome-ignore lint/suspicious/noThenProperty: A promise cannot tell whether it was awaited.
    then(resolve, reject) {
      isAwaited = true;
      return result.then(resolve, reject);
    },
  };
}
