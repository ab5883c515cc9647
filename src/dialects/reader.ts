// Reads bytes exactly as a driver writes them, in one pass. Given a scope it tests each value against its declared
// type, and builds host values. Without one every type is `mixed`, and it builds stored values.

import type { Trail } from "../issues/trail.js";
import type { DeclaredShape } from "../schema/declared-shape.js";
import type { VariableIndex } from "../schema/program.js";
import type { Scope } from "../schema/scope.js";
import { type LpcType, MIXED } from "../schema/type.js";
import type { SourceBytes } from "../text/source/source.js";
import * as Code from "../text/spelling/ascii.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import { checkKeys, Scanner } from "../text/spelling/scanner.js";
import * as Kind from "../values/kind.js";
import { createMapping, type Mapping } from "../values/mapping.js";
import { floatValue } from "../values/number.js";
import type { PlainRecord } from "../values/record.js";
import { type StructShape, writeProperty } from "../values/struct.js";
import type { LpcValue, SavedVariable } from "../values/value.js";

const { CLOSE, CLOSE_CURLY, CLOSE_SQUARE, COLON, COMMA, LF, MINUS, OPEN, OPEN_CURLY, OPEN_SQUARE, QUOTE, SPACE } = Code;
const { BIG_INT, FLOAT, INT, STRING, ZERO } = Kind;

/** The id of a value that has none. Real ones count from 1. */
export const NO_ID = 0;

/** What a typed read works under. `converter` runs the pure converters, and its trail must follow the read. */
export interface Declarations {
  scope: Scope;
  converter?: { trail: Trail; variable(slot: string, value: unknown, type: LpcType): unknown };
}

export abstract class Reader extends Scanner {
  /** The values that have an id. */
  readonly shared: unknown[] = [undefined];
  protected depthLeft: number;
  /** Of the container that comes next, up to its first element. */
  protected openerLength = 2;
  /** The elements of the containers that are open, so that reading one allocates nothing but the container. */
  private readonly stack: unknown[] = [undefined];
  private top = 0;
  protected readonly scope: Scope | undefined;
  protected readonly trail: Trail | undefined;
  /** The nearest declaration, if there is a trail. */
  private slot = "";

  constructor(
    protected readonly source: SourceBytes,
    private readonly declarations?: Declarations,
  ) {
    super(source);
    this.scope = declarations?.scope;
    this.trail = declarations?.converter?.trail;
    this.depthLeft = source.limits.depth;
  }

  /** What follows `(` and `opener`, up to the closing `)`. */
  protected abstract otherContainer(opener: number | undefined, type: LpcType, id: number): unknown;
  protected abstract otherValue(code: number | undefined, type: LpcType, id: number): unknown;

  /** Throws GIVE_UP, or a Fault. */
  read(isSingle: boolean, declared?: VariableIndex): SavedVariable[] {
    const variables: SavedVariable[] = [];
    if (this.at > 0) this.expect(LF);
    do {
      const name = isSingle ? "" : this.name();
      if (!isSingle) this.expect(SPACE);
      this.trail?.start(name);
      this.slot = name;
      const value = isSingle ? this.value(MIXED, NO_ID) : this.variable(declared ? typeOf(name, declared) : MIXED);
      // `save_variable` ends a value with no line break. Only a closed container cannot have been cut off.
      const isWhole = isSingle && this.at === this.bytes.length && this.bytes.at(-1) === Code.CLOSE;
      if (!isWhole) this.expect(LF);
      variables.push({ name, value: value as LpcValue });
    } while (this.at < this.bytes.length && !isSingle);
    if (this.at < this.bytes.length) throw GIVE_UP;
    return variables;
  }

  protected variable(type: LpcType): unknown {
    return this.value(type, NO_ID);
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

  /** A word of an enum, a constant, or what a pure converter takes. */
  private indirect(type: LpcType): unknown {
    const [{ conversion }, converter] = [type.spec, this.declarations?.converter];
    const code = this.bytes[this.at];
    if (type.spec.checks) throw GIVE_UP;
    if (code === Code.HASH && type.constants) return this.otherValue(code, type, NO_ID);
    if (conversion) {
      if (!converter || !conversion.isPure || conversion.stored.direct === 0) throw GIVE_UP;
      return converter.variable(this.slot, this.value(conversion.stored, NO_ID), type);
    }
    const word = code === QUOTE ? this.string() : undefined;
    if (word !== undefined && type.words?.has(word)) return word;
    if (code === Code.DIGIT_0 && type.constants?.hasZero && this.number() === 0 && !this.wasFloat)
      return type.constants.zero;
    throw GIVE_UP;
  }

  protected container(type: LpcType, id: number): unknown {
    const opener = this.bytes[this.at + 1];
    this.at += this.openerLength;
    if (--this.depthLeft < 0) throw GIVE_UP;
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

  /** `into` is an array that its elements may already refer to. */
  protected list(type: LpcType, closer: number, into?: unknown[]): unknown[] {
    const { bytes, stack, trail, top: base } = this;
    while (bytes[this.at] !== closer) {
      trail?.index(this.top - base);
      const value = this.value(type, NO_ID);
      trail?.back();
      stack[this.top++] = value;
      if (bytes[this.at++] !== COMMA) throw GIVE_UP;
    }
    this.at++;
    const end = this.top;
    this.top = base;
    for (let at = base; into && at < end; at++) into.push(stack[at]);
    return into ?? sliceOf(stack, base, end);
  }

  /** `types` are those of a declared struct's members. */
  protected struct(shape: StructShape, types: readonly LpcType[] | undefined, closer: number, id: number): unknown {
    const blank = id === NO_ID ? undefined : this.register(id, shape.blank());
    const { bytes, stack, trail, slot, top: base } = this;
    for (let index = 0; bytes[this.at] !== closer; index++) {
      trail?.member(shape.members?.[index] ?? `${index}`, index);
      if (trail && types) this.slot = (shape as DeclaredShape).slots[index] ?? slot;
      const value = this.value(types?.[index] ?? MIXED, NO_ID);
      trail?.back();
      stack[this.top++] = value;
      if (bytes[this.at++] !== COMMA) throw GIVE_UP;
    }
    this.at++;
    this.slot = slot;
    const end = this.top;
    if (shape.members !== undefined && shape.members.length !== end - base) throw GIVE_UP;
    this.top = base;
    return blank ? shape.fill(blank, stack, base, end) : shape.make(stack, base, end);
  }

  private mapping(type: LpcType, id: number): unknown {
    const { bytes, trail } = this;
    const { key: keyType = MIXED, element = MIXED } = type;
    if (keyType.direct === 0) throw GIVE_UP;
    const width = bytes[this.at] === COLON ? this.statedWidth(type) : 1;
    const mapping = this.register(id, createMapping(width));
    let rows = 0;
    let hasObjectKeys = false;
    for (; bytes[this.at] !== CLOSE_SQUARE; rows++) {
      // The path of what a key holds is not known before the key is.
      if (trail && (bytes[this.at] === OPEN || bytes[this.at] === Code.LESS)) throw GIVE_UP;
      const key = bytes[this.at] === QUOTE && keyType.direct & STRING ? this.string() : this.value(keyType, NO_ID);
      const hasValue = bytes[this.at] === COLON;
      let value: unknown;
      if (hasValue) {
        this.at++;
        trail?.entry(key);
        value = this.value(element, NO_ID);
        trail?.back();
      }
      if (!hasValue || bytes[this.at] !== COMMA) {
        if (rows > 0 || type.key || trail) throw GIVE_UP;
        return this.wideMapping(mapping, key, hasValue ? [value] : []);
      }
      this.at++;
      if (typeof key === "object") hasObjectKeys = true;
      mapping.set(key, value);
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }

  private record(element: LpcType, id: number): PlainRecord {
    const { bytes, trail } = this;
    const record = this.register<PlainRecord>(id, {});
    while (bytes[this.at] === QUOTE) {
      const key = this.string();
      if (Object.hasOwn(record, key) || bytes[this.at++] !== COLON) throw GIVE_UP;
      trail?.entry(key);
      writeProperty(record, key, this.value(element, NO_ID));
      trail?.back();
      if (bytes[this.at++] !== COMMA) throw GIVE_UP;
    }
    this.expect(CLOSE_SQUARE);
    return record;
  }

  /** Reads the `:2` of an empty mapping, in a dialect that has such a thing. */
  protected statedWidth(_type: LpcType): number {
    return 1;
  }

  /** Carries on in a mapping whose first row turned out not to have one value. */
  protected wideMapping(_mapping: Mapping, _firstKey: unknown, _firstRow: unknown[]): unknown {
    throw GIVE_UP;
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

/** Which of several namesakes a line goes to, and what becomes of an unknown one, is for the general walk to say. */
function typeOf(name: string, { byName }: VariableIndex): LpcType {
  const variables = byName.get(name);
  if (variables?.length !== 1 || variables[0]?.name !== name) throw GIVE_UP;
  return variables[0].type;
}
