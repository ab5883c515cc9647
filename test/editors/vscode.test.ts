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

test("a replacement character in the file does not hide what could not be decoded", () => {
  const utf8 = Buffer.from('a "\ufffd"\nb "张三丰"\n');
  expect(damageOnSave(utf8, new TextDecoder("gbk").decode(utf8))).toMatch(/could not decode/);
});

const LOCK = "workbench.action.files.setActiveEditorReadonlyInSession";

/** Starts the extension with a file open. What is on disk and what is in the editor can be changed afterwards. */
async function editorWith(stored, isDirty = false) {
  const listeners = {};
  const editor = {
    stored,
    text: stored.toString(),
    ran: [],
    reads: 0,
    document: { languageId: "lpcsave", uri: { scheme: "file" }, fileName: "a.o", isDirty, getText: () => editor.text },
    fire(event, document = editor.document) {
      listeners[event]({ document });
      return setImmediate();
    },
  };
  const ignore = () => {};
  const vscode = {
    commands: { executeCommand: (name) => editor.ran.push(name) },
    window: {
      activeTextEditor: { document: editor.document },
      onDidChangeActiveTextEditor: (listener) => Object.assign(listeners, { focus: listener }),
      showErrorMessage: ignore,
      showWarningMessage: ignore,
    },
    workspace: {
      fs: {
        async readFile() {
          editor.reads++;
          return Buffer.from(editor.stored);
        },
      },
      getConfiguration: () => ({ get: () => "no/such/command" }),
      onDidChangeConfiguration: ignore,
      onDidGrantWorkspaceTrust: ignore,
      onDidOpenTextDocument: ignore,
      onDidChangeTextDocument: (listener) => Object.assign(listeners, { change: listener }),
    },
  };
  const main = path.join(extension, manifest.main);
  const load = (name) => (name.startsWith("vscode") ? vscode : createRequire(main)(name));
  const module = {};
  compileFunction(fs.readFileSync(main, "utf8"), ["require", "module"])(load, module);
  module.exports.activate({ subscriptions: [] });
  await setImmediate();
  return editor;
}

test("an open file is locked, once, when the driver saves a bare CR into it", async () => {
  const editor = await editorWith('#/a.c\nplan "one"\n');
  expect(editor.ran).toEqual([]);
  for (editor.stored of ['#/a.c\nplan "one\rtwo"\n', '#/a.c\nplan "one\rthree"\n']) {
    await editor.fire("change");
    expect(editor.ran).toEqual([LOCK]);
  }
});

test("a sound file is not locked for what is typed into it", async () => {
  const editor = await editorWith('#/a.c\nplan "one"\n');
  editor.text = '#/a.c\nplan "one\ufffd"\n';
  editor.document.isDirty = true;
  await editor.fire("focus");
  expect(editor.ran).toEqual([]);
});

test("a file that comes back with unsaved changes is locked all the same", async () => {
  expect((await editorWith(Buffer.from('a "Größe"\n', "latin1"), true)).ran).toEqual([LOCK]);
});

test("a line in an output channel does not have the open file read again", async () => {
  const editor = await editorWith('#/a.c\nplan "one"\n');
  await editor.fire("change", { languageId: "Log", uri: { scheme: "output" }, isDirty: false });
  expect(editor.reads).toBe(1);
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
