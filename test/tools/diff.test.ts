import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";

describe("diff", () => {
  const diff = (a, b) =>
    lpc.diffSavefiles(lpc.readSavefile(`#3:2 readable\n${a}\n`), lpc.readSavefile(`#3:2 readable\n${b}\n`));

  test("is blind to the order of keys, members and variables, and to ids", () => {
    expect(
      diff(
        "a ([ 1: 2, ({ 3 }): <5>=({ 4 }) ])\nb (<i> x: <5>, y: 2)",
        "b (<i> y: 2, x: ({ 4 }))\na ([ ({ 3 }): ({ 4 }), 1: 2 ])",
      ),
    ).toEqual([]);
  });

  test.each([
    ['a ([ "k": (<i> x: 1) ])', 'a ([ "k": (<i> x: 2) ])', [{ path: 'a["k"].x', before: 1, after: 2 }]],
    ["a 1", "a 1.0", [{ path: "a", before: 1, after: new lpc.LpcFloat(1) }]],
    [
      "a 1",
      "b 1",
      [
        { path: "a", before: 1 },
        { path: "b", after: 1 },
      ],
    ],
    [
      "a ({ 1, 2, 3 })",
      "a ({ 2, 3, 4 })",
      [
        { path: "a[0]", before: 1 },
        { path: "a[2]", after: 4 },
      ],
    ],
    ["a ({ 1, 2, 1 })", "a ({ 1, 1, 1 })", [{ path: "a[1]", before: 2, after: 1 }]],
    ["a <1>=({ 0, ({ <1>, 1 }) })", "a <1>=({ 0, ({ <1>, 2 }) })", [{ path: "a[1][1]", before: 1, after: 2 }]],
    ["a ([ 1: 2; 3 ])", "a ([ 1: 2; 4 ])", [{ path: "a[1, 1]", before: 3, after: 4 }]],
    ["a <1>=({ <1>, 1 })", "a <1>=({ <1>, 2 })", [{ path: "a[1]", before: 1, after: 2 }]],
  ])("%s against %s", (a, b, expected) => expect(diff(a, b)).toEqual(expected));
});
