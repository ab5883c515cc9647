// A change may add an advisory mismatch, and no other.
import { expect, test } from "vitest";
import { checkSavefile } from "../../src/index.ts";
import { verdictOn } from "../../src/savefile/verdict.ts";
import { openSource } from "../support/internals.ts";
import { parse } from "../support/lpc.ts";
import { file, latin1, nest } from "../support/savefiles.ts";

function objections(input, { program, ...options } = {}) {
  const found = verdictOn(openSource(input, options), { program, isOurs: true });
  return found.map(({ message, isAdvisory = false }) => ({ message, isAdvisory }));
}

const twins = parse('inherit "/b"; private int id;', { "b.c": "private int id;" }, { dialect: "fluffos" });

test.each([
  [/readable form/, "#3:2 readable\nn 1\n"],
  [/byte-order mark/, `\ufeff${file("n 1")}`],
  [/without a version/, "#\nn 1\n"],
  [/garble/, file('s "grüß"')],
  [/only UTF-8/, latin1('#/p.c\ns "\xd5\xc5"\n')],
  [/knows \\u only/, '#1:2\ns "\\u00e9"\n'],
  [/float as a key/, "#1:2\nm ([1.500000000000e+00=1:60000000:1,])\n"],
  [/reference outside format 3/, "#2:2\nr &(1,)\n"],
  [/NUL in this string/, 'n 1\ns "a\0"\n'],
  [/CRLF after a string/, 's "a"\r\n'],
  [/ends in CRLF/, "a ({0|})\r\n"],
  [/is a guess/, file('v (<"item item.c #0 n",1,>)')],
  [/every line named id/, "#/p.c\nid 1\nid 2\n"],
  [/as infinite/, "#/p.c\nf 0.1e+309\n"],
  [/plain e/, file('s "\\e"')],
  [/plain n/, '#/p.c\ns "\\n"\n'],
  [/plain q/, 'a ({1|"\\q",})\n'],
])("%s is advisory", (message, input) => {
  expect(objections(input)).toEqual([{ message: expect.stringMatching(message), isAdvisory: true }]);
});

test.each([
  [/this space/, file("a ({1, 2,})")],
  [/decimal float/, file("f 1.5")],
  [/this id/, file("a <2>=({1,})")],
  [/not declared/, file('v (<"item item.c #0 n",1,>)'), { program: parse("mixed v;") }],
  [/every line named id/, "#/p.c\nid 1\nid 2\n", { program: twins }],
  [/100 levels/, `#/p.c\na ${nest(101)}\n`],
  [/32 bits/, "a ({1|4294967297,})\n"],
  [/the count 2/, "a ({2|1,})\n"],
])("%s is not advisory", (message, input, options) => {
  expect(objections(input, options)).toEqual([{ message: expect.stringMatching(message), isAdvisory: false }]);
});

test.each([
  ["unsetValue removes it", `#/p.c\n${"x".repeat(100)} 1\n`, {}],
  ["setValue spells it right", file('s "\\e"'), {}],
  ["run migrateSavefile", "#/p.c\nid 1\nid 2\n", { program: twins }],
  [
    "unsetValue clears it",
    'n "a"\n',
    { dialect: "dgd", checkTypes: false, program: parse("int n;", {}, { dialect: "dgd" }) },
  ],
])("the library's advice is: %s", (advice, input, options) => {
  expect(checkSavefile(input, options).warnings.map(({ message }) => message)).toContainEqual(
    expect.stringContaining(advice),
  );
});
