// Collects the lines of a save: the name, value and type of each variable.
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
  /** The variable that the line saves. It is undefined for an undeclared value that a restore kept. */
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

/** Returns the lines for these variables, followed by the undeclared values that a restore kept. */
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

/**
 * Returns the lines with fresh stored values. Throws an error with the path of each value that could not be restored.
 */
export function lowerLines<L extends StateLine>(lines: readonly L[], scope: Scope, options: LowerOptions): Lowered<L> {
  const walk = (lower: Lower): L[] => {
    const lowered = lines.map((line) => {
      const { name, value, type = MIXED, origin } = line;
      lower.trail.start(origin?.key ?? line.path ?? name);
      const stored = lower.variable("", value, type);
      // A driver that has nil clears each typed variable to nil or 0.0 before a restore, so such a value needs no line.
      const isCleared = stored === EMPTY_SLOT || (options.hasNil && type.kind === "float" && Number(stored) === 0);
      return { ...line, value: stored, type: MIXED, isCleared };
    });
    lower.finish();
    return lowered;
  };
  const Walker = options.exact ? ExactLower : Lower;
  let lower = new Walker(scope, options);
  let lowered = walk(lower);
  const hints = lower.errors.list.length > 0 || options.carriesHostValues ? lower.resolvedGuesses() : undefined;
  if (hints?.size) {
    lower = new Walker(scope, options, hints);
    lowered = walk(lower);
  }
  if (lower.errors.list.length > 0) throw new SavefileError(lower.errors.issues, { cause: lower.cause });
  const { hasKeptMembers, arePlain } = lower;
  return { lines: lowered, warnings: lower.warnings.issues, hasKeptMembers, arePlain };
}

/** Lowers values that have no declarations, for an output format that can hold every kind of value. */
export function lowerUntyped(
  lines: readonly Named[],
  options: Pick<LowerOptions, "limits" | "sharesEmptyArrays">,
): Named[] {
  const { limits, sharesEmptyArrays } = options;
  return lowerLines(lines, new Scope(), { checkTypes: false, limits, sharesEmptyArrays }).lines;
}

/**
 * Drops the lines that hold 0. One stays if a later line has its name, since such lines are told apart by their order.
 */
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
