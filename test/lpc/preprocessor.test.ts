import { expect, test } from "vitest";
import { declared, parse } from "../support/lpc.ts";
import { issuesOf } from "../support/savefiles.ts";

test.each([
  ["#define T(x, y) x \\\n y;\nT(int,\n a) T(string *, b)", "int a; string* b"],
  ["#define V(n) int v_ ## n;\nV(1) V(x)", "int v_1; int v_x"],
  ["#define A int\n#undef A\n#define A float /* two\nlines */\nA a;", "float a"],
  ["#ifdef 0\nint a;\n#endif\nint b;", "int b"],
  ["#define F(x) x\nint F;", "int F"],
  ["#if defined(X) || defined __LDMUD__ && 2 > 1\nint a;\n#else\nint b;\n#endif", "int a"],
  [
    "#if X\n#if 1\nint a;\n#else\nint b;\n#endif\n#elif __VERSION_MINOR__ == 6\nint c;\n#elif 1\nint d;\n#endif",
    "int c",
  ],
  [
    '  #  ifndef MUDOS // note\nint a;\n#endif MUDOS\n#pragma strict_types\n#if __VERSION__ >= "3.2" && (1 || 1/0)\nint b;\n#endif',
    "int a; int b",
  ],
])("%j", (source, expected) => expect(declared(source)).toBe(expected));

test("finds includes in every form", () => {
  const files = {
    "sys/a.h": '#include "b.h"',
    "sys/b.h": "int a;",
    "obj/c.h": "int c;",
    "d/d.h": "int d;",
    "obj/e.h": "int e;",
    "all.h": "#define N n",
  };
  const source = '#define D "/d/" "d.h"\n#include <a.h>\n#include "c.h"\n#include D\n#include __DIR__ "e.h"\nT N;';
  expect(declared(source, files, { autoInclude: "/all.h", defines: { T: "float" } })).toBe(
    "int a; int c; int d; int e; float n",
  );
});

test("stops at a cycle", () => {
  expect(issuesOf(() => parse('#include "/a.h"', { "a.h": '#include "a.h"' }))[0].message).toMatch(/include cycle/);
  expect(issuesOf(() => parse('inherit "a";', { "a.c": 'inherit "b";', "b.c": 'inherit "a";' }))[0].message).toMatch(
    /a.c inherits itself/,
  );
});

test.each([
  ["E 1", 1],
  ["M(1)", 1],
  ["E", 0],
])("a macro with no body in #if %s", (condition, count) => {
  expect(parse(`#define E\n#define M(x) (x E)\n#if ${condition}\nint a;\n#endif\n`).variables).toHaveLength(count);
});
