import { formatKey, SPELL_KEY } from "../issues/path.js";
import type { LpcValue } from "./value.js";

/** A value that only a driver can give meaning to. It does nothing here, and saves back as it came. */
export abstract class Inert {
  /** The values inside, in file order, so that one loop can walk every kind. @internal */
  parts: LpcValue[] = [];

  /** Everything that tells this value from another, its parts aside. @internal */
  get signature(): string {
    return JSON.stringify({ ...this, parts: undefined });
  }

  /** @internal */
  [SPELL_KEY](): string {
    const value = this as unknown as InertValue;
    if (value.kind === "nil") return value.kind;
    return value.kind === "symbol" ? `#${value.quotes}:${formatKey(value.name)}` : `(${value.kind})`;
  }

  /** @internal */
  withParts(parts: unknown[]): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { parts });
  }
}

/** DGD's `nil`, where no declaration says that it stands for an empty slot. All are equal. */
export class LpcNil extends Inert {
  readonly kind = "nil";
}

/** The one that every read gives, so that it can be a `Map`'s key. */
export const NIL: LpcNil = new LpcNil();

/** `'name` */
export class LpcSymbol extends Inert {
  readonly kind = "symbol";

  constructor(
    readonly name: string,
    readonly quotes: number = 1,
  ) {
    super();
  }
}

/** `'({ 1, 2 })` */
export class LpcQuotedArray extends Inert {
  readonly kind = "quoted array";

  constructor(
    array: LpcValue[],
    readonly quotes: number = 1,
  ) {
    super();
    this.parts = [array];
  }

  get array(): LpcValue[] {
    return this.parts[0] as LpcValue[];
  }
}

export type ClosureTarget = "efun" | "simul_efun" | "lfun" | "variable";

/** `#'name`. The name of an inherited function ends in its `|path`, as in the file. */
export class LpcClosure extends Inert {
  readonly kind = "closure";

  constructor(
    readonly target: ClosureTarget,
    readonly name: string,
    context: LpcValue[] = [],
  ) {
    super();
    this.parts = context;
  }

  get context(): LpcValue[] {
    return this.parts;
  }
}

/** A lightweight object: its program, and the names and values of its variables. */
export class LpcLightweightObject extends Inert {
  readonly kind = "lwobject";

  constructor(
    readonly program: string,
    readonly names: readonly string[],
    values: LpcValue[],
  ) {
    super();
    this.parts = values;
  }

  get values(): LpcValue[] {
    return this.parts;
  }
}

/** `[int|string]` */
export class LpcTypeValue extends Inert {
  readonly kind = "lpctype";

  constructor(readonly text: string) {
    super();
  }
}

/** An object of a type that the driver's Python code defines. */
export class LpcPythonObject extends Inert {
  readonly kind = "python object";

  constructor(
    readonly type: string,
    value: LpcValue,
  ) {
    super();
    this.parts = [value];
  }

  get value(): LpcValue {
    return this.parts[0] as LpcValue;
  }
}

/** `&(value)`, or with `from` a reference into it: to a range up to `to`, or to the values of a mapping's `key`. */
export class LpcReference extends Inert {
  readonly kind = "reference";
  readonly from: number | undefined;
  readonly to: number | undefined;

  constructor(target: LpcValue, part?: { key?: LpcValue; from: number; to?: number }) {
    super();
    this.parts = part?.key === undefined ? [target] : [target, part.key];
    this.from = part?.from;
    this.to = part?.to;
  }

  get target(): LpcValue {
    return this.parts[0] as LpcValue;
  }

  get key(): LpcValue | undefined {
    return this.parts[1];
  }
}

export type InertValue =
  | LpcNil
  | LpcSymbol
  | LpcQuotedArray
  | LpcClosure
  | LpcLightweightObject
  | LpcTypeValue
  | LpcPythonObject
  | LpcReference;

export function isInert(value: unknown): value is InertValue {
  return value instanceof Inert;
}

/** Whether a driver gives it an id when it occurs twice. */
export function hasIdentity(value: InertValue): boolean {
  if (value.kind === "closure") return value.target === "lfun" || value.target === "variable";
  return value.kind !== "symbol" && value.kind !== "quoted array" && value.kind !== "nil";
}
