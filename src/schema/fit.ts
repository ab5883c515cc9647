// Does a value fit a type? A save and a restore both ask here, so they cannot disagree.
import type { Issue } from "../issues/error.js";
import { LpcNil, LpcReference } from "../values/inert.js";
import * as Kind from "../values/kind.js";
import { type Mapping, widthOf } from "../values/mapping.js";
import { LpcFloat } from "../values/number.js";
import { isFromOtherCopy, OTHER_COPY } from "../values/realm.js";
import { Range } from "../values/reference.js";
import { type StructShape, shapeOf } from "../values/struct.js";
import type { Scope } from "./scope.js";
import type { LpcType } from "./type.js";

export type Collection = unknown[] | Mapping;

/**
 * "exactly": as it stands. "leniently": also once its ints have become floats, or an upgrade has run.
 * "unboxed": as a save would see it, were its whole floats plain numbers.
 */
type Manner = "exactly" | "leniently" | "unboxed";

/** It looks into arrays and mappings, but not into structs: their members answer to their own declaration. */
export class Fit {
  /** For a collection under a type: how many of its first n cells do not fit, for each n. */
  private readonly misfits = new Map<LpcType, Map<object, Uint32Array>>();

  constructor(
    private readonly manner: Manner,
    private readonly scope: Scope,
  ) {}

  fits(value: unknown, type: LpcType): boolean {
    const { conversion, upgrades, role } = type.spec;
    if (conversion && role === "host")
      return this.scope.calls.tries(() => this.fits(this.scope.calls.save(value, type), conversion.stored));
    if (value instanceof LpcNil && type.kind !== "mixed") return this.fits(0, type);
    if (value instanceof LpcReference) return this.fits(this.scope.calls.references.locate(value), type);
    if (
      this.manner === "leniently" &&
      (upgrades?.some(({ from }) => this.fits(value, from)) || isWidened(value, type))
    ) {
      return true;
    }
    if (this.manner === "leniently" && conversion) return this.fits(value, conversion.stored);
    if (value instanceof Range) {
      if (!Array.isArray(value.whole)) return (type.accepts & (value.isText ? Kind.STRING : Kind.BYTES)) !== 0;
      const { whole, from, end } = value;
      return choicesFor(whole, type).some((choice) => this.holds(whole, choice, from, end));
    }
    const kind = Kind.kindOf(this.manner === "unboxed" && value instanceof LpcFloat ? value.value : value);
    if (kind & (Kind.LITERAL | Kind.FOREIGN)) return this.foreignFits(value, kind, type);
    if (kind === Kind.STRUCT) return this.takesStruct(type, shapeOf(value as object) as StructShape);
    if (kind !== Kind.ARRAY && kind !== Kind.MAPPING) return (type.accepts & kind) !== 0;
    return choicesFor(value as Collection, type).some((choice) => this.holds(value as Collection, choice));
  }

  takesStruct(type: LpcType, shape: StructShape): boolean {
    return (type.accepts & Kind.STRUCT) !== 0 && (shape.isClass || type.takesStruct(this.scope.resolve(shape, type)));
  }

  /** Whether the contents fit one choice of a type. */
  holds(collection: Collection, choice: LpcType, from = 0, end?: number): boolean {
    const { key, element } = choice;
    if (!element) return true;
    const known = this.misfits.get(choice) ?? new Map<object, Uint32Array>();
    this.misfits.set(choice, known);
    let counts = known.get(collection);
    if (!counts) {
      counts = new Uint32Array(1 + (Array.isArray(collection) ? collection.length : collection.size));
      let at = 0;
      for (const [index, value] of collection.entries()) {
        const fits = (!key || this.fits(index, key)) && this.fits(value, element);
        counts[at + 1] = (counts[at++] as number) + Number(!fits);
      }
      known.set(collection, counts);
    }
    return counts[end ?? counts.length - 1] === counts[from];
  }

  private foreignFits(value: unknown, kind: number, type: LpcType): boolean {
    if (this.scope.isObject(value)) return (type.accepts & Kind.OBJECT) !== 0;
    if (kind === Kind.LITERAL && type.soleStruct) return type.soleStruct.strayName(value as object) === undefined;
    return type.spec.role === "host" && (type.accepts & Kind.HOST_KINDS) !== 0 && Object(value) === value;
  }
}

/** The choices of a type that take a collection of this kind and width. */
export function choicesFor(collection: Collection, type: LpcType): readonly LpcType[] {
  const kind = Array.isArray(collection) ? Kind.ARRAY : Kind.MAPPING;
  if (type.kind !== "union" && type.accepts & kind && !type.key) return type.alternatives;
  return type.alternatives.filter(
    ({ accepts, key }) => accepts & kind && (!key || widthOf(collection as Mapping) === 1),
  );
}

function isWidened(value: unknown, type: LpcType): boolean {
  return type.wantsFloat && floatFor(value) !== undefined;
}

/** The float that equals an int other than 0, if there is one. */
export function floatFor(int: unknown): number | undefined {
  if (!(Kind.kindOf(int) & (Kind.INT | Kind.BIG_INT))) return undefined;
  return typeof int !== "bigint" || BigInt(Number(int)) === int ? Number(int) : undefined;
}

export type Problem = [problem: string, details: Partial<Issue>];

export function mismatch(value: unknown, type: LpcType): Problem {
  const kind = Kind.kindOf(value);
  const details = { expected: `${type}`, found: Kind.typeNameOf(value) };
  if (kind === Kind.FOREIGN && isFromOtherCopy(value)) return [`holds a value that ${OTHER_COPY}`, details];
  let declared = `${type}`;
  if (kind === Kind.ZERO) declared += ", with 0 ruled out";
  else if (kind === Kind.BIG_INT && type.accepts & Kind.INT) declared = "t.int; t.int64 takes ints past 2^53";
  else if (kind === Kind.BIG_INT && type.wantsFloat) declared += ", and no float equals it";
  else if (kind === Kind.MAPPING && type.key) declared += " with one value per key";
  return [`holds ${Kind.describeValue(value)}, but is declared ${declared}`, details];
}

export function unknownStruct(shape: StructShape, type: LpcType, scope: Scope): Problem {
  const declarer = scope.program ? `${scope.program.name} does not declare` : "no program was given to declare";
  return [`holds a ${shape.typeName}, which ${declarer}`, { expected: `${type}`, found: shape.typeName }];
}
