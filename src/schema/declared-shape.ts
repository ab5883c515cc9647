import { StructShape } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import type { StructType } from "./struct-type.js";

interface Accessors {
  make(values: readonly unknown[], from: number): LpcStruct;
  valuesOf(struct: LpcStruct): unknown[];
}

/** The shape of a declared struct. It gets code of its own, which the engine runs several times as fast as a loop. */
export class DeclaredShape extends StructShape {
  private readonly accessors: Accessors | undefined;

  constructor(struct: StructType) {
    const members = struct.members.map((member) => member.name);
    super(struct.name, struct.program, members);
    this.declaration = struct;
    this.accessors = generateAccessors(members, this.prototype);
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
    function Struct(values, from) {
      ${properties.map((property, index) => `this${property} = values[from + ${index}];`).join("\n")}
    }
    Struct.prototype = prototype;
    return {
      make: (values, from) => new Struct(values, from),
      valuesOf: (struct) => [${properties.map((property) => `struct${property}`).join()}],
    };`;
  try {
    return new Function("prototype", source)(prototype);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    return undefined;
  }
}

export function declarationOf(shape: StructShape): StructType | undefined {
  return shape.declaration as StructType | undefined;
}
