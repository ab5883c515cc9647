import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { declared, parse } from "../support/lpc.ts";
import { issuesOf } from "../support/savefiles.ts";

test.each([
  ["int a, *b, c; int **d, e, *f;", "int a; int* b; int c; int** d; int e; int* f"],
  ["int|string *a, b; <int|string>* c, d;", "int|string* a; int|string* b; <int|string>* c; int|string d"],
  ["<<int|float>*|string>** a;", "<<int|float>*|string>** a"],
  [
    "status a; bytes b; closure c; symbol d; lpctype e; coroutine f;",
    "int a; bytes b; closure c; symbol d; lpctype e; coroutine f",
  ],
  ['object "/a" a; lwobject "/b" *b; struct mixed c;', "object a; lwobject* b; struct mixed c"],
  ["nosave private int a; nomask static public int b; deprecated visible int c;", "nosave int a; nosave int b; int c"],
  ["static a, *b; private *c;", "nosave mixed a; nosave mixed* b; mixed* c"],
  [
    "int status, class, function; mapping array; string buffer, variables;",
    "int status; int class; int function; mapping array; string buffer; string variables",
  ],
  [
    "class item { int a; } class item item, *all; function f; buffer b;",
    "struct item item; struct item* all; closure f; bytes b",
  ],
  ["string array a, b; array c;", "string* a; string* b; mixed* c"],
  ["struct b; struct a { struct b other; }; struct b { struct a other; }; struct b v;", "struct b v"],
  ["varargs int f(int a, string *b = ({})); f2() {} async void g() {} int a;;", "int a"],
  ["int a; nosave: int b; public: int c;", "int a; nosave int b; int c"],
  ["default private variables public functions; int a;", "int a"],
  ["\ufeffint a;\r\nint b; // x\r\n", "int a; int b"],
])("%s", (source, expected) => expect(declared(source)).toBe(expected));

test.each([
  `return "}; int no; {" + '}' + '"' + '\\'' + ''';`,
  "/* } */ // }\n",
  "return ({ #'({, #'([, #'[, #'[..], #'[<, #',, #'(<, #'efun::write });",
  "return ({ 'a, 'b, '({ 1 }), (: $1[<1] :), function int (int x) { return x; } });",
  "write(@TEXT\n} don't \"\nTEXT\n); write(@@LINES\n{\nLINES);",
  'write("two\nlines }" "a\\\n}");',
  "\n#if 0\n } don't \"\n#endif\n",
])("a body is skipped whatever it holds: %s", (body) =>
  expect(declared(`int a; f() { ${body} } int b;`)).toBe("int a; int b"),
);

test.each([
  ["int", "2 + 3 * (4 - 1) << 1 | 1", "23"],
  ["int", "-7 / 2 + 0x10 + 0b11 + 'a' + '\\n'", "123"],
  ["int", "1 > 2 ? 3 : !0 && ~0", "-1"],
  ["int", "__INT_MAX__", "9223372036854775807"],
  ["float", "1", "0x1p+0"],
  ["mixed", "1.5e1 + 1", "0x1p+4"],
  ["string", '"a" "b" + "\\x41\\t" + 1', '"abA\\t1"'],
  ["bytes", 'b"\\xff"', 'b"\\xff"'],
  ["mixed", '({ 1, ([ "a": 1; 2 ]), ([ 3 ]), ([:2]), }) + ({ 2.0 })', '({1,(["a":1;2,]),([3,]),([:2]),0x1p+1,})'],
  ["struct s", "(<s> b: 2)", '(<"s obj/player.c #0 a,b",0,0x1p+1,>)'],
  ["mixed", "({ time(), 1 })", "0"],
  ["closure", "(: $1, $2 :)", "0"],
  ["int", "1 / 0", "0"],
])("the initialiser of %s v = %s", (type, initialiser, expected) => {
  const program = parse(`struct s { int a; float b; }; ${type} v = ${initialiser};`);
  expect(lpc.saveObject(program, program.create())).toBe(`#3:2\nv ${expected}\n`);
});

test("a mutable initialiser is never shared", () => {
  const program = parse("mapping m = ([ 1: ({}) ]);");
  expect(program.create().m.get(1)).not.toBe(program.create().m.get(1));
});

test("the builder gives the same program", () => {
  const { t } = lpc;
  const item = t.struct("item", { name: t.string, tags: t.array(t.union(t.int64, t.string)) });
  const built = lpc.defineProgram("obj/player.c", {
    level: t.int64.default(1),
    bag: t.array(item),
    idle: t.float.nosave(),
  });
  const parsed = parse(
    "struct item { string name; <int|string> *tags; }; int level = 1; struct item *bag; nosave float idle;",
  );
  const outline = (program) => [
    program.variables.map(({ name, type, nosave, program }) => [name, `${type}`, nosave, program]),
    program.structs.map(({ name, program, members }) => [
      name,
      program,
      members.map(({ name, type }) => `${type} ${name}`),
    ]),
    program.create(),
  ];
  expect(outline(built)).toEqual(outline(parsed));
});

test.each([
  ["int a\nint b;", 2, /; or a comma is missing before `int`/],
  ["int a;\nstruct gone b;", 2, /struct gone is not declared/],
  ["struct s { int a;\n int a; };", 2, /two members named a/],
  ["int a;\nf() { if (a) {", 2, /never closed/],
  ["int a;\n/* open", 2, /comment is never closed/],
  ["CACHE int a;", 1, /macro that is not defined/],
  ["\n#include <gone.h>", 2, /cannot find the include "gone.h"/],
  ['\ninherit "/gone";', 2, /cannot find the program to inherit/],
  ["inherit BASE;", 1, /macro that is not defined/],
  ["#if 1\nint a;", 1, /no #endif/],
  ["#if 0\nint a;", 1, /no #endif/],
  ["#error old driver", 1, /old driver/],
  ["#define A A\nint a = A;", 2, /limit/],
  [`${Array.from({ length: 40 }, (_, n) => `#define M${n} M${n + 1} M${n + 1}\n`).join("")}M0`, 41, /runs away/],
])("%j is an error with its place", (source, line, cause) => {
  expect(issuesOf(() => parse(source))).toMatchObject([
    { file: "obj/player.c", line, message: expect.stringMatching(cause) },
  ]);
});

test("parseProgram says that it reads no files", () => {
  expect(issuesOf(() => lpc.parseProgram('inherit "a";'))[0].message).toMatch(/loadProgram/);
});
