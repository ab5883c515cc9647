import { fail } from "../issues/error.js";
import type { Program, VariableIndex } from "../schema/program.js";
import type { StructType } from "../schema/struct-type.js";
import { type LpcType, MIXED } from "../schema/type.js";
import type { Tree } from "../text/grammar/tree.js";
import { deepCopy } from "../values/clone.js";
import { parseStructHeader, StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct, LpcValue, SavedVariable } from "../values/value.js";

/** Gives classes the member names of their declarations, to be looked at. Nothing is checked or dropped. */
export function nameMembers(value: unknown, type: LpcType, shapes = new Map<StructType, StructShape>()): LpcValue {
  const substitutes = new Map<object, object>();
  const seen = new Set<object>();

  function visit(inner: unknown, declared: LpcType): void {
    if (typeof inner !== "object" || inner === null || declared === MIXED || seen.has(inner)) return;
    seen.add(inner);
    if (Array.isArray(inner)) for (const element of inner) visit(element, declared.element ?? MIXED);
    const shape = shapeOf(inner);
    const struct = shape?.isClass ? declared.soleStruct : undefined;
    const values = struct ? (shape as StructShape).valuesOf(inner as LpcStruct) : [];
    // With another count of values, which value is which member is a guess, so they stay unnamed.
    if (values.length !== struct?.members.length) return;
    const named = shapes.get(struct) ?? new StructShape(struct.name, struct.program, struct.shape.members);
    shapes.set(struct, named);
    substitutes.set(inner, named.make(values));
    for (const [position, member] of struct.members.entries()) visit(values[position], member.type);
  }

  visit(value, type);
  return (substitutes.size > 0 ? deepCopy(value, { substitutes }) : value) as LpcValue;
}

export function nameAllMembers(variables: readonly SavedVariable[], declared: VariableIndex): SavedVariable[] {
  const shapes = new Map<StructType, StructShape>();
  const counts = new Map<string, number>();
  return variables.map(({ name, value }) => {
    const index = counts.get(name) ?? 0;
    counts.set(name, index + 1);
    return { name, value: nameMembers(value, declared.byName.get(name)?.[index]?.type ?? MIXED, shapes) };
  });
}

/** Before the names go: a value that stood in another member's place would become that member's. */
export function refuseOtherOrder(tree: Tree | undefined, program: Program<object>): void {
  for (const header of tree?.structs.values() ?? []) {
    const { name, members = [] } = parseStructHeader(header) ?? {};
    const declared = program.structs.filter((struct) => struct.name === name).map(({ shape }) => shape.members ?? []);
    const fits = (names: readonly string[]): boolean =>
      members.every((member, at) => names[at] === member || !names.includes(member));
    if (declared.length > 0 && !declared.some(fits))
      fail(
        "loss",
        `members go by position in the driver form, so give the #struct line of ${name} the order ${declared[0]}`,
      );
  }
}
