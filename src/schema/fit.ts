// Does a value fit a type? A save and a restore both ask here, so they cannot disagree.
import type { Issue } from "../issues/error.js";
import { LpcReference } from "../values/inert.js";
import * as Kind from "../values/kind.js";
import { widthOf } from "../values/mapping.js";
import { dereference } from "../values/reference.js";
import { type StructShape, shapeOf } from "../values/struct.js";
import { declarationOf } from "./declared-shape.js";
import type { Host } from "./host.js";
import type { Program } from "./program.js";
import type { StructType } from "./struct-type.js";
import { type LpcType, sameType } from "./type.js";

/** The declarations that one save or restore works under. */
export class Scope {
  private readonly resolved = new Map<StructShape, StructType | undefined>();
  private readonly verdicts = new Map<LpcType, Map<object, boolean>>();

  constructor(
    readonly program: Program<object> | undefined,
    readonly host: Host | undefined,
  ) {}

  /** The struct that a header means today: the program's own of that name, or else one that the host knows. */
  resolve(shape: StructShape): StructType | undefined {
    if (shape.isAnonymous || shape.isClass) return undefined;
    let struct = this.resolved.get(shape);
    if (struct || this.resolved.has(shape)) return struct;
    struct = this.program?.findStruct(shape.name, shape.program) ?? this.host?.findStruct?.(shape.name, shape.program);
    struct ??= this.program ? this.program.findElsewhere?.(shape.name, shape.program) : declarationOf(shape);
    this.resolved.set(shape, struct);
    return struct;
  }

  /** Looks into arrays and mappings, but not into structs: their members answer to their own declaration. */
  fits(value: unknown, type: LpcType): boolean {
    if (value instanceof LpcReference) return this.fits(dereference(value), type);
    const kind = Kind.kindOf(value);
    if (kind & (Kind.LITERAL | Kind.FOREIGN) && this.host?.isObject?.(value)) return (type.accepts & Kind.OBJECT) !== 0;
    if (kind === Kind.LITERAL) return soleStruct(type) !== undefined;
    if (!(type.accepts & kind)) return false;
    if (kind === Kind.STRUCT) return this.takesStruct(type, shapeOf(value as object) as StructShape);
    if (kind !== Kind.ARRAY && kind !== Kind.MAPPING) return true;
    return type.alternatives.some((choice) => choice.accepts & kind && this.contentsFit(value as object, choice));
  }

  takesStruct(type: LpcType, shape: StructShape, struct = this.resolve(shape)): boolean {
    if (type.struct === struct && struct) return true;
    if (!(type.accepts & Kind.STRUCT)) return false;
    if (shape.isClass) return true;
    return type.alternatives.some((choice) => {
      return choice.struct ? struct?.isA(choice.struct) : choice.accepts & Kind.STRUCT;
    });
  }

  /** The choice of the type that an array or a mapping is held to, or undefined if there is none. */
  choose(container: object, kind: number, type: LpcType): LpcType | undefined {
    if (type.kind !== "union") {
      return type.accepts & kind && (kind === Kind.ARRAY || hasFittingWidth(container, type)) ? type : undefined;
    }
    const choices = type.alternatives.filter((choice) => this.choose(container, kind, choice));
    if (choices.length <= 1) return choices[0];
    const fitting = choices.find((choice) => this.contentsFit(container, choice));
    return fitting ?? choices.find((choice) => choice.transforms || wantsFloats(choice));
  }

  private contentsFit(container: object, type: LpcType): boolean {
    const { key, element } = type;
    if (!element) return true;
    const verdicts = this.verdicts.get(type) ?? new Map<object, boolean>();
    this.verdicts.set(type, verdicts);
    let verdict = verdicts.get(container);
    verdict ??= Array.isArray(container)
      ? container.every((value) => this.fits(value, element))
      : hasFittingWidth(container, type) &&
        [...(container as Map<unknown, unknown>)].every(
          ([k, v]) => this.fits(k, key as LpcType) && this.fits(v, element),
        );
    verdicts.set(container, verdict);
    return verdict;
  }
}

function hasFittingWidth(mapping: object, type: LpcType): boolean {
  return !type.key || widthOf(mapping as Map<unknown, unknown>) === 1;
}

function wantsFloats(type: LpcType): boolean {
  return type.element ? wantsFloats(type.element) : type.wantsFloat;
}

/** The struct that a value with no type of its own, a plain object or a FluffOS class, stands for in this slot. */
export function soleStruct(type: LpcType): StructType | undefined {
  const structs = type.alternatives.filter((choice) => choice.struct);
  return structs.length === 1 ? structs[0]?.struct : undefined;
}

/** The float that equals an int, if there is one. */
export function exactFloat(int: unknown): number | undefined {
  if (typeof int !== "bigint") return Number(int ?? 0);
  return BigInt(Number(int)) === int ? Number(int) : undefined;
}

export function includesType(types: readonly LpcType[], type: LpcType): boolean {
  return types.some((known) => sameType(known, type));
}

/** In JavaScript `[1]` passes for ints and for floats, but in a file one array is only one of the two. */
export function typeBarringFloats(types: readonly LpcType[]): LpcType | undefined {
  if (!types.some((type) => type.element?.wantsFloat)) return undefined;
  return types.find((type) => type.element && !(type.element.accepts & Kind.FLOAT));
}

export function holdsNumbers(container: object): boolean {
  const values = Array.from((container as unknown[] | Map<unknown, unknown>).values());
  return values.some((value) => Kind.kindOf(value) & (Kind.INT | Kind.BIG_INT | Kind.FLOAT) && Number(value) !== 0);
}

export type Problem = [problem: string, details: Partial<Issue>];

export function mismatch(value: unknown, type: LpcType): Problem {
  const kind = Kind.kindOf(value);
  let declared = `${type}`;
  if (kind === Kind.ZERO) declared += ", with 0 ruled out";
  else if (kind === Kind.BIG_INT && type.accepts & Kind.INT) declared = "t.int; t.int64 takes ints past 2^53";
  else if (kind === Kind.BIG_INT && type.wantsFloat) declared += ", and no float equals it";
  else if (kind === Kind.MAPPING && type.key) declared += " with one value per key";
  const details = { expected: `${type}`, found: Kind.typeNameOf(value) };
  return [`holds ${Kind.describeValue(value)}, but is declared ${declared}`, details];
}

export function floatConflict(barring: LpcType): Problem {
  const problem = `is shared between a slot of floats and one declared ${barring}, and cannot be both`;
  return [problem, { expected: `${barring}`, found: "float*" }];
}

export function unknownStruct(shape: StructShape, type: LpcType, scope: Scope): Problem {
  const found = Kind.typeNameOf(shape.blank());
  const declarer = scope.program ? `${scope.program.name} does not declare` : "no program was given to declare";
  return [`holds a ${found}, which ${declarer}`, { expected: `${type}`, found }];
}
