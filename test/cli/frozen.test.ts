// An edit that a release kept must be resumed, with its flags, by every later one.

import fs from "node:fs";
import { expect, test } from "vitest";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const [SAVEFILE, EDIT] = ["mud/save/aria.o", "tmp/lpcsave-edit-X9HhYr"];

function keptEdit() {
  const folder = scratch();
  const { directory, at, read, write } = folder;
  fs.cpSync(inProject("savefiles/kept-edit"), directory, { recursive: true });
  // Git keeps no directory's mode, and an edit that others could write to is not taken.
  fs.chmodSync(at(EDIT), 0o700);
  const moved = (_key, value) => (typeof value === "string" && value.startsWith("/") ? at(value) : value);
  write(`${EDIT}/record.json`, JSON.stringify(JSON.parse(read(`${EDIT}/record.json`), moved)));
  const resume = (EDITOR) =>
    spawnLpcsave(["edit", "save/aria.o", "--resume"], { cwd: at("mud"), env: { EDITOR, TMPDIR: at("tmp") } });
  return { ...folder, resume };
}

test.each([
  ["has changed since", "level 8"],
  ["is as it was", "level 7"],
])("the edit reaches a file that %s", (_, level) => {
  const { read, write, resume } = keptEdit();
  const before = read(SAVEFILE).replace("level 8", level);
  write(SAVEFILE, before);
  const { status, stderr } = resume("true");
  expect(status, stderr).toBe(0);
  expect(read(SAVEFILE)).toBe(before.replace("gold 5", "gold 50").replace("sword", "sabre"));
  expect(read("backups/1/save/aria.o.bak")).toBe(before);
});

test("its program and its --no-type-check still count", () => {
  const { read, write, at, resume } = keptEdit();
  fs.renameSync(at("mud/obj/player.c"), at("mud/obj/away.c"));
  expect(resume("true").status).not.toBe(0);
  fs.renameSync(at("mud/obj/away.c"), at("mud/obj/player.c"));
  write("editor.sh", `sed -i.orig 's/gold 50/gold "much"/' "$1"`);
  expect([resume("sh ../editor.sh").status, read(SAVEFILE)]).toEqual([0, expect.stringContaining('gold "much"')]);
});
