import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { item } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

test.each(["mixed a; float *b;", "float *a; mixed b;"])(
  "a restore keeps floats in an array that an untyped slot shares: %s",
  (source) => {
    const savefile = "#3:2\na <1>=({0x1p+0,})\nb <1>\n";
    const { state, resave } = restore(source, savefile);
    expect(state.a).toBe(state.b);
    expect(state.a).toEqual([1]);
    expect(resave()).toBe(savefile);
  },
);

test.each(["int *a; float *b;", "float *a; int *b;"])(
  "both directions refuse one array as both ints and floats: %s",
  (source) => {
    const both = [1];
    for (const value of ["1", "0x1p+0"])
      expect(issuesOf(() => restore(source, `#3:2\na <1>=({${value},})\nb <1>\n`))).not.toEqual([]);
    expect(issuesOf(() => lpc.saveObject(lpc.parseProgram(source), { a: both, b: both }))[0].path).toBe("b");
    expect(restore(source, "#3:2\na <1>=({0,})\nb <1>\n").resave()).toBe("#3:2\na <1>=({0,})\nb <1>\n");
  },
);

test("sharing is found among many containers, however alike", () => {
  const containers = Array.from({ length: 20_000 }, (_, n) => [[n], [0], new Map([[n % 3, 1]])][n % 3]);
  const restored = lpc.restoreValue(lpc.saveValue([...containers, ...containers]));
  expect(new Set(restored).size).toBe(20_000);
  expect(restored.every((container, n) => container === restored[n % 20_000])).toBe(true);
});

const coin = t.struct("coin", { worth: t.int });

describe.each([
  ["array", t.array(t.int), t.array(t.string), [1], "({1,})"],
  ["array that is also untyped", t.mixed, t.array(t.string), [1], "({1,})"],
  ["mapping", t.mapping(t.int, t.int), t.mapping(t.int, t.string), new Map([[1, 2]]), "([1:2,])"],
  ["struct", t.mixed, item(), coin.create(), '(<"coin player.c #0 worth",0,>)'],
])("a shared %s is checked under the type of every slot", (_, fitting, unfitting, both, spelt) => {
  describe.each([
    ["a", program({ a: unfitting, b: fitting }, { structs: [coin] })],
    ["b", program({ a: fitting, b: unfitting }, { structs: [coin] })],
  ])("and does not fit %s", (slot, declared) => {
    const refusal = [{ code: "type-mismatch", path: expect.stringMatching(`^${slot}`) }];

    test("in a save", () => {
      expect(issuesOf(() => lpc.saveObject(declared, { a: both, b: both }))).toMatchObject(refusal);
    });

    test("in a restore", () => {
      expect(issuesOf(() => restore(declared, file(`a <1>=${spelt}`, "b <1>")))).toMatchObject(refusal);
    });
  });
});
