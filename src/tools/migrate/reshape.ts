// Brings stored values up to today's declarations, where the driver would otherwise restore something else.
// `lift` and `lower` do not serve here: they would also turn each 0 in a float slot into 0.0, and respell every header.
import { addIfNew } from "../../issues/sets.js";
import { choicesFor, Fit, floatFor } from "../../schema/fit.js";
import { type MemberMatch, matchMembers } from "../../schema/match.js";
import type { Scope } from "../../schema/scope.js";
import type { StructType } from "../../schema/struct-type.js";
import { type LpcType, MIXED } from "../../schema/type.js";
import { deepCopy } from "../../values/clone.js";
import { isInert } from "../../values/inert.js";
import { kindOf, LITERAL } from "../../values/kind.js";
import { cellsOf } from "../../values/mapping.js";
import { floatValue } from "../../values/number.js";
import { CLASS_SHAPE, StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";

interface Plan extends MemberMatch {
  /** The file has no names for the values, and will have none. */
  isNameless: boolean;
  /** Whether an instance is out of date, whatever it holds. */
  isStale: boolean;
  /** The members that the file lacks stay out of it. */
  omitsAbsent?: boolean;
  shape: StructShape;
}

/** For values that `lift` has found no fault with. It may change them in place. */
export class Reshaper {
  private changes = 0;
  private readonly substitutes = new Map<object, object>();
  private readonly seen = new Map<LpcType | StructType, Set<object>>();
  private readonly plans = new Map<StructShape, Map<StructType, Plan[]>>();
  private readonly fits: readonly Fit[];

  /** `named` has the shapes that only the old declarations gave, each with the shape that the file has. */
  constructor(
    private readonly scope: Scope,
    private readonly byPosition: boolean,
    private readonly named: ReadonlyMap<StructShape, StructShape>,
  ) {
    this.fits = [new Fit("exactly", scope), new Fit("leniently", scope)];
  }

  variable(given: unknown, type: LpcType): { value: unknown; isChanged: boolean } {
    const { changes } = this;
    const value = this.value(given, type);
    return { value, isChanged: this.changes > changes };
  }

  /** The variables' values with the new structs in the place of the old. They share what they shared. */
  finish(values: unknown[]): unknown[] {
    const { substitutes } = this;
    return substitutes.size > 0 ? (deepCopy(values, { substitutes }) as unknown[]) : values;
  }

  private value(value: unknown, type: LpcType): unknown {
    const float = type.wantsFloat ? floatFor(value) : undefined;
    if (float !== undefined) {
      this.changes++;
      return floatValue(float);
    }
    if (typeof value !== "object" || value === null) return value;
    const shape = shapeOf(value)?.presentShapeOf(value);
    const struct = shape && this.scope.resolve(shape, type);
    const seen = this.seen.get(struct ?? type) ?? new Set();
    this.seen.set(struct ?? type, seen);
    if (!addIfNew(seen, value)) return value;

    if (shape && struct) this.struct(value as LpcStruct, shape, struct);
    else if (type.soleStruct && kindOf(value) === LITERAL) this.literal(value, type.soleStruct);
    else if (Array.isArray(value)) {
      const element = this.elementOf(value, type);
      for (let index = 0; index < value.length; index++) value[index] = this.value(value[index], element);
    } else {
      const parts = value instanceof Map ? cellsOf(value) : isInert(value) ? value.parts : [];
      for (const part of shape?.valuesOf(value as LpcStruct) ?? parts) this.value(part, MIXED);
    }
    return value;
  }

  private elementOf(array: unknown[], type: LpcType): LpcType {
    const choices = choicesFor(array, type);
    const fitting = (): LpcType[] => this.fits.flatMap((fit) => choices.filter((choice) => fit.holds(array, choice)));
    return (choices.length > 1 ? fitting() : choices)[0]?.element ?? MIXED;
  }

  private struct(record: LpcStruct, shape: StructShape, struct: StructType): void {
    const before = shape.valuesOf(record);
    const plan = this.planFor(shape, before.length, struct);
    const after: unknown[] = [];
    let isStale = plan.isStale;
    for (const [index, { type }] of struct.members.entries()) {
      const position = plan.sources[index] as number;
      if (position < 0 && plan.omitsAbsent) continue;
      const value = position < 0 ? 0 : this.value(before[position], type);
      const was = plan.isNameless ? before[index] : before[position];
      isStale ||= !Object.is(value, was ?? 0);
      after.push(value);
    }
    if (isStale) this.changes++;
    if (isStale || this.named.has(shape)) this.substitutes.set(record, plan.shape.make(after));
  }

  /** A script may give a plain object where a struct is declared. */
  private literal(given: object, struct: StructType): void {
    const values = Object.values(given);
    const { sources } = matchMembers(struct, Object.keys(given), values.length);
    const after = struct.members.map(({ type }, index) => this.value(values[sources[index] as number] ?? 0, type));
    this.changes++;
    this.substitutes.set(given, (this.byPosition ? CLASS_SHAPE : struct.shape.stored).make(after));
  }

  private planFor(shape: StructShape, count: number, struct: StructType): Plan {
    const byStruct = this.plans.get(shape) ?? new Map<StructType, Plan[]>();
    const plans = byStruct.get(struct) ?? [];
    this.plans.set(shape, byStruct.set(struct, plans));
    plans[count] ??= this.plan(shape, count, struct);
    return plans[count];
  }

  private plan(shape: StructShape, count: number, struct: StructType): Plan {
    const match = matchMembers(struct, shape.members, count);
    const { names, sources, vanished } = match;
    const inFile = this.named.get(shape) ?? shape;
    const isNameless = inFile.members === undefined;
    const isRenamed = !inFile.isClass && inFile.name !== struct.name;
    if (isNameless) {
      // A driver that goes by position takes a class as it is, and fails when the code asks for a member that it lacks.
      const isMiscounted = this.byPosition ? count !== sources.length : count > sources.length;
      const { isClass, program, programNumber } = inFile;
      const present = isClass ? CLASS_SHAPE : new StructShape(struct.name, program, undefined, programNumber);
      return { ...match, isNameless, isStale: isRenamed || isMiscounted, shape: present };
    }
    // To a driver that goes by name, the order means nothing, and an absent member is 0.
    const isAsItWas = (position: number, index: number): boolean =>
      (position < 0 || names[position] === struct.members[index]?.name) && (!this.byPosition || position === index);
    const isStale = isRenamed || vanished.length > 0 || !sources.every(isAsItWas);
    if (this.byPosition || this.scope.program?.isFromSource !== false)
      return { ...match, isNameless, isStale, shape: struct.shape.stored };
    // To a builder's program an absent member has its default, which a 0 would replace.
    const present = struct.members.flatMap(({ name }, index) => ((sources[index] as number) < 0 ? [] : name));
    return {
      ...match,
      isNameless,
      isStale,
      omitsAbsent: true,
      shape: new StructShape(struct.name, struct.program, present),
    };
  }
}
