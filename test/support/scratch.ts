import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { inProject, root } from "./repository.ts";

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

/** A scratch directory in which `lpc-save` resolves to the build, as it would for a user. */
export function scratchPackage(files) {
  const folder = scratch({ "package.json": '{ "type": "module" }', "node_modules/.keep": "", ...files });
  fs.symlinkSync(root, folder.at("node_modules/lpc-save"));
  fs.symlinkSync(inProject("node_modules/@types"), folder.at("node_modules/@types"));
  return folder;
}

/** Compiles TypeScript files of such a directory under strict checks, and gives what the compiler printed. */
export function compile({ directory }, files) {
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node", "--skipDefaultLibCheck"];
  return spawnSync(process.execPath, [inProject("node_modules/typescript/bin/tsc"), ...flags, ...files], {
    cwd: directory,
    encoding: "utf8",
  }).stdout;
}
