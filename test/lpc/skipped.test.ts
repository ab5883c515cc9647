import { expect, test } from "vitest";
import { parseProgram } from "../../src/index.js";

const FILES: Record<string, string> = {
  "extra.h": '#include "extra.h"\nint included;\n',
  "base.c": 'int inherited; nosave int cache;\n#ifdef Y\ninherit "/p";\nint deeper;\n#endif\n',
};

function skipped(source: string): string[] {
  const readFile = (path: string): string | undefined => (path === "p.c" ? source : FILES[path]);
  return [...parseProgram(source, { name: "p.c", readFile }).skippedNames].sort();
}

test.each([
  ["#ifdef X\nint a, *b = ({ 1, c }), d; private mapping e = f(g, h);\n#endif\n", ["a", "b", "d", "e"]],
  ["#ifndef X\nint live;\n#elif Y\nint a;\n#else\nstruct s b;\n#endif\n", ["a", "b"]],
  ["#define LOCAL nosave\n#if X\nLOCAL int a; static int b; int c;\n#endif\n", ["c"]],
  ["#if X\nint f(int a, int b); void g() { int c; } struct s { int m; }; struct t; int d;\n#endif\n", ["d", "s.m"]],
  ["void f() {\n#if X\nint local;\n#endif\n}\n", []],
  ["int a,\n#if X\nb,\n#endif\nc;\n", ["b"]],
  ["#if 0 /* old */\nint a;\n#endif\n#if 1\n#else\nint b;\n#endif\n", []],
  ["#if 0\nint a;\n#elif X\nint b;\n#if 0\nint c;\n#else\nint d;\n#endif\n#endif\n", ["b", "d"]],
  ["#if X\n#if Y\nvoid f(int a) {\n#else\nvoid f() {\n#endif\nint local; }\nint b;\n#endif\n", ["b"]],
  ['#if X\n#include "missing.h"\n#include "extra.h"\n#error no\nint a;\n#endif\n', ["a", "included"]],
  ['#if X\ninherit "/base";\ninherit "/missing";\n#endif\n', ["deeper", "inherited"]],
  ['#if X\nint a;\nso "prose {\n#endif\n#if X\nint b; /*\n#endif\n', ["a", "b"]],
])("the variables in the skipped branches of %j", (source, names) => expect(skipped(source)).toEqual(names));

test("a base's skipped variables are the heir's too", () => expect(skipped('inherit "/base";')).toContain("deeper"));

test("@holds names the classes in a variable or a member", () => {
  const program = parseProgram("class a {\n mixed m; // @holds class b\n} int n; mapping all; // @holds a, b\n");
  expect(program.variables.map(({ type }) => type.spec.holds)).toEqual([undefined, ["a", "b"]]);
  expect(program.structs[0]?.members[0]?.type.spec.holds).toEqual(["b"]);
});
