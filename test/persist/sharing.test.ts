import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { issuesOf, restore } from "../support/savefiles.ts";

test.each(["mixed a; float *b;", "float *a; mixed b;"])(
  "a restore keeps floats in an array that an untyped slot shares: %s",
  (source) => {
    const savefile = "#3:2\na <1>=({0x1p+0,})\nb <1>\n";
    const { state, resave } = restore(source, savefile);
    expect(state.a).toBe(state.b);
    expect(state.a).toEqual([1]);
    expect(resave()).toBe(savefile);
  },
);

test.each(["int *a; float *b;", "float *a; int *b;"])(
  "both directions refuse one array as both ints and floats: %s",
  (source) => {
    const both = [1];
    for (const value of ["1", "0x1p+0"])
      expect(issuesOf(() => restore(source, `#3:2\na <1>=({${value},})\nb <1>\n`))).not.toEqual([]);
    expect(issuesOf(() => lpc.saveObject(lpc.parseProgram(source), { a: both, b: both }))[0].path).toBe("b");
    expect(restore(source, "#3:2\na <1>=({0,})\nb <1>\n").resave()).toBe("#3:2\na <1>=({0,})\nb <1>\n");
  },
);

test("sharing is found among many containers, however alike", () => {
  const containers = Array.from({ length: 20_000 }, (_, n) => [[n], [0], new Map([[n % 3, 1]])][n % 3]);
  const restored = lpc.restoreValue(lpc.saveValue([...containers, ...containers]));
  expect(new Set(restored).size).toBe(20_000);
  expect(restored.every((container, n) => container === restored[n % 20_000])).toBe(true);
});
