import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { issuesOf, latin1 } from "../../support/savefiles.ts";

test.each([
  ["a ({ 1,\nb 2", 2, 3, /array opened at line 2, column 3 is not closed/],
  ['a ([ "k": ({ 1 ])', 2, 16, /array opened at line 2, column 11 is not closed/],
  ["a ({\n  (<i> n: 1,\n  (<i> n: 2),\n})", 4, 3, /struct opened at line 3, column 3/],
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
  ["gold 1,000", 2, 7, /write 1000, or 1.000/],
  ['a ([ "k": 1,000,000 ])', 2, 12, /write 1000000$/],
  ['desc "one\\n"\n  "two"', 3, 3, /after a \+/],
  ['a ([ "dex" = 1 ])', 2, 12, /colon .* not =$/],
  ['a ([ "dex"=>1 ])', 2, 11, /colon .* not =>/],
  ["a ([ 1=2 ])", 2, 7, /colon/],
  ["a (<i> n = 1)", 2, 8, /a colon/],
  ["a (<i> .n = 1)", 2, 8, /a colon/],
  ["int gold = 5;", 2, 5, /no type/],
  ["string *names = ({});", 2, 8, /no type/],
  ["private int gold 5", 2, 9, /no type or modifier/],
  ["class wizard", 2, 7, /bare word/],
  ['"gold": 5,', 2, 7, /no quotes and no colon/],
  ['a 1\n"gold": 5,', 3, 1, /no quotes and no colon/],
  ['stats["str"] 5', 2, 6, /whole variable/],
  ["gold += 5", 2, 6, /write the result/],
  ["a 60 * 60", 2, 6, /write the result/],
  ["a ({ 1 }) + ({ 2 })", 2, 11, /write the result/],
  ["a time()", 2, 3, /no calls/],
  ["a (: 1 :)", 2, 3, /no code/],
  ["a 1_000", 2, 4, /digits together/],
  ["a 1.5f", 2, 6, /suffixes/],
  ["a ({ 1; 2 })", 2, 7, /not a semicolon/],
  ["a 1 # why", 2, 5, /comment starts with/],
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

test.each([
  ["m ({ 1,000, 2,500 })", [/write 1000,/, /write 2500,/]],
  ["m ({1,000,000})", [/write 1000000$/]],
  ["m ({1,200,300})", []],
  ["m ({ 1, 200 })", []],
  ['gold 1\n<1> = ({ "lamp" })', [/nothing uses <1>/]],
])("%j reads, with the warnings %s", (body, causes) => {
  const { warnings } = lpc.readSavefile(`#3:2 readable\n${body}\n`);
  expect(warnings.map(({ message }) => message)).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});
