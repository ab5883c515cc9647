import fc from "fast-check";
import { expect, test } from "vitest";
import { readByGrammar, readFast } from "../src/dialects/read.ts";
import * as lpc from "../src/index.ts";
import { openSource } from "../src/text/source/source.ts";
import { damaged, program, SEEDED, savefiles, strings, values } from "./arbitraries.js";
import { describeValue } from "./describe.js";
import { restore, text } from "./helpers.js";

const holds = (arbitrary, predicate, runs = 1) =>
  fc.assert(fc.property(arbitrary, predicate), { ...SEEDED, numRuns: runs * SEEDED.numRuns });
const describeAll = ({ variables }) => describeValue(variables.flatMap(({ name, value }) => [name, value]));
const readable = (savefile) => text(lpc.writeSavefile(lpc.readSavefile(savefile), { style: "readable" }));
const exactSavefiles = savefiles.filter((savefile) => /^#[23]/.test(savefile));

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

function expectReadersToAgree(savefile, mustBeFast) {
  const source = openSource(savefile, {});
  const fast = readFast(source, { single: false });
  if (mustBeFast) expect(fast).toBeDefined();
  if (!fast) return;
  const slow = readByGrammar(source, { single: false });
  expect(describeAll(fast)).toEqual(describeAll(slow));
  expect(slow.warnings).toEqual([]);
}

test("the fast reader takes all that we write, and agrees with the grammar", () => {
  holds(savefiles, (savefile) => expectReadersToAgree(savefile, true));
});

test("the fast reader takes no damaged text that the grammar reads otherwise", () => {
  const texts = fc.oneof(savefiles, savefiles.map(readable));
  holds(
    damaged(texts).filter((savefile) => /^#[0-3]:2( readable)?\n/.test(savefile)),
    (savefile) => expectReadersToAgree(savefile, false),
    5,
  );
});

test("driver form to readable form and back gives the same bytes", () => {
  holds(exactSavefiles, (savefile) => {
    expect(text(lpc.writeSavefile(lpc.readSavefile(readable(savefile)), { style: "driver" }))).toBe(savefile);
  });
});

test("driver form to JSON and back gives the same bytes", () => {
  holds(exactSavefiles, (savefile) => {
    expect(text(lpc.writeSavefile(lpc.savefileFromJson(lpc.savefileToJson(lpc.readSavefile(savefile)))))).toBe(
      savefile,
    );
  });
});

test("no control or invisible character stands raw in the readable form", () => {
  holds(savefiles, (savefile) => {
    expect(readable(savefile)).not.toMatch(/(?![\n ])[\p{C}\p{Z}]/u);
  });
});

test("a file damaged by one character reads, or gives an error with a position", () => {
  holds(
    damaged(fc.oneof(savefiles, savefiles.map(readable))),
    (savefile) => {
      try {
        restore(program, savefile);
      } catch (error) {
        expect(error).toBeInstanceOf(lpc.SavefileError);
        for (const issue of error.issues)
          expect(issue).toMatchObject({ line: expect.any(Number), column: expect.any(Number) });
      }
    },
    5,
  );
});

test("a file does not differ from its readable form", () => {
  holds(savefiles, (savefile) => {
    expect(lpc.diffSavefiles(lpc.readSavefile(savefile), lpc.readSavefile(readable(savefile)))).toEqual([]);
  });
});

test("set and unset do to the text what they would do to the values, and a driver still reads it", () => {
  const cases = fc.tuple(
    fc.array(values, { minLength: 1, maxLength: 3 }),
    fc.nat(),
    fc.option(values),
    fc.constantFrom("driver", "readable"),
  );
  holds(cases, ([elements, place, replacement, style]) => {
    // The inner values come again later, so that the edit takes definitions away from their uses.
    const inner = elements.flatMap((element) => (Array.isArray(element) ? element.toReversed() : []));
    const v = [...elements, ...inner, ...elements];
    const index = place % v.length;
    const savefile = lpc.saveObject(program, { v }, { style });
    const path = `v[${index}]`;
    const edited =
      replacement === null
        ? lpc.unsetValue(savefile, path)
        : lpc.setValue(savefile, path, lpc.formatValue(replacement), { program });
    v.splice(index, 1, ...(replacement === null ? [] : [lpc.restoreValue(lpc.saveValue(replacement), { program })]));
    expect(describeValue(restore(program, edited).state.v)).toEqual(describeValue(v));
    if (style === "driver") expect(readFast(openSource(edited, {}), { single: false })).toBeDefined();
  });
});
