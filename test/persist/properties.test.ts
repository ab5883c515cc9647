import fc from "fast-check";
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { holds, program, strings, values } from "../support/arbitraries.ts";
import { describeValue } from "../support/describe.ts";
import { restore } from "../support/savefiles.ts";

test.each([{ format: 2 }, { format: 3 }, { style: "readable" }])(
  "any value survives a save and a restore with its sharing: %o",
  (options) => {
    holds(values, (value) => {
      expect(describeValue(lpc.restoreValue(lpc.saveValue(value, options), { program }))).toEqual(describeValue(value));
    });
  },
);

test("saveValue gives exactly two lines of ASCII", () => {
  holds(values, (value) => {
    expect(lpc.saveValue(value)).toMatch(/^#3:2\n[^\n\r\x80-\uffff]+\n$/);
  });
});

test("reordering, adding and removing members keeps the values of the others", () => {
  const members = fc.shuffledSubarray(["a", "b", "c", "d", "e", "__proto__", "constructor"], { minLength: 1 });
  const declare = (names) => `struct s { ${names.map((name) => `mixed ${name};`).join(" ")} }; struct s *all;`;
  const cases = fc.tuple(
    members,
    members,
    fc.array(strings, { minLength: 1, maxLength: 3 }),
    fc.constantFrom("driver", "readable"),
  );
  holds(cases, ([before, after, tags, style]) => {
    const older = lpc.parseProgram(declare(before));
    const all = tags.map((tag) => Object.fromEntries(before.map((name) => [name, tag + name])));
    const { state, report } = restore(declare(after), lpc.saveObject(older, { all }, { style }));
    const expected = tags.map((tag) => after.map((name) => [name, before.includes(name) ? tag + name : 0]));
    expect(state.all.map(Object.entries)).toEqual(expected);
    expect(report.ignored.map(({ name }) => name)).toEqual(
      before.filter((name) => !after.includes(name)).map((name) => `s.${name}`),
    );
  });
});
