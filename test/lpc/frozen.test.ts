// What a release's formatProgram printed must mean the same in every later one.

import { expect, test } from "vitest";
import { LpcQuotedArray, parseProgram, saveObject } from "../../src/index.ts";
import { inTurn, migrated, setUp } from "../support/command.ts";
import { readText } from "../support/repository.ts";
import { file, issuesOf, restore } from "../support/savefiles.ts";

const [PLAYER, SAVED, BOARD] = ["player.c", "player.o", "board.c"].map((name) => readText("savefiles/printed", name));
const LEAST = ["version 2", 'name "Aria"'];

test("the builder's savefile opens whole under its printed program, and is saved as it was", () => {
  const { state, report, resave } = restore(PLAYER, SAVED);
  expect(report.ignored).toEqual([]);
  expect(state).toEqual({
    "std/thing.c::id": "thing",
    coin: { worth: 3 },
    version: 2,
    id: 9007199254740993n,
    name: "Aria",
    title: "Squire",
    level: 7,
    guild: "mage",
    skills: new Map([["sword", [80]]]),
    stats: new Map([["str", 12]]),
    extra: { on: true },
    age: null,
    ghost: undefined,
    motto: undefined,
    spell: new LpcQuotedArray([1]),
    held: { name: "lamp", mass: 1, mark: "a@b" },
    wielded: { name: "axe", mass: 9, mark: "a@b", damage: 1.5 },
    seed: 4,
    idle: 0,
    MUDOS: 5,
  });
  expect(resave()).toBe(SAVED);
});

test("former names and defaults hold", () => {
  const old = file(...LEAST, 'rank "Squire"', 'held (<"gear player.c #0 name,weight","axe",9,>)');
  const { state } = restore(PLAYER, `${old}wielded (<"weapon player.c #0 name","bow",>)\n`);
  expect(state).toMatchObject({
    title: "Squire",
    level: 1,
    guild: "warrior",
    held: { name: "axe", mass: 9, mark: "a@b" },
    wielded: { name: "bow", mass: 1, mark: "a@b" },
  });
  const title = parseProgram(PLAYER).variables.find(({ name }) => name === "title");
  expect(title.type.spec.formerNames).toEqual(["rank", "old title"]);
});

test.each([
  ["level 9007199254740993", "type-mismatch"],
  ['guild "thief"', "type-mismatch"],
  ["guild 0", "type-mismatch"],
  ['skills (["sword":80,])', "type-mismatch"],
  ["stats ([0:1,])", "type-mismatch"],
  ["extra ([1:2,])", "type-mismatch"],
  ['age #1:"true"', "type-mismatch"],
  ['ghost #1:"true"', "type-mismatch"],
  ['motto #1:"true"', "type-mismatch"],
  ["spell ({})", "type-mismatch"],
  ['held (<"item player.c #0 mass",1,>)', "missing-slot"],
  ['pet "Rex"', "unknown-name"],
])("%s is refused", (line, code) => {
  expect(issuesOf(() => restore(PLAYER, file(...LEAST, line)))).toMatchObject([{ code }]);
});

test("check takes a former name, but no other version and no missing name", async () => {
  const files = {
    "former.o": file(...LEAST, 'rank "Squire"'),
    "older.o": file("version 1", 'name "Aria"'),
    "newer.o": file("version 3", 'name "Aria"'),
    "nameless.o": file("version 2"),
  };
  const { run } = setUp({ "p.c": PLAYER, ...files });
  expect(
    await inTurn(Object.keys(files), async (name) => (await run(`check ${name} --strict --program p.c`)).status),
  ).toEqual([0, 1, 1, 1]);
});

test("a program from source keeps its shadowed variable, its classes and its skipped branches", async () => {
  const board = parseProgram(BOARD, { name: "board.c" });
  expect(board.variables.map(({ key }) => key)).toEqual(["base.c::id", "id", "drafts"]);
  expect(saveObject(board, { ...board.create(), id: "inn" })).toBe(file('id "inn"', "drafts 0"));
  expect(board.variables[2].type.spec.holds).toEqual(["post"]);
  expect([...board.skippedNames]).toEqual(["post.votes", "quorum"]);
  expect((await migrated(BOARD, file('id "inn"', "quorum 3", "gone 1"))).after).toBe(file('id "inn"', "quorum 3"));
});
