import type { FoldingRange } from "vscode-languageserver";
import type { Sites } from "../../edit/sites.js";
import { containersOf, type Span } from "../../text/grammar/tree.js";
import type { OpenDocument } from "../document.js";

const CLOSER_ALONE = /(?:^|[\r\n])[ \t]*(?:[}\]>*%/][ \t]*)?\)$/;
const LONGEST_INDENT = 400;

/** Brackets that are never closed reach up to whatever comes next. */
export function withoutFinalGap(text: string, { start, end }: Span): Span {
  let last = end;
  while (last > start && " \t\r\n".includes(text[last - 1] as string)) last--;
  return { start, end: last };
}

/** A closer on a line of its own stays in sight. Of more than the editor takes, the outermost are kept. */
export function foldsOf(document: OpenDocument, { tree, source: { text } }: Sites, most?: number): FoldingRange[] {
  const folds = new Map<number, FoldingRange>();
  function add(span: Span, kind?: "comment"): void {
    const { start, end } = document.rangeOf(withoutFinalGap(text, span));
    if (start.line === end.line || folds.has(start.line)) return;
    const isAlone = !kind && CLOSER_ALONE.test(text.slice(Math.max(span.start, span.end - LONGEST_INDENT), span.end));
    const endLine = isAlone ? end.line - 1 : end.line;
    if (endLine > start.line) folds.set(start.line, { startLine: start.line, endLine, kind });
  }

  for (const { value } of tree.variables) if (value.kind === "scalar") add(value);
  for (const node of containersOf(tree)) if (node.kind !== "define") add(node);
  for (const [start, end] of tree.comments) add({ start, end }, "comment");
  return [...folds.values()].slice(0, most).sort((a, b) => a.startLine - b.startLine);
}
