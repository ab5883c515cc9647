import { expect, test } from "vitest";
import { fuzz } from "../support/processes.ts";

test("a seeded pass of the fuzzer finds nothing", () => {
  expect(fuzz(10_000, 1)).toBe("10000 inputs with seed 1, 0 findings\n");
});
