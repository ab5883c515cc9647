import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../../support/arbitraries.ts";
import { startAsking } from "../../support/cursor.ts";
import { positionAt } from "../../support/lsp.ts";
import { inProject } from "../../support/repository.ts";

const read = (name) => fs.readFileSync(inProject(`savefiles/${name}`), "utf8");
const FORMS = ["readable", "format-0", "format-1", "format-3", "fluffos", "fluffos-readable", "lpmud"];
const SAMPLES = [...FORMS.map((form) => `forms/${form}.o`), "dgd/readable.o", "dgd/sample.o"].map(read);
const PIECES = [
  ..."\"(){}[]<>,:;=#@&|'\\/* \n\r\0x1😀",
  "",
  "(<",
  "({",
  "([",
  "(/",
  "(*",
  "(%",
  "&(",
  "<1>",
  "/*",
  "//",
  "\n#struct ",
];
const HIERARCHICAL = { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } };

const isOrdered = (a, b) => a.line < b.line || (a.line === b.line && a.character <= b.character);
const holds = (outer, inner) =>
  isOrdered(outer.start, inner.start) && isOrdered(inner.start, inner.end) && isOrdered(inner.end, outer.end);

function checkSymbols(symbols, within) {
  for (const { name, range, selectionRange, children = [] } of symbols) {
    expect(name.trim()).not.toBe("");
    expect(holds(range, selectionRange) && holds(within ?? range, range), name).toBe(true);
    checkSymbols(children, range);
  }
}

async function askEverything(document, offsets) {
  checkSymbols((await document.request("documentSymbol")) ?? []);
  for (const { startLine, endLine } of (await document.request("foldingRange")) ?? [])
    expect(startLine).toBeLessThan(endLine);
  const ask = async (offset) => {
    const { line, character } = positionAt(document.text, offset);
    // Between a CR and its LF there is no position.
    if (document.text.startsWith("\r\n", offset - 1)) return;
    const position = { line, character };
    const [items] = await Promise.all(
      ["completion", "hover", "definition"].map((method) => document.request(method, { position })),
    );
    for (const {
      textEdit: { range },
    } of items) {
      expect(holds(range, { start: position, end: position }) && range.start.line === range.end.line).toBe(true);
    }
  };
  await Promise.all(offsets.map(ask));
}

test("answers at any offset of any damaged sample", { timeout: 120_000 }, async () => {
  const files = { "sample.c": read("forms/sample.c") };
  const server = await startAsking({ files, args: ["--program", "sample.c"], capabilities: HIERARCHICAL });
  const document = server.open("any.o", "");
  const place = fc.noBias(fc.nat(9999));
  const changes = fc.array(fc.tuple(place, fc.nat(6), fc.constantFrom(...PIECES)), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...SAMPLES),
      changes,
      fc.array(place, { maxLength: 3 }),
      async (sample, edits, others) => {
        let text = sample;
        const offsets = edits.map(([anywhere, removed, piece]) => {
          const at = anywhere % (text.length + 1);
          text = text.slice(0, at) + piece + text.slice(at + removed);
          return at + piece.length;
        });
        document.setText(text);
        await askEverything(
          document,
          [...offsets, ...others].map((offset) => offset % (text.length + 1)),
        );
      },
    ),
    SEEDED,
  );
});

test.each([
  ["({", "})"],
  ["({ 1 ", "})"],
  ["({", ""],
  ["([ 1 2: ", "])"],
  ["(<item> contents: ", ")"],
  ["(<item> name: 1 contents: ", ""],
])("survives 1,000 levels of %j and %j, and more", async (opener, closer) => {
  const server = await startAsking({ capabilities: HIERARCHICAL });
  for (const depth of [1000, 5000]) {
    const head = `#3:2 readable\nrest ${opener.repeat(depth)}`;
    const document = server.open(`${depth}.o`, `${head}7${closer.repeat(depth)}\ngold 1\n`);
    await askEverything(document, [head.length]);
    const hover = (position) => document.request("hover", { position });
    expect((await hover(document.positionOf("gold"))).contents.value).toBe("Path: gold\nType: int");
    if (depth === 1000) expect((await hover(document.positionOf("7"))).contents.value).toMatch(/^Path: rest.{3000}/);
  }
});
