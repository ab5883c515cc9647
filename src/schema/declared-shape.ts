import { KEPT } from "../values/kept.js";
import { StructShape } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import type { HostClass } from "./host-class.js";
import type { StructType } from "./struct-type.js";
import type { LpcType } from "./type.js";

interface Accessors {
  /** A constructor that takes the members' values in order. */
  Struct: new (
    ...values: unknown[]
  ) => LpcStruct;
  make(values: readonly unknown[], from: number): LpcStruct;
  valuesOf(struct: LpcStruct): unknown[];
  /** Whether the value is an instance of exactly this shape, with no undeclared members kept by a restore. */
  isPlain(value: object): boolean;
  feed(struct: LpcStruct, types: readonly LpcType[], sink: { item(value: unknown, type: LpcType): void }): void;
  /**
   * Returns the struct's first offset in this pass of a writer, which is `offset` the first time. Private fields hold
   * it, so no lookup table is needed. Returns undefined for a class instance, or a struct that `make` did not create.
   */
  firstOffset(struct: object, pass: number, offset: number): number | undefined;
}

/** A shape with generated accessors, which run several times as fast as a loop over the members. */
class CompiledShape extends StructShape {
  /** The accessors are undefined where code generation is forbidden. */
  readonly accessors: Accessors | undefined;

  constructor(
    { name, program, members }: StructType,
    readonly hostClass?: HostClass,
  ) {
    super(
      name,
      program,
      members.map((member) => member.name),
    );
    // Generated code would call setters with placeholder values, and before the `nosave` members exist.
    if (!hostClass?.runsHostCode)
      this.accessors = generateAccessors(this.members ?? [], this.prototype, hostClass !== undefined);
  }

  protected override get prototype(): object {
    return this.hostClass?.prototype ?? super.prototype;
  }

  override blank(): LpcStruct {
    if (this.accessors) return this.make([]);
    return (this.hostClass?.blank() as LpcStruct | undefined) ?? super.blank();
  }

  override make(values: readonly unknown[], from = 0, to = values.length): LpcStruct {
    if (!this.accessors) return super.make(values, from, to);
    const struct = this.accessors.make(values, from);
    return this.hostClass ? this.hostClass.equip(struct) : struct;
  }

  override valuesOf(struct: LpcStruct): unknown[] {
    return this.accessors ? this.accessors.valuesOf(struct) : super.valuesOf(struct);
  }
}

/** The shape of a declared struct, whose instances hold host values. */
export class DeclaredShape extends CompiledShape {
  /** The members' types, in order. */
  readonly types: readonly LpcType[];
  /** The members' full names, such as `item.weight`. */
  readonly slots: readonly string[];
  private madeStored: StructShape | undefined;
  /** The one-pass reader keeps its plan here, since it needs that for every instance. */
  ownPlan: object | undefined;

  constructor(override readonly declaration: StructType) {
    super(declaration, declaration.hostClass);
    this.types = declaration.members.map((member) => member.type);
    this.slots = declaration.members.map(({ name }) => `${declaration.name}.${name}`);
  }

  /** A shape with the same header, for instances that hold stored values. */
  get stored(): StructShape {
    this.madeStored ??= new CompiledShape(this.declaration);
    return this.madeStored;
  }
}

/** Only declared names are put into the generated code, and only as string literals. */
function generateAccessors(members: readonly string[], prototype: object, isHostClass: boolean): Accessors | undefined {
  const properties = members.map((member) => `[${JSON.stringify(member)}]`);
  const assignments = properties.map((property, index) => `this${property} = v${index};`).join("\n");
  const parameters = members.map((_, index) => `v${index}`);
  const common = `
    Struct,
    make: (values, from) => new Struct(${members.map((_, index) => `values[from + ${index}]`)}),
    valuesOf: (struct) => [${properties.map((property) => `struct${property}`).join()}],
    feed(struct, types, sink) {
      ${properties.map((property, index) => `sink.item(struct${property}, types[${index}]);`).join("\n")}
    },`;
  const ofHostClass = `
    function Struct(${parameters}) { ${assignments} }
    Struct.prototype = prototype;
    return { ${common}
      isPlain: (struct) => Object.getPrototypeOf(struct) === prototype && struct[KEPT] === undefined,
      firstOffset: () => undefined,
    };`;
  const ofStruct = `
    let accessors;
    class Struct {
      #pass = 0;
      #offset = 0;
      constructor(${parameters}) { ${assignments} }
      static {
        accessors = { ${common}
          isPlain: (struct) => #pass in struct && struct[KEPT] === undefined,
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
  const source = `"use strict"; ${isHostClass ? ofHostClass : ofStruct}`;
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
