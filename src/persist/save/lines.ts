// The lines of a save: which variables, with which values, under which types.
import type { TypedLine } from "../../dialects/writer.js";
import { type Issue, SavefileError } from "../../issues/error.js";
import { guard, synchronous } from "../../issues/guard.js";
import type { Program, Variable } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { MIXED, UNDECLARED } from "../../schema/type.js";
import { keptOf } from "../../values/kept.js";
import { ZERO } from "../../values/kind.js";
import { readProperty } from "../../values/struct.js";
import type { Named } from "../../values/value.js";
import { isDeclared } from "../restore/bind.js";
import { ExactLower } from "./exact.js";
import { EMPTY_SLOT, Lower, type LowerOptions } from "./lower.js";

export interface StateLine extends TypedLine {
  /** Undefined for a value that a restore kept. */
  origin?: Variable;
}

export interface Lowered<L> {
  lines: L[];
  warnings: Issue[];
  hasKeptMembers: boolean;
  arePlain: boolean;
}

export function runBeforeSave(program: Program<object>, state: object): void {
  for (const { behaviour } of program.lineage) {
    const { beforeSave } = behaviour;
    if (beforeSave) guard("beforeSave failed", () => synchronous(beforeSave(state)));
  }
}

/** The lines for these variables, and for those that a restore kept. */
export function linesOf(program: Program<object>, variables: readonly Variable[], state: object): StateLine[] {
  const lines = guard("the state could not be read", () =>
    variables.map((origin): StateLine => {
      const { name, key, type } = origin;
      const value = readProperty(state, key);
      const versioning = program.versionings.find(({ declared }) => declared === origin);
      return { name, type, origin, value: versioning ? Math.max(Number(value) || 0, versioning.current) : value };
    }),
  );
  for (const [name, value] of guard("the state could not be read", () => keptOf(state)) ?? []) {
    if (!isDeclared(program, name)) lines.push({ name, value, type: UNDECLARED });
  }
  return lines;
}

/** The same lines with fresh stored values. It throws, with their paths, at all that could not be restored. */
export function lowerLines<L extends StateLine>(lines: readonly L[], scope: Scope, options: LowerOptions): Lowered<L> {
  const walk = (lower: Lower): L[] => {
    const lowered = lines.map((line) => {
      const { name, value, type = MIXED, origin } = line;
      lower.trail.start(origin?.key ?? line.path ?? name);
      const stored = lower.variable("", value, type);
      // Where there is nil, a restore clears each typed variable to the nil or the 0.0 that suits it.
      const isCleared = stored === EMPTY_SLOT || (options.hasNil && type.kind === "float" && Number(stored) === 0);
      return { ...line, value: stored, type: MIXED, isCleared };
    });
    lower.finish();
    return lowered;
  };
  const Walker = options.exact ? ExactLower : Lower;
  let lower = new Walker(scope, options);
  let lowered = walk(lower);
  const hints = lower.errors.list.length > 0 || options.carriesHostValues ? lower.hindsight() : undefined;
  if (hints?.size) {
    lower = new Walker(scope, options, hints);
    lowered = walk(lower);
  }
  if (lower.errors.list.length > 0) throw new SavefileError(lower.errors.issues, { cause: lower.cause });
  const { hasKeptMembers, arePlain } = lower;
  return { lines: lowered, warnings: lower.warnings.issues, hasKeptMembers, arePlain };
}

/** For values that answer to no declaration, on their way to a form that holds every kind. */
export function lowerUntyped(
  lines: readonly Named[],
  options: Pick<LowerOptions, "limits" | "sharesEmptyArrays">,
): Named[] {
  const { limits, sharesEmptyArrays } = options;
  return lowerLines(lines, new Scope(), { checkTypes: false, limits, sharesEmptyArrays }).lines;
}

/** A zero stays where a namesake's line follows it, since lines of one name are told apart by their order. */
export function withoutZeros<Line extends TypedLine>(
  lines: readonly Line[],
  stays?: (name: string) => boolean,
): Line[] {
  const later = new Set<string>();
  const needed = lines.toReversed().filter(({ name, value, type = MIXED, isCleared }) => {
    if (!(isCleared || (value === 0 && type.passes & ZERO)) || stays?.(name)) later.add(name);
    return later.has(name);
  });
  return needed.reverse();
}
