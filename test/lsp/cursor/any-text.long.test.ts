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
    { ...SEEDED, numRuns: Math.ceil(SEEDED.numRuns / 10) },
  );
});

function answersOf(document, offsets) {
  const asked = offsets.flatMap((offset) =>
    ["completion", "hover", "definition"].map((method) => [method, { position: positionAt(document.text, offset) }]),
  );
  const answers = [["documentSymbol"], ["foldingRange"], ...asked].map((question) => document.request(...question));
  return Promise.all(answers).then((all) => JSON.stringify(all, null, 1).replaceAll(document.uri, "here"));
}

test("answers after any run of changes as for a text that was just opened", { timeout: 240_000 }, async () => {
  const files = { "sample.c": read("forms/sample.c") };
  const server = await startAsking({ files, args: ["--program", "sample.c"], capabilities: HIERARCHICAL });
  const place = fc.noBias(fc.nat(9999));
  const change = fc.record({
    anywhere: place,
    elsewhere: place,
    removed: fc.nat(3),
    piece: fc.constantFrom(...PIECES),
    isUndone: fc.boolean(),
    // A version that nobody asks about may never be parsed.
    isAsked: fc.boolean(),
  });
  const changes = fc.array(change, { minLength: 3, maxLength: 6 });
  let opened = 0;
  const property = fc.asyncProperty(fc.constantFrom(...SAMPLES), fc.boolean(), changes, async (sample, isDos, all) => {
    const document = server.open(`${++opened}.o`, isDos ? sample.replaceAll("\n", "\r\n") : sample);
    async function compare(places) {
      const offsets = places.map((offset) => offset % (document.text.length + 1));
      const fresh = server.open(`${++opened}.o`, document.text);
      expect(await answersOf(document, offsets)).toBe(await answersOf(fresh, offsets));
      fresh.close();
    }
    await document.request("foldingRange");
    for (const { anywhere, elsewhere, removed, piece, isUndone, isAsked } of all) {
      const { text } = document;
      // Between a CR and its LF there is no position.
      const settled = (offset) => Math.min(text.length, offset + Number(text.startsWith("\r\n", offset - 1)));
      const start = settled(anywhere % (text.length + 1));
      document.splice(start, settled(start + removed), piece);
      if (isAsked) await compare([start + piece.length, elsewhere]);
      if (isUndone) document.setText(text);
    }
    await compare(all.map(({ elsewhere }) => elsewhere));
    document.close();
  });
  await fc.assert(property, { ...SEEDED, numRuns: Math.ceil(SEEDED.numRuns / 30) });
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
