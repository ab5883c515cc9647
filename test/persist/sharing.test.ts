import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { cents, item } from "../support/samples.ts";
import { again, file, issuesOf, program, restore, rightOrRefused } from "../support/savefiles.ts";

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

test.each([
  ["a converter", cents],
  ["a float", t.float],
])("a shared literal with %s is saved once, after 2,000 other containers", (_, price) => {
  const ware = t.struct("ware", { price });
  const axe = { price: 5 };
  const pad = Array.from({ length: 2000 }, (_, n) => [n]);
  const { a, b } = again(program({ pad: t.mixed, a: ware, b: ware }), { pad, a: axe, b: axe });
  expect(a.price).toBe(5);
  expect(a).toBe(b);
});

class Item {
  constructor(name) {
    this.name = name;
  }
}
const converted = item().convert({ restore: ({ name }) => new Item(name), save: ({ name }) => ({ name }) });

test.each([
  ["nonZero", { bag: t.array(converted.nonZero()), held: converted }],
  [
    "an upgrade that does not run",
    { bag: t.array(converted), held: converted.upgrade(t.string, (name) => new Item(name)) },
  ],
])("one sword stays one, though its slots differ by %s", (_, slots) => {
  const player = program(slots);
  const sword = new Item("sword");
  const before = { bag: [sword], held: sword };
  for (const { bag, held } of [again(player, before), lpc.reloadObject(player, before, player).state])
    expect(bag[0]).toBe(held);
});

test.each([
  ["ints and cents", { a: t.array(t.int), b: t.array(cents) }],
  ["cents and untyped", { a: t.array(cents), b: t.mixed }],
])("one array that two slots store as %s comes back right, or is refused", (_, slots) => {
  const both = [5];
  rightOrRefused(
    () => again(program(slots), { a: both, b: both }),
    ({ a, b }) => expect([a, b]).toStrictEqual([[5], [5]]),
  );
});

test("1.0 stays a float in an untyped slot that shares it with a set", () => {
  const declared = program({ a: t.set(t.float), b: t.mixed });
  expect(restore(declared, file("a <1>=({0x1p+0,})", "b <1>")).resave()).not.toContain("({1,");
});

test("one array of null as both ints and floats is saved, or is refused", () => {
  const both = [null];
  rightOrRefused(
    () => lpc.saveObject(lpc.parseProgram("int *a; float *b;"), { a: both, b: both }),
    (saved) => expect(saved).toBeTruthy(),
  );
});
