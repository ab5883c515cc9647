// Source as today's FluffOS compiles it. Where the driver is at hand, it is asked too.
import { describe, expect, test } from "vitest";
import { loadProgram } from "../../src/node/index.ts";
import { FLUFFOS, runOnFluffos } from "../support/drivers.ts";
import { parse } from "../support/lpc.ts";
import { scratch } from "../support/scratch.ts";

const FILES = { "b.c": "int old;", "b.lpc": "int fresh;", "x.h": "int x;\n", "y.h": "int y;\n" };
/** `@{` stands for a dollar and a brace, which JavaScript would take for its own. */
const lpc = (source: string): string => `${source.replaceAll("@{", "$" + "{")}\n`;
const around = (code: string): string => `string f(int i) { return ${code}; }\nint kept;\nstring g() { return \`}\`; }`;
const program = (source: string) => parse(lpc(source), FILES, { dialect: "fluffos" });

const CASES = [
  ['inherit "/b";', "fresh"],
  ['inherit "/b.c";', "old"],
  ['inherit "/b.lpc";', "fresh"],
  ['#include "/x.h"#include "/y.h"', "x"],
  ['#define F(a) a\n#include "/x.h" "/y.h" isn\'t F(', "x"],
  ['#define BOTH "/x.h" "/y.h"\n#include BOTH', "x"],
  [around('`@{i ? `{` : ""}`'), "kept"],
  [around("`a@{`b@{`c@{i}{`}`}`"), "kept"],
  [around("`@{\"`}\"}@{'}'}@{'`'}`"), "kept"],
  [around("`@{ /* ` } */ i // `\n}`"), "kept"],
  [around("`@{sizeof(({ 1, ({ }) }))}\\`\\@{ $`"), "kept"],
  [`#define T(v) \`{@{v ? \`{\` : ""}\`\n${around("T(i)")}`, "kept"],
  ["string a = `@{1},@{`;`}`, b;", "a b"],
];
const PLAIN = "string s = `a\r\nb\n\\n\\`\\@{c} $\\\nd`;";

test.each(CASES)("%j declares %s", (source, names) =>
  expect(program(source).variables.map(({ name }) => name)).toEqual(names.split(" ")),
);

test("only a template without code is a constant", () => {
  expect(program(PLAIN).create().s).toBe(lpc("ab\n`@{c} $d").trimEnd());
  expect(program("string s = `n@{4}`;").variables[0]?.computed).toBeTruthy();
});

test.each(["`a", "`@{1", "`@{`}`", "`a\\"])("%j is never closed", (code) =>
  expect(() => program(`string s = ${code}`)).toThrow(/never closed/),
);

test("the ending of a program that is named without one depends on the driver", () => {
  const root = scratch(FILES).directory;
  expect(loadProgram("b", { root, dialect: "fluffos" }).name).toBe("b.lpc");
  expect(loadProgram("b", { root, dialect: "ldmud" }).name).toBe("b.c");
});

describe.skipIf(!FLUFFOS)("the real driver", () => {
  test.each(CASES)("%j declares %s", (source, names) => {
    const main = 'put("names", implode(variables(load_object("/p")), " "));';
    expect(runOnFluffos({ ...FILES, "p.c": lpc(source) }, main).names).toBe(names);
  });

  test("agrees on a template's text", () => {
    const main = 'put("s", fetch_variable("s", load_object("/p")));';
    expect(runOnFluffos({ "p.c": lpc(PLAIN) }, main).s).toBe(program(PLAIN).create().s);
  });
});
