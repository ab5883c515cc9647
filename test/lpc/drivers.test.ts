// Source that the real drivers compile.
import { expect, test } from "vitest";
import type { DialectName } from "../../src/index.ts";
import { declared } from "../support/lpc.ts";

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
