import { fail } from "../issues/error.js";
import * as Kind from "../values/kind.js";
import type { Check } from "./checks.js";
import { Constants, type None } from "./constants.js";
import { storageKeyOf } from "./storage-key.js";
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
  restore(stored: unknown, blank?: unknown): unknown;
  save(value: unknown): unknown;
  /** Makes an empty host value for `restore` to fill, so that the value can be part of a cycle. */
  blank?(): unknown;
  /**
   * Whether this is a built-in converter of scalars. The one-pass reader may run it, since running it twice is
   * harmless.
   */
  isPure?: boolean;
  /** Whether a stored 0 marks an empty slot, although the stored type is a number. */
  leavesZeroEmpty?: boolean;
  /** The name of a built-in converter, such as `t.date`. */
  name?: string;
  /** Whether this is the converter of `t.jsonLike`, which only prepares a value for `t.json`. */
  isJsonLike?: boolean;
}

export interface Upgrade {
  from: LpcType;
  apply(old: unknown): unknown;
  /** Whether the upgrade was declared with `{ zero: true }`. */
  takesZero?: boolean;
}

/** What a stored int represents. Changing a slot from one of these to another would silently change its value. */
export type Meaning = "boolean" | "date" | "timestamp";

export interface TypeSpec {
  kind: TypeKind;
  element?: LpcType;
  key?: LpcType;
  /** A tuple's type for each position. Its `element` is `mixed`. */
  items?: readonly LpcType[];
  meaning?: Meaning;
  checks?: readonly Check[];
  /** Whether a stored 0 goes to an upgrade, so that `null` and `undefined` must be stored as symbols. */
  reservesZero?: boolean;
  struct?: StructType;
  alternatives?: readonly LpcType[];
  /** A mask of the value kinds that are ruled out, such as 0 after `nonZero()`. */
  excluded?: number;
  conversion?: Conversion;
  upgrades?: readonly Upgrade[];
  makeDefault?: () => unknown;
  /** Whether the default is just the type's empty value, and was not declared. */
  isDefaultImplied?: boolean;
  /** Whether the default is a function of the host's, which may return a different value each time. */
  isDefaultComputed?: boolean;
  /** The strings that an enum accepts. */
  words?: ReadonlySet<string>;
  /** Holds `null` after `nullable()`, and `undefined` after `optional()`. */
  nones?: readonly None[];
  /** Whether this mapping is a plain object in the state. */
  isRecord?: boolean;
  /**
   * Whether this is `t.json`, a union with it, or its array or record type. `tie` sets the element type of the last
   * two.
   */
  isJson?: boolean;
  /** Whether the value is in its stored form, although it is in the state. */
  isStored?: boolean;
  formerNames?: readonly string[];
  required?: boolean;
  nosave?: boolean;
  /** The classes that a `// @holds` comment names for the untyped parts of this slot. */
  holds?: readonly string[];
  /** Whether a whole float stays an `LpcFloat`, even where `float` is declared. */
  staysBoxed?: boolean;
  /**
   * "host" means that the value is already a host value. "undeclared" means that a restore kept it without a
   * declaration.
   */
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
  /** The struct's declaration. It is undefined for `struct mixed`. */
  readonly struct: StructType | undefined;
  /** The choices of a union. Any other type is its own only choice. */
  readonly alternatives: readonly LpcType[];

  /** @internal */
  readonly spec: TypeSpec;
  /** A mask of the value kinds that the type accepts. @internal */
  readonly accepts: number;
  /** A mask of the kinds that it accepts without a converter or a check. @internal */
  readonly direct: number;
  /** A mask of the kinds whose strings and numbers a save or a restore can copy unchanged. @internal */
  readonly passes: number;
  /** Whether the type accepts floats but not ints, so that an int is turned into a float. @internal */
  readonly wantsFloat: boolean;
  /** Whether a whole float is a plain number here, instead of an `LpcFloat`. @internal */
  readonly unboxes: boolean;
  /** @internal */
  readonly storageKey: string;
  /** @internal */
  readonly storageKeyWithUpgrades: string;
  /**
   * The only choice that accepts an array, unless it is a tuple or a converter runs first. `soleMapping` is similar.
   * @internal
   */
  readonly soleArray: LpcType | undefined;
  /** @internal */
  readonly soleMapping: LpcType | undefined;
  /** The struct to use for a value that does not name its type, such as a plain object or a FluffOS class. @internal */
  readonly soleStruct: StructType | undefined;
  /** The accepted strings, if every choice that accepts strings is an enum. @internal */
  readonly words: ReadonlySet<string> | undefined;
  /** The constants, such as `null`, that the type stores without a converter. @internal */
  readonly constants: Constants | undefined;
  /** @internal */
  readonly isRecord: boolean;
  /**
   * Whether a value of this type can add to a restore's report, because it may be converted or hold a struct. @internal
   */
  readonly mayReport: boolean;
  #unchecked: LpcType | undefined;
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
    const isZeroFree = !spec.reservesZero && (!(kinds & Kind.NUMBER) || conversion?.leavesZeroEmpty === true);
    const isJson = kind === "union" && spec.isJson === true && (!conversion || conversion.isJsonLike === true);
    this.constants =
      spec.nones || isJson
        ? new Constants(spec.nones ?? [], isJson, isZeroFree && !conversion?.stored.allConstants.length)
        : undefined;
    const noneKind = this.allConstants.some(({ hasZero }) => hasZero) ? Kind.ZERO : 0;
    this.words = alternatives ? wordsOf(alternatives) : spec.words;
    this.isRecord = spec.isRecord ?? false;
    this.accepts = (kinds & ~(spec.excluded ?? 0)) | noneKind;
    const unconverted = conversion ? 0 : this.accepts & ~noneKind & ~(this.words ? Kind.STRING : 0);
    this.direct = spec.checks ? 0 : unconverted;
    this.passes = this.direct & ~(kind === "float" ? Kind.ZERO : 0);
    this.wantsFloat = (this.accepts & (Kind.FLOAT | Kind.INT)) === Kind.FLOAT;
    this.unboxes = (kind === "float" || isJson) && !spec.staysBoxed;
    this.storageKey = storageKeyOf(spec, "storageKey");
    this.storageKeyWithUpgrades = storageKeyOf(spec, "storageKeyWithUpgrades");
    const soleArray = only(this.alternatives.filter((choice) => unconverted & choice.accepts & Kind.ARRAY));
    this.soleArray = soleArray?.spec.items ? undefined : soleArray;
    this.soleMapping = only(this.alternatives.filter((choice) => unconverted & choice.accepts & Kind.MAPPING));
    const isFlat = kind === "array" && !spec.items && spec.element?.mayReport === false;
    this.mayReport = conversion !== undefined || (this.accepts >= Kind.ARRAY && !isFlat);
    this.soleStruct = only(this.alternatives.filter((choice) => choice.struct))?.struct;
  }

  /** @internal */
  with(changes: Partial<TypeSpec>): LpcType {
    return new LpcType({ ...this.spec, ...changes });
  }

  /** @internal */
  parts(): LpcType[] {
    const { alternatives, items, key, element } = this.spec;
    return (alternatives ?? items)?.slice() ?? [key, element].filter((part) => part !== undefined);
  }

  /** The type of an array's element, which in a tuple depends on its position. @internal */
  elementAt(index: number): LpcType | undefined {
    return this.spec.items?.[index] ?? this.element;
  }

  /** The same type without its own checks. Its key and element types keep theirs. @internal */
  get unchecked(): LpcType {
    this.#unchecked ??= this.with({ checks: undefined });
    return this.#unchecked;
  }

  /** Whether a stored 0 is a number here, and not the mark of an empty slot. @internal */
  get hasNumberZero(): boolean {
    const { conversion } = this.spec;
    if (conversion) return !conversion.leavesZeroEmpty && conversion.stored.hasNumberZero;
    return (this.accepts & Kind.NUMBER) !== 0 && (this.accepts & Kind.ZERO) !== 0;
  }

  /**
   * The upgrade for a stored 0 in a slot that never saves 0: one with `zero: true`, or one whose old type has 0 as a
   * value. @internal
   */
  get zeroUpgrade(): Upgrade | undefined {
    const { upgrades, conversion } = this.spec;
    return (
      upgrades?.find(({ takesZero }) => takesZero) ??
      upgrades?.find(({ from }) => from.hasNumberZero || from.constants?.hasZero) ??
      conversion?.stored.zeroUpgrade
    );
  }

  /** The type's own constants, and those of the type that its converter stores. @internal */
  get allConstants(): Constants[] {
    return [this.constants ?? [], this.spec.conversion?.stored.allConstants ?? []].flat();
  }

  /** Whether the type accepts this string, number or inert value. @internal */
  takesScalar(value: unknown, kind: number): boolean {
    return (this.accepts & kind) !== 0 && (kind !== Kind.STRING || (this.words?.has(value as string) ?? true));
  }

  /** Sets the element type afterwards, because the arrays and records of `t.json` hold `t.json` itself. @internal */
  tie(element: LpcType): void {
    Object.assign(this, { element });
  }

  /** The type for any contents of a value that have no declaration of their own. @internal */
  get untyped(): LpcType {
    const { role } = this.spec;
    return role === undefined ? MIXED : role === "host" ? MIXED.asHost : UNDECLARED;
  }

  /** The variant for a value that the host's code made, which needs no upgrade and is already converted. @internal */
  get asHost(): LpcType {
    return this.#variant("asHost", { role: "host", upgrades: undefined });
  }

  /** The variant for a value in its stored form, on which no converter runs. @internal */
  get asStored(): LpcType {
    return this.#variant("asStored", {
      conversion: undefined,
      checks: undefined,
      staysBoxed: true,
      isRecord: false,
      isStored: true,
    });
  }

  /** @internal */
  get boxed(): LpcType {
    return this.#variant("boxed", { staysBoxed: true });
  }

  #variant(name: Variant, changes: Partial<TypeSpec>): LpcType {
    const { element, key, items, alternatives, conversion } = this.spec;
    this.#variants ??= {};
    if (this.#variants[name]) return this.#variants[name];
    const variant = this.with({
      element: element?.[name],
      key: key?.[name],
      items: items?.map((item) => item[name]),
      alternatives: alternatives?.map((choice) => choice[name]),
      // Only `asHost` applies to a converter's stored type, since its input does not depend on the enclosing union.
      conversion: conversion && name === "asHost" ? { ...conversion, stored: conversion.stored.asHost } : conversion,
      ...changes,
    });
    this.#variants[name] = variant;
    if (this.element && !element) variant.tie(this.element[name]);
    return variant;
  }

  /** Whether the elements or the keys of a collection here, at any depth, are floats. @internal */
  get holdsFloats(): boolean {
    return this.parts().some((part) => part.holdsFloats || (this.kind !== "union" && part.wantsFloat));
  }

  /** Whether a converter applies to this type or to its elements. @internal */
  get converts(): boolean {
    return this.spec.conversion !== undefined || this.parts().some((part) => part.converts);
  }

  /** Whether a check, or a converter that is not pure, applies to this type or to its elements. @internal */
  get callsHost(): boolean {
    const { conversion, checks } = this.spec;
    if (checks) return true;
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
    return (this.accepts & (Kind.INT | Kind.FLOAT)) !== 0 || this.spec.conversion?.stored.constants !== undefined;
  }

  /** @internal */
  get hasComputedDefault(): boolean {
    const { makeDefault, isDefaultComputed = false, conversion } = this.spec;
    return makeDefault || !conversion ? isDefaultComputed : conversion.stored.hasComputedDefault;
  }

  /** A fresh value for a slot that was given none. @internal */
  createDefault(): unknown {
    const { makeDefault, conversion } = this.spec;
    if (makeDefault || !conversion) return makeDefault ? makeDefault() : 0;
    const stored = conversion.stored.createDefault();
    return stored === 0 && !this.convertsZero ? 0 : conversion.restore(stored);
  }

  toString(): string {
    return this.#spellings().join("|");
  }

  /** Returns the LPC spelling of each choice. */
  #spellings(): string[] {
    if (this.kind === "union" && this.spec.isJson) return ["mixed"];
    const hasSymbols = !(this.accepts & Kind.SYMBOL) && this.allConstants.some((constants) => constants.hasSymbols);
    const spellings = this.alternatives.map(({ kind, element, struct, spec }) => {
      if (kind === "struct") return `struct ${struct?.name ?? "mixed"}`;
      if (kind !== "array" || !element) return kind;
      const all = spec.items ? [...new Set(spec.items.flatMap((item) => item.#spellings()))] : element.#spellings();
      const inner = all.includes("mixed") ? ["mixed"] : all;
      return inner.length > 1 ? `<${inner.join("|")}>*` : `${inner}*`;
    });
    return hasSymbols ? [...spellings, "symbol"] : spellings;
  }
}

function wordsOf(choices: readonly LpcType[]): Set<string> | undefined {
  const strings = choices.filter(({ accepts }) => accepts & Kind.STRING);
  const isLimited = strings.length > 0 && strings.every(({ words }) => words);
  return isLimited ? new Set(strings.flatMap(({ words = [] }) => [...words])) : undefined;
}

function only<T>(list: readonly T[]): T | undefined {
  return list.length === 1 ? list[0] : undefined;
}

export const MIXED = new LpcType({ kind: "mixed" });
export const UNDECLARED = new LpcType({ kind: "mixed", role: "undeclared" });

export function arrayOf(element: LpcType): LpcType {
  return new LpcType({ kind: "array", element });
}

export function tupleOf(items: readonly LpcType[]): LpcType {
  return new LpcType({ kind: "array", element: MIXED, items });
}

export function unionOf(choices: readonly LpcType[]): LpcType {
  const { name, stored } = choices.find(({ spec }) => spec.conversion?.name)?.spec.conversion ?? {};
  if (name) {
    const advice = name === "t.boolean" ? "t.json takes booleans beside other values" : "give the union a convert()";
    fail("declaration", `${name} cannot be a choice in a union, since a file holds it as plain ${stored}; ${advice}`);
  }
  if (choices.some(({ spec }) => spec.conversion || spec.upgrades || spec.checks)) {
    fail("declaration", "a choice in a union cannot have a converter, an upgrade or a check; put it on the union");
  }
  const alternatives = choices.flatMap((choice) => choice.alternatives);
  const nones = choices.flatMap(({ spec }) => spec.nones ?? []);
  if (alternatives.some((choice) => choice.kind === "mixed")) {
    if (choices.some(holdsMoreThanMixed)) {
      fail(
        "declaration",
        "a union with t.mixed is t.mixed, which cannot give back a record, a tuple, JSON, a class, or null in a container; list the other choices in its place",
      );
    }
    return withNones(MIXED, nones);
  }
  if (alternatives.length === 1) return alternatives[0] as LpcType;
  const [first] = choices;
  const isJson = choices.some(({ spec }) => spec.isJson);
  const union = new LpcType({ kind: "union", alternatives, isJson });
  if (!first || !choices.every(rulesOutZero)) return withNones(union, nones);
  return union.with({
    excluded: Kind.ZERO,
    makeDefault: () => first.createDefault(),
    isDefaultImplied: true,
    isDefaultComputed: first.hasComputedDefault,
  });
}

function holdsMoreThanMixed(type: LpcType): boolean {
  if (type.isRecord || type.spec.isJson || type.spec.items || type.struct?.hostClass) return true;
  // A nullable choice does not count, because the union itself becomes nullable.
  const isContainer = type.kind !== "union";
  return type.parts().some((part) => (isContainer && part.spec.nones !== undefined) || holdsMoreThanMixed(part));
}

/** Adds `null` or `undefined` to a type. The last one added becomes the default, unless a default was declared. */
export function withNones(type: LpcType, added: readonly None[]): LpcType {
  if (added.length === 0) return type;
  const { nones = [], makeDefault, isDefaultImplied } = type.spec;
  const implied =
    !makeDefault || isDefaultImplied
      ? { makeDefault: () => added.at(-1), isDefaultImplied: true, isDefaultComputed: false }
      : {};
  return type.with({ nones: [...new Set([...nones, ...added])], ...implied });
}

function rulesOutZero(type: LpcType): boolean {
  return (type.accepts & Kind.ZERO) === 0;
}

/** Whether two types treat every value alike. */
export function sameType(a: LpcType | undefined, b: LpcType | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.accepts !== b.accepts || a.struct !== b.struct) return false;
  if (a.storageKeyWithUpgrades !== b.storageKeyWithUpgrades || a.unboxes !== b.unboxes || a.spec.words !== b.spec.words)
    return false;
  if (a.spec.checks !== b.spec.checks) return false;
  const [ours, theirs] = [a.parts(), b.parts()];
  return ours.length === theirs.length && ours.every((part, index) => sameType(part, theirs[index]));
}
