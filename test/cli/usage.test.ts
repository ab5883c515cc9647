import { expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { spawnLpcsave } from "../support/processes.ts";
import { readText } from "../support/repository.ts";

// The bundler puts the version in, so this runs the built command.
test("--help and --version", () => {
  expect(spawnLpcsave(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("migrate") });
  expect(spawnLpcsave(["--version"]).stdout.trim()).toBe(JSON.parse(readText("package.json")).version);
});

test.each([
  "chekc",
  "show",
  "check",
  "check aria.o --nope",
  "migrate aria.o",
  "convert aria.o",
  "convert aria.o --to yaml",
  "convert aria.o --to driver --format 7",
  "show aria.o --encoding klingon",
  "check aria.o -D =",
])("%s is wrong usage", async (line) => {
  expect(await setUp().run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/error: /) });
});

test.each(["show gone.o", "show .", "check aria.o --program gone.c", "types aria.o", "get aria.o nope"])(
  "%s is a fault of the input",
  async (line) => {
    const { status, stderr } = await setUp().run(line);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^\S+: error: /)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  },
);
