// Runs numbered migrations, which are the caller's own steps, on a file's variables before those are restored.
import { fail } from "../issues/error.js";
import { guard, synchronous } from "../issues/guard.js";
import type { Variable, Versioning } from "../schema/program.js";
import { describeValue, kindOf, LITERAL } from "../values/kind.js";
import { type Named, numberNamesakes } from "../values/value.js";
import type { Lift } from "./restore/lift.js";
import type { Line } from "./restore/lines.js";
import { findConstants, hideConstants, showConstants } from "./step-constants.js";

/** Returns the file's version. `line` is the line of the version variable, under its current or former name. */
export function versionIn(line: Line | undefined, { variable }: Versioning): number {
  const version = line?.value ?? 0;
  if (Number.isSafeInteger(version) && (version as number) >= 0) return version as number;
  return fail("type-mismatch", `${variable} holds ${describeValue(version)}, which is no version`, { path: variable });
}

export function refuseNewer(version: number, { variable, current }: Versioning): never {
  const message = `the file has version ${version}, from newer code than this, whose version is ${current}`;
  return fail("newer-version", message, { path: variable, expected: `${current}`, found: `${version}` });
}

/** A migration step, which changes the variables in place. */
export type Step = (variables: Record<string, unknown>) => unknown;

/** Builds the object that a step receives. A second variable named `id` has the key `id#2`. */
export function variablesByKey(lines: readonly Named[]): Record<string, unknown> {
  const variables: Record<string, unknown> = Object.create(null);
  for (const [index, key] of numberNamesakes(lines).entries()) variables[key] = lines[index]?.value;
  return variables;
}

export function runStep(step: Step, variables: Record<string, unknown>, failure: string): void {
  guard(failure, () => {
    const result = synchronous(step(variables));
    if (kindOf(result) === LITERAL && result !== variables && !Object.values(variables).includes(result)) {
      throw new TypeError("it returned a new object, but must change the one that it is given");
    }
  });
}

export function runMigrations(
  lines: readonly Line[],
  lineOf: ReadonlyMap<Variable, Line>,
  versioning: Versioning,
  { reporter, trail, warnings }: Pick<Lift, "reporter" | "trail" | "warnings">,
): Line[] {
  const versionLine = lineOf.get(versioning.declared);
  const variableOf = new Map(Array.from(lineOf, ([variable, line]) => [line, variable]));
  const from = versionIn(versionLine, versioning);
  const byKey = new Map(numberNamesakes(lines).map((key, index) => [key, lines[index] as Line]));
  const variables = variablesByKey(lines);
  const occurrences = versioning.constants === false ? [] : findConstants(variables);
  if (versioning.constants) showConstants(occurrences);

  for (const [number, step] of Object.entries(versioning.steps)) {
    const version = Number(number);
    if (version <= from) continue;
    runStep(step, variables, `the migration to version ${version} failed`);
    reporter.report.migrations.push({ variable: versioning.variable, version });
  }
  if (versioning.constants) hideConstants(occurrences);
  else if (occurrences[0]) {
    const { variable, constant } = occurrences[0];
    trail.start(variable, byKey.get(variable)?.position);
    const problem = `holds '${constant}, which a migration's step saw as a symbol, and every symbol is truthy`;
    warnings.add(
      trail,
      "symbol-in-step",
      `${problem}; give the migrations constants: true, or false to keep the symbols`,
    );
  }
  const isUnderFormerName = versionLine && !(versioning.variable in variables) && versionLine.name in variables;
  variables[isUnderFormerName ? versionLine.name : versioning.variable] = versioning.current;
  return Object.entries(variables).map(([key, value]) => {
    const [line, name] = [byKey.get(key), key.replace(/#\d+$/, "")];
    // Among variables with the same name, each value stays with its own variable, even if the steps changed the order.
    const variable = line && variableOf.get(line);
    return { ...line, name, value, destination: variable?.name === name ? variable : undefined };
  });
}
