import fc from "fast-check";
import { expect, test } from "vitest";
import { readSavefile, writeSavefile } from "../../../src/index.ts";
import { leniently } from "../../../src/issues/error.ts";
import { openSource } from "../../../src/savefile/open.ts";
import { EarlierValues } from "../../../src/text/grammar/earlier.ts";
import { parseSource } from "../../../src/text/grammar/parse.ts";
import { SEEDED, savefiles } from "../../support/arbitraries.ts";

function plain({ tree: { variables, hoisted, definitions, comments, hasComments }, faults, warnings, miscounts }) {
  return { variables, hoisted, definitions, comments, hasComments, faults, warnings, miscounts };
}

/** Each text must parse as if there had been none before it. */
function typeThrough(texts, options = {}) {
  const earlier = new EarlierValues();
  for (const source of texts.flatMap((text) => leniently(() => openSource(text, options)) ?? []))
    expect(plain(parseSource(source, undefined, earlier))).toEqual(plain(parseSource(source)));
}

test("a container that a change leaves alone is taken over, also across a fault", () => {
  const earlier = new EarlierValues();
  const [first, , last] = ["1", '1"', "12"].map(
    (typed) => parseSource(openSource(`#3:2\nv ({${typed},({2,}),})\n`, {}), false, earlier).tree.variables[0]?.value,
  );
  expect(last.items[1]).toBe(first.items[1]);
  expect(last.items[1]).toMatchObject({ start: 12, end: 18 });
});

test.each([
  ["a deeper place", ["#3:2\nv ({({1,}),})\n", "#3:2\nv ({({({1,}),})\n", "#3:2\nv ({({({1,}),}),})\n"]],
  ["another header", ['#3:2\nv ({"\\n",})\n', '#/a.c\nv ({"\\n",})\n']],
  ["a use of a definition", ["#3:2\n<1> = 5\na 1\nv ({<1>,})\n", "#3:2\n<1> = 5\na 12\nv ({<1>,})\n"]],
  ["counted containers", ["a 1\nv ({1|({0|})})\nw #1\n", "a 12\nv ({1|({0|})})\nw #1\n"]],
])("%s is read as it would be afresh", (_, texts) => typeThrough(texts, { limits: { depth: 2 } }));

test("where repeats go by position, a container that is taken over gets its new number", () => {
  const earlier = new EarlierValues();
  const [first, last] = ["0", "([0|])"].map(
    (typed) => parseSource(openSource(`a ${typed}\nv ({1|({0|})})\nw #1\n`, { dialect: "dgd" }), false, earlier).tree,
  );
  expect(last.variables[1].value.value).toBe(first.variables[1].value.value);
  expect(last.definitions.get("1")).toBe(last.variables[1].value);
});

test.each([
  ["spaces in a bracket", "({1|(  {0|}),})"],
  ["a quote in a comment", '({1|/* " */({0|}),})'],
])("a damaged line with %s leaves no position taken", (_, value) => {
  const texts = ["", "x"].map((typed) => `a ${value}${typed}\nb ({0|})\n`);
  typeThrough(texts, { dialect: "dgd" });
  expect(parseSource(openSource(texts[1], { dialect: "dgd" })).faults).toMatchObject([{ variable: "a" }]);
});

test("a repeat counts past a damaged line with spaces in its brackets", () => {
  const { faults, tree } = parseSource(openSource("a ({1|(  {0|}  ),})x\nb ([0|])\nc @2\n", { dialect: "dgd" }));
  expect(faults).toMatchObject([{ variable: "a" }]);
  expect(tree.definitions.get("2")).toBe(tree.variables[0].value);
});

const asText = (savefile, options) => Buffer.from(writeSavefile(readSavefile(savefile), options)).toString();

const containers = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, fc.constantFrom("1", '"a"', "#0", "#2", "@1"), tie("array"), tie("mapping")),
  array: fc.array(tie("value"), { maxLength: 3 }).map((items) => `({${items.length}|${items}})`),
  mapping: fc.tuple(tie("value"), tie("value")).map(([key, value]) => `([1|${key}:${value},])`),
}));

test.each([
  ["the driver form", savefiles, {}],
  ["the readable form", savefiles.map((savefile) => asText(savefile, { style: "readable" })), {}],
  [
    "counted containers",
    fc.tuple(containers.array, containers.value).map(([a, b]) => `z ({1|([0|])})\na ${a}\nb ${b}\n`),
    { dialect: "dgd" },
  ],
])("any run of keystrokes in %s is read as it would be afresh", (_, starts, options) => {
  const typed = fc.constantFrom(
    ...["", "1", ",", '"', "({", "})", "\n", "/* */", "//", "<9>=", "1,000", "\\", "\nw ", "({0|}),", "#1"],
  );
  const keystrokes = fc.array(fc.tuple(fc.nat(), fc.nat(2), typed, fc.boolean()), { minLength: 3, maxLength: 6 });
  const property = fc.property(starts, keystrokes, (start, changes) => {
    const texts = [start];
    for (const [place, erased, inserted, isUndone] of changes) {
      const text = texts.at(-1);
      const at = place % text.length;
      texts.push(text.slice(0, at) + inserted + text.slice(at + erased), ...(isUndone ? [text] : []));
    }
    typeThrough(texts, options);
  });
  fc.assert(property, { ...SEEDED, numRuns: SEEDED.numRuns / 2 });
});
