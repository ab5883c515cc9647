import { fail } from "../issues/error.js";
import * as Kind from "../values/kind.js";
import type { StructType } from "./struct-type.js";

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
  restore(stored: unknown): unknown;
  save(value: unknown): unknown;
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
}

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
  /** The kinds that need no work at all, in a save or a restore. @internal */
  readonly passes: number;
  /** Whether an int here stands for a float. @internal */
  readonly wantsFloat: boolean;
  /** Whether a converter or an upgrade applies to it or to its elements. @internal */
  readonly transforms: boolean;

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
    this.wantsFloat = (this.accepts & (Kind.FLOAT | Kind.INT)) === Kind.FLOAT;
    this.passes = conversion ? 0 : this.accepts & ~(kind === "float" ? Kind.ZERO : 0);
    this.transforms = Boolean(conversion || spec.upgrades || this.parts().some((part) => part.transforms));
  }

  /** @internal */
  with(changes: Partial<TypeSpec>): LpcType {
    return new LpcType({ ...this.spec, ...changes });
  }

  /** @internal */
  parts(): LpcType[] {
    return this.spec.alternatives?.slice() ?? [this.key, this.element].filter((part) => part !== undefined);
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

export const MIXED = new LpcType({ kind: "mixed" });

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

export function rulesOutZero(type: LpcType): boolean {
  return (type.accepts & Kind.ZERO) === 0;
}

/** Whether two types treat every value alike. */
export function sameType(a: LpcType | undefined, b: LpcType | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.accepts !== b.accepts || a.struct !== b.struct) return false;
  if (a.spec.upgrades !== b.spec.upgrades || a.spec.conversion?.restore !== b.spec.conversion?.restore) return false;
  const [ours, theirs] = [a.parts(), b.parts()];
  return ours.length === theirs.length && ours.every((part, index) => sameType(part, theirs[index]));
}
