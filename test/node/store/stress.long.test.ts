import { expect, test } from "vitest";

import { expectFewOpenFiles, expectToSurviveKills } from "../../support/store.ts";

test("a writer killed at 200 random moments leaves a file no older than its last confirmed save", () =>
  expectToSurviveKills(200));

test("10,000 saves at once keep few files open", () => expectFewOpenFiles(10_000));

const KILLS = Number(process.env.KILLS ?? 100);

test(`${KILLS} kills inside saveAll leave its files all new or all old`, { timeout: 1000 * KILLS }, async ({
  annotate,
}) => {
  const interrupted = await expectToSurviveKills(KILLS, "saveAll");
  await annotate(`${interrupted} of them left a commit to be finished`);
  expect(interrupted).toBeGreaterThan(0);
});
