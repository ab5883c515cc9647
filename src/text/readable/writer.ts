// LPC as a wizard would type it.

import { counted } from "../../issues/error.js";
import { tooLarge } from "../../issues/limits.js";
import { isIdentifier, quote, quoteBytes, quoteUnlessIdentifier } from "../../issues/quote.js";
import { type InertValue, isInert } from "../../values/inert.js";
import { type Mapping, rowOf, widthOf } from "../../values/mapping.js";
import { floatLiteral, LpcFloat } from "../../values/number.js";
import { ANONYMOUS, StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct, Named } from "../../values/value.js";
import { FLOAT_LINE } from "../spelling/kept-floats.js";
import { CLOSURE_LETTERS } from "../spelling/names.js";
import { Aliases } from "./aliases.js";

const LINE_WIDTH = 100;
const INDENT = "  ";
// Without a bound, the text would grow with the square of the depth.
const DEEPEST_INDENT = 60;
const PIECES_PER_CHUNK = 4096;
const SAVED = "saved(";

/** A container as brackets around rows. A row is a label, or else a key, and then values. */
interface Brackets {
  opener: string;
  closer: string;
  values: readonly unknown[];
  labels?: readonly string[];
  /** How many values make a row. More than one only in a mapping. */
  rowLength?: number;
  /** The last row, which is no value. */
  tail?: string;
  saved?: SavedContent;
}

/** What a saved string holds. */
export interface SavedContent {
  /** Undefined if it is written as the file around it is. */
  header: string | undefined;
  lines: readonly Named[];
  repeats: ReadonlySet<object>;
}

/** What only a text for people has. No stored file is written with it. */
export interface ReadableView {
  /** Gives the content of a string that is to be spelt `saved(…)`. */
  unfold?(text: string): SavedContent | undefined;
  /** How many levels are shown. The variables are the first. The text then does not read back. */
  depth?: number;
}

export interface ReadableSettings extends ReadableView {
  sizeLimit: number;
  /** Define a shared value where it first occurs, and not on a line of its own. For a value that stands alone. */
  definesInPlace?: boolean;
  oneLine?: boolean;
  /** Where members go by position, even an anonymous struct needs its `#struct` line. */
  declaresEveryStruct?: boolean;
}

export class ReadableWriter {
  private readonly ids = new Map<object, number>();
  private readonly chunks: string[] = [];
  private pieces: string[] = [];
  private size = 0;
  private column = 0;
  private lastId = 0;
  private level = 1;
  /** The innermost saved string under way. It defines its shared values in place, since it shares none with the file. */
  private saved: SavedContent | undefined;

  constructor(
    /** The containers and the struct shapes that occur more than once. */
    private readonly repeats: ReadonlySet<object>,
    private readonly settings: ReadableSettings,
    private readonly aliases = new Aliases(),
  ) {}

  /** Without a name, the value stands alone. */
  variable(name: string, value: unknown): void {
    if (name) this.write(`${name} `);
    this.value(value, "");
    this.newLine("");
  }

  /** The whole file. Shared values come last, where no edit to an element can take a definition along. */
  finish(headerLine: string, floatSpellings: readonly string[] = []): string {
    if (this.ids.size > 0) this.newLine("");
    for (const [shared, id] of this.ids) {
      this.column = 0;
      this.write(`<${id}> = `);
      this.unshared(shared, "");
      this.newLine("");
    }
    if (floatSpellings.length > 0) this.newLine("");
    for (const spelling of floatSpellings) this.write(`${FLOAT_LINE}${spelling}\n`);
    const structs = Array.from(this.aliases.byShape, ([shape, alias]) => `#struct ${alias} = ${quote(shape.header)}\n`);
    return `${headerLine}\n${structs.join("")}${structs.length > 0 ? "\n" : ""}${this.text}`;
  }

  get text(): string {
    return this.chunks.join("") + this.pieces.join("");
  }

  private write(text: string): void {
    this.size += text.length;
    this.column += text.length;
    if (this.size > this.settings.sizeLimit) tooLarge(this.settings.sizeLimit);
    if (this.pieces.push(text) < PIECES_PER_CHUNK) return;
    this.chunks.push(this.pieces.join(""));
    this.pieces = [];
  }

  private newLine(indent: string): void {
    this.write(`\n${indent}`);
    this.column = indent.length;
  }

  private idOf(shared: object): string {
    if (!this.ids.has(shared)) this.ids.set(shared, ++this.lastId);
    return `<${this.ids.get(shared)}>`;
  }

  private isShared(value: unknown): value is object {
    return typeof value === "object" && (this.saved?.repeats ?? this.repeats).has(value as object);
  }

  private needsDefinition(shared: object): boolean {
    return (this.settings.definesInPlace === true || this.saved !== undefined) && !this.ids.has(shared);
  }

  value(value: unknown, indent: string, isKey = false): void {
    if (this.isShared(value)) {
      const isDefinition = this.needsDefinition(value);
      this.write(this.idOf(value));
      if (!isDefinition) return;
      this.write("=");
    }
    this.unshared(value, indent, isKey);
  }

  private unshared(value: unknown, indent: string, isKey = false): void {
    const { oneLine } = this.settings;
    const brackets = this.shown(value, isKey);
    if (typeof brackets === "string") {
      const isText = typeof value === "string" && brackets.startsWith('"');
      const isTooLong = !oneLine && isText && this.column + brackets.length > LINE_WIDTH;
      if (isTooLong) this.longText(value, indent + INDENT);
      else this.write(brackets);
      return;
    }
    if (brackets.closer === "") {
      this.write(brackets.opener);
      this.value(brackets.values[0], indent);
      return;
    }
    const line = oneLine ? undefined : this.fit(brackets, LINE_WIDTH - 1 - this.column);
    if (line !== undefined) {
      this.write(line);
      return;
    }

    const { opener, closer, values, tail } = brackets;
    const inner = indent.length < DEEPEST_INDENT ? indent + INDENT : indent;
    const fillsLines =
      !brackets.labels && !brackets.rowLength && values.every((element) => typeof element === "number");
    const outer = this.enter(brackets);
    if (hugs(brackets)) {
      this.write(brackets.saved?.header === undefined ? opener : `${opener} `);
      this.value(values[0], indent);
      this.write(closer);
      this.leave(brackets, outer);
      return;
    }
    this.write(opener);
    for (let index = 0; index < values.length; index++) {
      const startsRow = index % (brackets.rowLength ?? 1) === 0;
      if (startsRow && index > 0) this.write(",");
      if (startsRow && (oneLine || (fillsLines && index > 0 && this.column < LINE_WIDTH - 20))) this.write(" ");
      else if (startsRow) this.newLine(inner);
      this.write(prefixOf(brackets, index));
      this.value(values[index], inner, startsRow && brackets.rowLength !== undefined);
    }
    this.leave(brackets, outer);
    if (tail) this.write(`, ${tail}`);
    else if (!oneLine && values.length > 0) this.write(",");
    if (!oneLine) this.newLine(indent);
    this.write(oneLine && values.length > 0 ? paddedCloser(brackets) : closer);
  }

  /** Gives the saved string that was under way, for `leave`. */
  private enter(brackets: Brackets): SavedContent | undefined {
    const outer = this.saved;
    this.saved = brackets.saved ?? outer;
    if (addsLevel(brackets)) this.level++;
    return outer;
  }

  private leave(brackets: Brackets, outer: SavedContent | undefined): void {
    // An equal string further down must define its shared values anew.
    if (brackets.saved) for (const shared of brackets.saved.repeats) this.ids.delete(shared);
    this.saved = outer;
    if (addsLevel(brackets)) this.level--;
  }

  /** Like `bracketsOf`, but as the view has it. */
  private shown(value: unknown, isKey: boolean): string | Brackets {
    const { unfold, depth = Infinity } = this.settings;
    const saved = typeof value === "string" && !isKey ? unfold?.(value) : undefined;
    const brackets = saved ? savedBrackets(saved) : this.bracketsOf(value);
    if (this.level < depth || typeof brackets === "string") return brackets;
    const { opener, closer, values, rowLength = 1 } = brackets;
    if (values.length === 0 || !addsLevel(brackets)) return brackets;
    return `${opener} ... ${counted(values.length / rowLength, brackets.rowLength ? "key" : "value")} ${closer}`;
  }

  private longText(text: string, indent: string): void {
    for (let start = 0; ; this.write(" +"), this.newLine(indent)) {
      const end = text.indexOf("\n", start) + 1 || text.length;
      this.write(quote(text.slice(start, end)));
      if (end === text.length) return;
      start = end;
    }
  }

  /** The container on one line, if that fits the room. It never looks further than the room reaches. */
  private fit(brackets: Brackets, room: number): string | undefined {
    // A definition never stands within one line.
    if (brackets.saved && [...brackets.saved.repeats].some((shared) => !(shared instanceof StructShape)))
      return undefined;
    const outer = this.enter(brackets);
    const line = this.fitInside(brackets, room);
    this.leave(brackets, outer);
    return line;
  }

  private fitInside(brackets: Brackets, room: number): string | undefined {
    const { opener, closer, values, tail } = brackets;
    if (values.length === 0) return opener + closer;
    if (3 * values.length > room) return undefined;
    let line = opener;
    for (const [index, value] of values.entries()) {
      if (closer && index % (brackets.rowLength ?? 1) === 0)
        line += index > 0 ? ", " : opener === "&(" || opener === SAVED ? "" : " ";
      line += prefixOf(brackets, index);
      const left = room - line.length;
      const isKey = brackets.rowLength !== undefined && index % brackets.rowLength === 0;
      const isTooLong = left <= 0 || (this.isShared(value) ? this.needsDefinition(value) : sizeOf(value) > left);
      const inner = isTooLong ? undefined : this.isShared(value) ? this.idOf(value) : this.shown(value, isKey);
      const text = typeof inner === "object" ? this.fit(inner, left) : inner;
      if (text === undefined) return undefined;
      line += text;
    }
    line += (tail ? `, ${tail}` : "") + paddedCloser(brackets);
    return line.length <= room ? line : undefined;
  }

  /** The text of a scalar, or the brackets of a container. */
  private bracketsOf(value: unknown): string | Brackets {
    if (typeof value === "string") return quote(value);
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
    if (typeof value === "number" || value instanceof LpcFloat) return floatLiteral(Number(value));
    if (Array.isArray(value)) return { opener: "({", closer: "})", values: value };
    if (value instanceof Map) return mappingBrackets(value);
    if (value instanceof Uint8Array) return quoteBytes(value);
    if (isInert(value)) return inertBrackets(value);

    const shape = shapeOf(value as object) as StructShape;
    const values = shape.valuesOf(value as LpcStruct);
    if (shape.isClass) return { opener: "(/", closer: "/)", values };
    const isPlainAnonymous = shape.isAnonymous && shape.name === ANONYMOUS && shape.programNumber === "0";
    const alias =
      isPlainAnonymous && !this.isShared(shape) && !this.settings.declaresEveryStruct
        ? ANONYMOUS
        : this.saved
          ? this.aliases.ofAlike(shape)
          : this.aliases.of(shape);
    return { opener: `(<${alias}>`, closer: ")", values, labels: shape.members };
  }
}

function savedBrackets(saved: SavedContent): Brackets {
  const { header, lines } = saved;
  const opener = header === undefined ? SAVED : `${SAVED}${quote(header)},`;
  const labels = lines[0]?.name ? lines.map(({ name }) => name) : undefined;
  return { opener, closer: ")", values: lines.map(({ value }) => value), labels, saved };
}

/** A saved value stands right inside its brackets: `saved(({`. */
function hugs({ saved, labels }: Brackets): boolean {
  return saved !== undefined && !labels;
}

function addsLevel(brackets: Brackets): boolean {
  return brackets.closer !== "" && !hugs(brackets);
}

/** A lower bound on the length of a value's text. */
function sizeOf(value: unknown): number {
  if (value instanceof Map) return value.size;
  return typeof value === "string" || value instanceof Uint8Array ? value.length : 0;
}

/** A bare `)` also needs its space after an operator such as `#e:[..]`, or `])` would seem to close a mapping. */
function paddedCloser({ closer, values }: Brackets): string {
  const last = values.at(-1);
  const followsBracket = closer === ")" && isInert(last) && last.kind === "closure" && last.name.endsWith("]");
  return closer.length > 1 || followsBracket ? ` ${closer}` : closer;
}

function prefixOf({ labels, rowLength = 1 }: Brackets, index: number): string {
  if (labels) return `${quoteUnlessIdentifier(labels[index] as string)}: `;
  const column = index % rowLength;
  return column === 0 ? "" : column === 1 ? ": " : "; ";
}

function mappingBrackets(mapping: Mapping): string | Brackets {
  const width = widthOf(mapping);
  if (mapping.size === 0 && width !== 1) return `([:${width}])`;
  const values: unknown[] = [];
  for (const [key, entry] of mapping) {
    values.push(key);
    for (const value of rowOf(mapping, entry)) values.push(value);
  }
  return { opener: "([", closer: "])", values, rowLength: width + 1 };
}

function inertBrackets(value: InertValue): string | Brackets {
  const values = value.parts;
  switch (value.kind) {
    case "nil":
      return "nil";
    case "symbol":
      return value.quotes === 1 && isIdentifier(value.name)
        ? `'${value.name}`
        : `#${value.quotes}:${quote(value.name)}`;
    case "quoted array":
      return { opener: value.quotes === 1 ? "'" : `#${value.quotes}:`, closer: "", values };
    case "closure":
      if (values.length === 0) return `#${CLOSURE_LETTERS[value.target]}:${value.name}`;
      return { opener: `#c:${value.name}:${values.length}:({`, closer: "})", values };
    case "lwobject":
      return { opener: `(*${quote(value.program)}`, closer: "*)", values, labels: value.names };
    case "lpctype":
      return `[${value.text}]`;
    case "python object":
      return { opener: "(%", closer: "%)", values: [value.type, value.value] };
    case "reference": {
      const { from, to } = value;
      return { opener: "&(", closer: ")", values, tail: `${from ?? ""}${to === undefined ? "" : `..${to}`}` };
    }
  }
}
