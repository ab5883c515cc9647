import { fail } from "../../issues/error.js";
import { deepCopy } from "../../values/clone.js";
import { typeNameOf, ZERO } from "../../values/kind.js";
import { LpcFloat } from "../../values/number.js";
import { isDate, isSet, OTHER_COPY } from "../../values/realm.js";
import { checkOf, type StandardSchema } from "../checks.js";
import type { Member } from "../struct-type.js";
import { LpcType, type TypeSpec, withNones } from "../type.js";

/** The type of the values in a slot, or of a program's state. */
export type Infer<X> = X extends AnySlot<infer T> ? T : X extends { create(): infer S } ? S : never;

export interface Converter<Stored, T> {
  restore(stored: Stored): T;
  save(value: T): Stored;
}

/** A stored 0 marks an empty slot and bypasses the converter, unless the stored type is a number. */
type Converted<Stored, T> = number extends Stored ? T : T | Extract<Stored, 0>;
type Present<Stored> = number extends Stored ? Stored : Exclude<Stored, 0>;

/** A check never receives `null` or `undefined`, except for JSON's `null`. */
type Checked<T> = [null, boolean, number, string] extends [T, T, T, T]
  ? Exclude<T, undefined>
  : NonNullable<Present<T>>;

declare const VALUE: unique symbol;
declare const OPTIONAL: unique symbol;

/** What slots of every type have in common. */
export interface AnySlot<T = unknown> {
  readonly [VALUE]: T;
  readonly type: LpcType;
}

/** The declaration of a variable, a member or an element. Each method returns a changed copy. */
export class Slot<T = unknown> {
  /** Carries `T` for the type checker. It does not exist at run time. */
  declare readonly [VALUE]: T;
  readonly type: LpcType;

  /** @internal */
  constructor(type: LpcType) {
    this.type = type;
  }

  /** Sets the value for a new object, and for a member that a file lacks. The value is copied for each use. */
  default(value: T | (() => T)): Slot<T> {
    return this.#with({
      makeDefault: toFactory(value),
      isDefaultImplied: false,
      isDefaultComputed: typeof value === "function",
    });
  }

  /** Rules out 0. The default becomes the given one, or else the type's empty value. */
  nonZero(value?: Exclude<T, 0> | (() => Exclude<T, 0>)): Slot<Exclude<T, 0>> {
    const { type } = this;
    const implied = type.spec.makeDefault
      ? {}
      : { makeDefault: value === undefined ? emptyValueOf(type) : undefined, isDefaultImplied: true };
    const slot = this.#with<Exclude<T, 0>>({ ...implied, excluded: (type.spec.excluded ?? 0) | ZERO });
    return value === undefined ? slot : slot.default(value);
  }

  /** Takes `null` in the place of 0, and starts as `null` unless it has a default. */
  nullable(): Slot<Exclude<T, 0> | null> {
    return new Slot(withNones(this.type, [null]));
  }

  /** Takes `undefined` in the place of 0. A struct's member may then be left out. */
  optional(): OptionalSlot<Exclude<T, 0> | undefined> {
    return new Slot(withNones(this.type, [undefined])) as OptionalSlot<Exclude<T, 0> | undefined>;
  }

  /** Makes a restore refuse a file that lacks this slot. */
  required(): Slot<T> {
    return this.#with({ required: true });
  }

  /** Marks a variable as neither saved nor restored. */
  nosave(): Slot<T> {
    return this.#with({ nosave: true });
  }

  /** Lists the slot's former names, newest first, which older files may use. */
  formerly(...names: string[]): Slot<T> {
    return this.#with({ formerNames: [...(this.type.spec.formerNames ?? []), ...names] });
  }

  /** Turns a stored value that no longer fits, but fits `from`, into one that does. */
  upgrade<Old>(from: Slot<Old>, apply: (old: Present<Old>) => T): Slot<T>;
  /** With `zero`, the upgrade also runs on a stored 0. The slot then never saves 0, and stores `null` as `'null`. */
  upgrade<Old>(from: Slot<Old>, apply: (old: Old) => T, options: { zero?: boolean }): Slot<T>;
  upgrade(from: AnySlot, apply: (old: never) => T, { zero = false }: { zero?: boolean } = {}): Slot<T> {
    const upgrade = { from: typeOf(from), apply, takesZero: zero };
    const upgrades = [...(this.type.spec.upgrades ?? []), upgrade];
    if (!zero) return this.#with({ upgrades });
    if (this.type.hasNumberZero) {
      fail(
        "declaration",
        "zero: true cannot tell an old 0 from the number that this slot saves; use a numbered migration",
      );
    }
    if (!(upgrade.from.accepts & ZERO)) fail("declaration", "zero: true needs an old type that takes 0");
    return this.nonZero().#with({ upgrades, reservesZero: true });
  }

  /**
   * Adds a rule that is tested on each save and restore. It is not called for `null`, `undefined` or an empty slot's 0.
   */
  check(test: (value: Checked<T>) => boolean, message: string): Slot<T>;
  /** The schema only validates. Any transformed value that it returns is ignored. */
  check(schema: StandardSchema): Slot<T>;
  check(rule: StandardSchema | ((value: never) => boolean), message?: string): Slot<T> {
    return this.#with({ checks: [...(this.type.spec.checks ?? []), checkOf(rule, message)] });
  }

  /** Keeps a host value in the state, and this slot's type in the file. */
  convert<Host>({ restore, save }: Converter<Present<T>, Host>): Slot<Converted<T, Host>> {
    return this.#with({
      conversion: { stored: this.type, restore, save },
      makeDefault: undefined,
      isDefaultComputed: false,
      upgrades: undefined,
      checks: undefined,
      nones: undefined,
    });
  }

  #with<U>(changes: Partial<TypeSpec>): Slot<U> {
    return new Slot(this.type.with(changes));
  }
}

/** A slot that an object literal may leave out. */
export interface OptionalSlot<T> extends Slot<T> {
  readonly [OPTIONAL]: true;
  nullable(): OptionalSlot<Exclude<T, 0> | null>;
  required(): OptionalSlot<T>;
  nosave(): OptionalSlot<T>;
  formerly(...names: string[]): OptionalSlot<T>;
  upgrade<Old>(from: Slot<Old>, apply: (old: Present<Old>) => T): OptionalSlot<T>;
  upgrade<Old>(from: Slot<Old>, apply: (old: Old) => T, options: { zero?: boolean }): OptionalSlot<T>;
  check(test: (value: Checked<T>) => boolean, message: string): OptionalSlot<T>;
  check(schema: StandardSchema): OptionalSlot<T>;
}

export type OptionalKeys<S> = { [K in keyof S]: S[K] extends { readonly [OPTIONAL]: true } ? K : never }[keyof S];

export function typeOf(slot: AnySlot): LpcType {
  if (slot?.type instanceof LpcType) return slot.type;
  return fail("declaration", slot?.type ? `a slot ${OTHER_COPY}` : `${typeNameOf(slot)} is no slot; t makes those`);
}

export type Slots = Record<string, AnySlot>;

export function membersOf(slots: Slots | (() => Slots)): Member[] {
  const entries = Object.entries(typeof slots === "function" ? slots() : slots);
  return entries.map(([name, slot]) => ({ name, type: typeOf(slot) }));
}

export function slotOf<T>(spec: TypeSpec): Slot<T> {
  return new Slot(new LpcType(spec));
}

function toFactory(value: unknown): () => unknown {
  if (typeof value === "function") return value as () => unknown;
  if (typeof value !== "object") return () => value;
  const original = deepCopy(value, { other: copyHostValue });
  return () => deepCopy(original, { other: copyHostValue });
}

function copyHostValue(host: object, copy: (inner: unknown) => unknown): unknown {
  if (host instanceof LpcFloat) return host;
  if (isDate(host)) return new Date(host);
  if (isSet(host)) return new Set(Array.from(host, copy));
  return fail("declaration", `a ${typeNameOf(host)} cannot be copied; give the default as a function that makes one`);
}

function emptyValueOf(type: LpcType, name = `${type}`): () => unknown {
  const { conversion } = type.spec;
  if (conversion) {
    const stored = emptyValueOf(conversion.stored, conversion.name ?? name);
    return () => conversion.restore(stored());
  }
  const { struct } = type;
  if (struct) return () => struct.create();
  if (type.kind === "string") return () => "";
  if (type.kind === "bytes") return () => new Uint8Array();
  if (type.kind === "array") return () => [];
  if (type.kind === "mapping") return () => new Map();
  return fail("declaration", `${name} has no empty value; give nonZero() a default`);
}
