// JavaScript has one kind of number, and lets any property be set on anything. This makes LPC of what a script left.
import { SavefileError } from "../../issues/error.js";
import { Findings } from "../../issues/findings.js";
import { quote } from "../../issues/quote.js";
import { Trail } from "../../issues/trail.js";
import { matchMembers } from "../../schema/match.js";
import type { Scope } from "../../schema/scope.js";
import { type LpcType, MIXED } from "../../schema/type.js";
import { isInert } from "../../values/inert.js";
import { ARRAY, FLOAT, FOREIGN, kindOf, LITERAL, MAPPING, STRUCT, typeNameOf, withArticle } from "../../values/kind.js";
import { cellsOf, keyIdentity, type Mapping, rowOf, setRow, widen, widthOf } from "../../values/mapping.js";
import { floatValue, intValue } from "../../values/number.js";
import { type StructShape, shapeOf, writeProperty } from "../../values/struct.js";

/** By index, by member, or by a key's identity. A mapping has a row for each. */
type Contents = Map<unknown, unknown>;

const NOTHING: Contents = new Map();
const INDEX = /^\d+$/;

const isFloat = (value: unknown): boolean => kindOf(value) === FLOAT;

function contentsOf(value: object): Contents {
  if (Array.isArray(value)) return new Map(value.entries());
  if (!(value instanceof Map)) return new Map(Object.entries(value));
  return new Map(Array.from(value, ([key, entry]) => [keyIdentity(key), rowOf(value, entry).slice()]));
}

/** `new Map(wide)` has the rows and not the width. A `width` of 1 says that the rows are meant as arrays. */
function inheritWidth(mapping: Mapping & { width?: unknown }, width: number): void {
  if (mapping.width === 1) delete mapping.width;
  else if (width !== 1 && mapping.width === undefined) {
    if ([...mapping.values()].every((row) => Array.isArray(row) && row.length === width)) widen(mapping, width);
  }
}

export class Settler {
  /** The names that the script gave to members. */
  readonly newMembers = new Set<string>();
  private readonly errors = new Findings();
  private readonly trail: Trail;
  private readonly before = new Map<unknown, Contents>();
  /** Floats past 2^53, which cannot be told from ints that have lost digits. */
  private readonly largeFloats = new Set<number>();
  private readonly seen = new Set<object>();

  /** To be made before the script runs. `named` gains the shapes of the classes whose members it changes. */
  constructor(
    values: readonly unknown[],
    private readonly scope: Scope,
    private readonly named: Map<StructShape, StructShape>,
    depthLimit: number,
    private readonly adviceOnNothing: string,
  ) {
    this.trail = new Trail(depthLimit);
    for (const pending = values.slice(); pending.length > 0; ) {
      const value = pending.pop();
      if (Number.isInteger(value) && isFloat(value)) this.largeFloats.add(value as number);
      if (!(isInert(value) || kindOf(value) & (ARRAY | MAPPING | STRUCT)) || this.before.has(value)) continue;
      const container = isInert(value) ? value.parts : (value as object);
      this.before.set(value, contentsOf(container));
      for (const part of value instanceof Map ? cellsOf(value) : Object.values(container)) pending.push(part);
    }
  }

  variable(name: string, value: unknown, was: unknown, type: LpcType): unknown {
    this.trail.start(name);
    return this.value(value, was, type);
  }

  finish(): void {
    if (this.errors.list.length > 0) throw new SavefileError(this.errors.issues);
  }

  private value(value: unknown, was: unknown, type: LpcType): unknown {
    const kind = kindOf(value);
    if (value === undefined || value === null || Number.isNaN(value))
      return this.refuse(
        `is ${value} after the script${value === null ? "; LPC has 0 for that" : this.adviceOnNothing}`,
      );
    if (kind === FOREIGN) return this.refuse(`is ${withArticle(typeNameOf(value))} after the script, which LPC lacks`);
    if (typeof value === "number") return this.number(value, was, type);
    if (typeof value === "bigint") return intValue(value);
    if (!(kind & (ARRAY | MAPPING | STRUCT | LITERAL)) || this.seen.has(value as object)) return value;
    this.seen.add(value as object);
    this.trail.checkDepth();
    const old = this.before.get(value) ?? this.before.get(was) ?? NOTHING;
    if (kind === ARRAY) this.array(value as unknown[], old, type.soleArray?.element ?? MIXED);
    else if (kind === MAPPING) this.mapping(value as Mapping, old, this.before.has(value) ? undefined : was);
    else this.struct(value as object, old, type);
    return value;
  }

  private number(value: number, was: unknown, type: LpcType): unknown {
    if (Object.is(value, was) || !Number.isInteger(value)) return value;
    if (type.wantsFloat || (isFloat(was) && type.accepts & FLOAT)) return floatValue(value);
    // Adding 0 undoes the sign of -0.
    if (Number.isSafeInteger(value) || this.largeFloats.has(value)) return value + 0;
    return this.refuse("is past 2^53 after the script, where a number loses digits; work it out with BigInt");
  }

  private array(array: unknown[], old: Contents, element: LpcType): void {
    const stray = Object.keys(array).find((key) => !INDEX.test(key));
    if (stray !== undefined) this.refuse(`is an array, so the script cannot give it the property ${quote(stray)}`);
    const [earlier, present] = [new Set(old.values()), new Set(array)];
    const floatsOnly = [...earlier].every(isFloat) ? old.get(0) : undefined;
    for (let index = 0; index < array.length; index++) {
      const [value, was] = [array[index], old.get(index)];
      // An int that has moved to the place of a float is still an int.
      const hasMoved = earlier.has(value) && (array.length !== old.size || present.has(was));
      const isInPlace = array.length === old.size && !hasMoved;
      this.trail.index(index);
      array[index] = this.value(value, isInPlace ? was : floatsOnly, element);
      this.trail.back();
      if (value === undefined) return;
    }
  }

  private mapping(mapping: Mapping, old: Contents, replaced: unknown): void {
    if (replaced instanceof Map) inheritWidth(mapping, widthOf(replaced));
    const width = widthOf(mapping);
    const stray = Object.keys(mapping).find((key) => key !== "width" || width === 1);
    if (stray !== undefined) this.refuse(`is a Map, so the script must use .set(${quote(stray)}, …) on it`);
    for (const [key, entry] of mapping) {
      this.trail.key(key);
      this.value(key, key, MIXED);
      this.trail.back();
      const row = rowOf(mapping, entry);
      if (!Array.isArray(row) || row.length !== width) {
        this.refuse(`has the width ${width}, so the script must give each key an array of that length`);
        return;
      }
      const was = old.get(keyIdentity(key));
      for (let column = 0; column < width; column++) {
        this.trail.entry(key, width > 1 ? column : undefined);
        row[column] = this.value(row[column], Array.isArray(was) ? was[column] : undefined, MIXED);
        this.trail.back();
      }
      setRow(mapping, key, row);
    }
  }

  private struct(record: object, old: Contents, type: LpcType): void {
    const shape = shapeOf(record);
    const entries = Object.entries(record);
    const names = entries.map(([name]) => name);
    if (shape && !shape.members && names.some((name, position) => name !== `${position}`))
      this.refuse(
        "has no member names, so the script must go by [0], [1] and so on; its program, or --from, names them",
      );
    const inFile = shape && this.named.get(shape);
    if (inFile) this.named.set(shape.presentShapeOf(record), inFile);
    const struct = shape ? this.scope.resolve(shape, type) : type.soleStruct;
    if (!shape && !struct)
      this.refuse(
        "is a plain object after the script, where no struct is declared; use a Map, or change the old struct",
      );
    const sources = struct
      ? matchMembers(struct, shape && !shape.members ? undefined : names, names.length).sources
      : [];
    const types = new Map(sources.map((position, index) => [position, struct?.members[index]?.type]));
    for (const [position, [name, value]] of entries.entries()) {
      if (!old.has(name)) this.newMembers.add(name);
      this.trail.member(name, position);
      writeProperty(record, name, this.value(value, old.get(name), types.get(position) ?? MIXED));
      this.trail.back();
    }
  }

  private refuse(problem: string): 0 {
    this.errors.add(this.trail, "unsavable", problem);
    return 0;
  }
}
