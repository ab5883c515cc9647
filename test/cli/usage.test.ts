import { expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { lpcsave } from "../support/processes.ts";
import { readText } from "../support/repository.ts";

test("--help and --version", () => {
  expect(lpcsave(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("migrate") });
  expect(lpcsave(["--version"]).stdout.trim()).toBe(JSON.parse(readText("package.json")).version);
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
])("%s is wrong usage", (line) => {
  expect(setUp().run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/error: /) });
});

test.each(["show gone.o", "show .", "check aria.o --program gone.c", "types aria.o", "get aria.o nope"])(
  "%s is a fault of the input",
  (line) => {
    const { status, stderr } = setUp().run(line);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^\S+: error: /)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  },
);
