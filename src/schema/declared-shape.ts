import { StructShape } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import type { StructType } from "./struct-type.js";
import type { LpcType } from "./type.js";

interface Accessors {
  make(values: readonly unknown[], from: number): LpcStruct;
  valuesOf(struct: LpcStruct): unknown[];
}

/** Lends a declared struct's instances two private fields, by which a writer finds their repeats without a table. */
export class Marked {
  #pass = 0;
  #offset = 0;

  /** Where this pass first met the struct, which is `offset` if that is now. Undefined if it cannot be marked. */
  static firstOffset(struct: object, pass: number, offset: number): number | undefined {
    if (!(#pass in struct)) return undefined;
    if (struct.#pass !== pass) {
      struct.#pass = pass;
      struct.#offset = offset;
    }
    return struct.#offset;
  }
}

/**
 * The shape of a declared struct, whose instances hold host values.
 * It gets code of its own, which the engine runs several times as fast as a loop.
 */
export class DeclaredShape extends StructShape {
  override readonly declaration: StructType;
  /** The members' types, in order. */
  readonly types: readonly LpcType[];
  /** The same header, for instances that hold stored values. */
  readonly stored: StructShape;
  private readonly accessors: Accessors | undefined;

  constructor(struct: StructType) {
    const members = struct.members.map((member) => member.name);
    super(struct.name, struct.program, members);
    this.declaration = struct;
    this.types = struct.members.map((member) => member.type);
    this.stored = new StructShape(struct.name, struct.program, members);
    this.accessors = generateAccessors(members, this.prototype);
  }

  override blank(): LpcStruct {
    return this.accessors ? this.accessors.make([], 0) : super.blank();
  }

  override make(values: readonly unknown[], from = 0, to = values.length): LpcStruct {
    return this.accessors ? this.accessors.make(values, from) : super.make(values, from, to);
  }

  override valuesOf(struct: LpcStruct): unknown[] {
    return this.accessors ? this.accessors.valuesOf(struct) : super.valuesOf(struct);
  }
}

/** Only declared names reach this code, as string literals. Undefined where code generation is forbidden. */
function generateAccessors(members: readonly string[], prototype: object): Accessors | undefined {
  const properties = members.map((member) => `[${JSON.stringify(member)}]`);
  const source = `"use strict";
    class Struct extends Marked {
      constructor(values, from) {
        super();
        ${properties.map((property, index) => `this${property} = values[from + ${index}];`).join("\n")}
      }
    }
    delete Object.setPrototypeOf(Struct.prototype, prototype).constructor;
    return {
      make: (values, from) => new Struct(values, from),
      valuesOf: (struct) => [${properties.map((property) => `struct${property}`).join()}],
    };`;
  try {
    return new Function("Marked", "prototype", source)(Marked, prototype);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    return undefined;
  }
}

export function declarationOf(shape: StructShape): StructType | undefined {
  return shape.declaration as StructType | undefined;
}
