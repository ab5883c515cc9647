import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { issuesOf, latin1 } from "../../support/savefiles.ts";

test.each([
  ["a ({ 1,\nb 2", 2, 3, /array opened at line 2, column 3 is not closed/],
  ['a ([ "k": ({ 1 ])', 2, 16, /array opened at line 2, column 11 is not closed/],
  ["a ({\n  (<i> n: 1,\n  (<i> n: 2),\n})", 5, 1, /struct opened at line 3, column 3/],
  ['a "abc\nb 2', 2, 3, /string opened at line 2, column 3 is not closed/],
  ['a ({"abc,"def",})', 2, 11, /string before it is not closed/],
  ["a 1 /* note", 2, 5, /comment opened/],
  ['a ({ "x" "y" })', 2, 10, /comma is missing/],
  ["a (<i> n: 1 m: 2)", 2, 13, /comma is missing before this member/],
  ['a "x" "y"', 2, 7, /join them with \+/],
  ["a “Ann”", 2, 3, /curly quotes/],
  ['a "Ann”', 2, 3, /curly quotes/],
  ["a 'Ann'", 2, 3, /double quotes/],
  ["a Ann", 2, 3, /bare word `Ann`/],
  ["a 0,62", 2, 4, /decimal comma/],
  ['a ([ "k": 0,5 ])', 2, 12, /decimal comma/],
  ["a (<i> n: 0,5)", 2, 12, /decimal comma/],
  ["a\xa01", 2, 2, /no-break space/],
  ["a ({ 1,\u200b2 })", 2, 8, /U\+200B/],
  ["a true", 2, 3, /LPC has no `true`; write 1 .* 'true or 'false/],
  ["a ({ null })", 2, 6, /LPC has no `null`; write 0.* 'null/],
  ["a [1, 2]", 2, 3, /JSON brackets/],
  ['a {"k": 1}', 2, 3, /JSON brackets/],
  ["<<<<<<< HEAD", 2, 1, /merge-conflict marker/],
  ["a ({\n=======\n})", 3, 1, /merge-conflict marker/],
  ["a ({ <1> })", 2, 6, /definition deleted/],
  ["a = 1", 2, 3, /delete the =/],
  ["a 1;", 2, 4, /delete the ;/],
  ["a", 2, 2, /a has no value/],
  ["a 12abc", 2, 5, /part of a number/],
  ["a 1e999", 2, 3, /infinity/],
  ['a "C:\\users"', 2, 6, /needs 4 hex digits/],
  ["a (<i> n: 1, n: 2)", 2, 17, /given twice/],
  ["a 1\n\0\0\0", 3, 1, /NUL bytes/],
])("%j", (body, line, column, cause) => {
  const issues = issuesOf(() => lpc.readSavefile(`#3:2 readable\n${body}\n`));
  expect(issues).toMatchObject([{ line, column, message: expect.stringMatching(cause) }]);
});

test.each([
  ['#include <std.h>\ninherit "room";\n', /LPC source/],
  ["int level;\nvoid create() {}\n", /LPC source/],
  ['{"level": 1}\n', /JSON/],
  ["\x7fELF\x02\x01\x01\0\0", /object code/],
  ["\x89PNG\r\n\x1a\n\0\0\0", /binary/],
  ["v #0x1.8p+0#\n", /\bCD\b/],
  ["v ({#1.50000000e+00#,})\n", /\bCD\b/],
  ["v $1797846208@obj/torch$\n", /\bCD\b/],
  ["#3:\na 1\n", /no savefile header/],
  ["#4:2\na 1\n", /format 4/],
])("foreign text is named: %j", (foreign, cause) => {
  expect(issuesOf(() => lpc.readSavefile(latin1(foreign)))).toMatchObject([
    { line: 1, message: expect.stringMatching(cause) },
  ]);
});

test("each broken variable gets its own fault, and no sound one does", () => {
  const savefile = '#3:2\na ({1 2,(<<1>="i p.c #1 n",1,>),})\nb (<<1>,2,>)\nc "open\nd 4\ne true\n';
  expect(issuesOf(() => lpc.readSavefile(savefile)).map(({ path, line }) => [path, line])).toEqual([
    ["a", 2],
    ["c", 4],
    ["e", 6],
  ]);
});
