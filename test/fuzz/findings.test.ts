// Inputs that the fuzzer found fault with, and the right result for each.
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { issuesOf, latin1 } from "../support/savefiles.ts";

test("a variable's name is written in the encoding of its file", () => {
  for (const header of ["#1:0", "#/\xff.c"]) {
    const bytes = latin1(`${header}\ngr\xf6\xdfe "\xff"\n`);
    expect(Buffer.from(lpc.writeSavefile(lpc.readSavefile(bytes)))).toEqual(bytes);
  }
});

test.each(["#3\xff", "#3x2", "#x32"])("the damaged header %j does not pass for FluffOS's", (header) => {
  expect(issuesOf(() => lpc.readSavefile(`${header}\na 1\n`))[0].code).toBe("bad-header");
});

test("a closure that could not be saved is not read", () => {
  expect(issuesOf(() => lpc.readSavefile("#3:2\nv #v:count\x7fr\n"))).toMatchObject([{ line: 2, column: 11 }]);
});

test("the bytes of a string are kept, even where dropping an escape makes them valid UTF-8", () => {
  const saved = lpc.writeSavefile(lpc.readSavefile(latin1('#1:0\ns "\xc3\\\xb6"\n')));
  expect(Buffer.from(saved)).toEqual(latin1('#1:0\ns "\xc3\xb6"\n'));
});
