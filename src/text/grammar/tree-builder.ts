// The actions of grammar/savefile.peggy.

import { counted, type IssueCode } from "../../issues/error.js";
import { HeapBudget } from "../../issues/heap.js";
import { depthMessage } from "../../issues/limits.js";
import { abbreviate, quote } from "../../issues/quote.js";
import { type ClosureTarget, LpcSymbol, NIL } from "../../values/inert.js";
import type { LpcValue } from "../../values/value.js";
import type { Lines } from "../source/lines.js";
import type { Format, SourceText } from "../source/source.js";
import { FLOAT_LINE } from "../spelling/kept-floats.js";
import {
  DOUBTFUL_ESCAPE,
  decodeBytes,
  decodeName,
  decodeString,
  detach,
  rawStringEnd,
  type Spelling,
  spellingOf,
} from "../spelling/strings.js";
import { Composer } from "./compose.js";
import {
  type Bracket,
  byIndentation,
  CLOSERS,
  commaInNumber,
  diagnose,
  notClosed,
  type Situation,
} from "./diagnose.js";
import type { EarlierValues } from "./earlier.js";
import { Fault, MOST_FAULTS } from "./fault.js";
import type { Folds } from "./folds.js";
import { decimalFloatOf, hexFloatOf, intOf, packedFloatOf, type TwoPartFloat } from "./numbers.js";
import { Positions } from "./positions.js";
import {
  childrenOf,
  childrenOrUsesOf,
  containersOf,
  type DefineNode,
  type MappingNode,
  type NameNode,
  type Node,
  normalId,
  type ScalarNode,
  type Span,
  type StructLine,
  type Tree,
  type VariableNode,
} from "./tree.js";

export interface Field {
  label: NameNode | null;
  value: Node;
}

/** Where a container's count and its bar stand, or should. */
export interface Miscount extends Span {
  count: number;
}

// Only editors ask where comments are, and a text of nothing else must not fill the heap for their sake.
const MOST_COMMENTS = 200_000;

// What a node takes of the heap. A container also has its lists, which the engine makes longer than they need be.
const NODE_BYTES = 64;
const CONTAINER_BYTES = 448;

export class TreeBuilder implements Tree {
  readonly variables: VariableNode[] = [];
  readonly definitions = new Map<string, DefineNode>();
  readonly hoisted: DefineNode[] = [];
  readonly damagedIds = new Set<string>();
  readonly structs = new Map<string, string>();
  readonly structLines: StructLine[] = [];
  readonly comments = new Map<number, number>();
  readonly warnings: Fault[] = [];
  readonly miscounts: Miscount[] = [];
  /** Where an id was defined or checked. A container around such a place must be read each time. */
  readonly idOffsets: number[] = [];
  hasComments: boolean;
  /** The highest format that a line of the file names. */
  format: Format | undefined;

  // What the grammar asks about the dialect and the form.
  readonly mends: boolean = false;
  readonly readable: boolean;
  readonly hasClasses: boolean;
  readonly hasNil: boolean;
  readonly hasCounts: boolean;
  readonly hasSavedStrings: boolean;
  readonly hasPackedFloats: boolean;
  readonly emptySlots: boolean;
  readonly stringsSpanLines: boolean;
  rawStrings: boolean;

  /** The variable being read, and the offset up to which all is well. */
  variable: string | undefined;
  entryStart: number;
  /** How far the grammar has read. A fault may lie far behind, at the bracket that is not closed. */
  reached = 0;
  private lastCommentEnd: number | undefined;
  protected brackets: Bracket[] = [];
  protected lastClosed: Bracket | undefined;
  folds: Folds | undefined;
  private readonly budget = new HeapBudget();
  private readonly positions = new Positions();
  protected readonly text: string;
  private readonly spelling: Spelling;

  constructor(
    private readonly source: SourceText,
    private readonly lines: Lines,
    /** A value that stands alone, as `save_value` gives it. */
    private readonly isSingle: boolean,
    private readonly earlier?: EarlierValues,
  ) {
    const { style, format, hasComments, bodyStart } = source.header;
    const { hasClasses = false, hasEmptySlots = false, hasRawStrings = false } = source.syntax;
    this.text = source.text;
    this.spelling = spellingOf(source);
    this.hasComments = hasComments;
    this.format = format;
    this.entryStart = bodyStart;
    this.readable = style === "readable";
    this.hasClasses = hasClasses;
    this.hasNil = source.syntax.hasNil ?? false;
    this.hasCounts = source.syntax.hasCounts ?? false;
    this.hasPackedFloats = source.syntax.packedFloats !== undefined;
    this.hasSavedStrings = source.syntax.writeSaved !== undefined;
    this.emptySlots = hasEmptySlots;
    this.stringsSpanLines = hasEmptySlots && isSingle;
    this.rawStrings = hasRawStrings;
  }

  resumeAt(offset: number): void {
    this.positions.settle();
    this.brackets = [];
    this.variable = undefined;
    this.entryStart = offset;
  }

  unexpected(situation: Situation, at: number): never {
    const { text, lines, variable } = this;
    const hasBareNewlines = this.emptySlots || this.rawStrings;
    this.reached = at;
    throw diagnose({
      text,
      lines,
      syntax: this.source.syntax,
      at,
      situation,
      bracket: this.brackets.at(-1),
      variable,
      hasBareNewlines,
    });
  }

  /** Asked first, so that each of many unclosed comments does not search the rest of the file. */
  closesComment(at: number): boolean {
    this.lastCommentEnd ??= this.text.lastIndexOf("*/");
    return this.lastCommentEnd >= at;
  }

  comment({ start, end }: Span): void {
    this.hasComments = true;
    this.keepComment(start, end);
  }

  private keepComment(start: number, end: number): void {
    if (this.comments.size < MOST_COMMENTS) this.comments.set(start, end);
  }

  name(name: string, { start, end }: Span): NameNode {
    return { name, start, end };
  }

  private warn(code: IssueCode, message: string, at: number): void {
    if (this.warnings.length >= MOST_FAULTS) return;
    this.warnings.push(new Fault(code, message, at).in(this.variable));
  }

  // ---- Lines

  beginVariable(name: string, at: number): string {
    this.variable = detach(name);
    this.entryStart = at;
    return this.variable;
  }

  addVariable(name: string, value: Node, { start, end }: Span): void {
    const mayBeCut = value.end === this.text.length && !/[")>\]]/.test(this.text.at(-1) ?? "");
    if (mayBeCut && !this.readable && (!this.isSingle || this.format !== undefined)) {
      this.warn(
        "maybe-truncated",
        "the file stops in a value, with no final newline: it may have been cut off",
        value.start,
      );
    }
    this.variables.push({ name, value, start, end });
    this.resumeAt(end);
  }

  addDefinition(definition: DefineNode): void {
    this.hoisted.push(definition);
    this.resumeAt(definition.end);
  }

  declareStruct(alias: NameNode, header: string, { start, end }: Span): void {
    this.reached = end;
    if ((this.structs.get(alias.name) ?? header) !== header) {
      throw new Fault("syntax", `there are two different #struct lines for ${alias.name}`, start);
    }
    this.structs.set(alias.name, header);
    this.structLines.push({ alias, start, end });
    this.resumeAt(end);
  }

  hashLine(line: string, at: number): void {
    this.keepComment(at, at + line.length);
    if (this.readable && line.startsWith(FLOAT_LINE)) return;
    if (this.emptySlots || this.hasCounts || /^#(?:#|[ \t]+\S)/.test(line)) {
      this.hasComments = true;
      return;
    }
    const format = this.source.syntax.formatOf?.(line, at);
    if (format === undefined) {
      throw new Fault("bad-header", `${quote(abbreviate(line))} cannot stand here; a comment starts with //`, at);
    }
    this.format = Math.max(this.format ?? 0, format) as Format;
    this.rawStrings = false;
  }

  // ---- Ids

  define(digits: string, head: number, value: Node, { start, end }: Span): Node {
    this.reached = Math.max(this.reached, end);
    const id = normalId(digits);
    const earlier = this.definitions.get(id);
    if (earlier) {
      const [first, second] = [Math.min(earlier.start, start), Math.max(earlier.start, start)];
      throw new Fault("bad-id", `<${id}> is defined twice, first at ${this.lines.describe(first)}`, second);
    }
    const node: DefineNode = { kind: "define", id, head, value, start, end };
    this.budget.spend(3 * NODE_BYTES);
    this.definitions.set(id, node);
    if (!this.hasCounts) this.idOffsets.push(start);
    return node;
  }

  /** For a text that has been read to its end. */
  warnOfUnusedDefinitions(): void {
    if (this.hoisted.length === 0) return;
    const usedIds = new Set(
      containersOf(this, childrenOrUsesOf).flatMap((node) => (node.kind === "use" ? node.id : [])),
    );
    for (const { id, start } of this.hoisted) {
      if (usedIds.has(id)) continue;
      this.warn(
        "bad-id",
        `nothing uses <${id}>, so its value is dropped; write <${id}> where it belongs, or delete it`,
        start,
      );
    }
  }

  use(digits: string, { start, end }: Span): Node {
    this.budget.spend(2 * NODE_BYTES);
    return { kind: "use", id: normalId(digits), start, end };
  }

  repeat(sign: string, position: number, span: Span): Node {
    this.positions.check(sign, position, span);
    this.idOffsets.push(span.start);
    return { kind: "use", id: `${position}`, sign, start: span.start, end: span.end };
  }

  /** Later repeats count the containers of a damaged entry too. It ends at `end`. */
  skipContainers(end: number): void {
    for (const id of this.positions.skip(this.text.slice(this.entryStart, end), this.definitions))
      this.damagedIds.add(id);
  }

  /** For the array or mapping that was closed last. */
  counted(stated: Span & { count?: number }, node: Node): Node {
    const id = this.lastClosed?.id;
    if (id === undefined) return node;
    const count = node.kind === "mapping" ? node.rows.length : childrenOf(node).length;
    if (stated.count !== count) {
      const problem = stated.count === undefined ? "has no count" : `has the count ${stated.count}`;
      this.warn("member-count", `this ${node.kind} ${problem}, and should have ${count}|`, stated.start);
      this.miscounts.push({ start: stated.start, end: stated.end, count });
    }
    return this.define(id, node.start, node, node);
  }

  // ---- Containers

  earlierAt(offset: number): Node | undefined {
    const node = (this.earlier ?? this.folds)?.at(offset, this.brackets.length);
    if (node) this.budget.spend(NODE_BYTES);
    return node && this.hasCounts ? this.positions.renumber(node, this.definitions) : node;
  }

  open(kind: Bracket["kind"], at: number): void {
    const { depth } = this.source.limits;
    this.budget.spend(CONTAINER_BYTES);
    const isNumbered = this.hasCounts && (kind === "array" || kind === "mapping");
    const id = isNumbered ? this.positions.open(kind === "array") : undefined;
    if (this.brackets.push({ kind, at, id }) > depth) throw new Fault("limit", depthMessage(depth), at);
  }

  close(closer: string, at: number): void {
    const bracket = this.brackets.pop() as Bracket;
    this.lastClosed = bracket;
    this.reached = at;
    const wanted = CLOSERS[bracket.kind];
    if (closer[0] === wanted[0]) return;
    throw (
      byIndentation(this.text, this.lines, bracket, at - 1) ??
      new Fault("unclosed", `${notClosed(bracket, this.lines)}: it needs ${wanted} before this ${closer}`, at)
    );
  }

  list(kind: "array" | "class", items: Node[], { start, end }: Span): Node {
    if (this.readable) this.warnOfSplitNumbers(items);
    return { kind, items, start, end };
  }

  mapping(body: number | MappingNode["rows"], { start, end }: Span): Node {
    if (typeof body === "number") return { kind: "mapping", width: body, rows: [], start, end };
    const width = (body[0]?.length ?? 2) - 1;
    const odd = body.find((row) => row.length - 1 !== width);
    if (!odd) return { kind: "mapping", width, rows: body, start, end };
    const message = `this key has ${counted(odd.length - 1, "value")}, but the first key of its mapping has ${width}`;
    throw this.decimalComma(odd[0]) ?? new Fault("syntax", message, odd[0].start);
  }

  struct(header: Node, items: Node[], { start, end }: Span): Node {
    return { kind: "struct", header, items, start, end };
  }

  literal(alias: NameNode, fields: Field[], { start, end }: Span): Node {
    const labelNodes = this.labelsOf(fields);
    const [labels, items] = [labelNodes?.map(nameOfLabel), fields.map(valueOfField)];
    return { kind: "literal", alias: alias.name, aliasSpan: alias, labels, labelNodes, items, start, end };
  }

  lightweightObject(header: string, fields: Field[], { start, end }: Span): Node {
    const [program = "", list] = header.split(/ (?=[^ /]*$)/);
    const labelNodes = this.labelsOf(fields);
    const names = labelNodes?.map(nameOfLabel) ?? list?.split(",") ?? [];
    if (names.length !== fields.length && !this.mends) {
      const message = `the lightweight object names ${counted(names.length, "variable")}, but has ${fields.length}`;
      throw new Fault("syntax", message, start);
    }
    const items = fields.map(valueOfField);
    return { kind: "lwobject", program: labelNodes ? header : program, names, labelNodes, items, start, end };
  }

  pythonObject([type, ...items]: Node[], { start, end }: Span): Node {
    if (type?.kind === "scalar" && typeof type.value === "string" && items.length === 1) {
      return { kind: "python object", type: type.value, items, start, end };
    }
    throw new Fault("syntax", 'a Python object is its type and one value: (%"type",0,%)', start);
  }

  reference(items: Node[], part: { from: number; to?: number } | null, { start, end }: Span): Node {
    if (!part && items.length > 1) throw new Fault("syntax", "a reference into a mapping needs a column", start);
    return { kind: "reference", items, ...part, start, end };
  }

  quotedArray(array: Node, quotes: number, { start, end }: Span): Node {
    return { kind: "quoted array", quotes, items: [array], start, end };
  }

  closure(target: ClosureTarget, name: string, items: Node[], { start, end }: Span, count = 0): Node {
    // Its context has a position, but is not in the tree.
    if (this.hasCounts) this.idOffsets.push(start);
    if (count === items.length)
      return { kind: "closure", target, name: decodeName(name, this.spelling), items, start, end };
    throw new Fault("syntax", `the closure announces ${counted(count, "value")}, but has ${items.length}`, start);
  }

  typeValue(text: string, { start, end }: Span): Node {
    return { kind: "lpctype", text: decodeName(text, this.spelling), items: [], start, end };
  }

  private labelsOf(fields: Field[]): Field["label"][] | undefined {
    const nameless = fields.filter((field) => field.label === null);
    if (nameless.length === fields.length) return undefined;
    const value = nameless[0]?.value;
    if (!value || this.mends) return fields.map((field) => field.label);
    throw (
      this.decimalComma(value) ?? new Fault("syntax", "this value has no member name, but others have", value.start)
    );
  }

  private decimalComma({ start }: Node): Fault | undefined {
    const isOne = /^\d,\d$/.test(this.text.slice(start - 2, start + 1));
    return isOne ? new Fault("bad-number", this.commaAt(start - 1), start - 1) : undefined;
  }

  private commaAt(at: number): string {
    return commaInNumber(this.text.slice(Math.max(0, at - 30), at), this.text.slice(at, at + 30));
  }

  /** `1,000` reads as two elements. It shows by a leading zero, or by the spaces after the other commas. */
  private warnOfSplitNumbers(items: readonly Node[]): void {
    const { text } = this;
    const isSpaced = items.some(({ start }, index) => index > 0 && text[start - 1] !== ",");
    let continues = false;
    for (const [index, { start, end }] of items.entries()) {
      const previous = items[index - 1];
      const pair = previous && end - previous.start < 9 ? text.slice(previous.start, end) : "";
      const isSplit = /^-?\d{1,3},\d{3}$/.test(pair) && (isSpaced || text[start] === "0");
      if (isSplit && !continues)
        this.warn("bad-number", `this comma makes two elements; ${this.commaAt(start - 1)}`, start - 1);
      continues = isSplit;
    }
  }

  // ---- Scalars

  scalar(value: LpcValue, { start, end }: Span): ScalarNode {
    this.budget.spend(NODE_BYTES);
    return { kind: "scalar", value, start, end };
  }

  nil(span: Span): Node {
    return this.scalar(NIL, span);
  }

  symbol(name: string, quotes: number, span: Span): Node {
    return this.scalar(new LpcSymbol(detach(name), quotes), span);
  }

  string({ start, end }: Span): string {
    const doubtful = this.readable ? DOUBTFUL_ESCAPE.exec(this.text.slice(start, end)) : null;
    if (doubtful) {
      const message = doubtful[1]?.startsWith("0")
        ? "\\0 is a NUL, not the start of a number; ESC is \\e"
        : `\\${doubtful[1]} is no escape, so its backslash is dropped; for a backslash, write \\\\`;
      this.warn("ambiguous-string", message, start + doubtful.index);
    }
    return decodeString(this.text, start + 1, end - 1, this.spelling);
  }

  /** `saved(…)` is only a spelling, so the tree has the string that it stands for. */
  saved(fields: Field[], span: Span): Node {
    const { writeSaved } = this.source.syntax;
    if (this.mends || !writeSaved) return this.scalar("", span);
    const first = fields.length > 1 && !fields[0]?.label ? fields[0]?.value : undefined;
    const header = first?.kind === "scalar" && typeof first.value === "string" ? first.value : undefined;
    const lines = fields
      .slice(header === undefined ? 0 : 1)
      .map(({ label, value }) => ({ name: nameOfLabel(label), value, start: value.start, end: value.end }));
    if (lines.length !== 1 && !(lines.length > 0 && lines.every(({ name }) => name))) {
      const message = 'saved(…) holds one value, or variables with their names: saved("#/obj/axe.c", count: 2)';
      throw new Fault("syntax", message, span.start);
    }
    // The string depends on the #struct lines, which may change while its own text does not.
    if (this.structs.size > 0) this.idOffsets.push(span.start);
    const composer = new Composer(this, this.source);
    const variables = composer.variables(lines);
    if (composer.faults[0]) throw composer.faults[0];
    const { text, warnings } = writeSaved(header, variables, span.start);
    for (const { code, message, at } of [...composer.warnings, ...warnings]) this.warn(code, message, at);
    return this.scalar(text, span);
  }

  bytes(span: Span): Node {
    return this.scalar(decodeBytes(this.text, span.start + 2, span.end - 1), span);
  }

  rawStringLength(start: number): number {
    const end = rawStringEnd(this.text, start, this.lines.hasLineFeeds);
    return end < start ? this.unexpected("open string", start - 1) : end + 1 - start;
  }

  rawString(span: Span): Node {
    const [start, end] = [span.start + 1, span.end - 1];
    const { rawStringWarning } = this.source.syntax;
    const ambiguous = this.text.slice(start, end).search(/["\\]/);
    if (rawStringWarning && ambiguous >= 0) this.warn("ambiguous-string", rawStringWarning, start + ambiguous);
    return this.scalar(decodeString(this.text, start, end, { escapes: "none", codec: this.spelling.codec }), span);
  }

  int(text: string, span: Span): Node {
    return this.scalar(intOf(text, span), span);
  }

  hexFloat(text: string, span: Span): Node {
    return this.scalar(hexFloatOf(text, span), span);
  }

  decimalFloat(decimal: string, halves: [string, string] | null, span: Span): Node {
    return this.twoPartFloat(decimalFloatOf(decimal, halves, span), span);
  }

  packedFloat(decimal: string, hex: string | null, span: Span): Node {
    return this.twoPartFloat(packedFloatOf(decimal, hex, span, this.source.syntax), span);
  }

  private twoPartFloat({ value, edited }: TwoPartFloat, span: Span): Node {
    if (edited) this.warn("float-edited", `the two halves of this float differ; ${edited}`, span.start);
    return this.scalar(value, span);
  }
}

function nameOfLabel(label: Field["label"]): string {
  return label?.name ?? "";
}

function valueOfField(field: Field): Node {
  return field.value;
}
