// Each test puts a fault into the patch step on purpose.
import { expect, test, vi } from "vitest";
import { Speller } from "../../src/edit/spell.ts";
import { setUp } from "../support/command.ts";

const BEFORE = '#3:2\nlevel 3\nhunger 5\nbag <1>=({(<"item player.c #7 weight,name,colour",9,"axe","red",>),})\n';

/** The patch gets other text than it asked for. */
function spoil(from, to) {
  const { inDriverForm } = Speller.prototype;
  vi.spyOn(Speller.prototype, "inDriverForm").mockImplementation(function (...args) {
    inDriverForm.apply(this, args);
    for (const fragment of new Set(Array.from(this.excerpts.values(), (excerpt) => excerpt.fragment)))
      fragment.text = fragment.text.replace(from, to);
  });
}

test.each([
  ["set aria.o level 77", "77", "78", "level"],
  ["set aria.o level 77", "77", '""', "level"],
  ["set aria.o level 77", "77", "({", "level"],
  [["add", "aria.o", "bag", '(<item> name: "saw", weight: 2)'], "saw", "was", "bag[1].name"],
  ["copy aria.o bag[0].weight aria.o level", " 9", " 8", "level"],
  ["migrate aria.o --write", '"axe",9', '"axe",0', "bag[0].weight"],
  ["migrate aria.o --write --script s.mjs", "44", "45", "level"],
  ["edit aria.o", "44", "45", "level"],
])("%s writes nothing when %s comes out as %s", async (line, from, to, path) => {
  const { run, read, list } = setUp({
    "aria.o": BEFORE,
    "lpcsave.json": '{ "programs": { "*.o": "player.c" } }',
    "s.mjs": "export default (old) => { old.level = 44; };",
    "tmp/.keep": "",
  });
  spoil(from, to);
  const { status, stderr } = await run(line, { env: { EDITOR: "sed -i s/level.3/level\\ 44/", TMPDIR: "tmp" } });
  expect([status, read("aria.o"), list().includes("aria.o.bak")]).toEqual([1, BEFORE, false]);
  expect(stderr).toContain(`the change is refused, since ${path} would not`);
});

test("a value that comes out as a copy of one that it should share is refused", async () => {
  const script = "export default (old) => { old.a = old.b = [1]; };";
  const { run, read } = setUp({ "a.o": "#3:2\na 0\nb 0\n", "s.mjs": script });
  const { inDriverForm } = Speller.prototype;
  vi.spyOn(Speller.prototype, "inDriverForm").mockImplementation(function (values, ...others) {
    for (const value of values) inDriverForm.call(this, [value], ...others);
  });
  const { status, stderr } = await run("migrate a.o --script s.mjs --write");
  expect([status, read("a.o")]).toEqual([1, "#3:2\na 0\nb 0\n"]);
  expect(stderr).toContain("since b would not be read back");
});
