// The CD driver's files pass for LPMud's.
import { expect, test } from "vitest";
import { editing, setUp } from "../../support/command.ts";

const BARE = 'title "the Meek"\nage 0\n';
const QUOTED = '"the \\"Red\\""';
const warnings = async (text: string, ...rest: string[]): Promise<string> =>
  (await setUp({ "a.o": text }).run(["set", "a.o", "title", ...rest])).stderr;

test.each([QUOTED, "2.5", "({ 1.5, 2.5 })"])("writing %s into a file with no header warns once", async (value) => {
  for (const text of [BARE, 'title "the Meek"\n'])
    expect((await warnings(text, value)).match(/CD driver/g)).toHaveLength(1);
  expect(await warnings(BARE, value, "--dialect", "ldmud")).not.toMatch(/warning/);
  expect(await warnings(`#0:0\n${BARE}`, value)).not.toMatch(/warning/);
});

test.each(['"plain"', "5", "({ 1 })"])("writing %s does not", async (value) =>
  expect(await warnings(BARE, value)).not.toMatch(/warning/),
);

test("edit warns too", async () => {
  expect((await editing(setUp({ "a.o": BARE }), "s/age 0/age 2.5/", "a.o")).stderr).toMatch(/CD driver/);
});
