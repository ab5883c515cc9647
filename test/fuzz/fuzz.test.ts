import { expect, test } from "vitest";
import { fuzz } from "../support/processes.ts";

test("a short seeded pass of the fuzzer finds nothing", () => {
  expect(fuzz(500, 1)).toBe("500 inputs with seed 1, 0 findings\n");
});
