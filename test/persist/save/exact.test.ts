import { expect, test } from "vitest";
import { saveObject, t } from "../../../src/index.ts";
import { host, Room } from "../../support/samples.ts";
import { again, issuesOf, program } from "../../support/savefiles.ts";

class Sword {}
const declared = program(
  {
    stats: t.struct("stats", { str: t.int }),
    bag: t.mapping(),
    list: t.array(t.int).nonZero(),
    held: t.class(Sword, { damage: t.int, cache: t.int.nosave() }),
    home: t.object(),
    extra: t.jsonLike,
    idle: t.int.nosave(),
  },
  { host },
);
const fresh = () => again(declared, { ...declared.create(), stats: { str: 1 }, bag: new Map() });

test("an exact save writes the same text, with nosave slots and JSON's rules as they were declared", () => {
  const state = { ...fresh(), extra: { gone: undefined } };
  expect(saveObject(declared, state, { exact: true })).toBe(saveObject(declared, state));
});

test.each([
  ["bank", (state) => Object.assign(state, { bank: 100 })],
  ["stats", (state) => Object.assign(state.stats, { luck: 5 })],
  ["held", (state) => Object.assign(state.held, { owner: "aria" })],
  ["list", (state) => Object.assign(state.list, { total: 5 })],
  ["bag", (state) => Object.assign(state, { bag: new (class Inventory extends Map {})() })],
  ["bag", (state) => state.bag.set(new Room(), 1)],
  ["home", (state) => Object.assign(state, { home: new Room() })],
])("it refuses what a plain save leaves out of %s", (path, spoil) => {
  const state = fresh();
  spoil(state);
  saveObject(declared, state);
  expect(issuesOf(() => saveObject(declared, state, { exact: true }))).toMatchObject([{ code: "loss", path }]);
});
