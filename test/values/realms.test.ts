import vm from "node:vm";
import { expect, test } from "vitest";
import { saveObject, t } from "../../src/index.ts";
import { program } from "../support/savefiles.ts";

test.each([
  ["new Map([[1, 2]])", t.mapping()],
  ["({ n: 1 })", t.struct("s", { n: t.int })],
  ["new Uint8Array(1)", t.bytes],
  ["new Date(1000)", t.date],
  ["new Set([1])", t.set(t.int)],
])("%s from another realm saves as one from this realm does", (source, slot) => {
  const saved = (v) => saveObject(program({ v: slot }), { v });
  expect(saved(vm.runInNewContext(source))).toBe(saved(vm.runInThisContext(source)));
});
