import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { compileFunction } from "node:vm";
import { describe, expect, test } from "vitest";
import { inProject } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { HEADERS, OTHER_FIRST_LINES, SAMPLES } from "./cases.ts";

const extension = inProject("editors/vscode");
const require = createRequire(`${extension}/`);
const manifest = require("./package.json");
const { findCommand, serverOptions } = require("./src/command.js");
const { damageOnSave } = require("./src/damage.js");
const [language] = manifest.contributes.languages;

test("a savefile is known by its first line, or by the ending .lpcsave", () => {
  const firstLine = new RegExp(language.firstLine);
  const frozen = SAMPLES.map(([, bytes]) => bytes.toString().split("\n")[0]).filter((line) => line.startsWith("#"));
  expect([...HEADERS, ...frozen].filter((line) => !firstLine.test(line))).toEqual([]);
  expect(OTHER_FIRST_LINES.filter((line) => firstLine.test(line))).toEqual([]);
  expect([language.id, language.extensions]).toEqual(["lpcsave", [".lpcsave"]]);
});

describe("the command", () => {
  function withCommands(...names) {
    const folder = scratch(Object.fromEntries(names.map((name) => [name, ""])));
    for (const name of names) fs.chmodSync(folder.at(name), 0o755);
    return folder;
  }

  test("comes from the setting, a trusted workspace or the PATH", () => {
    const { at } = withCommands("bin/lpcsave", "mud/node_modules/.bin/lpcsave", "mud/tools/mine");
    const system = { platform: "linux", env: { PATH: at("bin") } };
    expect(findCommand("", [], system)).toBe(at("bin/lpcsave"));
    expect(findCommand("", [at("mud")], system)).toBe(at("mud/node_modules/.bin/lpcsave"));
    expect(findCommand("tools/mine", [at("mud")], system)).toBe(at("mud/tools/mine"));
    expect(findCommand(at("mud/tools/mine"), [], system)).toBe(at("mud/tools/mine"));
    expect(findCommand(at("missing"), [at("mud")], system)).toBeUndefined();
    expect(findCommand(at("bin"), [], system)).toBeUndefined();
  });

  test("cannot be chosen by an untrusted workspace", () => {
    const relative = path.relative(".", withCommands("lpcsave").directory);
    const system = { platform: "linux", env: { PATH: relative } };
    expect(findCommand("", [], system)).toBeUndefined();
    expect(findCommand(`${relative}/lpcsave`, [], system)).toBeUndefined();
    expect(manifest.capabilities.untrustedWorkspaces.restrictedConfigurations).toEqual(
      Object.keys(manifest.contributes.configuration.properties),
    );
  });

  test("is npm's .cmd on Windows, and only that goes through a shell", () => {
    const { at } = withCommands("a & b/lpcsave", "a & b/lpcsave.cmd");
    const windows = { platform: "win32", env: { PATH: at("a & b") } };
    const shim = findCommand("", [], windows);
    expect([shim, findCommand(at("a & b/lpcsave"), [], windows)]).toEqual(Array(2).fill(at("a & b/lpcsave.cmd")));
    expect(serverOptions(shim, windows)).toMatchObject({
      command: '"%LPCSAVE_COMMAND%"',
      args: ["lsp", "--stdio"],
      options: { shell: true, env: { LPCSAVE_COMMAND: shim } },
    });
    expect(serverOptions("/bin/lpcsave", { platform: "linux" }).options.shell).toBeUndefined();
  });
});

test.each([
  ['a "one\rtwo"\n', "utf8", /bare CR/],
  ['a "Größe"\n', "latin1", /could not decode/],
  ['a "Größe \ufffd"\r\n', "utf8", /^none$/],
])("what a save would do to %j in %s", (text, encoding, damage) => {
  const bytes = Buffer.from(text, encoding);
  expect(damageOnSave(bytes, bytes.toString()) ?? "none").toMatch(damage);
});

test("a file that is opened in its own encoding is safe to save", () => {
  const text = '\ufeffa "Größe"\r\n';
  expect(damageOnSave(Buffer.from(text, "utf16le"), text)).toBeUndefined();
  expect(damageOnSave(Buffer.from(text.slice(1), "latin1"), text)).toBeUndefined();
  // One byte of U+4E0D is that of a CR.
  const chinese = '\ufeffa "不"\r\n';
  expect(damageOnSave(Buffer.from(chinese, "utf16le"), chinese)).toBeUndefined();
  expect(damageOnSave(Buffer.from(chinese, "utf16le").swap16(), chinese)).toBeUndefined();
});

test("a UTF-8 file that is opened in the MUD's old encoding is not safe to save", () => {
  const bytes = Buffer.from('a "张三丰"\n');
  expect(damageOnSave(bytes, new TextDecoder("gbk").decode(bytes))).toMatch(/could not decode/);
});

test("an open file is locked, once, when the driver saves a bare CR into it", async () => {
  let stored = '#/a.c\nplan "one"\n';
  const document = { languageId: "lpcsave", uri: { scheme: "file" }, fileName: "a.o", getText: () => stored };
  const [ran, onChange] = [[], []];
  const ignore = () => {};
  const vscode = {
    commands: { executeCommand: (name) => ran.push(name) },
    window: {
      activeTextEditor: { document },
      onDidChangeActiveTextEditor: ignore,
      showErrorMessage: ignore,
      showWarningMessage: ignore,
    },
    workspace: {
      fs: { readFile: async () => Buffer.from(stored) },
      getConfiguration: () => ({ get: () => "no/such/command" }),
      onDidChangeConfiguration: ignore,
      onDidGrantWorkspaceTrust: ignore,
      onDidOpenTextDocument: ignore,
      onDidChangeTextDocument: (listener) => onChange.push(listener),
    },
  };
  const main = path.join(extension, manifest.main);
  const load = (name) => (name.startsWith("vscode") ? vscode : createRequire(main)(name));
  const module = {};
  compileFunction(fs.readFileSync(main, "utf8"), ["require", "module"])(load, module);
  module.exports.activate({ subscriptions: [] });
  await setImmediate();
  expect(ran).toEqual([]);
  for (stored of ['#/a.c\nplan "one\rtwo"\n', '#/a.c\nplan "one\rthree"\n']) {
    for (const listener of onChange) listener({ document });
    await setImmediate();
    expect(ran).toEqual(["workbench.action.files.setActiveEditorReadonlyInSession"]);
  }
});

// `npm ci` in editors/vscode installs vsce.
test.skipIf(!fs.existsSync(`${extension}/node_modules/@vscode/vsce`))(
  "the package holds what the manifest names, the client and the licence, and no tools",
  { timeout: 120_000 },
  async () => {
    execFileSync("npm", ["run", "package"], { cwd: extension, stdio: "pipe" });
    const { readZip } = require("@vscode/vsce/out/zip.js");
    const packed = [...(await readZip(`${extension}/lpcsave.vsix`, () => true)).keys()];
    const files = packed.flatMap((name) => /^extension\/(.*)/.exec(name)?.[1] ?? []);
    const named = [manifest.main, language.configuration, manifest.contributes.grammars[0].path];
    const own = [...named, "src/command.js", "src/damage.js", "package.json", "readme.md", "license.txt"];
    expect(files.filter((name) => !name.startsWith("node_modules/")).sort()).toEqual(
      own.map((name) => path.posix.normalize(name).toLowerCase()).sort(),
    );
    expect(files).toContain("node_modules/vscode-languageclient/lib/node/main.js");
    expect(files.filter((name) => name.includes("vsce"))).toEqual([]);
  },
);
