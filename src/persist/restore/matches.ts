// Matches a struct header with its declaration and records the differences, once for each header in a restore.
import { counted } from "../../issues/error.js";
import { abbreviate } from "../../issues/quote.js";
import { type MemberMatch, matchMembers } from "../../schema/match.js";
import type { UnknownPolicy } from "../../schema/program.js";
import type { StructType } from "../../schema/struct-type.js";
import { StructShape } from "../../values/struct.js";
import type { Field } from "../walk.js";
import type { Lift } from "./lift.js";
import type { Change, ChangeList } from "./report.js";

export interface Match {
  /** For each declared member, its position in the header, or -1 if the header lacks it. */
  sources: readonly number[];
  isInOrder: boolean;
  fields: readonly Field[];
  kept: readonly [name: string, position: number][];
  /** The report entries for this header, whose counts go up with every instance. */
  changes: readonly Change[];
}

export class Matches {
  private readonly known = new Map<StructShape, Map<StructType, Match[]>>();
  private readonly literals = new Map<string, StructShape>();

  constructor(
    private readonly lift: Pick<Lift, "trail" | "reporter" | "errors" | "warnings">,
    private readonly policy: UnknownPolicy,
  ) {}

  /** Returns the match for an instance, and counts that instance in the report. */
  of(shape: StructShape, count: number, struct: StructType, isHostForm: boolean): Match {
    const match = this.find(shape, count, struct, isHostForm);
    for (const change of match.changes) change.count++;
    return match;
  }

  /**
   * The trail must point at an instance. A shape without member names has a separate match for each number of values.
   */
  find(shape: StructShape, count: number, struct: StructType, isHostForm: boolean): Match {
    const byStruct = this.known.get(shape) ?? new Map<StructType, Match[]>();
    const matches = byStruct.get(struct) ?? [];
    const index = 2 * (shape.members ? 0 : count) + Number(isHostForm);
    if (!matches[index]) {
      this.known.set(shape, byStruct.set(struct, matches));
      matches[index] = this.match(shape, matchMembers(struct, shape.members, count), struct, isHostForm);
    }
    return matches[index];
  }

  /** Returns the shape that a struct header would have if it listed the object's keys. */
  shapeOfLiteral(literal: object, { name, program }: StructType): StructShape {
    const members = Object.keys(literal);
    const key = JSON.stringify([name, program, members]);
    if (!this.literals.has(key)) this.literals.set(key, new StructShape(name, program, members));
    return this.literals.get(key) as StructShape;
  }

  private match(shape: StructShape, match: MemberMatch, struct: StructType, isHostForm: boolean): Match {
    const { trail, reporter, errors, warnings } = this.lift;
    const { names, sources, vanished } = match;
    const changes: Change[] = [];
    const note = (list: ChangeList, name: string, position: number, from?: string): void => {
      trail.member(from ?? name, position);
      const slot = `${struct.name}.${name}`;
      if (list === "ignored" && this.policy === "refuse") {
        errors.add(trail, "unknown-name", `is not a member of struct ${struct.name}`, { slot });
      }
      if (list === "kept" && name.includes(","))
        errors.add(trail, "unsavable", "cannot be kept, as a header holds no name with a comma");
      const present = list === "ignored" || list === "kept" ? heirs.get(name) : undefined;
      if (present) warnings.add(trail, "duplicate", losesTo(present), { slot });
      const change = reporter.entry(list, { kind: "member", name: slot, ...(from && { from }) }, trail);
      changes.push(change);
      reporter.owners.set(change, (reporter.owners.get(change) ?? new Set<StructType>()).add(struct));
      trail.back();
    };
    const heirs = new Map(
      struct.members.flatMap(({ type }, index) => {
        const winner = names[sources[index] as number];
        return winner ? (type.spec.formerNames ?? []).map((former) => [former, winner] as const) : [];
      }),
    );

    if (!shape.isClass && shape.name !== struct.name) {
      changes.push(reporter.entry("renamed", { kind: "struct", name: struct.name, from: shape.name }, trail));
    }
    if (shape.isClass && names.length !== sources.length) {
      const problem = `has ${counted(names.length, "value")}, but class ${struct.name} has ${counted(sources.length, "member")}`;
      warnings.add(trail, "member-count", `${problem}; they were matched by position`);
    }
    const keeps = this.policy === "keep" && shape.members !== undefined;
    for (const position of vanished) note(keeps ? "kept" : "ignored", names[position] as string, position);
    const fields = struct.members.map(({ name, type }, index): Field => {
      const position = sources[index] as number;
      const label = names[position] ?? name;
      if (position < 0) note("defaulted", name, names.length);
      else if (label !== name) note("renamed", name, position, label);
      const slot = `${struct.name}.${name}`;
      return { name, label, position, slot, type: position < 0 ? undefined : isHostForm ? type.asHost : type };
    });
    const kept = keeps ? vanished.map((position): [string, number] => [names[position] as string, position]) : [];
    const isInOrder = vanished.length === 0 && sources.every((position, index) => position === index);
    return { sources, isInOrder, fields, kept, changes };
  }
}

export function losesTo(winner: string): string {
  return `is a former name, and the file has ${abbreviate(winner)} too, which wins`;
}
