// Writes the driver form in one pass. With a scope, the writer takes host values, checks each against its declared
// type, and gives up on any doubtful one. Without a scope, it takes stored values that the dialect can hold.

import { type Limits, tooDeep } from "../issues/limits.js";
import { objectionTo } from "../schema/checks.js";
import { DeclaredShape } from "../schema/declared-shape.js";
import type { Scope } from "../schema/scope.js";
import { type LpcType, MIXED } from "../schema/type.js";
import * as Code from "../text/spelling/ascii.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import { KeptFloats } from "../text/spelling/kept-floats.js";
import { Output } from "../text/spelling/output.js";
import { keptOf } from "../values/kept.js";
import * as Kind from "../values/kind.js";
import { type Mapping, widthOf } from "../values/mapping.js";
import { isPlainObject } from "../values/realm.js";
import type { PlainRecord } from "../values/record.js";
import { type StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct, Named } from "../values/value.js";
import type { WriteTarget } from "./driver-form.js";
import type { WriteObserver } from "./judge.js";

const { CLOSE, CLOSE_CURLY, CLOSE_SQUARE, COLON, COMMA, LF, OPEN, OPEN_CURLY, OPEN_SQUARE, SEMICOLON, SPACE } = Code;
const { BIG_INT, FLOAT, INT, MAPPING, STRING, ZERO, kindOf, scalarKind } = Kind;

export interface TypedLine extends Named {
  type?: LpcType;
  /** Whether the value, although not 0, is what a restore gives a variable that has no line. */
  isCleared?: boolean;
}

/** Chooses the lines to write, once their converters have run. */
export type Selection = (lines: readonly TypedLine[]) => readonly TypedLine[];

export abstract class Writer {
  protected readonly out: Output;
  protected depthLeft: number;
  protected readonly keptFloats: KeptFloats | undefined;
  protected readonly sharesEmptyArrays: boolean = false;

  constructor(
    protected readonly target: WriteTarget,
    private readonly limits: Required<Limits>,
    protected readonly scope?: Scope,
    protected readonly observer?: WriteObserver,
  ) {
    this.out = new Output(limits.size);
    this.depthLeft = limits.depth;
    this.keptFloats = target.halves && target.floatSpellings && new KeptFloats(target.floatSpellings, target.halves);
  }

  protected abstract string(text: string): void;
  protected abstract float(value: number): void;
  /** Writes a reference and returns true, if the container has been written before. */
  protected abstract isRepeat(container: object, type: LpcType, shape?: StructShape): boolean;
  /** Writes the opening of a struct, and returns the character that closes it before the `)`. */
  protected abstract openStruct(shape: StructShape, type: LpcType): number;
  /** Writes bytes or an inert value. */
  protected abstract other(value: object): void;

  /**
   * Makes the writer give up on anything that `narrow` would warn about. A writer that cannot tell gives up at once.
   */
  protected watchForLosses(): void {
    throw GIVE_UP;
  }

  /** The bytes are valid only during the call to `use`. A writer can be used only once. */
  write<T>(lines: readonly TypedLine[], use: (bytes: Uint8Array) => T, select?: Selection, isWatched = false): T {
    const { out, target } = this;
    try {
      if (isWatched) this.watchForLosses();
      if (target.header !== undefined) out.text(`${target.header}\n`, target.codec);
      const converted = lines.map((line) => this.converted(line));
      for (const { name, value, type = MIXED } of select?.(converted) ?? converted) this.line(name, value, type);
      this.finish();
      return use(out.bytes);
    } finally {
      this.release();
    }
  }

  protected line(name: string, value: unknown, type: LpcType): void {
    this.name(name);
    this.value(value, type);
    this.out.byte(LF);
  }

  /** Writes a variable's name. A single value has the name "", and nothing is written for that. */
  protected name(name: string): void {
    if (name === "") return;
    this.observer?.line(name);
    this.out.text(name, this.target.codec);
    this.out.byte(SPACE);
  }

  /** Writes the opening of an array or a mapping. */
  protected open(bracket: number, _count: number): void {
    this.out.pair(OPEN, bracket);
  }

  protected finish(): void {}

  protected release(): void {
    this.out.release();
  }

  protected value(value: unknown, type: LpcType): void {
    if (type.direct === 0) this.indirect(value, type);
    else if (typeof value === "number") {
      const kind = scalarKind(value);
      if (type.passes & kind && kind !== FLOAT) this.out.int(value);
      else if (type.direct & kind || (kind === INT && type.wantsFloat)) this.float(value);
      else throw GIVE_UP;
    } else if (typeof value === "string" && type.direct & STRING) this.string(value);
    else if (Array.isArray(value)) this.array(value, type.soleArray);
    else {
      const declared = typeof value === "object" && value !== null ? type.struct?.shape : undefined;
      if (declared?.accessors?.isPlain(value as object))
        this.struct(value as LpcStruct, declared, type, declared.types);
      else if (value instanceof Map) this.mapping(value, type.soleMapping);
      else if (typeof value !== "object" || value === null) this.indirect(value, type);
      else if (type.soleMapping?.isRecord && !type.soleStruct && isPlainObject(value))
        this.record(value as PlainRecord, type.soleMapping);
      else this.rarerValue(value, type);
    }
  }

  /** Writes a constant, an enum's word, a `bigint`, or a value whose slot has a converter or a check. */
  private indirect(value: unknown, type: LpcType): void {
    const token = type.constants?.tokenOf(value);
    const { conversion, isJson, checks } = type.spec;
    if (checks) {
      this.value(value, type.unchecked);
      // The value is written first, so that a check only sees a value that fits its type.
      if (objectionTo(value, type) !== undefined) throw GIVE_UP;
    } else if (token === 0) this.out.int(0);
    else if (token) this.other(token);
    else if (conversion && value !== undefined) this.value(this.convert(value, type), conversion.stored);
    else if (typeof value === "string" && type.words?.has(value)) this.string(value);
    else if (typeof value === "bigint" && type.direct & kindOf(value) & BIG_INT && !isJson)
      this.out.text(String(value));
    else throw GIVE_UP;
  }

  private rarerValue(value: object, type: LpcType): void {
    const shape = shapeOf(value) ?? this.scope?.classOf(value, type)?.shape;
    const kind = shape ? Kind.STRUCT : kindOf(value);
    if (kind === Kind.LITERAL) this.literal(value as LpcStruct, type);
    else if (!(type.direct & kind)) throw GIVE_UP;
    else if (shape) {
      const types = this.scope && this.memberTypes(value, shape, type);
      this.struct(value as LpcStruct, shape, type, types);
    } else if (kind === MAPPING) this.mapping(value as Mapping, type.soleMapping);
    else if (kind === FLOAT) this.float(Number(value));
    else if (this.scope) throw GIVE_UP;
    else this.other(value);
  }

  /** Runs a converter only if it stores a string or a number, since those cannot be shared. */
  private convert(value: unknown, type: LpcType): unknown {
    if (type.accepts >= Kind.ARRAY || type.spec.conversion?.stored.constants) throw GIVE_UP;
    const saved = this.scope?.calls.save(value, type);
    if (saved === 0 && (!(type.accepts & Kind.ZERO) || type.constants?.hasZero)) throw GIVE_UP;
    return saved;
  }

  /** Returns the line with its converter applied, so that a selection can see whether the stored value is 0. */
  private converted(line: TypedLine): TypedLine {
    const { name, value, type = MIXED } = line;
    if (type.spec.checks) {
      const unchecked = this.converted({ name, value, type: type.unchecked });
      // A line that is not 0 is always written, and is checked then.
      if (unchecked.value !== 0) return line;
      if (!(unchecked.type ?? MIXED).takesScalar(0, ZERO) || objectionTo(value, type) !== undefined) throw GIVE_UP;
      return unchecked;
    }
    const token = type.constants?.tokenOf(value);
    if (token !== undefined) return token === 0 ? { name, value: 0 } : line;
    const stored = type.spec.conversion?.stored;
    return stored ? this.converted({ name, value: this.convert(value, type), type: stored }) : line;
  }

  /** Writes a plain object as its slot's struct, but only if it has exactly that struct's members. */
  private literal(literal: LpcStruct, type: LpcType): void {
    const shape = type.struct?.shape;
    const keys = Object.keys(literal);
    const isWhole = keys.length === shape?.types.length && keys.every((key) => shape.declaration.hasMember(key));
    if (!isWhole || keptOf(literal) || this.scope?.isObject(literal)) throw GIVE_UP;
    this.struct(literal, shape, type, shape.types);
  }

  protected enter(): void {
    if (--this.depthLeft >= 0) return;
    if (this.scope) throw GIVE_UP;
    tooDeep(this.limits.depth);
  }

  protected array(array: readonly unknown[], type: LpcType | undefined): void {
    if (!type) throw GIVE_UP;
    if ((array.length > 0 || this.sharesEmptyArrays) && this.isRepeat(array, type)) return;
    this.open(OPEN_CURLY, array.length);
    this.enter();
    for (let index = 0; index < array.length; index++) this.item(array[index], type.element ?? MIXED);
    this.depthLeft++;
    this.out.pair(CLOSE_CURLY, CLOSE);
    this.observer?.array?.(array.length);
  }

  /** Writes an element and its comma. The commonest case comes first, so that V8 can inline it. */
  item(value: unknown, type: LpcType): void {
    if (typeof value === "number" && (value | 0) === value && type.passes & (value === 0 ? ZERO : INT))
      this.out.int(value);
    else this.value(value, type);
    this.out.byte(COMMA);
  }

  private struct(struct: LpcStruct, shape: StructShape, type: LpcType, types: readonly LpcType[] | undefined): void {
    // A plain object takes its type from its slot. An instance has one type in every slot, if its class is declared
    // once.
    const { hostClass } = shape as DeclaredShape;
    const isInstance = hostClass && !isPlainObject(struct);
    if (isInstance && this.scope?.program?.declaresClassTwice) throw GIVE_UP;
    // An object that only the option `is` recognises may count as a different class in another slot.
    if (isInstance && hostClass.is && Object.getPrototypeOf(struct) !== hostClass.prototype) throw GIVE_UP;
    if (this.isRepeat(struct, isInstance ? MIXED : type, shape)) return;
    const closer = this.openStruct(shape, type);
    const accessors = types && (shape as DeclaredShape).accessors;
    this.enter();
    if (accessors) accessors.feed(struct, types, this);
    else {
      const values = shape.valuesOf(struct);
      for (let index = 0; index < values.length; index++) this.item(values[index], types?.[index] ?? MIXED);
    }
    this.depthLeft++;
    this.out.pair(closer, CLOSE);
  }

  private memberTypes(instance: object, shape: StructShape, type: LpcType): readonly LpcType[] {
    if (!(shape instanceof DeclaredShape) || keptOf(instance)) throw GIVE_UP;
    const { declaration: struct, types } = shape;
    if (shape !== struct.shape) throw GIVE_UP;
    if (struct === type.struct) return types;
    const program = this.scope?.program;
    const isToday = !program || program.findStruct(struct.name, struct.program) === struct;
    if (!isToday || !type.takesStruct(struct)) throw GIVE_UP;
    return types;
  }

  private mapping(mapping: Mapping, type: LpcType | undefined): void {
    const { out, scope } = this;
    const width = widthOf(mapping);
    if (!type || type.isRecord || (scope && width !== 1) || type.key?.direct === 0) throw GIVE_UP;
    if (this.isRepeat(mapping, type)) return;
    const { key: keyType = MIXED, element = MIXED } = type;
    this.enter();
    this.open(OPEN_SQUARE, mapping.size);
    if (mapping.size === 0 && width !== 1) out.text(`:${width}`);
    for (const [key, entry] of mapping) {
      // Only strings and safe integers are written here, since other keys may turn out to be equal once stored.
      if (typeof key === "string" && keyType.direct & STRING) this.string(key);
      else if (scope && !Number.isSafeInteger(key)) throw GIVE_UP;
      else this.value(key, keyType);
      if (width === 1) {
        out.byte(COLON);
        this.item(entry, element);
      } else this.row(entry as unknown[], width, element);
    }
    out.pair(CLOSE_SQUARE, CLOSE);
    this.observer?.mapping?.(mapping.size);
    this.depthLeft++;
  }

  private record(record: PlainRecord, type: LpcType): void {
    if (this.scope?.isObject(record)) throw GIVE_UP;
    if (this.isRepeat(record, type)) return;
    const keys = Object.keys(record);
    this.enter();
    this.open(OPEN_SQUARE, keys.length);
    for (const key of keys) {
      this.string(key);
      this.out.byte(COLON);
      this.item(record[key], type.element as LpcType);
    }
    this.out.pair(CLOSE_SQUARE, CLOSE);
    this.observer?.mapping?.(keys.length);
    this.depthLeft++;
  }

  private row(row: readonly unknown[], width: number, type: LpcType): void {
    for (let column = 0; column < width; column++) {
      this.out.byte(column === 0 ? COLON : SEMICOLON);
      this.value(row[column], type);
    }
    this.out.byte(COMMA);
  }
}
