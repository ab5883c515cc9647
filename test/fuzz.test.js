import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { inProject } from "./helpers.js";

test("a short seeded pass of the fuzzer finds nothing", { timeout: 300_000 }, () => {
  const { stdout } = spawnSync(process.execPath, [inProject("test/fuzz/run.js"), "10000", "1"], { encoding: "utf8" });
  expect(stdout).toBe("10000 inputs with seed 1, 0 findings\n");
});
