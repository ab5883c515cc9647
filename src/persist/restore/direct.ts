// The fast path of a restore. The one-pass reader follows a plan for each struct header, even if declarations have
// changed.

import type { Dialect } from "../../dialects/dialect.js";
import { type Plan, planFor } from "../../dialects/plan.js";
import type { Declarations } from "../../dialects/reader.js";
import type { Trail } from "../../issues/trail.js";
import type { ReadOptions } from "../../savefile/open.js";
import { readTyped } from "../../savefile/read-typed.js";
import type { Program, Variable, VariableIndex } from "../../schema/program.js";
import type { Scope } from "../../schema/scope.js";
import type { StructType } from "../../schema/struct-type.js";
import type { LpcType } from "../../schema/type.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { type StructShape, writeProperty } from "../../values/struct.js";
import type { SavedVariable } from "../../values/value.js";
import { type Binding, type BindOptions, bindMissing, createLift, isDeclared, policyOf, zerosOf } from "./bind.js";
import { type Lift, needsDefault } from "./lift.js";

type Options = ReadOptions & BindOptions & { keepMissing?: boolean };

class DirectBinding implements Declarations {
  readonly scope: Scope;
  readonly trail: Trail;
  trailUses = 0;
  private readonly lift: Lift;
  private readonly variables: VariableIndex;
  /** The variable that each line read so far restores. */
  private readonly destinations: (Variable | undefined)[] = [];
  /** The plan for each stored shape, with the slot type that it was last used for. */
  private readonly plans = new Map<StructShape, { plan: Plan; slot: LpcType }>();
  /**
   * Instances that still need defaults. A default may run the host's code, so it waits until the reader cannot give up.
   */
  private readonly incomplete: { struct: StructType; absent: number[]; instances: object[] }[] = [];

  constructor(
    private readonly program: Program<object>,
    private readonly dialect: Dialect,
    private readonly options: Options,
  ) {
    this.lift = createLift(program, options);
    this.scope = this.lift.scope;
    this.trail = this.lift.trail;
    this.variables = dialect.savedVariables(program);
  }

  line(name: string): Variable | undefined {
    const { trail, program } = this;
    const claimants = this.variables.byName.get(name);
    const variable = claimants?.[0];
    // The general path handles variables that share a name, and undeclared lines that are kept or refused.
    if (claimants ? claimants.length > 1 : policyOf(program, this.options) !== "ignore" && !isDeclared(program, name))
      throw GIVE_UP;
    trail.start(name, this.destinations.push(variable) - 1);
    if (!variable) this.lift.reporter.noteVariable("ignored", name, trail);
    else if (variable.name !== name) this.lift.reporter.noteVariable("renamed", variable.name, trail, name);
    return variable;
  }

  planFor(stored: StructShape, slot: LpcType, isOffTrail: boolean): Plan | undefined {
    const known = this.plans.get(stored);
    if (known?.slot === slot) return known.plan;
    if (stored.isAnonymous || stored.isClass) return undefined;
    const struct = this.scope.resolve(stored, slot);
    // Another program's struct may need converters that this program does not have.
    if (!struct || this.program.findStruct(struct.name, struct.program) !== struct) throw GIVE_UP;
    const plan = known?.plan.shape === struct.shape ? known.plan : this.newPlan(stored, struct, isOffTrail);
    this.plans.set(stored, { plan, slot });
    return plan;
  }

  private newPlan(stored: StructShape, struct: StructType, isOffTrail: boolean): Plan {
    const { members } = stored;
    if (!members || this.plans.has(stored)) throw GIVE_UP;
    const { sources, kept, changes } = this.lift.matches.find(stored, members.length, struct, false);
    if (kept.length > 0 || (isOffTrail && changes.length > 0)) throw GIVE_UP;
    this.trailUses += changes.length;
    const plan = planFor(struct.shape, members, sources);
    if (changes.length === 0) return plan;
    const absent = [...sources.keys()].filter(
      (index) => sources[index] === -1 && needsDefault(struct.shape.types[index] as LpcType),
    );
    if (absent.some((index) => struct.shape.types[index]?.spec.required)) throw GIVE_UP;
    const instances: object[] = [];
    if (absent.length > 0) this.incomplete.push({ struct, absent, instances });
    const onInstance = (instance: object): void => {
      for (const change of changes) change.count++;
      if (absent.length > 0) instances.push(instance);
    };
    const { shape, types, slots, isOutOfOrder, read } = plan;
    // An object spread would give this plan a different V8 hidden class from the other plans.
    return { shape, sources, types, slots, isOutOfOrder, read, onInstance };
  }

  convert(slot: string, value: unknown, type: LpcType): unknown {
    return this.lift.variable(slot, value, type);
  }

  finish(lines: readonly SavedVariable[]): Binding | undefined {
    const { lift, variables, destinations } = this;
    const isClean = (): boolean => lift.errors.list.length === 0 && lift.warnings.list.length === 0;
    const values = new Map<Variable, unknown>();
    for (const [position, variable] of destinations.entries()) {
      if (variable && values.has(variable)) return undefined;
      if (variable) values.set(variable, lines[position]?.value);
    }
    const isCurrent = this.program.versionings.every(({ declared, current }) => values.get(declared) === current);
    if (!isCurrent || !isClean()) return undefined;
    if (values.size < variables.list.length)
      bindMissing({ variables, ...zerosOf(this.dialect, this.options) }, values, lift);
    if (!isClean()) return undefined;
    for (const { struct, absent, instances } of this.incomplete)
      for (const instance of instances)
        for (const index of absent)
          writeProperty(instance, struct.members[index]?.name as string, lift.absent(struct, index, undefined));
    lift.finish();
    return isClean() ? { values, kept: [], lift } : undefined;
  }
}

/** Restores in one pass. Returns undefined if the file needs the general path, or causes any error or warning. */
export function bindDirectly(
  program: Program<object>,
  input: string | Uint8Array,
  options: Options,
): Binding | undefined {
  if (program.converters === "any") return undefined;
  const typed = readTyped(input, options, (dialect) => new DirectBinding(program, dialect, options));
  return typed?.declarations.finish(typed.variables);
}
