import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

const NAMES = t.array(t.string);

test.each([
  ["first", (slot) => t.union(slot, NAMES)],
  ["last", (slot) => t.union(NAMES, slot)],
])("a union takes the choice that fits, where floats stand %s", (_, unionWith) => {
  const declared = program({ v: unionWith(t.array(t.float)) });
  for (const [v, line] of [
    [[1, 2.5], "v ({0x1p+0,0x1.4p+1,})"],
    [["a"], 'v ({"a",})'],
  ]) {
    expect(lpc.saveObject(declared, { v })).toBe(file(line));
    expect(restore(declared, file(line)).state).toEqual({ v });
  }
});

test("a union runs the converter of the choice that fits", () => {
  const declared = program({ v: t.union(NAMES, t.array(t.boolean)) });
  expect(lpc.saveObject(declared, { v: [true, false] })).toBe(file("v ({1,0,})"));
  expect(restore(declared, file("v ({1,0,})")).state).toEqual({ v: [true, false] });
});

test("a union of mappings takes the choice that fits", () => {
  const declared = program({ v: t.union(t.mapping(t.string, t.string), t.mapping(t.int, t.float)) });
  const v = new Map([[7, 1]]);
  expect(lpc.saveObject(declared, { v })).toBe(file("v ([7:0x1p+0,])"));
  expect(restore(declared, file("v ([7:0x1p+0,])")).state).toEqual({ v });
});

test("a union refuses an array that fits none of its choices", () => {
  const declared = program({ v: t.union(NAMES, t.array(t.int)) });
  expect(issuesOf(() => lpc.saveObject(declared, { v: ["a", 1] }))[0].code).toBe("type-mismatch");
  expect(issuesOf(() => restore(declared, file('v ({"a",1,})')))[0].code).toBe("type-mismatch");
});

test("1.0 stays a float in int*|float*", () => {
  expect(restore("int*|float* v;", file("v ({0x1p+0,})")).resave()).toBe(file("v ({0x1p+0,})"));
});
