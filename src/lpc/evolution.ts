// How a program that came from LPC text says what its old savefiles need.

import { fail } from "../issues/error.js";
import { guardUnlessOurs } from "../issues/guard.js";
import { type AnySlot, Slot, typeOf } from "../schema/builder/slot.js";
import type { Behaviour, Program, State } from "../schema/program.js";
import type { LpcType } from "../schema/type.js";

/** Gets the slot that the LPC declares, and gives it back with rules added, or another of the same LPC type. */
export type Refine = (slot: Slot) => AnySlot;

export interface Evolution extends Behaviour<State> {
  /** By name, or as `std/thing.c::id` for one of two namesakes. */
  variables?: Record<string, Refine>;
  structs?: Record<string, { formerly?: readonly string[]; members?: Record<string, Refine> }>;
}

export function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function refine(type: LpcType, name: string, rules: Refine | undefined): LpcType {
  if (!rules) return type;
  const refined = typeOf(guardUnlessOurs(`the evolution of ${name} failed`, () => rules(new Slot(type))));
  if (`${refined}` !== `${type}` && type.kind !== "mixed") {
    fail("declaration", `${name} is declared ${type}, but its evolution stores it as ${refined}`);
  }
  const { nosave, required, formerNames, holds } = type.spec;
  return refined.with({
    nosave: refined.spec.nosave ?? nosave,
    required: refined.spec.required ?? required,
    formerNames: refined.spec.formerNames ?? formerNames,
    holds,
  });
}

/** A misspelt name would otherwise be a rule that silently does nothing. */
export function checkNames({ variables = {}, structs = {} }: Evolution, program: Program): void {
  const undeclared = (what: string): never =>
    fail("declaration", `the evolution names ${what}, which ${program.name} does not declare`);
  for (const key of Object.keys(variables)) {
    if (!program.variables.some(({ name, program }) => key === name || key === `${program}::${name}`)) undeclared(key);
  }
  for (const [name, { members = {} }] of Object.entries(structs)) {
    const struct = program.structs.find((candidate) => candidate.name === name) ?? undeclared(`struct ${name}`);
    const ownMembers = struct.members.slice(struct.base?.members.length);
    for (const member of Object.keys(members)) {
      if (!ownMembers.some((candidate) => candidate.name === member)) undeclared(`${name}.${member}`);
    }
  }
}
