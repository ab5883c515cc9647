// Source that the real drivers compile.
import { describe, expect, test } from "vitest";
import type { DialectName } from "../../src/index.ts";
import { declared, parse } from "../support/lpc.ts";

const when = (condition: string): string => `#if ${condition}\nint kept;\n#else\nint other;\n#endif\n`;
const latin1 = (text: string): Uint8Array => Buffer.from(text, "latin1");

test.each<[DialectName, string | Uint8Array]>([
  ["ldmud", '#define LOW(x) ((x) & 3)\nint kept;\nint f() { return LOW(m["a", 1]); }\n'],
  ["fluffos", "#define RUN(x, y) x\nint kept;\nvoid f() RUN({ a, b; }, c[1, 2])\n"],
  ["ldmud", "#define <thing/x.h>\nint kept;\n"],
  ["fluffos", "#define 3D 1\nint kept;\n"],
  ["ldmud", when("defined(__HOST_NAME__) && defined(__PATH__) && !defined(efun_defined)")],
  ["ldmud", when("__EFUN_DEFINED__(sizeof) && !__EFUN_DEFINED__(query_ip_number)")],
  ["ldmud", "int kept;\nint efun_defined(string name) { return 1; }\n"],
  ["ldmud", "int kept;\n\x01 and more"],
  ["fluffos", when("defined(__PACKAGE_ASYNC__) && !defined(__EFUN_DEFINED__) && !FLUFFOS")],
  ["fluffos", when("efun_defined(sizeof) && !efun_defined(no_such_efun)")],
  ["fluffos", latin1("int kept;\n\xff")],
  ["fluffos", latin1("/* \xff */ int kept;\xff\xff int other;")],
  ["fluffos", "#define kept kept\nint kept;\n"],
  ["fluffos", "#define A(x, y) B(x, y)\n#define B(x, y) x##y\n#define K ke\nint A(K, pt);\n"],
  ["fluffos", "#define SAME(x) x\nint SAME(SAME(kept));\n"],
])("%s: %j", (dialect, source) => expect(declared(source, {}, { dialect })).toBe("int kept"));

test("the option efuns names more of them", () => {
  const source = when("efun_defined(db_connect)");
  expect(declared(source, {}, { dialect: "fluffos" })).toBe("int other");
  expect(declared(source, {}, { dialect: "fluffos", efuns: ["db_connect"] })).toBe("int kept");
});

test("and with a minus, one that the driver was built without", () => {
  expect(declared(when("!efun_defined(add_action)"), {}, { dialect: "fluffos", efuns: ["-add_action"] })).toBe(
    "int kept",
  );
});

test("only DGD takes a word before an inherit's path for a label", () => {
  expect(() => declared('inherit DIR "a";', { "a.c": "" })).toThrow(/macro that is not defined/);
});

describe("DGD", () => {
  const FILES = {
    "auto.c": "int au; private int secret;",
    "a.c": "int a;",
    "b.c": 'private inherit "/a"; int b;',
    "c.c": 'inherit "/a"; int c;',
    "x.c": "int x;",
    "obj/x.c": "int beside;",
  };
  const saved = (source: string): string =>
    parse(source, FILES, { dialect: "dgd", autoInherit: "/auto" })
      .variables.flatMap(({ key, nosave }) => (nosave ? [] : key))
      .join(" ");

  // The first six are in the order of the real driver's savefiles.
  test.each([
    ['inherit "/b"; inherit "/x"; inherit "/c";', "au a b x c"],
    ['inherit "/c"; inherit "/x"; inherit "/b";', "au a c x b"],
    ['inherit "/b";', "au b"],
    ['private inherit "/c"; inherit "/x"; inherit "/a";', "au a x"],
    ['inherit "/x"; private inherit "/c";', "au x"],
    ['inherit "/x"; inherit "/c"; inherit l "/a";', "au x a c"],
    ['inherit l object ("/" + "a"); inherit object "x";', "au a beside"],
    ["private int p; static int s; int **v;", "au v"],
    ['object "/a" o, *os; object ("/" + "a") + "b" p;', "au o os p"],
    ["int f(), v, g(int a...), *w; int status, atomic;", "au v w status atomic"],
    ["atomic static int f() { return 1; } nomask atomic g() {} int v;", "au v"],
    [
      "int operator+ (int a) {} static void operator[]= (int a, int b) {} mixed operator[..] () {} int operator;",
      "au operator",
    ],
    ["#if __DGD__\nint v;\n#else\n/*\n#endif\n*/\nint w;\n#endif\n", "au v"],
  ])("%j", (source, names) => expect(saved(source)).toBe(names));

  test("the auto object does not inherit itself, and a missing one is an error", () => {
    expect(declared("int au;", FILES, { name: "auto.c", dialect: "dgd", autoInherit: "auto" })).toBe("int au");
    expect(() => declared("", {}, { dialect: "dgd", autoInherit: "auto" })).toThrow(/cannot find the auto object/);
  });
});
