// Decides which header a struct is saved with, and which type each of its values is checked against.

import type { IssueCode } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { declarationOf } from "../../schema/declared-shape.js";
import type { Fit } from "../../schema/fit.js";
import { matchMembers } from "../../schema/match.js";
import { PLAIN } from "../../schema/storage-key.js";
import type { StructType } from "../../schema/struct-type.js";
import { type LpcType, UNDECLARED } from "../../schema/type.js";
import type { Kept } from "../../values/kept.js";
import { StructShape } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { type Field, fieldsOf } from "../walk.js";

export interface Arranged {
  shape: StructShape;
  values: unknown[];
  fields: readonly Field[];
  /** Why a restore would refuse the struct, or lose part of it. */
  problem?: [code: IssueCode, problem: string];
}

export class Arranger {
  private readonly fields = new Map<StructType, Field[]>();
  private readonly wider = new Map<string, StructShape>();

  constructor(
    private readonly fit: Fit,
    private readonly byPosition: boolean,
  ) {}

  /** Arranges values that are in the order of the current declaration. */
  declared(struct: StructType, values: unknown[]): Arranged {
    const { stored, members, types } = struct.shape;
    const fields =
      this.fields.get(struct) ?? fieldsOf(members, values.length, (position) => types[position] as LpcType);
    this.fields.set(struct, fields);
    return { shape: stored, values, fields };
  }

  /** `struct` is the declaration that a restore will use. Without one, the values have the type `untyped`. */
  instance(given: object, shape: StructShape, struct: StructType | undefined, untyped: LpcType): Arranged {
    const values = shape.valuesOf(given as LpcStruct);
    if (!struct) return { shape, values, fields: fieldsOf(shape.members, values.length, () => untyped) };
    return shape === struct.shape ? this.declared(struct, values) : this.outdated(given, shape, struct);
  }

  /**
   * Arranges an instance from before a reload, which holds host values, or a struct from a file, which holds stored
   * values.
   */
  private outdated(given: object, shape: StructShape, struct: StructType): Arranged {
    const older = declarationOf(shape);
    // Newer code may have added a property to the instance for a member that is declared now.
    const added = older ? Object.keys(given).filter((name) => struct.hasMember(name) && !older.hasMember(name)) : [];
    const values = shape.valuesOf(given as LpcStruct).concat(added.map((name) => (given as LpcStruct)[name]));
    const { sources, vanished } = matchMembers(struct, shape.members?.concat(added), values.length);
    const types = values.map((_, position) => older?.members[position]?.type ?? UNDECLARED);
    let problem: Arranged["problem"];
    for (const [index, { name, type }] of struct.members.entries()) {
      const position = sources[index] as number;
      if (position >= 0) types[position] = this.typeFor(values[position], type, older && (types[position] ?? type));
      else if (type.spec.required) problem = ["missing-slot", `lacks the required member ${name}`];
    }
    if (older && vanished.length > 0 && older.program !== struct.program) {
      const theirs = `holds the struct ${older.name} of ${older.program}`;
      problem = ["unknown-struct", `${theirs}, which a restore would take for that of ${struct.program}`];
    }
    if (!this.byPosition || !shape.members) {
      const header = older ? this.withMembers(older.shape.stored, added) : shape;
      return {
        shape: header,
        values,
        problem,
        fields: fieldsOf(header.members, values.length, (at) => types[at] as LpcType),
      };
    }
    // The format stores no member names, so the values must be in the order of the current declaration.
    const typeAt = (index: number): LpcType => struct.shape.types[index] as LpcType;
    const ordered = sources.map((position, index) =>
      position < 0 ? guard("could not get its default", () => typeAt(index).createDefault()) : values[position],
    );
    const fields = fieldsOf(struct.shape.members, ordered.length, (at) => types[sources[at] as number] ?? typeAt(at));
    return { shape: struct.shape.stored, values: ordered, fields, problem };
  }

  /**
   * A value that no longer fits is saved with its old type, if a restore accepts that. `was` is undefined for stored
   * values.
   */
  private typeFor(value: unknown, type: LpcType, was: LpcType | undefined): LpcType {
    const formOf = (slot: LpcType): LpcType => (was ? slot : slot.asStored);
    const fits = (slot: LpcType): boolean => this.fit.fits(value, formOf(slot).asHost);
    if ((!type.spec.upgrades && type.storageKey === PLAIN) || fits(type)) return formOf(type);
    if (was?.storageKey === PLAIN && was !== UNDECLARED && this.fit.fits(value, type)) return was;
    return formOf(type.spec.upgrades?.find(({ from }) => fits(from))?.from ?? type);
  }

  /** Returns the shape extended with the undeclared members that a restore kept, and those members. */
  withKept(shape: StructShape, kept: Kept): [StructShape, Kept] {
    const taken = new Set(shape.members);
    const extra = kept.filter(([name]) => !taken.has(name));
    return [
      this.withMembers(
        shape,
        extra.map(([name]) => name),
      ),
      extra,
    ];
  }

  private withMembers(shape: StructShape, names: readonly string[]): StructShape {
    if (names.length === 0) return shape;
    const wider = new StructShape(shape.name, shape.program, (shape.members ?? []).concat(names));
    if (!this.wider.has(wider.header)) this.wider.set(wider.header, wider);
    return this.wider.get(wider.header) as StructShape;
  }
}
