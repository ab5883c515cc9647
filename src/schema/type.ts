import { fail } from "../issues/error.js";
import * as Kind from "../values/kind.js";
import type { StructType } from "./struct-type.js";
import { wayOf } from "./way.js";

const KINDS = {
  int: Kind.INT | Kind.BIG_INT,
  float: Kind.FLOAT,
  string: Kind.STRING,
  bytes: Kind.BYTES,
  array: Kind.ARRAY,
  mapping: Kind.MAPPING,
  struct: Kind.STRUCT,
  closure: Kind.CLOSURE,
  symbol: Kind.SYMBOL,
  quoted_array: Kind.QUOTED_ARRAY,
  object: Kind.OBJECT,
  lwobject: Kind.LWOBJECT,
  coroutine: Kind.OBJECT,
  lpctype: Kind.LPCTYPE,
  mixed: Kind.ANY_KIND,
  union: 0,
};

export type TypeKind = keyof typeof KINDS;

export interface Conversion {
  stored: LpcType;
  restore(stored: unknown, blank?: unknown): unknown;
  save(value: unknown): unknown;
  /** Makes the host value before its contents are known, for `restore` to fill. It can then be part of a cycle. */
  blank?(): unknown;
  /** One of our own, of a value that is no container. A one-pass read may run it, since running it again does no harm. */
  isPure?: boolean;
}

export interface Upgrade {
  from: LpcType;
  apply(old: unknown): unknown;
}

export interface TypeSpec {
  kind: TypeKind;
  element?: LpcType;
  key?: LpcType;
  struct?: StructType;
  alternatives?: readonly LpcType[];
  /** Kinds of value that the type would take, were they not ruled out. */
  excluded?: number;
  conversion?: Conversion;
  upgrades?: readonly Upgrade[];
  makeDefault?: () => unknown;
  formerNames?: readonly string[];
  required?: boolean;
  nosave?: boolean;
  /** From `// @holds`: the classes that stand in the untyped parts of this slot. */
  holds?: readonly string[];
  /** A whole float stays boxed, even where `float` is declared. */
  staysBoxed?: boolean;
  /** "host": the value is a host value already. "undeclared": it was kept, and no declaration answers for it. */
  role?: "host" | "undeclared";
}

type Variant = "asHost" | "asStored" | "boxed";

/** A declared type. `String(type)` spells it in LPC. */
export class LpcType {
  readonly kind: TypeKind;
  /** The type of an array's elements, or of a typed mapping's values. */
  readonly element: LpcType | undefined;
  /** The type of a typed mapping's keys. */
  readonly key: LpcType | undefined;
  /** Undefined for `struct mixed`. */
  readonly struct: StructType | undefined;
  /** The choices of a union. Any other type is its own only choice. */
  readonly alternatives: readonly LpcType[];

  /** @internal */
  readonly spec: TypeSpec;
  /** The kinds of value that it takes. @internal */
  readonly accepts: number;
  /** The kinds that it takes with no converter in between. @internal */
  readonly direct: number;
  /** The strings and numbers that need no work at all, in a save or a restore. @internal */
  readonly passes: number;
  /** Whether an int here stands for a float. @internal */
  readonly wantsFloat: boolean;
  /** Whether a whole float here is a plain number. @internal */
  readonly unboxes: boolean;
  /** @internal */
  readonly way: string;
  /** @internal */
  readonly upgradingWay: string;
  /** Its only choice that takes an array, and likewise a mapping, unless a converter comes first. @internal */
  readonly soleArray: LpcType | undefined;
  /** @internal */
  readonly soleMapping: LpcType | undefined;
  /** The struct that a value with no type of its own, a plain object or a class, stands for here. @internal */
  readonly soleStruct: StructType | undefined;
  #variants: Partial<Record<Variant, LpcType>> | undefined;

  /** @internal */
  constructor(spec: TypeSpec) {
    const { kind, alternatives, conversion } = spec;
    this.kind = kind;
    this.element = spec.element;
    this.key = spec.key;
    this.struct = spec.struct;
    this.alternatives = alternatives ?? [this];
    this.spec = spec;
    const kinds = alternatives?.reduce((mask, choice) => mask | choice.accepts, 0) ?? KINDS[kind] | Kind.ZERO;
    this.accepts = kinds & ~(spec.excluded ?? 0);
    this.direct = conversion ? 0 : this.accepts;
    this.passes = this.direct & ~(kind === "float" ? Kind.ZERO : 0);
    this.wantsFloat = (this.accepts & (Kind.FLOAT | Kind.INT)) === Kind.FLOAT;
    this.unboxes = kind === "float" && !spec.staysBoxed;
    this.way = wayOf(spec, "way");
    this.upgradingWay = wayOf(spec, "upgradingWay");
    this.soleArray = only(this.alternatives.filter((choice) => this.direct & choice.accepts & Kind.ARRAY));
    this.soleMapping = only(this.alternatives.filter((choice) => this.direct & choice.accepts & Kind.MAPPING));
    this.soleStruct = only(this.alternatives.filter((choice) => choice.struct))?.struct;
  }

  /** @internal */
  with(changes: Partial<TypeSpec>): LpcType {
    return new LpcType({ ...this.spec, ...changes });
  }

  /** @internal */
  parts(): LpcType[] {
    return this.spec.alternatives?.slice() ?? [this.key, this.element].filter((part) => part !== undefined);
  }

  /** The type of whatever lies inside a value here, and has no declaration of its own. @internal */
  get untyped(): LpcType {
    const { role } = this.spec;
    return role === undefined ? MIXED : role === "host" ? MIXED.asHost : UNDECLARED;
  }

  /** For a value that the host's code has made, which needs no upgrade and is converted already. @internal */
  get asHost(): LpcType {
    return this.#variant("asHost", { role: "host", upgrades: undefined });
  }

  /** For a value as a file has it, on which no converter is to run. @internal */
  get asStored(): LpcType {
    return this.#variant("asStored", { conversion: undefined, staysBoxed: true });
  }

  /** @internal */
  get boxed(): LpcType {
    return this.#variant("boxed", { staysBoxed: true });
  }

  #variant(name: Variant, changes: Partial<TypeSpec>): LpcType {
    const { element, key, alternatives, conversion } = this.spec;
    this.#variants ??= {};
    this.#variants[name] ??= this.with({
      element: element?.[name],
      key: key?.[name],
      alternatives: alternatives?.map((choice) => choice[name]),
      // What a converter is given does not depend on the union that it stands in.
      conversion: conversion && name === "asHost" ? { ...conversion, stored: conversion.stored.asHost } : conversion,
      ...changes,
    });
    return this.#variants[name];
  }

  /** Whether the elements or the keys of a collection here, at any depth, are floats. @internal */
  get holdsFloats(): boolean {
    return this.parts().some((part) => part.holdsFloats || (this.kind !== "union" && part.wantsFloat));
  }

  /** Whether a converter that is not pure applies to it or to its elements. @internal */
  get callsHost(): boolean {
    const { conversion } = this.spec;
    return conversion ? !conversion.isPure || conversion.stored.callsHost : this.parts().some((part) => part.callsHost);
  }

  /** @internal */
  takesStruct(struct: StructType | undefined): boolean {
    if (struct && struct === this.struct) return true;
    return this.alternatives.some((choice) =>
      choice.struct ? struct?.isA(choice.struct) : choice.accepts & Kind.STRUCT,
    );
  }

  /** Whether 0 is a value for the converter to see, and not the mark of an empty slot. @internal */
  get convertsZero(): boolean {
    return (this.accepts & (Kind.INT | Kind.FLOAT)) !== 0;
  }

  /** A fresh value for a slot that was given none. @internal */
  createDefault(): unknown {
    const { makeDefault, conversion } = this.spec;
    if (makeDefault || !conversion) return makeDefault ? makeDefault() : 0;
    const stored = conversion.stored.createDefault();
    return stored === 0 && !this.convertsZero ? 0 : conversion.restore(stored);
  }

  toString(): string {
    switch (this.kind) {
      case "array":
        return this.element?.kind === "union" ? `<${this.element}>*` : `${this.element}*`;
      case "struct":
        return `struct ${this.struct?.name ?? "mixed"}`;
      case "union":
        return this.alternatives.join("|");
      default:
        return this.kind;
    }
  }
}

function only<T>(list: readonly T[]): T | undefined {
  return list.length === 1 ? list[0] : undefined;
}

export const MIXED = new LpcType({ kind: "mixed" });
export const UNDECLARED = new LpcType({ kind: "mixed", role: "undeclared" });

export function arrayOf(element: LpcType): LpcType {
  return new LpcType({ kind: "array", element });
}

export function unionOf(choices: readonly LpcType[]): LpcType {
  if (choices.some(({ spec }) => spec.conversion || spec.upgrades)) {
    fail("declaration", "a choice in a union cannot have a converter or an upgrade; put it on the union");
  }
  const alternatives = choices.flatMap((choice) => choice.alternatives);
  if (alternatives.some((choice) => choice.kind === "mixed")) return MIXED;
  if (alternatives.length === 1) return alternatives[0] as LpcType;
  return new LpcType({ kind: "union", alternatives, excluded: choices.every(rulesOutZero) ? Kind.ZERO : 0 });
}

function rulesOutZero(type: LpcType): boolean {
  return (type.accepts & Kind.ZERO) === 0;
}

/** Whether two types treat every value alike. */
export function sameType(a: LpcType | undefined, b: LpcType | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.accepts !== b.accepts || a.struct !== b.struct) return false;
  if (a.upgradingWay !== b.upgradingWay || a.unboxes !== b.unboxes) return false;
  const [ours, theirs] = [a.parts(), b.parts()];
  return ours.length === theirs.length && ours.every((part, index) => sameType(part, theirs[index]));
}
