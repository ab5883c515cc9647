import fs from "node:fs";
import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { t } from "../../../src/index.ts";
import { loadProgram } from "../../../src/node/index.ts";
import { describeValue } from "../../support/describe.ts";
import { inProject, readRows, readText } from "../../support/repository.ts";
import { again, issuesOf, program, restore, rightOrRefused, text } from "../../support/savefiles.ts";

const dialect = "fluffos";
const root = inProject("test/recordings/fluffos");
const recorded = (name) => readText("test/recordings/fluffos", name);
const load = (name) => loadProgram(name, { root, dialect });
const save = (value, options) => lpc.saveValue(value, { dialect, ...options });
const read = (saved) => lpc.restoreValue(saved, { dialect });

/** What the row's LPC says, where that is a constant. */
function stated({ lpc: source }) {
  const program = lpc.parseProgram(`class point { int x, y; } class box { mixed a, b, c; } mixed v = ${source};`, {
    dialect,
  });
  return program.variables[0].computed ? undefined : program.create().v;
}

describe.each(readRows("fluffos/values.jsonl"))("the value $name", (row) => {
  if (/inf|nan/.test(row.text)) {
    test("is refused by name", () => expect(issuesOf(() => read(row.text))[0].message).toMatch(/infinity|NaN/));
    return;
  }
  test("reads, and is written back", () => {
    const withZeros = row.text.replace(/^$|(?<=[,:]|\([{[/])(?=[,:])/g, "0");
    expect(save(read(row.text))).toBe(
      row.name.startsWith("unsavable") ? withZeros.replace("0:0,0:1", "0:1") : row.text,
    );
  });
  const value = stated(row);
  if (value === undefined) return;
  test("is what its LPC states", () => {
    const sorted = (saved) => [...saved].sort().join("");
    const saved = save(value, { acceptLoss: true });
    expect(sorted(saved)).toBe(sorted(row.text));
    if (typeof value === "string" || typeof value === "bigint") expect(read(row.text)).toBe(value);
    if (!row.text.includes("([")) expect(describeValue(read(row.text))).toEqual(describeValue(read(saved)));
  });
});

const REFUSED = /leading-zeros|overflow|bare-word|infinity|cut-inside|trailing-junk|closed-like-class|unknown-bracket/;
const MEANT = {
  "leading-space-gives-zero": "42",
  "float-unsigned-exponent": "1000.000000",
  "float-capital-e": "1500.000000",
  "float-trailing-dot-in-array": "({1.000000,})",
  "string-trailing-space": '"abc"',
  "array-no-final-comma": "({1,2,})",
  "array-space-after-comma": "({1,2,})",
  "mapping-no-final-comma": '(["a":1,])',
  "class-no-final-comma": '(/"a",/)',
};

test.each(readRows("fluffos/restores.jsonl"))("irregular text gives what it means, or an error: $name", (row) => {
  if (REFUSED.test(row.name)) expect(issuesOf(() => read(row.text))[0].line).toBe(1);
  else expect(save(read(row.text))).toBe(MEANT[row.name] ?? row.result);
});

test("classes get their members by position, and one in an untyped slot saves back as it came", () => {
  const { state, report, resave } = restore(load("player.c"), recorded("player.o"));
  expect(state).toMatchObject({
    name: "zoë",
    plan: "Find the key.\nOpen the gate.\r\n\tRest.",
    deaths: 0,
    speed: 1.25,
  });
  expect(state.inventory[1]).toEqual({ name: "torch", weight: 0, props: 0 });
  expect(Object.keys(state.quests.get("gate"))).toEqual(["0", "1", "2"]);
  expect(report.warnings).toEqual([]);
  expect(resave({ dialect })).toBe(recorded("player.o").replace(/^\w+ \n/gm, ""));
  expect(issuesOf(() => resave())[0]).toMatchObject({ code: "loss", path: 'quests["gate"]' });
  expect(resave({ acceptLoss: true })).toContain('quests (["gate":({"gate",1,({"key",1,([]),}),}),])');
});

test("zeros are written on request", () => {
  const { resave } = restore(load("zeros.c"), recorded("zeros.o"));
  expect(resave({ dialect, saveZeros: true })).toBe(recorded("zeros.o").replace(" \n", " 0\n"));
  expect(resave({ dialect })).toMatch(/^#\/zeros.c\nzero_float 0.000000\n/);
});

test("namesakes are filled in order, with a warning where there are too few lines", () => {
  const { state, report } = restore(load("child.c"), recorded("child.o"));
  expect(state).toMatchObject({ "base.c::id": "base id", id: "child id", "base.c::count": 7, count: 0, mode: 2 });
  expect(report.warnings).toMatchObject([{ code: "duplicate", path: "count" }]);
});

test("a zero is written where a namesake follows it", () => {
  const program = load("child.c");
  const { state } = restore(program, lpc.saveObject(program, { ...program.create(), count: 7 }, { dialect }));
  expect(state).toMatchObject({ "base.c::count": 0, count: 7 });
});

test("a variable with no line becomes 0, unless it is to be kept", () => {
  expect(restore("int level = 5;", "#/player.c\n").state.level).toBe(0);
  expect(restore("int level = 5;", "#/player.c\n", { keepMissing: true }).state.level).toBe(5);
});

test.each([
  ["(/1,/)", { x: 1, y: 0 }],
  ["(/1,2,3,/)", { x: 1, y: 2 }],
])("the class %s has another count than its declaration", (value, expected) => {
  const { state, report } = restore("class point { int x, y; } class point at;", `#/player.c\nat ${value}\n`);
  expect(state.at).toEqual(expected);
  expect(report.warnings).toMatchObject([{ code: "member-count", line: 2, column: 4 }]);
});

test("a type error in a class has the member's name and place", () => {
  const issues = issuesOf(() =>
    restore("class point { int x, y; } class point *all;", '#/player.c\nall ({(/1,"2",/),})\n'),
  );
  expect(issues).toMatchObject([{ path: "all[0].y", line: 2, column: 11 }]);
});

test("paths use a class's member names when the program is known", () => {
  const program = load("player.c");
  expect(lpc.getValue(recorded("player.o"), "inventory[1].name", { program })).toBe("torch");
  expect(lpc.getValue(recorded("player.o"), "deaths", { program })).toBe(0);
  expect(lpc.setValue(recorded("player.o"), "wielded.weight", "13", { program })).toBe(
    recorded("player.o").replace('",12', '",13'),
  );
  expect(lpc.setValue(recorded("player.o"), "wielded", '(<item> weight: 2, name: "a\\nb")', { program })).toContain(
    'wielded (/"a\rb",2,0,/)\n',
  );
  expect(issuesOf(() => lpc.getValue(recorded("player.o"), "wielded.name"))[0].message).toMatch(/give its program/);
});

const cycle = [];
cycle.push(cycle);
const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)]);
const deep = nested(60);

test.each([
  ["a cycle", cycle, /cycle/],
  ["a tiny float", [1e-7], /turn into zero/],
  ["a NUL", "a\0", /NUL/],
  ["bytes", new Uint8Array(1), /bytes/],
  ["a wide mapping", new lpc.WideMapping(2), /width 2/],
  ["a closure", new lpc.LpcClosure("efun", "sizeof"), /closure/],
  [
    "keys that merge",
    new Map([
      [0.1000001, 1],
      [0.1000002, 2],
    ]),
    /take for another key/,
  ],
  ["101 levels", nested(101), /100 levels/],
  [
    "a shared value that is too deep where it comes again",
    [deep, Array.from({ length: 50 }).reduce((inner) => [inner], deep)],
    /100 levels/,
  ],
])("%s is refused unless the loss is accepted", (_, value, cause) => {
  expect(issuesOf(() => save(value))[0]).toMatchObject({ code: "loss", message: expect.stringMatching(cause) });
  const warnings = [];
  expect(() => read(save(value, { acceptLoss: true, onWarning: (warning) => warnings.push(warning) }))).not.toThrow();
  expect(warnings[0].message).toMatch(cause);
});

test("100 levels and shared values are written out", () => {
  expect(read(save(nested(100)))).toEqual(nested(100));
  const shared = [1, [2]];
  expect(save([shared, shared])).toBe("({({1,({2,}),}),({1,({2,}),}),})");
});

test("a file moves between the drivers", () => {
  const moved = lpc.writeSavefile(lpc.readSavefile('#/a.c\nplan "zoë\r"\nluck 1.500000\n'), { dialect: "ldmud" });
  expect(text(moved)).toBe('#3:2\nplan "zo\\u00eb\\n"\nluck 0x1.8p+0\n');
  expect(text(lpc.writeSavefile(lpc.readSavefile(moved), { dialect }))).toBe(
    '#/unknown.c\nplan "zoë\r"\nluck 1.500000\n',
  );
});

test("the dialect decides how a file without a header spells its strings", () => {
  const savefile = 's "a\\"b"\n';
  expect(lpc.readSavefile(savefile)).toMatchObject({
    variables: [{ value: 'a\\"b' }],
    warnings: [{ code: "ambiguous-string" }],
  });
  expect(lpc.readSavefile(savefile, { dialect })).toMatchObject({ variables: [{ value: 'a"b' }], warnings: [] });
  expect(lpc.readSavefile(savefile, { dialect: "ldmud" }).warnings).toEqual([]);
});

test("the core names gzip, which it cannot read", () => {
  expect(issuesOf(() => lpc.readSavefile(fs.readFileSync(`${root}/player.o.gz`)))[0].message).toMatch(/gzip/);
});

test("a union of structs does not lose its type unseen", () => {
  const [x, y] = [t.struct("x", { hp: t.int }), t.struct("y", { mp: t.int })];
  const warnings = [];
  const options = { dialect, onWarning: (warning) => warnings.push(warning) };
  rightOrRefused(
    () => again(program({ a: t.union(x, y) }), { a: x.create({ hp: 3 }) }, options),
    ({ a }) => expect(warnings.length > 0 || a.hp === 3).toBe(true),
  );
});
