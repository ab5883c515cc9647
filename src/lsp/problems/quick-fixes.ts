import type { Diagnostic, Range, TextEdit } from "vscode-languageserver";
import { nearest } from "../../issues/nearest.js";
import type { Misspelling, Remedy } from "../../issues/notes.js";
import type { OpenDocument } from "../document.js";
import { Spellings } from "./misspellings.js";
import { problemsOf } from "./problems.js";
import { type Change, insertAfterPrevious, quoteWords, straightenQuotes } from "./punctuation.js";

const MOST_PROBLEMS_FIXED = 10;

interface Fix {
  title: string;
  edits: TextEdit[];
}

const PUNCTUATION: Record<
  Exclude<Remedy, Misspelling>["kind"],
  [title: string, mend: (text: string, at: number) => Change | undefined]
> = {
  comma: ["Insert the missing comma", (text, at) => insertAfterPrevious(text, at, ",")],
  plus: ["Join the strings with +", (text, at) => insertAfterPrevious(text, at, " +")],
  quotes: ["Put it in double quotes", quoteWords],
  "straight quotes": ["Use straight quotes", straightenQuotes],
};

function respell(document: OpenDocument, misspelling: Misspelling, at: number): Fix | undefined {
  const { name, known } = misspelling;
  const meant = nearest(name, known());
  const { source, parsed } = document;
  if (!meant || !source || !parsed) return undefined;
  // A second line would take the place of the first.
  if (misspelling.kind === "variable" && parsed.tree.variables.some((variable) => variable.name === meant))
    return undefined;
  const edits = new Spellings(source.text, parsed.tree)
    .of(misspelling, meant, at)
    .map((start) => ({ range: document.rangeOf({ start, end: start + name.length }), newText: meant }));
  return edits.length > 0 ? { title: `Change ${name} to ${meant}`, edits } : undefined;
}

function fixFor(document: OpenDocument, remedy: Remedy, at: number): Fix | undefined {
  if ("name" in remedy) return respell(document, remedy, at);
  const { content } = document;
  const [title, mend] = PUNCTUATION[remedy.kind];
  const change = mend(content.text, document.inContent(at));
  // Where the editor could not decode, it may still have the bytes, and the server has not.
  if (!change || change.text.includes("\ufffd")) return undefined;
  const range = { start: content.positionAt(change.start), end: content.positionAt(change.end) };
  return { title, edits: [{ range, newText: change.text }] };
}

/** For the problems on the lines of `range`, the nearest first. */
export function quickFixes(document: OpenDocument, { start, end }: Range): (Fix & { diagnostic: Diagnostic })[] {
  const cursor = document.offsetAt(start);
  return problemsOf(document)
    .filter(
      ({ remedy, diagnostic: { range } }) => remedy && range.start.line <= end.line && range.end.line >= start.line,
    )
    .sort((a, b) => Math.abs((a.at ?? 0) - cursor) - Math.abs((b.at ?? 0) - cursor))
    .slice(0, MOST_PROBLEMS_FIXED)
    .flatMap(({ diagnostic, remedy, at }) => {
      const fix = remedy && at !== undefined && fixFor(document, remedy, at);
      return fix ? { ...fix, diagnostic } : [];
    });
}
