// The language server as a wizard meets it: in the real Neovim, set up by the lines of docs/editors.md.
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.ts";
import { isInstalled, runEditor } from "./vim.ts";

const MUD = {
  "lpcsave.json": '{ "programs": { "save/**": "player.c" } }',
  "player.c": "struct item { string name; int weight; };\nint level;\nstruct item held;\n",
  "save/aria.o": '#3:2 readable\nlevel "high"\nheld (<item> name: "axe")\n',
  "save/bob.o": "#3:2\nlevel ({})\n",
};

const ERRORS = `
  call wait(20000, {-> !empty(luaeval('vim.diagnostic.get(0, { severity = 1 })'))})
  call add(g:result, map(luaeval('vim.diagnostic.get(0, { severity = 1 })'), {_, it -> [it.lnum, it.col, it.message]}))`;

const testWithNeovim = test.skipIf(!isInstalled("nvim"));

testWithNeovim("Neovim shows a type error, in each file that it opens", () => {
  expect(runEditor("nvim", scratch(MUD), `edit save/aria.o ${ERRORS}\nedit save/bob.o ${ERRORS}`)).toEqual([
    [[1, 6, expect.stringMatching(/level holds the string "high", but is declared int/)]],
    [[1, 6, expect.stringMatching(/level holds .*array.*, but is declared int/)]],
  ]);
});

testWithNeovim("Ctrl-X Ctrl-O in Neovim completes a member", () => {
  // The answer comes later, so insert mode is held open until the line has changed.
  const script = String.raw`edit save/aria.o ${ERRORS}
    call timer_start(20, {timer -> getline(3) =~# 'weight' ? [timer_stop(timer), feedkeys("\<Esc>", 't')] : 0}, {'repeat': -1})
    call feedkeys("3G$i, we\<C-X>\<C-O>", 'tx!')
    let g:result = getline(3)`;
  expect(runEditor("nvim", scratch(MUD), script)).toMatch(/^held \(<item> name: "axe", weight: ?\)$/);
});
