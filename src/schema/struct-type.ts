import { fail } from "../issues/error.js";
import { guard } from "../issues/guard.js";
import { isIdentifier, quote } from "../issues/quote.js";
import { OTHER_COPY } from "../values/realm.js";
import { readProperty } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import { DeclaredShape } from "./declared-shape.js";
import type { HostClass } from "./host-class.js";
import type { LpcType } from "./type.js";

export interface Member {
  readonly name: string;
  readonly type: LpcType;
}

export interface StructSpec {
  name: string;
  program?: string;
  base?: StructType;
  formerNames?: readonly string[];
  hostClass?: HostClass;
  /** This is called on first use, so that structs can refer to each other. */
  ownMembers(): readonly Member[];
  /** Whether a skipped `#if` branch declares this member in the struct itself. */
  skipsMember?(name: string): boolean;
}

/**
 * Maps instances to the defaults that `create()` gave them. Empty collections are left out, since a step may fill them.
 */
export type Creations = Map<unknown, ReadonlyMap<string, unknown>>;

let creations: Creations | undefined;

/**
 * Records the instances that `create()` makes during `work`. Their defaults are host values, but look like stored ones.
 */
export function recordCreations(into: Creations, work: () => void): void {
  const outer = creations;
  creations = into;
  try {
    work();
  } finally {
    creations = outer;
  }
}

function isEmpty(value: unknown): boolean {
  return Array.isArray(value) ? value.length === 0 : value instanceof Map && value.size === 0;
}

/** The newest declaration of each of the host's classes. */
export const structsByPrototype = new WeakMap<object, StructType>();

/** A declared struct. */
export class StructType {
  readonly name: string;
  /** The JavaScript class of the instances, if the struct was declared with `t.class`. @internal */
  readonly hostClass: HostClass | undefined;
  readonly #spec: StructSpec;
  #members: readonly Member[] | undefined;
  #shape: DeclaredShape | undefined;
  readonly #names = new Set<string>();

  /** @internal */
  constructor(spec: StructSpec) {
    checkName(spec.name, "a struct");
    this.name = spec.name;
    this.hostClass = spec.hostClass;
    this.#spec = spec;
    if (spec.hostClass) structsByPrototype.set(spec.hostClass.prototype, this);
  }

  /** The program that declares the struct. A struct from the builder belongs to the first program that uses it. */
  get program(): string {
    return this.#spec.program ?? `${this.name}.c`;
  }

  get base(): StructType | undefined {
    return this.#spec.base;
  }

  /** The members, with those of the base struct first. */
  get members(): readonly Member[] {
    if (this.#members) return this.#members;
    const { base, hostClass } = this;
    const members = [
      ...(base?.members ?? []),
      ...((hostClass && base?.hostClass?.transients) ?? []),
      ...this.#spec.ownMembers(),
    ];
    const names = this.#names;
    names.clear();
    for (const { name } of members) {
      checkName(name, "a member");
      if (names.has(name)) fail("declaration", `struct ${this.name} has two members named ${name}`);
      names.add(name);
    }
    this.#members = hostClass?.admit(members) ?? members;
    for (const { name } of hostClass?.transients ?? []) names.delete(name);
    return this.#members;
  }

  /** Creates an instance. Members that are not given get their defaults. */
  create(values: object = {}): LpcStruct {
    const stray = this.strayName(values);
    if (stray !== undefined) fail("unknown-name", `struct ${this.name} has no member ${quote(stray)}`);
    const instance = guard(`struct ${this.name} could not get its defaults`, () => {
      const made = this.hostClass?.create && this.shape.blank();
      return made ? this.shape.fill(made, this.valuesFrom(values, made)) : this.shape.make(this.valuesFrom(values));
    });
    if (creations) {
      const entries = this.members.map(({ name }): [string, unknown] => [name, instance[name]]);
      creations.set(
        instance,
        new Map(entries.filter(([name, value]) => !Object.hasOwn(values, name) && !isEmpty(value))),
      );
    }
    return instance;
  }

  /** @internal */
  get formerNames(): readonly string[] {
    return this.#spec.formerNames ?? [];
  }

  /** @internal */
  get shape(): DeclaredShape {
    this.#shape ??= new DeclaredShape(this);
    return this.#shape;
  }

  /** @internal */
  adopt(program: string): void {
    if (this.#spec.program !== undefined) return;
    this.#spec.program = program;
    this.#shape = undefined;
  }

  /**
   * Whether this struct is `other` or derives from it. As in the driver, structs are compared by name and program.
   * @internal
   */
  isA(other: StructType): boolean {
    if (this === other || (this.name === other.name && this.program === other.program)) return true;
    return this.base?.isA(other) ?? false;
  }

  /**
   * Returns the members' values in order, with defaults. `blank` is the instance that they are for, if it exists yet.
   * @internal
   */
  valuesFrom(literal: object, blank?: object): unknown[] {
    let made = blank;
    return this.members.map((member) => {
      const value = readProperty(literal, member.name);
      if (value !== undefined || Object.hasOwn(literal, member.name)) return value;
      if (this.hostClass?.create) made ??= this.shape.blank();
      return this.defaultOf(member, made);
    });
  }

  /** `blank` is a new instance, which holds the defaults if the host's `create` made it. @internal */
  defaultOf(member: Member, blank: object | undefined): unknown {
    const isOwn = blank && this.hostClass?.hasOwnDefault(blank, member);
    return isOwn ? Reflect.get(blank, member.name) : member.type.createDefault();
  }

  /** Returns a property of the object that is not a member, if there is one. @internal */
  strayName(literal: object): string | undefined {
    return Object.keys(literal).find((key) => !this.hasMember(key));
  }

  /** Whether this struct or a base declares the member in a skipped `#if` branch. @internal */
  skipsMember(name: string): boolean {
    return Boolean(this.#spec.skipsMember?.(name) || this.base?.skipsMember(name));
  }

  /** @internal */
  hasMember(name: string): boolean {
    return this.members.length > 0 && this.#names.has(name);
  }
}

export function checkName(name: string, what: string): void {
  if (!isIdentifier(name)) fail("declaration", `${quote(name)} cannot be the name of ${what}`);
}

export function checkStruct(struct: StructType): StructType {
  if (struct instanceof StructType) return struct;
  return fail("declaration", "members" in Object(struct) ? `a struct ${OTHER_COPY}` : "a struct's type was expected");
}
