import fc from "fast-check";
import { expect, test } from "vitest";
import { openSource } from "../../../src/dialects/open.ts";
import { readSavefile, writeSavefile } from "../../../src/index.ts";
import { leniently } from "../../../src/issues/error.ts";
import { EarlierValues } from "../../../src/text/grammar/earlier.ts";
import { parseSource } from "../../../src/text/grammar/parse.ts";
import { SEEDED, savefiles } from "../../support/arbitraries.ts";

function plain({ tree: { variables, hoisted, comments, hasComments }, faults, warnings }) {
  return { variables, hoisted, comments, hasComments, faults, warnings };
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

test("any run of keystrokes is read as it would be afresh", () => {
  const typed = fc.constantFrom("", "1", ",", '"', "({", "})", "\n", "/* */", "//", "<9>=", "1,000", "\\", "\nw ");
  const keystrokes = fc.array(fc.tuple(fc.nat(), fc.nat(2), typed, fc.boolean()), { minLength: 3, maxLength: 6 });
  const property = fc.property(savefiles, fc.boolean(), keystrokes, (savefile, isReadable, changes) => {
    const texts = [
      isReadable ? Buffer.from(writeSavefile(readSavefile(savefile), { style: "readable" })).toString() : savefile,
    ];
    for (const [place, erased, inserted, isUndone] of changes) {
      const text = texts.at(-1);
      const at = place % text.length;
      texts.push(text.slice(0, at) + inserted + text.slice(at + erased), ...(isUndone ? [text] : []));
    }
    typeThrough(texts);
  });
  fc.assert(property, SEEDED);
});
