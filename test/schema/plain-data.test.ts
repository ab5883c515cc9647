// t.json, t.record, t.enum, nullable and optional.
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

const saved = (slot, v, options) => lpc.saveObject(program({ v: slot }), { v }, options);
const restored = (slot, lpcText, options) => restore(program({ v: slot }), file(`v ${lpcText}`), options).state.v;

/** The driver form takes the one pass, and the readable form the walks. */
function expectSame(slot, v) {
  for (const style of ["driver", "readable"]) expect(again(program({ v: slot }), { v }, { style }).v).toStrictEqual(v);
}

describe("t.json", () => {
  test.each([
    [{ on: true, off: false, none: null, zero: 0, list: [1.5, "", [], {}], 7: { "a b": "true" } }],
    [[1e300, 2 ** 53, -1, { width: 2, constructor: null }]],
    [null],
    [0],
  ])("gives back %j", (v) => expectSame(t.json, v));

  test("is LPC that a path can reach", () => {
    expect(saved(t.json, { a: [true, null] })).toBe(file('v (["a":({#1:"true",#1:"null",}),])'));
    expect(lpc.getValue(saved(t.json, { guild: { rank: 3 } }), 'v["guild"]["rank"]')).toBe(3);
    expect(restored(t.json, "({3.0,'false})")).toStrictEqual([3, false]);
  });

  test.each([
    [() => 1],
    [Number.NaN],
    [new Date()],
    [undefined],
    [1n],
    [new Map()],
    [new Uint8Array()],
    [new lpc.LpcSymbol("true")],
  ])("refuses %o with its path", (value) =>
    expect(issuesOf(() => saved(t.json, { a: [value] }))[0].path).toBe('v["a"][0]'),
  );

  test.each(["'maybe", "([1:2])", '(["a":1;2])', "9007199254740993", 'b"x"'])("does not restore %s", (lpcText) => {
    expect(issuesOf(() => restored(t.json, `({${lpcText}})`))[0].code).toBe("type-mismatch");
  });

  test("keeps sharing and cycles, also where an upgrade asks whether it fits", () => {
    const v = { list: [] };
    v.list.push(v, v.list);
    for (const slot of [t.json, t.json.upgrade(t.bytes, () => null)]) {
      const back = again(program({ v: slot }), { v }, { style: "readable" }).v;
      expect([back.list[0] === back, back.list[1] === back.list]).toEqual([true, true]);
    }
  });

  test.each(["driver", "readable"])("goes 1,000 levels deep in the %s form", (style) => {
    const nested = (depth) => JSON.parse(`${'{"a":'.repeat(depth)}true${"}".repeat(depth)}`);
    expect(JSON.stringify(again(program({ v: t.json }), { v: nested(1000) }, { style }).v)).toBe(
      JSON.stringify(nested(1000)),
    );
    expect(issuesOf(() => saved(t.json, nested(1001), { style }))[0].code).toBe("limit");
  });

  test("a driver without symbols cannot keep its booleans", () => {
    expect(issuesOf(() => saved(t.json, { on: true }, { dialect: "fluffos" }))[0].message).toMatch(/v\["on"\].*'true/);
  });

  test("a converter is given all of it, null too", () => {
    const slot = t.json.convert({ restore: JSON.stringify, save: JSON.parse });
    for (const v of ["null", "true", "0", '{"a":[false]}']) expectSame(slot, v);
  });
});

describe("t.record", () => {
  test("has typed values", () => {
    expectSame(t.record(t.float), { str: 12, dex: 0.5 });
    expect(issuesOf(() => saved(t.record(t.int), { str: "12" }))[0].path).toBe('v["str"]');
    expect(issuesOf(() => restored(t.record(t.int), "([1:2,])"))[0].code).toBe("type-mismatch");
  });

  test.each(['(["__proto__":1,])', '([ "__proto__": 1 ])'])("takes __proto__ as a key in %s", (lpcText) => {
    const v = restored(t.record(t.int), lpcText);
    expect([Object.entries(v), Object.getPrototypeOf(v)]).toEqual([[["__proto__", 1]], Object.prototype]);
    expect(saved(t.record(t.int), v)).toBe(file('v (["__proto__":1,])'));
  });

  test("is empty where LPC has left its mapping at 0", () => {
    expect([restored(t.record(t.int), "0"), program({ v: t.record(t.int) }).create().v]).toEqual([{}, {}]);
    expect(restored(t.record(t.int).nullable(), "0")).toBe(null);
  });

  test("unchecked, it stays a Map rather than lose a key", () => {
    expect(restored(t.record(t.int), '([1:2,"1":3,])', { checkTypes: false }).size).toBe(2);
  });

  test("stands in a union, unless it would come back as another choice", () => {
    const slot = t.union(t.struct("at", { x: t.int }), t.record(t.string), t.array(t.int));
    for (const v of [{ x: "east" }, {}, [1]]) expectSame(slot, v);
    expect(saved(slot, { x: 1 })).toMatch(/"at /);
    for (const v of [{}, { a: 1 }]) {
      expect(issuesOf(() => saved(t.union(t.mapping(), t.record(t.int)), v))[0].code).toBe("unsavable");
    }
  });

  test("in a cycle, a converter sees the record's other entries", () => {
    const spy = t.struct("spy", () => ({ home })).convert({ restore: ({ home }) => [home.a, home.z], save: () => 0 });
    const home = t.record(t.union(t.int, t.array(spy)));
    expect(restored(home, '<1>=(["a":1,"s":({(<"spy p.c #0 home",<1>,>),}),"z":2,])')).toEqual({
      a: 1,
      s: [[1, 2]],
      z: 2,
    });
  });
});

describe("t.enum", () => {
  const guild = t.enum(["warrior", "mage"]);

  test("takes its words, and starts as the first", () => {
    expectSame(guild, "mage");
    expectSame(t.mapping(guild, t.union(guild, t.int)), new Map([["mage", "warrior"]]));
    expect(program({ guild }).create().guild).toBe("warrior");
  });

  test("refuses any other, and says which it takes", () => {
    expect(issuesOf(() => restored(guild, '"mgae"'))[0].message).toMatch(/"warrior"\|"mage".*did you mean/i);
    for (const slot of [guild, t.union(guild, t.array(t.int)).nonZero(() => [])]) {
      for (const v of ["bard", 0]) expect(issuesOf(() => saved(slot, v))[0].code).toBe("type-mismatch");
    }
    expect(issuesOf(() => t.enum([]))[0].code).toBe("declaration");
  });

  test("a word that was dropped can be upgraded", () => {
    const slot = guild.upgrade(t.string, () => "mage");
    expect(['"warrior"', '"bard"'].map((word) => restored(slot, word))).toEqual(["warrior", "mage"]);
  });

  test("an array that two slots share must suit both", () => {
    const declared = program({ any: t.array(t.string), v: t.array(guild) });
    const list = ["bard"];
    expect(issuesOf(() => lpc.saveObject(declared, { any: list, v: list }))[0].path).toBe("v[0]");
    expect(issuesOf(() => restore(declared, file('any <1>=({"bard",})', "v <1>")))[0].path).toBe("v[0]");
  });
});

describe("nullable and optional", () => {
  const NULL = '#1:"null"';

  test.each([
    ["string", t.string.nullable(), [null, "0"], ["", '""']],
    ["string", t.string.nonZero().optional(), [undefined, "0"]],
    ["string", t.enum(["a"]).nullable(), [null, "0"], ["a", '"a"']],
    ["int", t.date.nullable(), [null, "0"], [new Date(1000), "1"]],
    ["int*", t.set(t.int).nullable(), [null, "0"]],
    ["int|symbol", t.int.nullable(), [null, NULL], [0, "0"]],
    ["float|symbol", t.float.optional(), [undefined, NULL], [0, "0x0p+0"]],
    ["int|symbol", t.boolean.optional(), [undefined, NULL], [false, "0"]],
    ["string|int|symbol", t.union(t.string.nullable(), t.int), [null, NULL], [0, "0"]],
    ["mixed", t.mixed.nullable(), [null, NULL], [0, "0"]],
    ["string|symbol", t.string.nullable().optional(), [null, "0"], [undefined, '#1:"undefined"']],
    ["mixed", t.json.optional(), [null, NULL], [undefined, '#1:"undefined"']],
  ])("%s, case %#", (spelling, slot, ...cases) => {
    expect(`${slot.type}`).toBe(spelling);
    for (const [v, stored] of cases) {
      expect(saved(slot, v)).toBe(file(`v ${stored}`));
      expectSame(slot, v);
      expectSame(t.array(slot), [v]);
    }
  });

  test("none is the default, unless another was given", () => {
    const variables = {
      a: t.string.nonZero().nullable(),
      b: t.int.default(3).nullable(),
      c: t.record(t.int).optional(),
    };
    expect(program(variables).create()).toStrictEqual({ a: null, b: 3, c: undefined });
  });

  test("it leaves a container shared", () => {
    const list = t.array(t.int);
    const shared = [1];
    const { a, b } = again(program({ a: list, b: list.nullable() }), { a: shared, b: shared }, { style: "readable" });
    expect(a).toBe(b);
  });

  test("what would come back as none is refused", () => {
    expect(issuesOf(() => saved(t.date.nullable(), new Date(0)))[0].code).toBe("unsavable");
    expect(issuesOf(() => saved(t.mixed.nullable(), new lpc.LpcSymbol("null")))[0].code).toBe("unsavable");
  });

  test.each(["fluffos", "dgd"])("%s leaves none out, and restores it", (dialect) => {
    const declared = program({ n: t.int, v: t.string.default("x").nullable() });
    const text = lpc.saveObject(declared, { n: 1, v: null }, { dialect });
    expect(text).not.toMatch(/^v/m);
    expect(restore(declared, text, { dialect }).state.v).toBe(null);
  });
});

describe("a union of collections", () => {
  const [ints, names] = [t.array(t.int), t.array(t.string.nullable())];

  test("takes the choice that gives a none back", () => {
    expectSame(t.union(ints, t.json), [null]);
    expectSame(t.union(t.record(t.int), t.record(t.int.nullable())), { a: null });
    expectSame(t.union(names, t.array(t.float)), [null]);
  });

  test("takes the choice that gives a 0 back", () => expectSame(t.union(names, t.array(t.float)), [0]));

  test.each([
    [t.union(names, ints), [0]],
    [t.union(ints, names), [null]],
    [t.union(t.record(t.string.nullable()), t.json), { a: 0 }],
  ])("refuses a 0 or a none that would come back as the other (%#)", (slot, v) => {
    expect(issuesOf(() => saved(slot, v))[0].message).toMatch(/would take for an earlier choice/);
  });

  test("leaves a record's floats unboxed beside a Map", () =>
    expectSame(t.union(t.record(t.float), t.mapping()), { a: 1 }));
});

describe("a union with t.mixed", () => {
  test.each([
    ["JSON", t.json],
    ["a record", t.record(t.int)],
    ["a class", t.class(class Sword {}, {})],
    ["an array of JSON", t.array(t.json)],
    ["an array with nones", t.array(t.string.nullable())],
    ["a union with such an array", t.union(t.int, t.array(t.union(t.string.nullable(), t.int)))],
  ])("is refused beside %s, which it would not give back", (_, slot) => {
    expect(issuesOf(() => t.union(slot, t.mixed))).toMatchObject([
      { code: "declaration", message: expect.stringContaining("is t.mixed") },
    ]);
  });

  test("keeps a none of its own", () => expectSame(t.union(t.string.nullable(), t.mixed), null));

  test("keeps the none of a union within it", () =>
    expectSame(t.union(t.union(t.string.nullable(), t.int), t.mixed), null));
});
