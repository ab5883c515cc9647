import type { LpcClosure, LpcLightweightObject, LpcQuotedArray, LpcSymbol, LpcTypeValue } from "../../values/inert.js";
import { BIG_INT } from "../../values/kind.js";
import { intValue, type LpcFloat } from "../../values/number.js";
import { isDate, isSet } from "../../values/realm.js";
import type { LpcStruct, LpcValue } from "../../values/value.js";
import { type Behaviour, checkProgram, Program } from "../program.js";
import { checkStruct, type Member, StructType } from "../struct-type.js";
import { arrayOf, type Conversion, LpcType, type Meaning, MIXED, unionOf } from "../type.js";
import { classSlot, enumSlot, json, jsonLike, record, tuple } from "./javascript-slots.js";
import {
  type AnySlot,
  type Converter,
  type Infer,
  membersOf,
  type OptionalKeys,
  Slot,
  type Slots,
  slotOf,
  typeOf,
} from "./slot.js";

type Flat<T> = { [K in keyof T]: T[K] } & {};
type Values<S extends Slots> = { -readonly [K in keyof S]: Infer<S[K]> };
type Members<S extends Slots> = [OptionalKeys<S>] extends [never]
  ? Values<S>
  : Omit<Values<S>, OptionalKeys<S>> & Partial<Pick<Values<S>, OptionalKeys<S>>>;

/** Outside a slot declared `float`, a whole float is an `LpcFloat`, so that it is not mistaken for an int. */
type Boxed<S> = S extends FloatSlot ? number | LpcFloat : Infer<S>;
type FloatSlot = Slot<number> & { readonly isFloat: true };

/** A struct's declaration, which is also the slot that holds one. */
export class StructSlot<T> extends Slot<T | 0> {
  /** Creates an instance that carries its type. A value in a `mixed` slot, or of a derived struct, needs that. */
  create(values: Partial<T> = {}): T {
    return (this.type.struct as StructType).create(values) as T;
  }
}

export interface StructOptions<Base> {
  base?: StructSlot<Base>;
  /** The struct's former names, which older files may use. */
  formerly?: readonly string[];
  /** The program to name in the struct's header. The default is the first program that uses the struct. */
  program?: string;
}

/** `members` may be a function, for a struct that refers to itself or to a later one. */
function struct<M extends Slots, Base = unknown>(
  name: string,
  members: M | (() => M),
  { base, formerly, program }: StructOptions<Base> = {},
): StructSlot<Flat<Base & Members<M>>> {
  const ownMembers = (): Member[] => membersOf(members);
  const type = new StructType({ name, program, base: base && typeOf(base).struct, formerNames: formerly, ownMembers });
  return new StructSlot(new LpcType({ kind: "struct", struct: type }));
}

function array<T>(element: Slot<T>): Slot<T[] | 0> {
  return new Slot(arrayOf(typeOf(element)));
}

/** Without arguments, this declares a mapping of any width and contents. */
function mapping(): Slot<Map<LpcValue, LpcValue> | 0>;
function mapping<K extends AnySlot, V extends AnySlot>(key: K, value: V): Slot<Map<Infer<K>, Infer<V>> | 0>;
function mapping(key?: AnySlot, value?: AnySlot): AnySlot {
  return slotOf({ kind: "mapping", key: key && typeOf(key), element: key && (value ? typeOf(value) : MIXED) });
}

function union<Choices extends [AnySlot, ...AnySlot[]]>(...choices: Choices): Slot<Boxed<Choices[number]>> {
  return new Slot(unionOf(choices.map(typeOf)));
}

const int = slotOf<number>({ kind: "int", excluded: BIG_INT });

const int64 = slotOf<number | bigint>({ kind: "int" });

function pure<Stored, Host>(
  name: Meaning | "bigint",
  slot: Slot<Stored>,
  converter: Converter<Stored, Host> & Pick<Conversion, "leavesZeroEmpty">,
): Slot<Host> {
  const stored = name === "bigint" ? slot.type : slot.type.with({ meaning: name });
  return new Slot(stored.with({ conversion: { ...converter, name: `t.${name}`, stored, isPure: true } }));
}

function toDate(milliseconds: number): Date {
  const date = new Date(milliseconds);
  return expect(date, !Number.isNaN(date.getTime()), "a time that a Date can hold");
}

const fromDate = (date: Date): number => expect(date, isDate(date), "a Date").getTime();

function set<T>(element: Slot<T>): Slot<Set<T> | 0> {
  const stored = arrayOf(typeOf(element));
  return new Slot(
    stored.with({ conversion: { name: "t.set", stored, restore: toSet, save: fromSet, blank: () => new Set() } }),
  );
}

function toSet(elements: unknown[], set = new Set()): Set<unknown> {
  set.clear();
  for (const element of elements) set.add(element);
  return set;
}

const fromSet = (elements: Set<unknown>): unknown[] => [...expect(elements, isSet(elements), "a Set")];

function expect<T>(value: T, isRight: boolean, what: string): T {
  if (!isRight) throw new TypeError(`it must be ${what}`);
  return value;
}

/** The types of the builder. As in LPC, most also take 0 until `nonZero()`, `nullable()` or `optional()` rules that out. */
export const t = {
  /** An int that is safe as a `number`. A larger one is a type error. */
  int,
  /** Any LPC `int`. One that is too large for a `number` is a `bigint`. */
  int64,
  /** Any LPC `int`, always as a `bigint`. */
  bigint: pure<number | bigint, bigint>("bigint", int64, {
    restore: (stored) => BigInt(stored),
    save: (value) => intValue(expect(value, typeof value === "bigint", "a bigint")),
  }),
  float: slotOf<number>({ kind: "float" }) as FloatSlot,
  string: slotOf<string | 0>({ kind: "string" }),
  bytes: slotOf<Uint8Array | 0>({ kind: "bytes" }),
  mixed: new Slot<LpcValue>(MIXED),
  symbol: slotOf<LpcSymbol | 0>({ kind: "symbol" }),
  quotedArray: slotOf<LpcQuotedArray | 0>({ kind: "quoted_array" }),
  lpctype: slotOf<LpcTypeValue | 0>({ kind: "lpctype" }),
  /** A struct of any type, like LPC's `struct mixed`. */
  anyStruct: slotOf<LpcStruct | 0>({ kind: "struct" }),
  /** An LPC `object`. `T` is the type that the host uses for its objects. */
  object: <T = never>(): Slot<T | 0> => slotOf({ kind: "object" }),
  closure: <T = LpcClosure>(): Slot<T | 0> => slotOf({ kind: "closure" }),
  lwobject: <T = LpcLightweightObject>(): Slot<T | 0> => slotOf({ kind: "lwobject" }),
  array,
  mapping,
  struct,
  union,
  /** A boolean, stored as 1 or 0. */
  boolean: pure<number, boolean>("boolean", int, {
    restore: (stored) => stored !== 0,
    save: (value) => Number(expect(value, typeof value === "boolean", "true or false")),
  }),
  /** A `Date`, stored as whole seconds since 1970, like `time()`. 0 stays 0. */
  date: pure<number, Date | 0>("date", int, {
    leavesZeroEmpty: true,
    restore: (seconds) => (seconds === 0 ? 0 : toDate(seconds * 1000)),
    save: (date) => (date === 0 ? 0 : Math.floor(fromDate(date) / 1000)),
  }),
  /** A `Date`, stored as milliseconds since 1970. It is never 0, and its default is the start of 1970. */
  timestamp: pure<number, Date>("timestamp", int, { restore: toDate, save: fromDate }),
  /** An array with one element for each of these slots. It is never 0. */
  tuple,
  /** A `Set`, stored as an array. */
  set,
  /** A plain object with string keys, stored as a mapping. It is never 0. */
  record,
  /** One of these strings, and by default the first. It is never 0. */
  enum: enumSlot,
  /** Any JSON value, and by default `null`. */
  json,
  /** Any value, saved by the rules of `JSON.stringify`. It comes back as `JSON.parse` would give it. */
  jsonLike,
  /** An instance of your own class, stored as a struct. It is never 0. */
  class: classSlot,
};

export type Inherit = Program<object> | { program: Program<object>; virtual?: boolean; nosave?: boolean };

type StateOf<I> = I extends { program: infer P } ? Infer<P> : Infer<I>;
type Override<Earlier, Later> = Omit<Earlier, keyof Later> & Later;
type Inherited<List> = List extends readonly [infer First, ...infer Rest]
  ? Override<StateOf<First>, Inherited<Rest>>
  : unknown;
type Whole<V extends Slots, I> = Flat<Override<Inherited<I>, Values<V>>>;

export interface ProgramOptions<S, I extends readonly Inherit[]> extends Behaviour<S> {
  inherits?: I;
  /** Structs that no variable's type mentions, such as derived structs and those kept in `mixed` slots. */
  structs?: readonly (AnySlot | StructType)[];
}

/**
 * Declares a program in TypeScript. Its variables are private, so one with the same name in another program is saved
 * too.
 */
export function defineProgram<V extends Slots, const I extends readonly Inherit[] = []>(
  name: string,
  variables: V,
  options: ProgramOptions<NoInfer<Whole<V, I>>, I> = {},
): Program<Whole<V, I>> {
  const inherits: readonly Inherit[] = options.inherits ?? [];
  return new Program({
    ...options,
    name,
    inherits: inherits.map((base) => {
      const { program, virtual = false, nosave = false } = "program" in base ? base : { program: base };
      return { program: checkProgram(program), virtual, nosave };
    }),
    variables: membersOf(variables).map((variable) => ({ ...variable, visibility: "private", computed: false })),
    structs: (options.structs ?? []).flatMap((entry) =>
      "type" in entry ? (typeOf(entry).struct ?? []) : checkStruct(entry),
    ),
  });
}
