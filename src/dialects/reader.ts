// Reads text exactly as a driver writes it, in one pass. With declarations, the reader checks each value against its
// declared type and builds host values. Without them, every type is `mixed` and it builds stored values.

import type { Trail } from "../issues/trail.js";
import { type DeclaredShape, declarationOf } from "../schema/declared-shape.js";
import type { Scope } from "../schema/scope.js";
import { PLAIN } from "../schema/storage-key.js";
import { type LpcType, MIXED, sameType } from "../schema/type.js";
import type { SourceBytes } from "../text/source/source.js";
import * as Code from "../text/spelling/ascii.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import { checkKeys, Scanner } from "../text/spelling/scanner.js";
import { isInert } from "../values/inert.js";
import * as Kind from "../values/kind.js";
import { createMapping, type Mapping, widen } from "../values/mapping.js";
import { floatValue } from "../values/number.js";
import { isPlainObject } from "../values/realm.js";
import type { PlainRecord } from "../values/record.js";
import { type StructShape, shapeOf, writeProperty } from "../values/struct.js";
import type { LpcValue, SavedVariable } from "../values/value.js";
import { type MemberSource, ownPlanOf, type Plan } from "./plan.js";

const { CLOSE, CLOSE_CURLY, CLOSE_SQUARE, COLON, COMMA, LESS, LF, MINUS, OPEN, OPEN_CURLY, OPEN_SQUARE } = Code;
const { DIGIT_0, QUOTE, SEMICOLON, SPACE } = Code;
const { ANY_KIND, BIG_INT, FLOAT, INT, STRING, STRUCT, ZERO } = Kind;

/** Marks a value that has no id. Real ids start at 1. */
export const NO_ID = 0;

/** The declarations that a typed read uses. Any method may throw GIVE_UP. */
export interface Declarations {
  readonly scope: Scope;
  /** The path of the value being read, so that the report can say where a change first happened. */
  readonly trail: Trail;
  /** Returns the variable that a line restores, or undefined if the line is dropped. This also starts the trail. */
  line(name: string): { name: string; type: LpcType } | undefined;
  /** Returns undefined for a struct that has no declaration, such as an anonymous one. */
  planFor(stored: StructShape, slot: LpcType, isOffTrail: boolean): Plan | undefined;
  /** How many report entries have taken their path from the trail so far, not counting those for converters. */
  readonly trailUses: number;
  /** Runs a pure converter. */
  convert(slot: string, value: unknown, type: LpcType): unknown;
}

export abstract class Reader extends Scanner implements MemberSource {
  /** The values that have an id. */
  readonly shared: unknown[] = [undefined];
  /** The type of the slot where each shared value was read, or undefined if it was read as a stored value. */
  protected readonly sharedTypes: (LpcType | undefined)[] = [undefined];
  readonly isSpaced: boolean;
  protected depthLeft: number;
  /** The length of the next container's opening, up to its first element. */
  protected openerLength = 2;
  /**
   * Set when the trail cannot give the current path, as inside a key or an inert value. It lasts to the end of the
   * struct or line.
   */
  protected isOffTrail = false;
  /** Holds the elements of the open containers, so that reading a container allocates nothing else. */
  private readonly stack: unknown[] = [undefined];
  private top = 0;
  private readonly trail: Trail | undefined;
  /** The name of the nearest enclosing variable or member, which is reported when a converter runs. */
  private slot = "";

  constructor(
    protected readonly source: SourceBytes,
    /** This is also undefined while a dropped value is being read. */
    protected declarations?: Declarations,
    windowSize?: number,
  ) {
    super(source, windowSize);
    this.isSpaced = source.header.style === "readable";
    this.trail = declarations?.trail;
    this.depthLeft = source.limits.depth;
  }

  /** Reads a dialect-specific container, from after `(` and `opener` up to the closing `)`. */
  protected abstract otherContainer(opener: number | undefined, type: LpcType, id: number): unknown;
  protected abstract otherValue(code: number | undefined, type: LpcType, id: number): unknown;

  /** Reads the whole file. Throws GIVE_UP or a Fault if the full parser is needed. */
  read(isSingle: boolean): SavedVariable[] {
    const variables: SavedVariable[] = [];
    if (this.at > 0) this.expect(LF);
    do {
      const variable = isSingle ? { name: "", value: this.value(MIXED, NO_ID) as LpcValue } : this.line();
      // `save_variable` writes no final line break. That is accepted only after a container, which cannot be truncated
      // unseen.
      const isWhole = isSingle && this.at === this.bytes.length && this.bytes.at(-1) === CLOSE;
      if (!isWhole) this.expect(LF);
      variables.push(variable);
    } while (this.at < this.bytes.length && !isSingle);
    if (this.at < this.bytes.length) throw GIVE_UP;
    return variables;
  }

  protected line(): SavedVariable {
    const { declarations } = this;
    const name = this.name();
    this.expect(SPACE);
    const declared = declarations?.line(name);
    this.slot = declared?.name ?? name;
    this.isOffTrail = false;
    if (!declared) this.declarations = undefined;
    const value = this.variable(declared?.type ?? MIXED) as LpcValue;
    this.declarations = declarations;
    return { name, value };
  }

  protected variable(type: LpcType): unknown {
    return this.value(type, NO_ID);
  }

  // `gap` and `separator` test a flag instead of being overridden, because V8 inlines a method that no class overrides.

  /** Skips any whitespace before an element. */
  private gap(): void {
    if (this.isSpaced) this.blanks();
  }

  /** Skips the separator after an element, up to the next element or the closing bracket. */
  private separator(closer: number): void {
    if (this.isSpaced) this.spacedSeparator(closer);
    else if (this.bytes[this.at++] !== COMMA) throw GIVE_UP;
  }

  protected blanks(): void {}

  protected spacedSeparator(_closer: number): void {}

  label(_name: string | undefined): void {}

  item(type: LpcType, closer: number): unknown {
    const value = this.value(type, NO_ID);
    this.separator(closer);
    return value;
  }

  /**
   * Reads a small non-zero int, in code short enough for V8 to inline. For anything else it returns 0 and consumes
   * nothing.
   */
  private smallInt(): number {
    const { bytes, at: start } = this;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = first;
    let number = 0;
    let code = bytes[at] as number;
    for (; code >= DIGIT_0 && code <= DIGIT_0 + 9; code = bytes[++at] as number)
      number = (10 * number + code - DIGIT_0) | 0;
    if (code !== COMMA || at - first > 9 || number === 0) return 0;
    this.at = at;
    return first === start ? number : -number;
  }

  reportedItem(type: LpcType, closer: number, name: string, position: number, slot = this.slot): unknown {
    this.trail?.member(name, position);
    this.slot = slot;
    const value = this.item(type, closer);
    this.trail?.back();
    return value;
  }

  droppedItem(closer: number): unknown {
    const { declarations } = this;
    this.declarations = undefined;
    const value = this.item(MIXED, closer);
    this.declarations = declarations;
    return value;
  }

  protected value(type: LpcType, id: number): unknown {
    const code = this.bytes[this.at] as number;
    if (code === QUOTE && type.direct & STRING) return this.string();
    if (type.direct === 0 || code === QUOTE) return this.indirect(type);
    if (code === OPEN) return this.container(type, id);
    if (!(code >= MINUS && code < COLON)) return this.otherValue(code, type, id);
    const number = this.number();
    const kind = this.wasFloat ? FLOAT : number === 0 ? ZERO : typeof number === "number" ? INT : BIG_INT;
    if (type.direct & kind) return kind === FLOAT && !type.unboxes ? floatValue(number as number) : number;
    if (kind === ZERO && type.constants?.hasZero) return type.constants.zero;
    throw GIVE_UP;
  }

  /** Reads an enum's word, a constant such as `null`, or the input of a pure converter. */
  private indirect(type: LpcType): unknown {
    const { conversion, checks } = type.spec;
    const code = this.bytes[this.at];
    if (checks) throw GIVE_UP;
    if ((code === Code.HASH || code === Code.TICK) && type.constants) return this.otherValue(code, type, NO_ID);
    if (conversion) {
      if (!this.declarations || this.isOffTrail || !conversion.isPure || conversion.stored.direct === 0) throw GIVE_UP;
      return this.declarations.convert(this.slot, this.value(conversion.stored, NO_ID), type);
    }
    const word = code === QUOTE ? this.string() : undefined;
    if (word !== undefined && type.words?.has(word)) return word;
    if (code === DIGIT_0 && type.constants?.hasZero && this.number() === 0 && !this.wasFloat)
      return type.constants.zero;
    throw GIVE_UP;
  }

  protected container(type: LpcType, id: number): unknown {
    const opener = this.bytes[this.at + 1];
    this.at += this.openerLength;
    if (--this.depthLeft < 0) throw GIVE_UP;
    if (id !== NO_ID) this.sharedTypes[id] = this.declarations && type;
    let value: unknown;
    if (opener === OPEN_CURLY && type.soleArray) {
      const element = type.soleArray.element ?? MIXED;
      value = this.list(element, CLOSE_CURLY, id === NO_ID ? undefined : this.register(id, []));
    } else if (opener === OPEN_SQUARE && type.soleMapping)
      value = type.soleMapping.isRecord
        ? this.record(type.soleMapping.element as LpcType, id)
        : this.mapping(type.soleMapping, id);
    else value = this.otherContainer(opener, type, id);
    this.expect(CLOSE);
    this.depthLeft++;
    return value;
  }

  protected register<T extends object>(id: number, container: T): T {
    if (id !== NO_ID) this.shared[id] = container;
    return container;
  }

  /**
   * Returns a shared value that was read earlier. Its contents were only checked against the type of its first slot.
   */
  protected again(id: number, type: LpcType): unknown {
    const [value, first, scope] = [this.shared[id], this.sharedTypes[id], this.declarations?.scope];
    if (value === undefined || (scope && !(first && fitsAgain(value as object, first, type, scope)))) throw GIVE_UP;
    return value;
  }

  /** Reads elements up to `closer`. `into` is an existing array to fill, which its own elements may refer to. */
  protected list(type: LpcType, closer: number, into?: unknown[]): unknown[] {
    const { bytes, stack, top: base } = this;
    const trail = type.mayReport ? this.trail : undefined;
    const takesInts = (type.direct & INT) !== 0;
    for (this.gap(); bytes[this.at] !== closer; this.separator(closer)) {
      let value: unknown = takesInts ? this.smallInt() : 0;
      if (value === 0) {
        trail?.index(this.top - base);
        value = this.value(type, NO_ID);
        trail?.back();
      }
      stack[this.top++] = value;
    }
    this.at++;
    const end = this.top;
    this.top = base;
    for (let at = base; into && at < end; at++) into.push(stack[at]);
    return into ?? sliceOf(stack, base, end);
  }

  /**
   * Reads a struct up to `closer`. `stored` is the shape in the file, or the declared shape if the two are the same.
   */
  protected struct(stored: StructShape, type: LpcType, closer: number, id: number): unknown {
    const { declarations, isOffTrail, slot } = this;
    const declared = stored.declaration && (stored as DeclaredShape);
    const plan = declarations && (declared ? ownPlanOf(declared) : declarations.planFor(stored, type, isOffTrail));
    const shape = plan ? plan.shape : declared ? declared.stored : stored;
    if (!(type.direct & STRUCT && type.takesStruct(plan?.shape.declaration))) throw GIVE_UP;
    if (plan?.isOutOfOrder) this.isOffTrail = true;
    this.gap();
    const instance =
      plan?.read && id === NO_ID ? plan.read(this, closer) : this.members(stored, shape, plan, closer, id);
    if (this.bytes[this.at] !== closer) throw GIVE_UP;
    this.isOffTrail = isOffTrail;
    this.slot = slot;
    plan?.onInstance?.(instance);
    return instance;
  }

  private members(
    { members }: StructShape,
    shape: StructShape,
    plan: Plan | undefined,
    closer: number,
    id: number,
  ): object {
    const { bytes, stack, top: base } = this;
    const blank = id === NO_ID ? undefined : this.register(id, shape.blank());
    let count = 0;
    for (; bytes[this.at] !== closer; count++) {
      const [name, type] = [members?.[count], plan ? plan.types[count] : MIXED];
      this.label(name);
      const value = type
        ? this.reportedItem(type, closer, name ?? `${count}`, count, plan?.slots[count])
        : this.droppedItem(closer);
      stack[this.top++] = value;
    }
    if (members && members.length !== count) throw GIVE_UP;
    const from = plan ? this.top : base;
    if (plan) for (const source of plan.sources) stack[this.top++] = source < 0 ? 0 : stack[base + source];
    const instance = blank ? shape.fill(blank, stack, from, this.top) : shape.make(stack, from, this.top);
    this.top = base;
    return instance;
  }

  private mapping(type: LpcType, id: number): unknown {
    const { bytes, trail } = this;
    const { key: keyType = MIXED, element = MIXED } = type;
    if (keyType.direct === 0) throw GIVE_UP;
    const width = bytes[this.at] === COLON ? this.statedWidth(type) : 1;
    const mapping = this.register(id, createMapping(width));
    let rows = 0;
    let hasObjectKeys = false;
    const takesInts = (element.direct & INT) !== 0;
    const trailUses = this.declarations?.trailUses;
    for (this.gap(); bytes[this.at] !== CLOSE_SQUARE; rows++) {
      const first = bytes[this.at];
      if (first !== QUOTE && (first === OPEN || first === LESS || keyType.constants || keyType.unboxes))
        this.isOffTrail = true;
      const key = first === QUOTE && keyType.direct & STRING ? this.string() : this.value(keyType, NO_ID);
      const hasValue = bytes[this.at] === COLON;
      let value: unknown;
      if (hasValue) {
        this.at++;
        this.gap();
        value = takesInts ? this.smallInt() : 0;
        if (value === 0) {
          trail?.entry(key);
          value = this.value(element, NO_ID);
          trail?.back();
        }
      }
      if (!hasValue || bytes[this.at] === SEMICOLON) {
        // A path that was reported inside the first value would lack the column of a wide mapping.
        if (rows > 0 || type.key || this.declarations?.trailUses !== trailUses) throw GIVE_UP;
        return this.wideMapping(mapping, key, hasValue ? [value] : []);
      }
      this.separator(CLOSE_SQUARE);
      if (typeof key === "object") hasObjectKeys = true;
      mapping.set(key, value);
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }

  /** Continues reading a mapping whose first row shows that its width is not 1. */
  private wideMapping(empty: Mapping, firstKey: unknown, firstRow: unknown[]): unknown {
    const { bytes } = this;
    const finishRow = (row: unknown[]): unknown[] => {
      while (bytes[this.at] === (row.length === 0 ? COLON : SEMICOLON)) {
        this.at++;
        this.gap();
        row.push(this.value(MIXED, NO_ID));
      }
      this.separator(CLOSE_SQUARE);
      return row;
    };
    this.isOffTrail = true;
    // The width only shows in the first row, which may already have referred to the mapping by its id.
    const mapping = widen(empty, finishRow(firstRow).length).set(firstKey, firstRow);
    let rows = 1;
    for (; bytes[this.at] !== CLOSE_SQUARE; rows++) {
      const key = this.value(MIXED, NO_ID);
      const row = finishRow([]);
      if (row.length !== mapping.width) throw GIVE_UP;
      mapping.set(key, row);
    }
    this.at++;
    return checkKeys(mapping, rows, true);
  }

  private record(element: LpcType, id: number): PlainRecord {
    const { bytes, trail } = this;
    const record = this.register<PlainRecord>(id, {});
    for (this.gap(); bytes[this.at] === QUOTE; this.separator(CLOSE_SQUARE)) {
      const key = this.string();
      if (Object.hasOwn(record, key) || bytes[this.at++] !== COLON) throw GIVE_UP;
      this.gap();
      trail?.entry(key);
      writeProperty(record, key, this.value(element, NO_ID));
      trail?.back();
    }
    this.expect(CLOSE_SQUARE);
    return record;
  }

  /** Reads the width of an empty mapping, such as the `:2` in `([:2])`, if the dialect has that syntax. */
  protected statedWidth(_type: LpcType): number {
    return 1;
  }

  /** Reads input that is exactly one container. Throws GIVE_UP or a Fault if the full parser is needed. */
  readAlone(): unknown {
    const value = this.value(MIXED, NO_ID);
    if (this.at !== this.bytes.length) throw GIVE_UP;
    return value;
  }
}

/** A literal is made several times as fast as a slice. */
function sliceOf(stack: readonly unknown[], start: number, end: number): unknown[] {
  switch (end - start) {
    case 0:
      return [];
    case 1:
      return [stack[start]];
    case 2:
      return [stack[start], stack[start + 1]];
    case 3:
      return [stack[start], stack[start + 1], stack[start + 2]];
    default:
      return stack.slice(start, end);
  }
}

function fitsAgain(value: object, first: LpcType, type: LpcType, scope: Scope): boolean {
  const isInstance = !Array.isArray(value) && !(value instanceof Map);
  const shape = shapeOf(value) ?? (isInstance ? scope.classOf(value, first)?.shape : undefined);
  if (shape) return (type.direct & STRUCT) !== 0 && type.takesStruct(declarationOf(shape));
  if (isInert(value)) return type.direct === ANY_KIND;
  if (isInstance && !isPlainObject(value)) return false;
  const [before, now] = Array.isArray(value)
    ? [first.soleArray, type.soleArray]
    : [first.soleMapping, type.soleMapping];
  return now !== undefined && (now.element ? sameType(before, now) : before?.storageKey === PLAIN);
}
