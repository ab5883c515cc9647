// Reads text exactly as a driver writes it, in one pass. It has no leniency and no messages:
// at anything else it gives up, and the grammar takes over.

import type { SavedVariable } from "../text/grammar/compose.js";
import type { Shapes } from "../text/grammar/shapes.js";
import type { ParseSettings } from "../text/grammar/tree-builder.js";
import type { Source } from "../text/source/source.js";
import {
  CLOSE,
  CLOSE_CURLY,
  CLOSE_SQUARE,
  COLON,
  COMMA,
  EQUALS,
  GREATER,
  LESS,
  LF,
  MINUS,
  OPEN,
  OPEN_CURLY,
  OPEN_SQUARE,
  PERCENT,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  STAR,
} from "../text/spelling/ascii.js";
import { CLOSURE_LETTERS, CLOSURE_NAMES, TYPE_TEXT } from "../text/spelling/names.js";
import { checkKeys, IRREGULAR, Scanner } from "../text/spelling/scanner.js";
import { decodeBytes, decodeString, detach, spellingOf } from "../text/spelling/strings.js";
import * as Inert from "../values/inert.js";
import { type Mapping, WideMapping, widen } from "../values/mapping.js";
import { dereference } from "../values/reference.js";
import { StructShape } from "../values/struct.js";
import type { LpcValue } from "../values/value.js";

const PART = /(\d{1,15})(?:\.\.(-1|\d{1,15}))?\)/y;

/** The id of a value that has none. Real ones count from 1. */
const NO_ID = 0;

export class FastReader extends Scanner {
  /** The containers that have an id. No other can occur twice. */
  readonly shared = new Set<object>();
  private readonly ids: unknown[] = [undefined];
  private depthLeft: number;
  /** The members of the structs that are open, so that reading one allocates nothing but the struct. */
  private readonly stack: unknown[] = [undefined];
  private top = 0;
  private readonly references: Inert.LpcReference[] = [];
  private readonly isFluffos: boolean;

  constructor(
    private readonly source: Source,
    private readonly shapes: Shapes,
  ) {
    super(source.text, source.header.bodyStart, spellingOf(source));
    this.depthLeft = source.limits.depth;
    this.isFluffos = source.header.dialect === "fluffos";
  }

  /** Throws IRREGULAR, or a Fault. */
  read({ single, dialectGiven }: ParseSettings): SavedVariable[] {
    const { text } = this;
    const hasRawStrings = !this.isFluffos && this.source.header.format === undefined && !single;
    const variables: SavedVariable[] = [];
    if (this.at > 0) this.expect(LF);
    do {
      const name = single ? "" : this.name();
      if (!single) this.expect(SPACE);
      const isRaw = hasRawStrings && text.charCodeAt(this.at) === QUOTE;
      const value = isRaw ? this.rawString(dialectGiven) : this.value(NO_ID);
      this.expect(LF);
      variables.push({ name, value: value as LpcValue });
    } while (this.at < text.length && !single);
    if (this.at < text.length || this.references.some((reference) => dereference(reference) === undefined))
      throw IRREGULAR;
    return variables;
  }

  private rawString(dialectGiven: boolean): string {
    const { text } = this;
    const lineEnd = text.indexOf("\n", this.at);
    const start = this.at + 1;
    if (lineEnd <= start || text.charCodeAt(lineEnd - 1) !== QUOTE) throw IRREGULAR;
    if (!dialectGiven && /["\\]/.test(text.slice(start, lineEnd - 1))) throw IRREGULAR;
    this.at = lineEnd;
    return decodeString(text, start, lineEnd - 1, { escapes: "none", codec: this.spelling.codec });
  }

  private value(id: number): unknown {
    const code = this.text.charCodeAt(this.at);
    if (code === QUOTE) return this.string();
    if (code === OPEN) return this.container(id);
    if (code >= MINUS && code < COLON) return this.number();
    return code === LESS ? this.byId() : this.rareValue(code, id);
  }

  private container(id: number): unknown {
    const kind = this.text.charCodeAt(this.at + 1);
    this.at += 2;
    if (--this.depthLeft < 0) throw IRREGULAR;
    let value: unknown;
    if (kind === OPEN_CURLY)
      value = id === NO_ID ? this.takeElements(CLOSE_CURLY) : this.fill(this.register(id, []), CLOSE_CURLY);
    else if (kind === LESS) value = this.struct(this.header(), GREATER, id);
    else if (kind === OPEN_SQUARE) value = this.mapping(id);
    else value = this.rareContainer(kind, id);
    this.expect(CLOSE);
    this.depthLeft++;
    return value;
  }

  private register<T extends object>(id: number, container: T): T {
    if (id !== NO_ID) {
      this.ids[id] = container;
      this.shared.add(container);
    }
    return container;
  }

  /** Reads `<1>` and gives the id, or `<1>=` and gives its negative. A driver numbers them in order. */
  private id(): number {
    this.at++;
    const id = this.count();
    this.expect(GREATER);
    if (this.text.charCodeAt(this.at) !== EQUALS) return id;
    this.at++;
    if (id !== this.ids.length) throw IRREGULAR;
    this.ids.push(undefined);
    return -id;
  }

  private byId(): unknown {
    const id = this.id();
    if (id < 0) {
      if (this.text.charCodeAt(this.at) === LESS) throw IRREGULAR;
      return this.value(-id);
    }
    const value = this.ids[id];
    if (value === undefined || value instanceof StructShape) throw IRREGULAR;
    return value;
  }

  /** Reads values up to `closer` onto the stack, and gives the offset of the first. */
  private elements(closer: number): number {
    const { text, stack } = this;
    const base = this.top;
    while (text.charCodeAt(this.at) !== closer) {
      const value = this.value(NO_ID);
      stack[this.top++] = value;
      if (text.charCodeAt(this.at++) !== COMMA) throw IRREGULAR;
    }
    this.at++;
    return base;
  }

  private takeElements(closer: number): unknown[] {
    const base = this.elements(closer);
    const values = this.stack.slice(base, this.top);
    this.top = base;
    return values;
  }

  private fill(values: unknown[], closer: number): unknown[] {
    for (const value of this.takeElements(closer)) values.push(value);
    return values;
  }

  private header(): StructShape {
    const id = this.text.charCodeAt(this.at) === LESS ? this.id() : NO_ID;
    const shape = id > 0 ? this.ids[id] : this.shapes.forHeader(this.quoted());
    if (!(shape instanceof StructShape)) throw IRREGULAR;
    if (id < 0) this.ids[-id] = shape;
    this.expect(COMMA);
    return shape;
  }

  private struct(shape: StructShape, closer: number, id: number): unknown {
    const blank = id === NO_ID ? undefined : this.register(id, shape.blank());
    const base = this.elements(closer);
    const end = this.top;
    if (shape.members !== undefined && shape.members.length !== end - base) throw IRREGULAR;
    this.top = base;
    return blank ? shape.fill(blank, this.stack, base, end) : shape.make(this.stack, base, end);
  }

  private mapping(id: number): unknown {
    const { text } = this;
    if (text.charCodeAt(this.at) === COLON && !this.isFluffos) return this.emptyMapping(id);
    const mapping = this.register(id, new Map<unknown, unknown>());
    let rows = 0;
    let hasObjectKeys = false;
    while (text.charCodeAt(this.at) !== CLOSE_SQUARE) {
      const key = this.value(NO_ID);
      let separator = text.charCodeAt(this.at++);
      let value: unknown;
      if (separator === COLON) {
        value = this.value(NO_ID);
        separator = text.charCodeAt(this.at++);
      }
      if (value === undefined || separator !== COMMA) {
        if (rows > 0) throw IRREGULAR;
        return this.wideMapping(id, key, value === undefined ? [] : [value], separator);
      }
      if (typeof key === "object") hasObjectKeys = true;
      mapping.set(key, value);
      rows++;
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }

  private emptyMapping(id: number): unknown {
    this.at++;
    const width = this.count();
    this.expect(CLOSE_SQUARE);
    return this.register(id, width === 1 ? new Map() : new WideMapping(width));
  }

  private wideMapping(id: number, firstKey: unknown, firstRow: unknown[], firstSeparator: number): unknown {
    const { text } = this;
    const finishRow = (row: unknown[], first: number): unknown[] => {
      let separator = first;
      for (; separator === (row.length === 0 ? COLON : SEMICOLON); separator = text.charCodeAt(this.at++)) {
        row.push(this.value(NO_ID));
      }
      if (separator !== COMMA) throw IRREGULAR;
      return row;
    };
    finishRow(firstRow, firstSeparator);
    // The width only shows in the first row, which may already have referred to the mapping by its id.
    const mapping =
      id === NO_ID
        ? new WideMapping<unknown, unknown>(firstRow.length)
        : widen(this.ids[id] as Mapping, firstRow.length);
    mapping.set(firstKey, firstRow);
    let rows = 1;
    let hasObjectKeys = typeof firstKey === "object";
    for (; text.charCodeAt(this.at) !== CLOSE_SQUARE; rows++) {
      const key = this.value(NO_ID);
      const row = finishRow([], text.charCodeAt(this.at++));
      if (row.length !== mapping.width) throw IRREGULAR;
      if (typeof key === "object") hasObjectKeys = true;
      mapping.set(key, row);
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }

  private quoted(): string {
    if (this.text.charCodeAt(this.at) !== QUOTE) throw IRREGULAR;
    return this.string();
  }

  private rareContainer(kind: number, id: number): unknown {
    if (kind === SLASH && this.isFluffos) return this.struct(this.shapes.forClass(), SLASH, id);
    const header = this.quoted();
    this.expect(COMMA);
    if (kind === PERCENT) {
      const object = this.register(id, new Inert.LpcPythonObject(header, 0).withParts([]));
      if (this.fill(object.parts, PERCENT).length === 1) return object;
    } else if (kind === STAR) {
      const [program = "", list, extra] = header.split(" ");
      const object = this.register(id, new Inert.LpcLightweightObject(program, list?.split(",") ?? [], []));
      const isPlain = extra === undefined && !list?.includes("/");
      if (isPlain && this.fill(object.parts, STAR).length === object.names.length) return object;
    }
    throw IRREGULAR;
  }

  private rareValue(code: number, id: number): unknown {
    if (this.isFluffos) {
      if (id === NO_ID && (code === COMMA || code === COLON || code === LF)) return 0;
    } else if (this.skip('b"')) {
      const start = this.at;
      const end = this.closingQuote(start);
      this.checkSpelling(start, end);
      return decodeBytes(this.text, start, end);
    } else if (this.skip("[")) {
      const type = new Inert.LpcTypeValue(detach(this.match(TYPE_TEXT)[0]));
      this.expect(CLOSE_SQUARE);
      return this.register(id, type);
    } else if (this.skip("&(")) return this.reference(id);
    else if (this.skip("#")) return this.text.charCodeAt(this.at) < COLON ? this.quotedValue(id) : this.closure(id);
    throw IRREGULAR;
  }

  private quotedValue(id: number): unknown {
    const quotes = this.count();
    this.expect(COLON);
    const code = this.text.charCodeAt(this.at);
    if (code === QUOTE) return new Inert.LpcSymbol(this.string(), quotes);
    const array = id !== NO_ID ? undefined : code === OPEN ? this.container(NO_ID) : code === LESS && this.byId();
    if (!Array.isArray(array)) throw IRREGULAR;
    return new Inert.LpcQuotedArray(array, quotes);
  }

  private closure(id: number): unknown {
    const letter = this.text[this.at++];
    const targets = Object.keys(CLOSURE_LETTERS) as Inert.ClosureTarget[];
    const target = letter === "c" ? "lfun" : targets.find((known) => CLOSURE_LETTERS[known] === letter);
    if (!target) throw IRREGULAR;
    this.expect(COLON);
    const closure = this.register(id, new Inert.LpcClosure(target, detach(this.match(CLOSURE_NAMES[target])[0])));
    if (letter !== "c") return closure;
    this.expect(COLON);
    const count = this.count();
    if (!this.skip(":({") || --this.depthLeft < 0 || this.fill(closure.parts, CLOSE_CURLY).length !== count)
      throw IRREGULAR;
    this.expect(CLOSE);
    this.depthLeft++;
    return closure;
  }

  private reference(id: number): unknown {
    if (--this.depthLeft < 0) throw IRREGULAR;
    const reference = this.register(id, new Inert.LpcReference(0));
    const target = this.value(NO_ID) as LpcValue;
    reference.parts = [target];
    this.skip(",");
    if (!this.skip(")")) {
      if (this.text.charCodeAt(this.at - 1) !== COMMA) throw IRREGULAR;
      if (target instanceof Map) {
        reference.parts.push(this.value(NO_ID) as LpcValue);
        this.expect(COMMA);
      }
      const [, from, to] = this.match(PART);
      Object.assign(reference, { from: Number(from), to: to === undefined ? undefined : Number(to) });
    }
    this.references.push(reference);
    this.depthLeft++;
    return reference;
  }
}
