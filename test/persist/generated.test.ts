// Saves, restores and reloads under generated declarations, where features meet that no example would put together.
//
//   SEED=1        other cases
//   RUNS=10       ten times as many
//   OFF=set,crowd without these features or changes
//   CASE='{…}'    only the case that a failure printed; choose its property with -t
import fc from "fast-check";
import { expect, test } from "vitest";
import { casesOf, DEFAULT_SEED, drawCase, runCase, seedFor, shrunkFailure } from "./generated/cases.ts";
import { censusOf, SIGHTS } from "./generated/census.ts";
import { CHANGES } from "./generated/model/changes.ts";
import { PLANNED_CHANGES, PROPERTIES } from "./generated/properties.ts";

const { SEED = DEFAULT_SEED, RUNS = 1, OFF, CASE } = process.env;
const timeout = 30_000 * Math.max(1, Number(RUNS));

for (const [name, property] of Object.entries(PROPERTIES)) {
  test(name, { timeout }, () => {
    if (CASE) return runCase(property, JSON.parse(CASE));
    const holds = fc.property(casesOf(OFF?.split(",")), (chosen) => runCase(property, chosen));
    const numRuns = Math.ceil(property.runs * Number(RUNS));
    const result = fc.check(holds, { seed: seedFor(name, Number(SEED)), numRuns });
    if (!result.failed) return;
    const { message, cause } = shrunkFailure(property, result.counterexample[0], result.errorInstance);
    throw new Error(`${message}\nshrunk from run ${result.numRuns} of SEED=${SEED}`, { cause });
  });
}

test.skipIf(CASE)("the default cases reach every feature and every change", { timeout }, () => {
  const counts = Object.fromEntries([...SIGHTS, ...Object.keys(CHANGES)].map((name) => [name, 0]));
  for (const [name, property] of Object.entries(PROPERTIES)) {
    for (const chosen of fc.sample(casesOf(), { seed: seedFor(name, DEFAULT_SEED), numRuns: property.runs })) {
      for (const seen of censusOf(drawCase(property, chosen).worlds)) counts[seen]++;
    }
  }
  expect(Object.entries(counts).filter(([, count]) => count < 3)).toEqual([]);
});

test.skipIf(CASE)("the planned reader takes every kind of change", { timeout }, () => {
  const [name, property] = Object.entries(PROPERTIES).find(([title]) => title.includes("planned reader"));
  for (const chosen of fc.sample(casesOf(), { seed: seedFor(name, DEFAULT_SEED), numRuns: property.runs }))
    if (PLANNED_CHANGES.size < 7) runCase(property, chosen);
  const ofSlots = ["defaulted", "ignored", "renamed"].flatMap((list) => [`${list} member`, `${list} variable`]);
  expect([...PLANNED_CHANGES].sort()).toEqual([...ofSlots, "renamed struct"].sort());
});
