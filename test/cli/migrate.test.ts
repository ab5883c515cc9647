import { expect, test } from "vitest";
import { CURRENT, ILL_TYPED, OLD, setUp } from "../support/command.ts";
import { lpcsave } from "../support/processes.ts";
import { inProject, readText } from "../support/repository.ts";
import { latin1, withoutProgramNumbers } from "../support/savefiles.ts";

test("prints one file's result and changes nothing", () => {
  const { run, read } = setUp({ "aria.o": OLD });
  const { stdout, stderr } = run("migrate aria.o --program player.c");
  expect([stdout, read("aria.o")]).toEqual([withoutProgramNumbers(CURRENT), OLD]);
  expect(stderr).toMatch(/hunger is not declared.*colour is not a member/s);
});

test("over a tree is a dry run, until --write replaces only what changes", () => {
  const { run, read, list } = setUp({ "old.o": OLD, "bad.o": ILL_TYPED, "old.o.bak": "earlier" });
  const before = list();
  expect(run("migrate . --program player.c").stdout).toMatch(
    /old.o: would change.*1 changed, 1 unchanged.*`hunger`.*--write/s,
  );
  expect(list()).toEqual(before);
  expect(run("migrate . --program player.c --write").status).toBe(1);
  expect(list()).toEqual([...before, "old.o.bak.2"].sort());
  expect(["old.o", "old.o.bak.2", "aria.o", "bad.o"].map((name) => read(name))).toEqual([
    withoutProgramNumbers(CURRENT),
    OLD,
    CURRENT,
    ILL_TYPED,
  ]);
});

test.each([
  ['#1:0\nname "\xf6"\nold 1\n', '#1:0\nname "\xf6"\n'],
  ['name "a\rb"\nold 1\n', 'name "a\rb"\n'],
  ["#/obj/p.c\nname 0\nold 1\n", "#/obj/p.c\nname 0\n"],
  ["#2:2 readable\nold 1\n", "#2:2 readable\nname 0\n"],
])("keeps the dialect, format, form and encoding of %j", (before, after) => {
  expect(setUp({ "p.c": "string name;", "a.o": latin1(before) }).run("migrate a.o --program p.c").bytes).toEqual(
    latin1(after),
  );
});

test("gives LDMud's own bytes for a program with includes and inherits", () => {
  const cwd = inProject("test/recordings/ldmud/mudlib");
  const expected = withoutProgramNumbers(readText("test/recordings/ldmud/mudlib/obj/player.o"));
  expect(lpcsave(["migrate", "obj/player.o", "--program", "obj/player.c", "-I", "sys"], { cwd }).stdout).toBe(expected);
  const fromAbove = [
    "migrate",
    "mudlib/obj/player.o",
    "--program",
    "mudlib/obj/player.c",
    "--root",
    "mudlib",
    "-I",
    "mudlib/sys",
  ];
  expect(lpcsave(fromAbove, { cwd: `${cwd}/..` }).stdout).toBe(expected);
});

test("warns where it writes 0 for an initialiser that only the driver can work out", () => {
  expect(setUp({ "p.c": "int born = time();" }).run("migrate aria.o --program p.c").stderr).toMatch(
    /born .* not a constant/,
  );
});
