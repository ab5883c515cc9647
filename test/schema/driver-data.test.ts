// The slots for data that a driver already has.
import { expect, test } from "vitest";
import { getValue, LpcFloat, restoreObject, saveObject, setValue, t } from "../../src/index.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

const refusalOf = (slot, v) => issuesOf(() => saveObject(program({ v: slot }), { v }))[0];

test("a timestamp, a bigint and a tuple come back as they were", () => {
  const declared = program({ at: t.timestamp, big: t.bigint, pair: t.tuple(t.int, t.string) });
  const state = { at: new Date(1999), big: 5n, pair: [3, "x"] };
  expect(saveObject(declared, state)).toBe(file("at 1999", "big 5", 'pair ({3,"x",})'));
  for (const dialect of ["ldmud", "fluffos", "dgd"]) expect(again(declared, state, { dialect })).toEqual(state);
  expect(declared.create()).toEqual({ at: new Date(0), big: 0n, pair: [0, 0] });
});

test.each([
  [t.timestamp, new Date(Number.NaN), "v"],
  [t.timestamp, 5, "v"],
  [t.bigint, 5, "v"],
  [t.bigint, 2n ** 63n, "v"],
  [t.tuple(t.int, t.string), [1], "v"],
  [t.tuple(t.int, t.string), 0, "v"],
  [t.tuple(t.int, t.string), [1, 2], "v[1]"],
])("a save refuses what would not come back: %#", (slot, v, path) => {
  expect(refusalOf(slot, v).path).toBe(path);
});

test("a restore refuses a tuple of another length, unless a choice or an upgrade takes it", () => {
  const [two, three] = [t.tuple(t.int, t.int), t.tuple(t.int, t.int, t.float)];
  const restored = (v) => restore(program({ v }), file("v ({1,2,})")).state.v;
  expect(issuesOf(() => restored(three))[0].message).toContain("t.tuple of length 3");
  expect(restored(t.union(three, two))).toEqual([1, 2]);
  expect(restored(three.upgrade(two, (old) => [...old, 0.5]))).toEqual([1, 2, 0.5]);
});

test("an edit fits a value to its position in a tuple", () => {
  const options = { program: program({ v: t.tuple(t.int, t.float) }) };
  for (const [path, value] of [
    ["v[1]", "2"],
    ["v", "({ 1, 2 })"],
  ]) {
    expect(getValue(setValue(file("v ({1,0.5,})"), path, value, options), "v")).toEqual([1, new LpcFloat(2)]);
  }
});

test.each([
  { effects: [{ stat: undefined, at: new Date(0) }, undefined], own: { toJSON: () => "own" } },
  { far: Number.POSITIVE_INFINITY, map: new Map([[1, 2]]), act() {}, gone: undefined, no: false, none: null, zero: 0 },
])("t.jsonLike follows the rules of JSON.stringify, also as a record's values: %#", (v) => {
  for (const slot of [t.jsonLike, t.record(t.jsonLike)]) {
    expect(again(program({ v: slot }), { v }).v).toStrictEqual(JSON.parse(JSON.stringify(v)));
  }
});

test("t.jsonLike refuses what JSON.stringify does", () => {
  const cycle = [];
  cycle.push(cycle);
  for (const v of [cycle, { big: 1n }]) expect(refusalOf(t.jsonLike, v).path).toBe("v");
});

test("an empty Set in two slots comes back as two, with a warning", () => {
  const [shared, warnings] = [new Set(), []];
  const declared = program({ a: t.set(t.string), b: t.set(t.string) });
  saveObject(declared, { a: shared, b: shared }, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: "loss", path: "b" }]);
});

test("a failed restore gives back a value that a setter clamps", () => {
  class Player {
    max = 100;
    points = 90;
    get hp() {
      return this.points;
    }
    set hp(value) {
      this.points = Math.min(value, this.max);
    }
  }
  const declared = program({ hp: t.int, max: t.int }, { afterRestore: () => JSON.parse("") });
  const state = new Player();
  issuesOf(() => restoreObject(declared, state, file("hp 5", "max 10")));
  expect([state.hp, state.max]).toEqual([90, 100]);
});

test("a refusal names the slot as it was declared", () => {
  expect(issuesOf(() => t.union(t.string, t.boolean))[0].message).toMatch(/^t\.boolean /);
  expect(issuesOf(() => t.date.nonZero())[0].message).toMatch(/^t\.date /);
});

test("a tagged union blames the member at fault", () => {
  const kind = (name) => t.struct(name, { kind: t.enum([name]), amount: t.int });
  expect(refusalOf(t.union(kind("heal"), kind("harm")), { kind: "harm", amount: 1.5 }).path).toBe("v.amount");
});
