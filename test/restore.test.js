import { describe, expect, test } from "vitest";
import * as lpc from "../src/index.ts";
import { issuesOf, restore, text } from "./helpers.js";

const ITEMS = "struct item { string name; int weight; }; struct item *bag; mapping stats; int level = 1;";

describe("restoring", () => {
  test("reports every type error with its place, and changes nothing", () => {
    const program = lpc.parseProgram(ITEMS, { name: "player.c" });
    const state = program.create();
    const savefile =
      '#3:2\nlevel 9\nbag ({(<<1>="item p.c #1 weight,name","5","axe",>),7,})\nstats (["k":(<<1>,1,2,>),])\n';
    expect(issuesOf(() => lpc.restoreObject(program, state, savefile))).toMatchObject([
      {
        code: "type-mismatch",
        line: 3,
        column: 39,
        path: "bag[0].weight",
        slot: "item.weight",
        expected: "int",
        found: "string",
      },
      { line: 3, column: 52, path: "bag[1]", expected: "struct item", found: "int" },
      { line: 4, column: 21, path: 'stats["k"].name', expected: "string", found: "int" },
    ]);
    expect(state).toEqual({ bag: 0, stats: 0, level: 1 });
  });

  test("finds the place of an error behind an id, and in a wide mapping", () => {
    const savefile = '#3:2 readable\nstats ([ "k": 0; <1> ])\n\n<1> = (<item>\n  name: 3,\n)\n';
    expect(issuesOf(() => restore(ITEMS, savefile))).toMatchObject([
      { path: 'stats["k", 1].name', line: 5, column: 9 },
    ]);
  });

  test("lists what was ignored and defaulted, once for all instances", () => {
    const { report } = restore(
      ITEMS,
      '#3:2\nold 1\nbag ({(<<1>="item p.c #1 name,colour","a","red",>),(<<1>,"b","blue",>),})\n',
    );
    expect(report.ignored).toEqual([
      { kind: "variable", name: "old", path: "old", count: 1 },
      { kind: "member", name: "item.colour", path: "bag[0].colour", count: 2 },
    ]);
    expect(report.defaulted.map(({ name }) => name)).toEqual(["item.weight", "stats", "level"]);
  });

  test("without checks takes any value, but no unknown struct", () => {
    const { state, resave } = restore(ITEMS, '#3:2\nlevel "high"\n', { checkTypes: false });
    expect(state.level).toBe("high");
    expect(resave({ checkTypes: false })).toContain('level "high"');
    expect(issuesOf(() => restore(ITEMS, '#3:2\nlevel (<"x p.c #1 a",1,>)\n', { checkTypes: false }))[0].code).toBe(
      "unknown-struct",
    );
  });

  test("boxes a whole float, except where float is declared", () => {
    const { state, resave } = restore(
      "float a, **b; mixed c; int|float d;",
      "#3:2\na 0x1p+0\nb ({({0x1p+1,}),})\nc 0x1p+0\nd 0x1p+0\n",
    );
    expect(state).toStrictEqual({ a: 1, b: [[2]], c: new lpc.LpcFloat(1), d: new lpc.LpcFloat(1) });
    expect(resave()).toBe("#3:2\na 0x1p+0\nb ({({0x1p+1,}),})\nc 0x1p+0\nd 0x1p+0\n");
  });

  test.each(["mixed a; float *b;", "float *a; mixed b;"])(
    "keeps floats in an array that an untyped slot shares: %s",
    (source) => {
      const savefile = "#3:2\na <1>=({0x1p+0,})\nb <1>\n";
      const { state, resave } = restore(source, savefile);
      expect(state.a).toBe(state.b);
      expect(state.a).toEqual([1]);
      expect(resave()).toBe(savefile);
    },
  );

  test.each(["int *a; float *b;", "float *a; int *b;"])("refuses one array as both ints and floats: %s", (source) => {
    const both = [1];
    for (const value of ["1", "0x1p+0"])
      expect(issuesOf(() => restore(source, `#3:2\na <1>=({${value},})\nb <1>\n`))).not.toEqual([]);
    expect(issuesOf(() => lpc.saveObject(lpc.parseProgram(source), { a: both, b: both }))[0].path).toBe("b");
    expect(restore(source, "#3:2\na <1>=({0,})\nb <1>\n").resave()).toBe("#3:2\na <1>=({0,})\nb <1>\n");
  });

  test("makes a float of an int only where that is exact", () => {
    expect(restore("float f;", "#3:2\nf 3\n").report.warnings).toMatchObject([
      { code: "int-to-float", line: 2, column: 3 },
    ]);
    expect(restore("float|string f;", "#3:2\nf 3\n").state.f).toStrictEqual(new lpc.LpcFloat(3));
    expect(issuesOf(() => restore("float f;", "#3:2\nf 9007199254740993\n"))[0].message).toMatch(/no float equals it/);
  });

  test("checks the value behind a reference", () => {
    expect(restore("int a;", "#3:2\na &(10,)\n").state.a).toBeInstanceOf(lpc.LpcReference);
    expect(issuesOf(() => restore("string a;", "#3:2\na &(10,)\n"))[0].found).toBe("int");
    expect(issuesOf(() => restore("mixed a;", "#3:2\na <1>=&(<1>,)\n"))[0].message).toMatch(/leads to itself/);
  });

  test("treats __proto__ and constructor as ordinary names", () => {
    const savefile = '#3:2\n__proto__ (["admin":1,])\nconstructor (<"anonymous anonymous #0 __proto__",({1,}),>)\n';
    const { state, resave } = restore("mixed __proto__, constructor;", savefile);
    expect(Object.getPrototypeOf(state)).toBe(Object.prototype);
    expect(Object.entries(state.constructor)).toEqual([["__proto__", [1]]]);
    expect(resave()).toBe(savefile);
  });

  test("warns of whatever is overwritten", () => {
    const { state, report } = restore("int a; mapping m;", "#3:2\na 1\na 2\nm ([0x1p+0:1,0x1p+0:2,])\n");
    expect([state.a, ...state.m.values()]).toEqual([2, 2]);
    expect(report.warnings.map(({ code, line }) => [code, line])).toEqual([
      ["duplicate", 4],
      ["duplicate", 2],
    ]);
  });

  test("warns that a file which stops in a number may have been cut", () => {
    expect(restore(ITEMS, "#3:2\nlevel 12").report.warnings).toMatchObject([{ code: "maybe-truncated", line: 2 }]);
    expect(restore(ITEMS, "#3:2\nbag ({})").report.warnings).toEqual([]);
    expect(issuesOf(() => restore(ITEMS, ""))[0].message).toMatch(/empty/);
  });

  test("warns of an old float whose halves differ", () => {
    expect(restore("float f;", "#1:0\nf 2.500000000000e+00=1:60000000\n").report.warnings[0].code).toBe("float-edited");
    expect(restore("float f;", "#0:0\nf 3.999999999069e-01=ffff:66666666\n").report.warnings).toEqual([]);
  });

  test("follows a header that changes the format, and takes a bare # for format 0", () => {
    expect(lpc.readSavefile('a "\\n"\n#2:2\nb "\\n"\n')).toMatchObject({
      format: 2,
      variables: [{ value: "\\n" }, { value: "\n" }],
    });
    expect(text(lpc.writeSavefile(lpc.readSavefile('#\na "\\n"\n')))).toBe('#\na "\\n"\n');
  });
});

describe("saving", () => {
  const program = lpc.parseProgram(`${ITEMS} mixed any; nosave mixed cache;`, { name: "player.c" });
  const save = (changes, options) => lpc.saveObject(program, { ...program.create(), ...changes }, options);

  test("takes a plain object where a struct is declared, and leaves it as it is", () => {
    const axe = { name: "axe" };
    expect(save({ bag: [axe, axe], cache: new Date() })).toContain(
      'bag ({<1>=(<"item player.c #0 name,weight","axe",0,>),<1>,})',
    );
    expect(axe).toStrictEqual({ name: "axe" });
  });

  test("writes null, undefined and holes as 0", () => {
    expect(save({ level: null, any: [undefined, ...new Array(1), 2n] })).toContain("level 0\nany ({0,0,2,})");
  });

  test.each([
    [{ any: [true] }, "any[0]", "boolean"],
    [{ any: new Map([["k", new Date()]]) }, 'any["k"]', "Date"],
    [{ any: new Set() }, "any", "Set"],
    [{ any() {} }, "any", "function"],
    [{ any: Number.NaN }, "any", "NaN"],
    [{ any: new lpc.LpcFloat(1 / 0) }, "any", "Infinity"],
    [{ any: 2n ** 63n }, "any", "int past 64 bits"],
    [{ any: { name: "axe" } }, "any", "plain object"],
    [{ level: 1.5 }, "level", "float"],
    [{ bag: [{ name: 3 }] }, "bag[0].name", "int"],
    [{ any: lpc.t.struct("other", {}).create() }, "any", "struct other"],
    [{ any: new lpc.LpcClosure("efun", "x\nlevel 99") }, "any", "closure"],
  ])("refuses %o with its path", (changes, path, found) => {
    expect(issuesOf(() => save(changes))).toMatchObject([{ path, found }]);
  });

  test.each([
    [{ bag: [{ wieght: 1 }] }, /"wieght", which is no member/],
    [
      {
        any: new Map([
          [1, 0],
          [1n, 0],
        ]),
      },
      /two keys/,
    ],
    [{ any: new lpc.WideMapping(2, [["k", [1]]]) }, /array of 2 values/],
  ])("refuses what would be lost: %o", (changes, cause) => {
    expect(issuesOf(() => save(changes))[0].message).toMatch(cause);
  });

  test("checks a struct from an older program against today's", () => {
    const older = lpc.parseProgram("struct item { int name; };", { name: "player.c" }).structs[0];
    expect(issuesOf(() => save({ bag: [older.create({ name: 1 })] }))[0].path).toBe("bag[0].name");
  });

  test("tells what an older format loses", () => {
    const warnings = [];
    const any = [new lpc.LpcClosure("efun", "sizeof"), new lpc.LpcReference(1), Math.PI];
    expect(save({ any }, { format: 0, onWarning: ({ message }) => warnings.push(message) })).toContain("({0,1,3.14");
    expect(warnings).toEqual(
      [/any\[0\] is a closure/, /any\[1\] is a reference/, /rounds 1 float/].map((cause) =>
        expect.stringMatching(cause),
      ),
    );
  });

  test("rounds a tie in an old float as C does", () => {
    expect(lpc.saveValue(2 ** -20, { format: 1 })).toBe("#1:2\n9.536743164062e-07=ffed:40000000\n");
  });

  test("refuses a format that does not exist", () => {
    expect(issuesOf(() => save({}, { format: 4 }))[0].code).toBe("bad-option");
  });
});

test("sharing is found among many containers, however alike", () => {
  const containers = Array.from({ length: 20_000 }, (_, n) => [[n], [0], new Map([[n % 3, 1]])][n % 3]);
  const restored = lpc.restoreValue(lpc.saveValue([...containers, ...containers]));
  expect(new Set(restored).size).toBe(20_000);
  expect(restored.every((container, n) => container === restored[n % 20_000])).toBe(true);
});

test("a long string is escaped as a short one is, wherever its escapes fall", () => {
  for (const special of ["\n", '"', "ö", "🐉", "\ud800", "\x1b", "\\"]) {
    const spelt = lpc.saveValue(special).slice('#3:2\n"'.length, -2);
    for (const gap of [0, 1, 40, 1023]) {
      const plain = "x".repeat(gap);
      expect(lpc.saveValue(`y${(plain + special).repeat(1100)}`) === `#3:2\n"y${(plain + spelt).repeat(1100)}"\n`).toBe(
        true,
      );
    }
  }
});
