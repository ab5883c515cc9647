// The smallest edits that add or remove one thing, in the style of the text around it.
import { quote } from "../issues/quote.js";
import type { MappingNode, Node, Span, VariableNode } from "../text/grammar/tree.js";
import type { Edit, Piece } from "./splice.js";

/** The text that is being edited. */
export interface Document {
  text: string;
  isReadable: boolean;
  lineBreak: string;
}

const GAP = /[ \t\r\n]+|\/\/[^\r\n]*|\/\*.*?\*\//sy;

function endOfGap(text: string, start: number): number {
  let end = start;
  for (GAP.lastIndex = start; GAP.test(text); ) end = GAP.lastIndex;
  return end;
}

function commaAfter(text: string, offset: number): number | undefined {
  const next = endOfGap(text, offset);
  return text[next] === "," ? next : undefined;
}

export function replace({ start, end }: Span, ...insert: Piece[]): Edit {
  return { start, end, insert };
}

/** An empty value may lack even the space after its name. */
export function replaceValue({ text }: Document, node: Span, value: Piece): Edit {
  const touchesName = node.start === node.end && !/[\s,:{[/]/.test(text[node.start - 1] ?? " ");
  return replace(node, touchesName ? " " : "", value);
}

function insertAt(offset: number, insert: Piece[]): Edit {
  return { start: offset, end: offset, insert };
}

/** The indentation of what starts at `offset`, if it is the first thing on its line. */
function indentAt(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}

/** Removes an element or a row and its comma. Comments around it stay, and a line left empty goes. */
export function removeItem({ text }: Pick<Document, "text">, { start, end }: Span): Edit[] {
  const comma = commaAfter(text, end);
  if (comma !== undefined && text.slice(end, comma).trim() !== "")
    return [replace({ start, end }), replace({ start: comma, end: comma + 1 })];
  const after = comma === undefined ? end : comma + 1;
  const [rest = "", lineBreak] = /^[ \t]*(\r?\n)?/.exec(text.slice(after, after + 200)) as string[];
  const indent = indentAt(text, start);
  if (indent !== undefined && lineBreak) return [replace({ start: start - indent.length, end: after + rest.length })];
  return [replace({ start, end: lineBreak ? after : after + rest.length })];
}

export function removeRows(document: Document, mapping: MappingNode, rows: MappingNode["rows"]): Edit[] {
  const edits = rows.flatMap((cells) =>
    removeItem(document, { start: cells[0].start, end: (cells.at(-1) as Node).end }),
  );
  const mustStateWidth = rows.length === mapping.rows.length && mapping.width !== 1;
  if (mustStateWidth) edits[0]?.insert.push(`:${mapping.width}`);
  return edits;
}

function joined(items: readonly Piece[][], separator: string): Piece[] {
  return items.flatMap((item, index) => (index > 0 ? [separator, ...item] : item));
}

/** Adds items before `next`, which is an element. */
export function insertBefore({ text, isReadable, lineBreak }: Document, next: Span, items: Piece[][]): Edit[] {
  const indent = indentAt(text, next.start);
  const separator = `,${indent === undefined ? (isReadable ? " " : "") : lineBreak + indent}`;
  return [insertAt(next.start, [...joined(items, separator), separator])];
}

/** Adds items after `last`, or as the first, to the container that ends at `closer`. */
export function append(
  { text, isReadable, lineBreak }: Document,
  last: Span | undefined,
  closer: number,
  items: Piece[][],
): Edit[] {
  const space = isReadable ? " " : "";
  const inLine = joined(items, `,${space}`);
  if (!last)
    return [insertAt(closer, isReadable ? [" ", ...inLine, text[closer] === ")" ? "" : " "] : [...inLine, ","])];
  const comma = commaAfter(text, last.end);
  const closerIndent = indentAt(text, closer);
  if (closerIndent !== undefined) {
    const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", last.start) + 1, last.start))?.[0] ?? "";
    const lines = insertAt(
      closer - closerIndent.length,
      items.flatMap((item) => [indent, ...item, `,${lineBreak}`]),
    );
    return comma === undefined ? [insertAt(last.end, [","]), lines] : [lines];
  }
  return [
    comma === undefined ? insertAt(last.end, [`,${space}`, ...inLine]) : insertAt(comma + 1, [space, ...inLine, ","]),
  ];
}

/** Each row is a key, followed by its values. */
export function appendRows(document: Document, mapping: MappingNode, rows: Piece[][]): Edit[] {
  const { text, isReadable } = document;
  const separatorBefore = (cell: number): string => `${cell === 1 ? ":" : ";"}${isReadable ? " " : ""}`;
  const items = rows.map((row) => row.flatMap((piece, cell) => (cell > 0 ? [separatorBefore(cell), piece] : [piece])));
  const closer = text.lastIndexOf("]", mapping.end - 1);
  const last = mapping.rows.at(-1);
  const edits = append(document, last && { start: last[0].start, end: (last.at(-1) as Node).end }, closer, items);
  // An empty mapping may state its width, which the first row then shows.
  const inside = endOfGap(text, text.indexOf("[", mapping.start) + 1);
  return last || inside === closer ? edits : [replace({ start: inside, end: closer }), ...edits];
}

/** Adds lines at an offset where a line starts, or where the text ends. */
export function insertLines(
  { text, lineBreak }: Document,
  at: number,
  lines: Piece[][],
  followsKeptLine: boolean,
): Edit[] {
  const startsLine = at === 0 || /[\r\n]/.test(text[at - 1] as string) || !followsKeptLine;
  return lines.length > 0
    ? [insertAt(at, [startsLine ? "" : lineBreak, ...lines.flatMap((line) => [...line, lineBreak])])]
    : [];
}

/** Adds `#struct` lines below the header, which ends before `bodyStart`. */
export function addStructs(
  { text, lineBreak }: Document,
  bodyStart: number,
  structs: ReadonlyMap<string, string>,
): Edit[] {
  const lines = Array.from(structs, ([alias, header]) => `#struct ${alias} = ${quote(header)}`).join(lineBreak);
  const headerEnd = Math.max(bodyStart - 1, 0);
  const at = headerEnd + text.slice(headerEnd).search(/\r?\n|\r|$/);
  return lines ? [insertAt(at, [lineBreak, lines])] : [];
}

/** A comment at the end of the line stays. */
export function removeVariable({ text }: Document, { start, end, value }: VariableNode): Edit {
  const comment = text.slice(value.end, end).search(/\/[/*]/);
  return replace({ start, end: comment < 0 ? end : value.end + comment });
}
