import { test } from "vitest";

import { expectFewOpenFiles, expectToSurviveKills } from "../../support/store.ts";

test("a writer killed at 200 random moments leaves a file no older than its last confirmed save", () =>
  expectToSurviveKills(200));

test("10,000 saves at once keep few files open", () => expectFewOpenFiles(10_000));
