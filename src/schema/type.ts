import { fail } from "../issues/error.js";
import * as Kind from "../values/kind.js";
import type { Check } from "./checks.js";
import { Constants, type None } from "./constants.js";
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
  /** Though it stores a number, 0 is the mark of an empty slot. */
  leavesZeroEmpty?: boolean;
  /** Such as `t.date`, if it is one of our own. */
  name?: string;
  /** `t.jsonLike`, whose converter only prepares a value for `t.json`. */
  isJsonLike?: boolean;
}

export interface Upgrade {
  from: LpcType;
  apply(old: unknown): unknown;
  /** It was given `{ zero: true }`. */
  takesZero?: boolean;
}

/** What an int stands for, where a change to another of these would silently change the value. */
export type Meaning = "boolean" | "date" | "timestamp";

export interface TypeSpec {
  kind: TypeKind;
  element?: LpcType;
  key?: LpcType;
  /** A tuple's type for each position. Its `element` is `mixed`. */
  items?: readonly LpcType[];
  meaning?: Meaning;
  checks?: readonly Check[];
  /** A stored 0 belongs to an upgrade, so none is stored as a symbol. */
  reservesZero?: boolean;
  struct?: StructType;
  alternatives?: readonly LpcType[];
  /** Kinds of value that the type would take, were they not ruled out. */
  excluded?: number;
  conversion?: Conversion;
  upgrades?: readonly Upgrade[];
  makeDefault?: () => unknown;
  /** The default is only the type's empty value, and nobody asked for it. */
  isDefaultImplied?: boolean;
  /** The default is a function of the host's, which may give another value each time. */
  isDefaultComputed?: boolean;
  /** The only strings that it takes. */
  words?: ReadonlySet<string>;
  /** From `nullable` and `optional`. */
  nones?: readonly None[];
  /** A mapping that is a plain object in the state. */
  isRecord?: boolean;
  /** `t.json`, a union with it, or its array or record. The elements of those two are tied to it afterwards. */
  isJson?: boolean;
  /** The value is as a file has it, though it stands in the state. */
  isStored?: boolean;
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
  /** The kinds that it takes with no converter and no check in between. @internal */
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
  /** Its only choice that takes an array, and likewise a mapping, unless a converter comes first or it is a tuple. @internal */
  readonly soleArray: LpcType | undefined;
  /** @internal */
  readonly soleMapping: LpcType | undefined;
  /** The struct that a value with no type of its own, a plain object or a class, stands for here. @internal */
  readonly soleStruct: StructType | undefined;
  /** The only strings that any of its choices takes. @internal */
  readonly words: ReadonlySet<string> | undefined;
  /** Those that are stored with no converter in between. @internal */
  readonly constants: Constants | undefined;
  /** @internal */
  readonly isRecord: boolean;
  /** Whether a restore may find something to report in a value here: it may be converted, or hold a struct. @internal */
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
    this.way = wayOf(spec, "way");
    this.upgradingWay = wayOf(spec, "upgradingWay");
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

  /** The same slot without its own checks. Its parts keep theirs. @internal */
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

  /** The upgrade that gets a stored 0 if the slot never saves one: it asked for that, or 0 is a value of its old type. @internal */
  get zeroUpgrade(): Upgrade | undefined {
    const { upgrades, conversion } = this.spec;
    return (
      upgrades?.find(({ takesZero }) => takesZero) ??
      upgrades?.find(({ from }) => from.hasNumberZero || from.constants?.hasZero) ??
      conversion?.stored.zeroUpgrade
    );
  }

  /** Its own, and those that its converter is given. @internal */
  get allConstants(): Constants[] {
    return [this.constants ?? [], this.spec.conversion?.stored.allConstants ?? []].flat();
  }

  /** Whether it takes a string, a number or an inert value of this kind. @internal */
  takesScalar(value: unknown, kind: number): boolean {
    return (this.accepts & kind) !== 0 && (kind !== Kind.STRING || (this.words?.has(value as string) ?? true));
  }

  /** Closes the circle of `t.json`, whose arrays and records hold `t.json`. @internal */
  tie(element: LpcType): void {
    Object.assign(this, { element });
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
      // What a converter is given does not depend on the union that it stands in.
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

  /** Whether a converter applies to it or to its elements. @internal */
  get converts(): boolean {
    return this.spec.conversion !== undefined || this.parts().some((part) => part.converts);
  }

  /** Whether a check, or a converter that is not pure, applies to it or to its elements. @internal */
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

  /** One for each choice, as LPC sees them. */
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
  // The nones of a union's choices are the union's own, which are kept.
  const isContainer = type.kind !== "union";
  return type.parts().some((part) => (isContainer && part.spec.nones !== undefined) || holdsMoreThanMixed(part));
}

/** The last of them becomes its default, unless it was given one. */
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
  if (a.upgradingWay !== b.upgradingWay || a.unboxes !== b.unboxes || a.spec.words !== b.spec.words) return false;
  if (a.spec.checks !== b.spec.checks) return false;
  const [ours, theirs] = [a.parts(), b.parts()];
  return ours.length === theirs.length && ours.every((part, index) => sameType(part, theirs[index]));
}
