import { KEPT } from "../values/kept.js";
import { StructShape } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import type { StructType } from "./struct-type.js";
import type { LpcType } from "./type.js";

interface Accessors {
  make(values: readonly unknown[], from: number): LpcStruct;
  valuesOf(struct: LpcStruct): unknown[];
  /** Whether `make` made the value, and a restore has kept nothing on it. */
  isPlain(value: object): boolean;
  feed(struct: LpcStruct, types: readonly LpcType[], sink: { item(value: unknown, type: LpcType): void }): void;
  /**
   * Where this pass of a writer first met the struct, which is `offset` if that is now. Private fields remember it,
   * and so repeats are found without a table. Undefined unless `make` made the struct.
   */
  firstOffset(struct: object, pass: number, offset: number): number | undefined;
}

/** A shape with code of its own, which the engine runs several times as fast as a loop. */
class CompiledShape extends StructShape {
  /** Undefined where code generation is forbidden. */
  readonly accessors: Accessors | undefined;

  constructor({ name, program, members }: StructType) {
    super(
      name,
      program,
      members.map((member) => member.name),
    );
    this.accessors = generateAccessors(this.members ?? [], this.prototype);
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

/** The shape of a declared struct, whose instances hold host values. */
export class DeclaredShape extends CompiledShape {
  /** The members' types, in order. */
  readonly types: readonly LpcType[];
  /** Such as `item.weight`. */
  readonly slots: readonly string[];
  private madeStored: StructShape | undefined;

  constructor(override readonly declaration: StructType) {
    super(declaration);
    this.types = declaration.members.map((member) => member.type);
    this.slots = declaration.members.map(({ name }) => `${declaration.name}.${name}`);
  }

  /** The same header, for instances that hold stored values. */
  get stored(): StructShape {
    this.madeStored ??= new CompiledShape(this.declaration);
    return this.madeStored;
  }
}

/** Only declared names reach this code, as string literals. */
function generateAccessors(members: readonly string[], prototype: object): Accessors | undefined {
  const properties = members.map((member) => `[${JSON.stringify(member)}]`);
  const source = `"use strict";
    let accessors;
    class Struct {
      #pass = 0;
      #offset = 0;
      constructor(values, from) {
        ${properties.map((property, index) => `this${property} = values[from + ${index}];`).join("\n")}
      }
      static {
        accessors = {
          make: (values, from) => new Struct(values, from),
          valuesOf: (struct) => [${properties.map((property) => `struct${property}`).join()}],
          isPlain: (struct) => #pass in struct && struct[KEPT] === undefined,
          feed(struct, types, sink) {
            ${properties.map((property, index) => `sink.item(struct${property}, types[${index}]);`).join("\n")}
          },
          firstOffset(struct, pass, offset) {
            if (!(#pass in struct)) return undefined;
            if (struct.#pass === pass) return struct.#offset;
            struct.#pass = pass;
            return (struct.#offset = offset);
          },
        };
      }
    }
    delete Object.setPrototypeOf(Struct.prototype, prototype).constructor;
    return accessors;`;
  try {
    return new Function("KEPT", "prototype", source)(KEPT, prototype);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    return undefined;
  }
}

export function declarationOf(shape: StructShape): StructType | undefined {
  return shape.declaration as StructType | undefined;
}
