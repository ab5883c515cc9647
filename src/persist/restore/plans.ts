// The work that a restore does once per struct header: which declaration it means, and where its members go.
import { type Scope, soleStruct } from "../../schema/fit.js";
import { type MemberMatch, matchMembers } from "../../schema/match.js";
import type { Member, StructType } from "../../schema/struct-type.js";
import type { LpcType } from "../../schema/type.js";
import type { StructShape } from "../../values/struct.js";
import type { Change, Outcome } from "./report.js";

/** What to do with every instance of one header. */
export interface Plan {
  struct: StructType | undefined;
  members: readonly Member[];
  /** Undefined when the instances already have the declared shape. */
  match: MemberMatch | undefined;
  /** The report's entries for this header, once the first instance has made them. */
  changes?: Change[];
}

export class Plans {
  private readonly byShape = new Map<StructShape, Plan>();
  /** Without names, a plan holds for one count of values. */
  private readonly byCount = new Map<StructType, Plan[]>();

  constructor(private readonly scope: Scope) {}

  for(record: object, shape: StructShape, type: LpcType): Plan {
    const known = this.byShape.get(shape);
    if (known) return known;
    const struct = shape.isClass ? soleStruct(type) : this.scope.resolve(shape);
    const count = shape.members?.length ?? Object.keys(record).length;
    const isPositional = struct && !shape.members;
    const plans = (isPositional && this.byCount.get(struct)) || [];
    const plan = plans[count] ?? {
      struct,
      members: struct?.members ?? [],
      match: struct && shape !== struct.shape ? matchMembers(struct, shape.members, count) : undefined,
    };
    plans[count] = plan;
    if (isPositional) this.byCount.set(struct, plans);
    else if (!shape.isClass) this.byShape.set(shape, plan);
    return plan;
  }
}

export interface MemberChange {
  outcome: Outcome;
  name: string;
  from?: string;
  /** In the header. Past its end for a member that the header lacks. */
  position: number;
}

export function memberChanges(
  struct: StructType,
  { names, sources, vanished }: MemberMatch,
  keeps: boolean,
): MemberChange[] {
  const changes = vanished.map(
    (position): MemberChange => ({ outcome: keeps ? "kept" : "ignored", name: names[position] as string, position }),
  );
  for (const [index, { name }] of struct.members.entries()) {
    const position = sources[index] as number;
    if (position < 0) changes.push({ outcome: "defaulted", name, position: names.length });
    else if (names[position] !== name) changes.push({ outcome: "renamed", name, from: names[position], position });
  }
  return changes;
}
