// The smallest edits that add or remove one thing, in the style of the text around it.
import { quote } from "../issues/quote.js";
import { headerWithMembers } from "../text/grammar/shapes.js";
import type { ListNode, MappingNode, Node, Span } from "../text/grammar/tree.js";
import type { StructShape } from "../values/struct.js";
import type { Document } from "./document.js";
import type { Found } from "./find.js";
import type { Edit, Fragment } from "./splice.js";

type Piece = string | Fragment;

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

function insertAt(offset: number, ...insert: Piece[]): Edit {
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

export function removeRow(document: Document, mapping: MappingNode, row: readonly Node[]): Edit[] {
  const { locator } = document.finder;
  const key = locator.keyOf(row as MappingNode["rows"][number]);
  // An earlier row with the same key would come back to life.
  const rows = mapping.rows.filter((other) => locator.keyOf(other) === key);
  const edits = rows.flatMap((cells) =>
    removeItem(document, { start: cells[0].start, end: (cells.at(-1) as Node).end }),
  );
  const mustStateWidth = rows.length === mapping.rows.length && mapping.width !== 1;
  if (mustStateWidth) edits[0]?.insert.push(`:${mapping.width}`);
  return edits;
}

/** Adds an item after `last`, or as the first, to the container that ends at `closer`. */
function append(
  { text, isReadable, lineBreak }: Document,
  last: Span | undefined,
  closer: number,
  item: Piece[],
): Edit[] {
  if (!last)
    return [
      isReadable ? insertAt(closer, " ", ...item, text[closer] === ")" ? "" : " ") : insertAt(closer, ...item, ","),
    ];
  const comma = commaAfter(text, last.end);
  const closerIndent = indentAt(text, closer);
  if (closerIndent !== undefined) {
    const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", last.start) + 1, last.start))?.[0] ?? "";
    const line = insertAt(closer - closerIndent.length, indent, ...item, `,${lineBreak}`);
    return comma === undefined ? [insertAt(last.end, ","), line] : [line];
  }
  const space = isReadable ? " " : "";
  return [comma === undefined ? insertAt(last.end, `,${space}`, ...item) : insertAt(comma + 1, space, ...item, ",")];
}

export function addElement(document: Document, array: ListNode, value: Piece): Edit[] {
  return append(document, array.items.at(-1), document.text.lastIndexOf("}", array.end - 1), [value]);
}

export function addRow(
  document: Document,
  { mapping, key, column = 0 }: Extract<Found, { kind: "entry" }>,
  value: Piece,
): Edit[] {
  const { text, isReadable } = document;
  const space = isReadable ? " " : "";
  const item: Piece[] = [document.spell(key, false)];
  for (let index = 0; index < mapping.width; index++)
    item.push(`${index === 0 ? ":" : ";"}${space}`, index === column ? value : "0");
  const closer = text.lastIndexOf("]", mapping.end - 1);
  const last = mapping.rows.at(-1);
  const edits = append(document, last && { start: last[0].start, end: (last.at(-1) as Node).end }, closer, item);
  const inside = endOfGap(text, text.indexOf("[", mapping.start) + 1);
  return last || inside === closer ? edits : [replace({ start: inside, end: closer }), ...edits];
}

/** In the driver form the instance gets a header of its own, so the others stay as they are. */
export function addMember(
  document: Document,
  { owner, name }: Extract<Found, { kind: "member" }>,
  value: Piece,
): Edit[] | undefined {
  const last = owner.items.at(-1);
  if (owner.kind === "literal" && (owner.labels || !last))
    return append(document, last, owner.end - 1, [`${name}: `, value]);
  const shape = document.finder.locator.shapeOf(owner) as StructShape;
  if (owner.kind !== "struct" || !shape.members) return undefined;
  const header = document.spell(headerWithMembers(shape, [...shape.members, name]), false);
  return [
    replace(owner.header, header),
    ...append(document, last, document.text.lastIndexOf(">", owner.end - 1), [value]),
  ];
}

export function addVariable({ text, tree, lineBreak }: Document, name: string, value: Piece): Edit[] {
  const end = tree.variables.at(-1)?.end ?? text.length;
  const startsLine = end === 0 || /[\r\n]/.test(text[end - 1] as string);
  return [insertAt(end, startsLine ? "" : lineBreak, `${name} `, value, lineBreak)];
}

/** The `#struct` lines for what has been spelt, below the header. */
export function addStructs({ text, source, newStructs, lineBreak }: Document): Edit[] {
  const lines = Array.from(newStructs, ([alias, header]) => `#struct ${alias} = ${quote(header)}`).join(lineBreak);
  const headerEnd = Math.max(source.header.bodyStart - 1, 0);
  const at = headerEnd + text.slice(headerEnd).search(/\r?\n|\r|$/);
  return lines ? [insertAt(at, lineBreak, lines)] : [];
}

/** A comment at the end of the line stays. */
export function removeVariable({ text }: Document, { start, end, value }: Span & { value: Span }): Edit {
  const comment = text.slice(value.end, end).search(/\/[/*]/);
  return replace({ start, end: comment < 0 ? end : value.end + comment });
}
