import fc from "fast-check";
import { expect, test } from "vitest";
import { EditorText, lineBreaksOf } from "../../src/lsp/editor-text.ts";
import { SEEDED } from "../support/arbitraries.ts";

test.each(["Visual Studio Code", "Neovim"])("a change from %s leaves the lines that the whole text has", (editor) => {
  const texts = fc.string({ unit: fc.constantFrom("a", "\r", "\n"), maxLength: 12 });
  const positionsIn = (content) => Array.from({ length: content.text.length + 1 }, (_, at) => content.positionAt(at));
  const property = fc.property(texts, fc.nat(12), fc.nat(4), texts, (before, at, length, text) => {
    const content = new EditorText(before, lineBreaksOf(editor));
    const range = { start: content.positionAt(at), end: content.positionAt(at + length) };
    const changed = content.changed({ range, text });
    expect(positionsIn(changed)).toEqual(positionsIn(new EditorText(changed.text, lineBreaksOf(editor))));
  });
  fc.assert(property, { ...SEEDED, numRuns: 10 * SEEDED.numRuns });
});

test("an editor that shows the CR at the end of a line can delete it", () => {
  const range = { start: { line: 0, character: 1 }, end: { line: 0, character: 2 } };
  const after = (editor) => new EditorText("a\r\nb\n", lineBreaksOf(editor)).changed({ range, text: "" }).text;
  expect([after("Neovim"), after("Visual Studio Code")]).toEqual(["a\nb\n", "a\r\nb\n"]);
});
