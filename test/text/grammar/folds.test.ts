import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { checkSavefile, parseProgram, readSavefile, setValue, writeSavefile } from "../../../src/index.ts";
import { leniently } from "../../../src/issues/error.ts";
import { readLeniently } from "../../../src/savefile/read.ts";
import { EarlierValues } from "../../../src/text/grammar/earlier.ts";
import { parseSound, parseSource } from "../../../src/text/grammar/parse.ts";
import { TreeBuilder } from "../../../src/text/grammar/tree-builder.ts";
import { damaged, SEEDED, savefiles } from "../../support/arbitraries.ts";
import { openSource } from "../../support/internals.ts";
import { nest } from "../../support/savefiles.ts";

/** Only a long text is folded before it is known to read. */
const PADDING = `// ${"x".repeat(250_000)}\n`;
const readable = savefiles.map((text) =>
  Buffer.from(writeSavefile(readSavefile(text), { style: "readable" })).toString(),
);
const texts = fc.oneof(savefiles, readable);

/** An editor's parse folds nothing. */
const parseWhole = (source) => parseSource(source, undefined, new EarlierValues());
const unfolded = ({ tree }) =>
  JSON.stringify([tree.variables, tree.hoisted], (_, value) =>
    value?.kind === "fold" ? value.unfold() : typeof value === "bigint" ? `${value}` : value,
  );

test("a folded tree unfolds to the whole one", () => {
  const property = fc.property(texts, (text) => {
    const source = openSource(text, {});
    expect(unfolded(parseSound(source))).toBe(unfolded(parseWhole(source)));
  });
  fc.assert(property, SEEDED);
});

test("a long text gives the same values, warnings and errors with folds as without", () => {
  const property = fc.property(fc.oneof(texts, damaged(texts)), (text) => {
    const source = leniently(() => openSource(`${text}\n${PADDING}`, {}));
    if (!source) return;
    const [folded, whole] = [parseSource, parseWhole].map((parse) => {
      const { variables, warnings, errors } = readLeniently(source, undefined, parse(source));
      return { variables, warnings, errors };
    });
    expect(folded).toEqual(whole);
  });
  fc.assert(property, SEEDED);
});

const ROOM = '(<<1>,"Café",({2,3,}),>),';
const world = (last = "") =>
  `#3:2\nrooms ({(<<1>="room p.c #0 name,exits","a",0,>),${ROOM.repeat(20_000)}${last}})\nlevel 1\n`;
const program = parseProgram("struct room { string name; int *exits; }; struct room *rooms; int level;", {
  name: "p.c",
});
const check = (text) => checkSavefile(text, { program, driverCheck: false }).errors;

test.each([
  ["a comment", () => check(`${world()}// checked\n`), []],
  ["a syntax error", () => check(world("oops")), [{ code: "syntax", line: 2, column: 500_049 }]],
  ["a type error", () => check(world('(<<1>,"b",({"x",}),>),')), [{ path: "rooms[20001].exits[0]", column: 500_061 }]],
  ["a change", () => [setValue(world(), "rooms[9].exits[1]", "4").includes("({2,4,})")], [true]],
])("for %s, the grammar opens only the containers around it", (_, work, result) => {
  const open = vi.spyOn(TreeBuilder.prototype, "open");
  expect(work()).toMatchObject(result);
  expect(open.mock.calls.length).toBeLessThan(10);
});

test("a header's definition moves into a fold when its struct is replaced", () => {
  const text = '#3:2\na (<<1>="s p.c #0 x",1,>)\nb ({({(<<1>,2,>),}),})\n';
  expect(setValue(text, "a", "0")).toBe('#3:2\na 0\nb ({({(<<1>="s p.c #0 x",2,>),}),})\n');
});

test("a long text's references are checked, also within a container", () => {
  const { errors } = checkSavefile(`#3:2\nv ({&(({1,}),5),})\n${PADDING}`);
  expect(errors).toMatchObject([{ message: expect.stringContaining("a part that does not exist"), column: 5 }]);
});

test("a fault deep in nested containers is not tried once for each level", () => {
  const source = openSource(`#3:2\nv ${nest(900).replace("({1,})", "([1:1,1:2,])")}\n${PADDING}`, {});
  const read = vi.spyOn(source.syntax, "readContainer");
  expect(readLeniently(source).warnings).toMatchObject([{ code: "duplicate" }]);
  expect(read).toHaveBeenCalledTimes(1);
});
