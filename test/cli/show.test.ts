import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { highlightLine } from "../../src/cli/highlight.ts";
import { page } from "../../src/cli/pager.ts";
import { dateOf } from "../../src/values/times.ts";
import { editing, setUp } from "../support/command.ts";

const frozen = (name) => fs.readFileSync(new URL(`../../savefiles/saved-strings/${name}.o`, import.meta.url), "utf8");

test.each(["fluffos", "ldmud"])("the frozen saved(…) of %s goes back to the driver's bytes", async (name) => {
  const { run } = setUp({ "a.o": frozen(name), "b.o": frozen(`${name}-readable`) });
  expect((await run("convert b.o --to driver")).stdout).toBe(frozen(name));
  expect((await run("show a.o --unfold")).stdout).toContain("saved(");
  for (const line of ["show a.o", "convert a.o --to readable"])
    expect((await run(line)).stdout).not.toContain("saved(");
});

test.each([
  ["fluffos", 's/"count": 2/"count": 3/', 'count\\":2', 'count\\":3'],
  ["fluffos", 's/name: "Rex"/name: "Max"/', "Rex", "Max"],
  ["ldmud", 's/"a": 1/"a": 5/', 'a\\":1', 'a\\":5'],
])("edit puts a saved string back in its own dialect: %s, %s", async (name, script, before, after) => {
  const folder = setUp({ "a.o": frozen(name) });
  expect((await editing(folder, script, "a.o")).status).toBe(0);
  expect(folder.read("a.o")).toBe(frozen(name).replace(before, after));
});

test.each(["saved()", "saved(1, 2)", 'saved("x", 2)', "saved(({ 1 })", "saved(<4>)"])("%s is refused", async (text) => {
  const { run } = setUp({ "a.o": `#3:2 readable\nv ${text}\n` });
  expect(await run("check a.o")).toMatchObject({ status: 1, stderr: expect.stringMatching(/a\.o:[23]:\d+: error/) });
});

test("--paths and --depth", async () => {
  const { run } = setUp({ "a.o": '#3:2\nm <1>=(["k":({7,({}),}),"me":<1>,])\ns "#3:2\\n({4,})\\n"\n' });
  expect((await run("show a.o --paths --unfold")).stdout).toBe(
    'm["k"][0]: 7\nm["k"][1]: ({})\nm["me"]: the same as m\ns[0]: 4\n',
  );
  expect((await run("show a.o --paths --depth 2")).stdout).toContain('m["k"]: ... 2 values\n');
  expect((await run("show aria.o --depth 1")).stdout).toContain("bag ({ ... 1 value })\n");
  expect((await run("show a.o --depth 0")).status).toBe(2);
});

test("only an int that is plainly a time gets a date", () => {
  for (const value of [117, 1_500_000_000, 1_999_999_999, 2 ** 30, 2 ** 31 - 1, 1_700_000_123.5, "1700000123"])
    expect(dateOf(value)).toBeUndefined();
  expect(highlightLine('t ({ 1700000123, "1700000123" })', (_, text) => text)).toBe(
    't ({ 1700000123 /* 2023-11-14 22:15 UTC */, "1700000123" })',
  );
});

test.skipIf(process.platform === "win32")("a pager that fails is an error, and one that is left early is none", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("TERM", "xterm");
  vi.stubEnv("PAGER", "false");
  expect(() => page("text\n")).toThrow("the pager ended with status 1");
  vi.stubEnv("PAGER", "true");
  expect(() => page("text\n".repeat(50_000))).not.toThrow();
});
