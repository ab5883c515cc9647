import { SPELL_KEY } from "../issues/path.js";
import { abbreviate } from "../issues/quote.js";
import type { LpcStruct } from "./value.js";

/** What a struct knows of its type: the facts in its header. */
export interface StructInfo {
  /** Empty for a class whose file does not name it. */
  readonly name: string;
  readonly program: string | undefined;
  /** Undefined when the file gave values only. The properties are then "0", "1" and so on. */
  readonly members: readonly string[] | undefined;
}

export const ANONYMOUS = "anonymous";
const SHAPE = Symbol("lpc-save struct shape");

// Shadowing the inherited accessor makes `struct["__proto__"] = x` an ordinary assignment.
const STRUCT_PROTOTYPE: object = Object.create(Object.prototype, {
  ["__proto__"]: { writable: true },
  [SPELL_KEY]: {
    value(this: object) {
      return `(${shapeOf(this)?.typeName})`;
    },
  },
});

/** One layout of a struct: the members that a header lists, or that a declaration has today. */
export class StructShape implements StructInfo {
  /** Set when the shape comes from a declaration, not from a file. */
  readonly declaration: object | undefined;
  private madeHeader: string | undefined;
  private madePrototype: object | undefined;
  private variants: Map<string, StructShape> | undefined;

  constructor(
    readonly name: string,
    readonly program: string | undefined,
    readonly members: readonly string[] | undefined,
    readonly programNumber: string = "0",
  ) {}

  /** Made on first use: it is costly, and a header that matches its declaration never needs one. */
  protected get prototype(): object {
    this.madePrototype ??= Object.create(STRUCT_PROTOTYPE, { [SHAPE]: { value: this } });
    return this.madePrototype as object;
  }

  get isAnonymous(): boolean {
    return this.program === ANONYMOUS;
  }

  get isClass(): boolean {
    return this.name === "";
  }

  get typeName(): string {
    return this.isClass ? "class" : `struct ${abbreviate(this.name)}`;
  }

  get header(): string {
    const { name, program, programNumber, members } = this;
    if (program === undefined) return name;
    this.madeHeader ??= `${name} ${program} #${programNumber}${members?.length ? ` ${members.join(",")}` : ""}`;
    return this.madeHeader;
  }

  /** A record from a file is whatever its properties are now: a migration or a tool may have added or deleted some. */
  presentShapeOf(record: object): StructShape {
    const { members } = this;
    if (this.declaration || !members) return this;
    const keys = Object.keys(record);
    if (keys.length === members.length && members.every((member) => Object.hasOwn(record, member))) return this;
    const identity = JSON.stringify(keys);
    this.variants ??= new Map();
    if (!this.variants.has(identity))
      this.variants.set(identity, new StructShape(this.name, this.program, keys, this.programNumber));
    return this.variants.get(identity) as StructShape;
  }

  /** An instance that has no members yet, so that it can be referred to before they are known. */
  blank(): LpcStruct {
    return Object.create(this.prototype);
  }

  fill(struct: LpcStruct, values: readonly unknown[], from = 0, to = values.length): LpcStruct {
    const { members } = this;
    const target: Record<string, unknown> = struct;
    for (let index = 0; index < to - from; index++) target[members?.[index] ?? index] = values[from + index];
    return struct;
  }

  make(values: readonly unknown[], from = 0, to = values.length): LpcStruct {
    return this.fill(this.blank(), values, from, to);
  }

  /** Turns a record into one of this shape, in place, so that whatever shares it goes on doing so. */
  adopt(record: object, values: readonly unknown[]): void {
    for (const key of Object.keys(record).reverse()) delete (record as LpcStruct)[key];
    this.fill(Object.setPrototypeOf(record, this.prototype), values);
  }

  /** A new array of the members' values. */
  valuesOf(struct: LpcStruct): unknown[] {
    const { members } = this;
    if (!members) return Object.values(struct);
    // Read in the order in which they were made, the values come far sooner than by their names.
    const keys = Object.keys(struct);
    const isAsMade = keys.length === members.length && keys.every((key, position) => key === members[position]);
    return isAsMade ? Object.values(struct) : members.map((member) => readProperty(struct, member));
  }
}

/** Undefined if the text is no struct header. */
export function parseStructHeader(header: string): StructShape | undefined {
  const match = /^([^ ]+)(?: ([^#]+) #(-?\d+)(?: (.*))?)?$/s.exec(header);
  if (!match) return undefined;
  const [, name = "", program, number, list] = match;
  const members = list?.split(",");
  if (members && new Set(members).size < members.length) return undefined;
  return new StructShape(name, program, members, number);
}

/** Of a class that has only values: no name, and no names for its members. */
export const CLASS_SHAPE = new StructShape("", undefined, undefined);

export function shapeOf(value: object): StructShape | undefined {
  return (value as { [SHAPE]?: StructShape })[SHAPE];
}

/** The type of a struct, or undefined for any other value. */
export function structInfo(value: unknown): StructInfo | undefined {
  const shape = typeof value === "object" && value !== null ? shapeOf(value) : undefined;
  return shape && { name: shape.name, program: shape.program, members: shape.members };
}

/** Like `target[name]`, but a missing `constructor` or `__proto__` is missing. */
export function readProperty(target: object, name: string): unknown {
  if (name in Object.prototype && !Object.hasOwn(target, name)) return undefined;
  return (target as Record<string, unknown>)[name];
}

/** Like `target[name] = value`, but `__proto__` is an ordinary name. */
export function writeProperty(target: object, name: string, value: unknown): void {
  if (name !== "__proto__") (target as Record<string, unknown>)[name] = value;
  else Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}
