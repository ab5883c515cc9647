// A release's lpcsave.json, with every setting, must mean the same in every later one.

import fs from "node:fs";
import { expect, test } from "vitest";
import { lpcsave } from "../../support/in-process.ts";
import { inProject } from "../../support/repository.ts";
import { scratch } from "../../support/scratch.ts";

function run(line) {
  const { directory } = scratch();
  fs.cpSync(inProject("savefiles/project"), directory, { recursive: true });
  return lpcsave(line.split(" "), { cwd: directory });
}

test("check finds every savefile that is not ignored, and its program fits", async () => {
  const { status, stdout } = await run("check --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { files: 5, failed: 0 }]);
});

test.each([
  ["players/aria.o", ['title "the Wayfarer"', "gold 12", 'inventory ({ (<item> name: "sword", weight: 5) })']],
  ["players/bob.o.gz", ['title "the Bold"']],
  ["players/cleo.o", ['title "the Old"', "gold 50", "inventory 0"]],
  ["players/cleo.o.bak", ['title "the Old"', "hunger 5"]],
  ["rooms/inn.o", ['name "客栈"', 'notice (<sign> text: "光明", reads: 3)']],
  ["notice.o", ['name "the \\"Gate\\""', 'notice (<sign> text: "shut", reads: 1)']],
])("%s opens whole", async (name, variables) => {
  const { status, stdout } = await run(`show save/${name}`);
  expect([status, stdout.match(/^\w.*/gm)]).toEqual([0, variables]);
});

test("the includes and the macros reach the program", async () => {
  expect(await run("convert save/players/bob.o.gz --to fluffos")).toMatchObject({
    status: 0,
    stdout: '#/obj/player.c\ntitle "the Bold"\ngold 50\n',
  });
});

test("the runs in a backup directory can be listed and undone", async () => {
  const { directory, read } = scratch();
  fs.cpSync(inProject("savefiles/undo"), directory, { recursive: true });
  const undo = (...args) => lpcsave(["undo", ...args], { cwd: `${directory}/mud` });
  expect((await undo("--list")).stdout).toMatch(
    /^run 1, .*migrate.*\nrun 2, .* set .*\nrun 3, .*the undoing of run 2\n$/,
  );
  expect([(await undo("1", "--write")).status, read("mud/save/aria.o")]).toEqual([0, "#3:2\ngold 5\nhunger 1\n"]);
});
