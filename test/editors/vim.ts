import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { blocksOf } from "../support/manual.ts";
import { inProject } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const EDITORS = {
  vim: { language: "vim", flags: ["-N", "--not-a-term", "--cmd", "set encoding=utf-8 modeline"] },
  nvim: { language: "lua", flags: ["--headless", "--cmd", "set modeline"] },
};

export const isInstalled = (editor) => spawnSync(editor, ["--version"]).status === 0;

/** Runs Vim script in `folder`, with the manual's lines as the whole configuration. Gives what it left in g:result. */
export function runEditor(editor, folder, script) {
  const { language, flags } = EDITORS[editor];
  const home = scratch({
    [`init.${language}`]: blocksOf("docs/editors.md").find((block) => block.language === language).body,
    "script.vim": `let [g:error, g:result] = ['', []]
      try
        ${script}
      catch
        let g:error = v:exception
      endtry
      call writefile([json_encode([g:error, g:result])], $HOME . '/result.json')
      qall!`,
  });
  // As npm installs the command.
  fs.symlinkSync(inProject("dist/lpcsave.cjs"), home.at("lpcsave"));
  const env = { HOME: home.directory, PATH: home.directory + path.delimiter + process.env.PATH, LANG: "C.UTF-8" };
  const args = [...flags, "-n", "-i", "NONE", "-u", home.at(`init.${language}`), "-S", home.at("script.vim")];
  const { status, stderr } = spawnSync(editor, args, { cwd: folder.directory, env, timeout: 50_000, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  const [error, result] = JSON.parse(home.read("result.json"));
  expect(error).toBe("");
  return result;
}
