import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { ITEMS } from "../../support/samples.ts";
import { issuesOf, restore } from "../../support/savefiles.ts";

test("a restore reports every type error with its place, and changes nothing", () => {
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

test("a restore finds the place of an error behind an id, and in a wide mapping", () => {
  const savefile = '#3:2 readable\nstats ([ "k": 0; <1> ])\n\n<1> = (<item>\n  name: 3,\n)\n';
  expect(issuesOf(() => restore(ITEMS, savefile))).toMatchObject([{ path: 'stats["k", 1].name', line: 5, column: 9 }]);
});

test("a restore without checks takes any value, but no unknown struct", () => {
  const { state, resave } = restore(ITEMS, '#3:2\nlevel "high"\n', { checkTypes: false });
  expect(state.level).toBe("high");
  expect(resave({ checkTypes: false })).toContain('level "high"');
  expect(issuesOf(() => restore(ITEMS, '#3:2\nlevel (<"x p.c #1 a",1,>)\n', { checkTypes: false }))[0].code).toBe(
    "unknown-struct",
  );
});

test("a restore boxes a whole float, except where float is declared", () => {
  const { state, resave } = restore(
    "float a, **b; mixed c; int|float d;",
    "#3:2\na 0x1p+0\nb ({({0x1p+1,}),})\nc 0x1p+0\nd 0x1p+0\n",
  );
  expect(state).toStrictEqual({ a: 1, b: [[2]], c: new lpc.LpcFloat(1), d: new lpc.LpcFloat(1) });
  expect(resave()).toBe("#3:2\na 0x1p+0\nb ({({0x1p+1,}),})\nc 0x1p+0\nd 0x1p+0\n");
});

test("a restore makes a float of an int only where that is exact", () => {
  expect(restore("float f;", "#3:2\nf 3\n").report.warnings).toMatchObject([
    { code: "int-to-float", line: 2, column: 3 },
  ]);
  expect(restore("float|string f;", "#3:2\nf 3\n").state.f).toStrictEqual(new lpc.LpcFloat(3));
  expect(issuesOf(() => restore("float f;", "#3:2\nf 9007199254740993\n"))[0].message).toMatch(/no float equals it/);
});

test("a restore checks the value behind a reference", () => {
  expect(restore("int a;", "#3:2\na &(10,)\n").state.a).toBeInstanceOf(lpc.LpcReference);
  expect(issuesOf(() => restore("string a;", "#3:2\na &(10,)\n"))[0].found).toBe("int");
  expect(issuesOf(() => restore("mixed a;", "#3:2\na <1>=&(<1>,)\n"))[0].message).toMatch(/leads to itself/);
});
