import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { parseProgram, restoreObject, SavefileError, saveObject } from "../src/index.ts";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const inProject = (...parts) => path.join(root, ...parts);
export const readText = (...parts) => fs.readFileSync(inProject(...parts), "utf8");
export const readRows = (file) => readText("test/recordings", file).trim().split("\n").map(JSON.parse);

export const text = (bytes) => Buffer.from(bytes).toString();
export const latin1 = (string) => Buffer.from(string, "latin1");
export const withoutProgramNumbers = (savefile) => savefile.replace(/(\.c) #\d+/g, "$1 #0");

export const WORKLOADS = ["player", "board", "world"];

export function workload(name) {
  const program = parseProgram(readText(`bench/workloads/${name}.c`), { name: `${name}.c` });
  return { program, savefile: readText(`bench/workloads/${name}.o`) };
}

/** The issues of the SavefileError that `work` must throw. */
export function issuesOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof SavefileError) return error.issues;
    throw error;
  }
  throw new Error("expected a SavefileError, but nothing was thrown");
}

export function restore(programOrSource, savefile, options) {
  const program =
    typeof programOrSource === "string" ? parseProgram(programOrSource, { name: "player.c" }) : programOrSource;
  const state = program.create();
  const report = restoreObject(program, state, savefile, options);
  return { program, state, report, resave: (saveOptions) => saveObject(program, state, saveOptions) };
}

/** A directory with these files in it, removed when the test ends. */
export function scratch(files = {}) {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-")));
  onTestFinished(() => fs.rmSync(directory, { recursive: true, force: true }));
  const at = (name) => path.join(directory, name);
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const list = () => fs.readdirSync(directory, { recursive: true }).sort();
  return { directory, at, write, list, read: (name, encoding = "utf8") => fs.readFileSync(at(name), encoding) };
}

/** Runs the built command. `stdout` is text, and `bytes` is the same undecoded. */
export function lpcsave(args, { env, nodeFlags = [], ...options } = {}) {
  const command = [...nodeFlags, inProject("dist/lpcsave.cjs"), ...args];
  const run = spawnSync(process.execPath, command, {
    maxBuffer: 2 ** 28,
    env: { ...process.env, VISUAL: "", ...env },
    ...options,
  });
  return { status: run.status, stdout: text(run.stdout), stderr: text(run.stderr), bytes: run.stdout };
}

/** A scratch directory in which `lpc-save` resolves to the build, as it would for a user. */
export function scratchPackage(files) {
  const folder = scratch({ "package.json": '{ "type": "module" }', "node_modules/.keep": "", ...files });
  fs.symlinkSync(root, folder.at("node_modules/lpc-save"));
  fs.symlinkSync(inProject("node_modules/@types"), folder.at("node_modules/@types"));
  return folder;
}

/** Compiles TypeScript files of such a directory under strict checks, and gives what the compiler printed. */
export function compile({ directory }, files) {
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  return spawnSync(process.execPath, [inProject("node_modules/typescript/bin/tsc"), ...flags, ...files], {
    cwd: directory,
    encoding: "utf8",
  }).stdout;
}
