import fc from "fast-check";
import { expect, test } from "vitest";
import { damaged, holds, savefiles } from "../support/arbitraries.ts";
import { describeValue } from "../support/describe.ts";
import { openSource, readByGrammar, readFast } from "../support/internals.ts";
import { toReadable } from "../support/savefiles.ts";

const describeAll = ({ variables }) => describeValue(variables.flatMap(({ name, value }) => [name, value]));

function expectReadersToAgree(savefile, mustBeFast) {
  const source = openSource(savefile, {});
  const fast = readFast(source);
  if (mustBeFast) expect(fast).toBeDefined();
  if (!fast) return;
  const slow = readByGrammar(source);
  expect(describeAll(fast)).toEqual(describeAll(slow));
  expect(slow.warnings).toEqual([]);
}

test("the fast reader takes all that we write, and agrees with the grammar", () => {
  holds(savefiles, (savefile) => expectReadersToAgree(savefile, true));
});

test("the fast reader takes no damaged text that the grammar reads otherwise", () => {
  const texts = fc.oneof(
    savefiles,
    savefiles.map((savefile) => toReadable(savefile)),
  );
  holds(
    damaged(texts).filter((savefile) => /^#[0-3]:2( readable)?\n/.test(savefile)),
    (savefile) => expectReadersToAgree(savefile, false),
    5,
  );
});

test.each([
  ["#3:2\na ({1,})\n", 0],
  ["#3:2 readable\na ({ 1 })\n", 0],
  ["#3:2\na <1>=({1,})\nb <1>\n", 1],
])("the fast reader lists only the values that have an id in %j", (savefile, count) => {
  expect(readFast(openSource(savefile, {})).shared.size).toBe(count);
});
