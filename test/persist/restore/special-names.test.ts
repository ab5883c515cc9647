import { expect, test } from "vitest";
import { restore } from "../../support/savefiles.ts";

test("a restore treats __proto__ and constructor as ordinary names", () => {
  const savefile = '#3:2\n__proto__ (["admin":1,])\nconstructor (<"anonymous anonymous #0 __proto__",({1,}),>)\n';
  const { state, resave } = restore("mixed __proto__, constructor;", savefile);
  expect(Object.getPrototypeOf(state)).toBe(Object.prototype);
  expect(Object.entries(state.constructor)).toEqual([["__proto__", [1]]]);
  expect(resave()).toBe(savefile);
});
