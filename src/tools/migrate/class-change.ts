import { matchMembers } from "../../schema/match.js";
import type { Program } from "../../schema/program.js";
import type { Member, StructType } from "../../schema/struct-type.js";

/** What became of a class between two versions of a program. */
export interface ClassChange {
  older: StructType;
  /** Undefined if it is gone. */
  newer: StructType | undefined;
  /** For each old member, the new one that gets its value. */
  heirs: readonly (Member | undefined)[];
  /** Whether its values are right as they stand. */
  staysInPlace: boolean;
}

export function classChangeOf(older: StructType, program: Program<object>): ClassChange {
  const newer = program.findStruct(older.name, older.program);
  if (!newer) return { older, newer, heirs: [], staysInPlace: false };
  const names = older.members.map(({ name }) => name);
  const { sources } = matchMembers(newer, names, names.length);
  const heirs: (Member | undefined)[] = [];
  for (const [index, position] of sources.entries()) if (position >= 0) heirs[position] = newer.members[index];
  const staysInPlace = sources.length === names.length && sources.every((position, index) => position === index);
  return { older, newer, heirs, staysInPlace };
}
