import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";

test("a long string is escaped as a short one is, wherever its escapes fall", () => {
  for (const special of ["\n", '"', "ö", "🐉", "\ud800", "\x1b", "\\"]) {
    const spelt = lpc.saveValue(special).slice('#3:2\n"'.length, -2);
    for (const gap of [0, 1, 40, 1023]) {
      const plain = "x".repeat(gap);
      expect(lpc.saveValue(`y${(plain + special).repeat(1100)}`) === `#3:2\n"y${(plain + spelt).repeat(1100)}"\n`).toBe(
        true,
      );
    }
  }
});
