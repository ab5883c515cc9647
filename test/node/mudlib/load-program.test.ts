import { expect, test } from "vitest";
import { loadProgram } from "../../../src/node/index.ts";
import { inProject, readText } from "../../support/repository.ts";
import { issuesOf, restore, withoutProgramNumbers } from "../../support/savefiles.ts";
import { scratch } from "../../support/scratch.ts";

test("restores what LDMud wrote for a small mudlib, and saves the same bytes", () => {
  const program = loadProgram("obj/player.c", {
    root: inProject("test/recordings/ldmud/mudlib"),
    includeDirs: ["sys"],
  });
  const savefile = readText("test/recordings/ldmud/mudlib/obj/player.o");
  const { state, resave } = restore(program, savefile);
  expect(state).toMatchObject({ "std/thing.c::id": "aria", id: 7, idle: 5 });
  expect(resave()).toBe(withoutProgramNumbers(savefile));
});

test("finds a struct in the program that its header names, but never outside the mudlib", () => {
  const { at } = scratch({
    "lib/p.c": "mixed v;",
    "lib/q.c": "struct s { int a; };",
    "out.c": "struct s { int a; };",
  });
  const program = loadProgram("p.c", { root: at("lib") });
  expect(restore(program, '#3:2\nv (<"s q.c #1 a",1,>)\n').resave()).toBe('#3:2\nv (<"s q.c #0 a",1,>)\n');
  expect(issuesOf(() => restore(program, '#3:2\nv (<"s ../out.c #1 a",1,>)\n'))[0].code).toBe("unknown-struct");
});

test("decodes a string only after it has found its end", () => {
  const { directory } = scratch({ "p.c": Buffer.from('string s = "\xa5\\\\";', "latin1") });
  expect(loadProgram("p.c", { root: directory, encoding: "big5" }).create().s).toBe("功");
});
