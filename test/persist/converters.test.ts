import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { cents } from "../support/samples.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

describe("converters", () => {
  class Purse {
    constructor(coins) {
      this.coins = coins;
    }
  }
  const purse = t
    .struct("purse", { coins: t.int })
    .convert({ restore: ({ coins }) => new Purse(coins), save: ({ coins }) => ({ coins }) });

  test("take host types, also inside arrays and mappings", () => {
    const player = program({
      ghost: t.boolean,
      visits: t.array(t.date),
      quests: t.mapping(t.string, t.set(t.boolean)),
      purse,
      spare: purse,
      none: purse,
    });
    const savefile = file(
      "ghost 0",
      "visits ({86400,0,})",
      'quests (["a":({1,0,}),])',
      'purse <1>=(<"purse player.c #0 coins",3,>)',
      "spare <1>",
      "none 0",
    );
    const { state, report, resave } = restore(player, savefile);
    expect(state).toStrictEqual({
      ghost: false,
      visits: [new Date(86_400_000), 0],
      quests: new Map([["a", new Set([true, false])]]),
      purse: new Purse(3),
      spare: new Purse(3),
      none: 0,
    });
    expect(state.spare).toBe(state.purse);
    expect(report.converted.map(({ name }) => name)).toEqual(["ghost", "visits", "quests", "purse"]);
    expect(resave()).toBe(savefile);
  });

  test("leave the stored values to an untyped slot that shares their array", () => {
    expect(restore(program({ a: t.array(t.boolean), b: t.mixed }), file("a <1>=({1,})", "b <1>")).state).toEqual({
      a: [true],
      b: [1],
    });
  });

  test("that fail give an error with the path", () => {
    expect(issuesOf(() => lpc.saveObject(program({ at: t.array(t.date) }), { at: ["noon"] }))).toMatchObject([
      { code: "hook-failed", path: "at[0]" },
    ]);
    expect(issuesOf(() => restore(program({ at: t.date }), file("at 9000000000000000")))).toMatchObject([
      { code: "hook-failed", line: 2 },
    ]);
  });

  test("refuse a value that contains itself", () => {
    const node = t.struct("node", () => ({ next: link }));
    const link = node.convert({ restore: (stored) => stored, save: (value) => ({ next: value.next }) });
    const loop = {};
    loop.next = loop;
    expect(issuesOf(() => lpc.saveObject(program({ link }), { link: loop }))[0].message).toMatch(/contains itself/);
    expect(issuesOf(() => restore(program({ link }), file('link <1>=(<"node p.c #0 next",<1>,>)')))[0].message).toMatch(
      /contains itself/,
    );
  });

  test("a typed mapping checks its keys, its values and its width", () => {
    const player = program({ m: t.mapping(t.string, t.float) });
    expect(restore(player, file('m (["k":0x1p+0,])')).state.m.get("k")).toBe(1);
    expect(issuesOf(() => restore(player, file('m ([1:0,"k":"x",])'))).map(({ path }) => path)).toEqual([
      "m[key 1]",
      'm["k"]',
    ]);
    expect(issuesOf(() => restore(player, file("m ([:2])")))[0].message).toMatch(/one value per key/);
  });
});

describe("mapping keys that become one key", () => {
  test("are refused in a save", () => {
    const declared = program({ m: t.mapping(cents, t.int) });
    const keyedBy = (...keys) => ({ m: new Map(keys.map((key, index) => [key, index])) });
    expect(lpc.saveObject(declared, keyedBy(1, 1.01))).toBe(file("m ([100:0,101:1,])"));
    expect(issuesOf(() => lpc.saveObject(declared, keyedBy(1, 1.001)))).toMatchObject([
      { code: "unsavable", path: "m" },
    ]);
  });

  test("are refused in a restore", () => {
    const declared = program({ m: t.mapping(t.boolean, t.int) });
    expect([...restore(declared, file("m ([0:5,1:6,])")).state.m]).toEqual([
      [false, 5],
      [true, 6],
    ]);
    expect(issuesOf(() => restore(declared, file("m ([2:5,1:6,])")))).toMatchObject([{ code: "duplicate", path: "m" }]);
  });
});

test("a converter of a number sees null", () => {
  const orNull = t.int.convert({ restore: (n) => (n < 0 ? null : n), save: (n) => n ?? -1 });
  expect(again(program({ v: orNull }), { v: null }).v).toBeNull();
});
