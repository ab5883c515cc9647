// Fits stored values to their declarations, in place, where the driver would otherwise restore something else.
// `lift` and `lower` do not serve here: they would also turn each 0 in a float slot into 0.0, and respell every header.
import { Findings } from "../issues/findings.js";
import { addIfNew } from "../issues/sets.js";
import { floatFor } from "../schema/fit.js";
import { type MemberMatch, matchMembers } from "../schema/match.js";
import type { StructType } from "../schema/struct-type.js";
import { NIL } from "../values/inert.js";
import { kindOf, LITERAL, NUMBER, STRUCT } from "../values/kind.js";
import { floatValue, LpcFloat } from "../values/number.js";
import { CLASS_SHAPE, StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";

/** What becomes of the instances of one shape. `sources` has the old position of each new value, or -1 for a 0. */
type Plan = { shape: StructShape; sources: readonly number[]; dropped: readonly string[] } | "as it is";

export interface FitRules {
  /** Members that are not declared are dropped, and a class gets a 0 for each that it lacks. */
  migrates?: boolean;
  /** The shapes that only old declarations gave, each with the shape that the file has. */
  named?: ReadonlyMap<StructShape, StructShape>;
  /** Only structs are fitted, and every number and nil stays as it is. */
  keepsScalars?: boolean;
}

export class Fitter {
  /** The members that had to go. Each is named once. */
  readonly dropped = new Findings();
  /** How many values it has changed. */
  changes = 0;
  private readonly plans = new Map<StructShape, Map<StructType, Plan[]>>();
  private readonly told = new Set<string>();

  constructor(
    private readonly file: Pick<BoundFile, "visitor" | "dialect" | "program">,
    private readonly rules: FitRules = {},
  ) {}

  fit(locations: Iterable<Location>): void {
    const visit = (location: Location): void => {
      if (kindOf(location.value) & (STRUCT | LITERAL)) return void this.struct(location);
      const fitted = this.rules.keepsScalars ? location.value : this.scalar(location);
      if (fitted === location.value) return;
      this.changes++;
      location.replace(fitted);
    };
    this.file.visitor.walk(locations, undefined, visit, true);
  }

  private scalar({ value, type, step }: Location): unknown {
    // LPC would make a float of an int, and a driver that checks types would refuse the int.
    const isZeroFloat = value === 0 && type.kind === "float" && !this.rules.migrates;
    const float = isZeroFloat ? 0 : type.wantsFloat ? floatFor(value) : undefined;
    if (float !== undefined) return floatValue(float);
    if (this.rules.migrates || !this.file.dialect.hasNil || type.kind === "mixed" || (value !== 0 && value !== NIL))
      return value;
    // A driver that has nil takes no 0 for a string and no nil for a number. A pair whose value is nil does not exist.
    return type.kind === "float" ? new LpcFloat(0) : type.accepts & NUMBER || step?.kind === "entry" ? 0 : NIL;
  }

  private struct(location: Location): void {
    const record = location.value as LpcStruct;
    const shape = shapeOf(record)?.presentShapeOf(record);
    const struct = this.file.visitor.declarationOf(shape, location.type);
    if (!struct) return;
    const values = shape?.valuesOf(record) ?? Object.values(record);
    const plan = shape ? this.planFor(shape, values.length, struct) : this.planForLiteral(record, struct);
    if (plan === "as it is") return;
    for (const name of plan.dropped) {
      const slot = `${struct.name}.${name}`;
      const place = { steps: () => [...location.steps(), { kind: "member", name } as const] };
      if (addIfNew(this.told, slot))
        this.dropped.add(place, "loss", `is not a member of ${struct.name}, so it is dropped`, { slot });
    }
    this.changes++;
    plan.shape.adopt(
      record,
      plan.sources.map((position) => values[position] ?? 0),
    );
  }

  /** A script may give a plain object where a struct is declared. */
  private planForLiteral(literal: object, struct: StructType): Plan {
    const names = Object.keys(literal);
    return planOf(
      matchMembers(struct, names, names.length),
      this.file.dialect.byPosition ? CLASS_SHAPE : struct.shape.stored,
    );
  }

  private planFor(shape: StructShape, count: number, struct: StructType): Plan {
    const byStruct = this.plans.get(shape) ?? new Map<StructType, Plan[]>();
    const plans = byStruct.get(struct) ?? [];
    this.plans.set(shape, byStruct.set(struct, plans));
    plans[count] ??= this.plan(shape, count, struct);
    return plans[count];
  }

  private plan(shape: StructShape, count: number, struct: StructType): Plan {
    const { byPosition } = this.file.dialect;
    const match = matchMembers(struct, shape.members, count);
    const { names, sources, vanished } = match;
    const inFile = this.rules.named?.get(shape) ?? shape;
    const isRenamed = !inFile.isClass && inFile.name !== struct.name;
    // Where the file can hold what is not declared, only a migration drops it.
    const mayStay = inFile.members === undefined || (!byPosition && vanished.length > 0);
    if (mayStay && !this.rules.migrates && inFile === shape) return "as it is";

    if (inFile.members === undefined) {
      // A driver that goes by position takes a class as it is, and fails when the code asks for a member that it lacks.
      const isInPlace = sources.every(
        (position, index) => position === index || (!byPosition && position < 0 && index >= count),
      );
      if (isInPlace && !isRenamed && vanished.length === 0)
        return inFile === shape ? "as it is" : planOf({ ...match, sources: sources.slice(0, count) }, inFile);
      const { isClass, program, programNumber } = inFile;
      return planOf(match, isClass ? CLASS_SHAPE : new StructShape(struct.name, program, undefined, programNumber));
    }
    // To a driver that goes by name, the order means nothing, and an absent member is 0.
    const isAsItWas = (position: number, index: number): boolean =>
      (position < 0 || names[position] === struct.members[index]?.name) && (!byPosition || position === index);
    if (!isRenamed && vanished.length === 0 && sources.every(isAsItWas)) return "as it is";
    if (byPosition || this.file.program?.isFromSource) return planOf(match, struct.shape.stored);
    // To a builder's program an absent member has its default, which a 0 would replace.
    const present = struct.members.flatMap(({ name }, index) => ((sources[index] as number) < 0 ? [] : name));
    const withoutAbsent = { ...match, sources: sources.filter((position) => position >= 0) };
    return planOf(withoutAbsent, new StructShape(struct.name, struct.program, present));
  }
}

function planOf({ names, sources, vanished }: MemberMatch, shape: StructShape): Plan {
  return { shape, sources, dropped: vanished.map((position) => names[position] as string) };
}
