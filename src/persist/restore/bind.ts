// Matches a file's variables with a program's by name, and converts their stored values to host values.

import type { Dialect } from "../../dialects/dialect.js";
import { counted, fail } from "../../issues/error.js";
import { isIdentifier } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import type { Host } from "../../schema/host.js";
import type { Program, UnknownPolicy, Variable, VariableIndex } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { recordCreations } from "../../schema/struct-type.js";
import { refuseNewer, runMigrations, versionIn } from "../migrations.js";
import type { WalkOptions } from "../walk.js";
import type { Assignment } from "./assign.js";
import { Lift } from "./lift.js";
import { assignLines, type Line } from "./lines.js";
import { losesTo } from "./matches.js";

export interface BindOptions extends WalkOptions {
  /** Overrides the program's own policy. */
  unknown?: UnknownPolicy;
  /** Restore a file whose version is past the program's last migration. */
  allowNewer?: boolean;
  /** Overrides the program's own host. */
  host?: Host;
}

export interface BindInput {
  lines: readonly Line[];
  variables: VariableIndex;
  /** The only values that may occur more than once. */
  shared?: Set<unknown>;
  /** The driver's name, if that driver writes no line for a variable that holds 0. */
  zeroOmittingDriver?: string;
  /** Whether a variable with no line becomes 0. */
  clearsMissing?: boolean;
}

/** The result of matching a file with a program. Errors are not thrown, but collected in `lift`. */
export interface Binding extends Assignment {
  lift: Lift;
}

export function createLift(
  program: Program<object> | undefined,
  options: BindOptions,
  carriesHostValues = false,
): Lift {
  const { checkTypes, limits, host } = options;
  return new Lift(new Scope(program, host), {
    checkTypes,
    limits,
    carriesHostValues,
    unknown: policyOf(program, options),
  });
}

export function policyOf(program: Program<object> | undefined, options: BindOptions): UnknownPolicy {
  const policy = options.unknown ?? program?.behaviour.unknown ?? "ignore";
  if (policy === "ignore" || policy === "refuse" || policy === "keep") return policy;
  return fail("bad-option", `unknown must be "ignore", "refuse" or "keep", not ${policy}`);
}

/** Returns the settings for how a dialect treats a variable that has no line. */
export function zerosOf(
  { omitsZeros, title }: Dialect,
  options: { keepMissing?: boolean },
): Pick<BindInput, "zeroOmittingDriver" | "clearsMissing"> {
  return { zeroOmittingDriver: omitsZeros ? title : undefined, clearsMissing: omitsZeros && !options.keepMissing };
}

export function bind(program: Program<object>, input: BindInput, options: BindOptions, lift: Lift): Binding {
  const { trail, errors, warnings, reporter } = lift;
  const policy = policyOf(program, options);
  lift.expectSharing(input.shared);
  let { lines } = input;
  let lineOf = assignLines(lines, input.variables);
  const versions = new Map<Variable, number>();
  for (const versioning of program.versionings) {
    const { declared, current } = versioning;
    const version = versionIn(lineOf.get(declared), versioning);
    if (version > current && !options.allowNewer) refuseNewer(version, versioning);
    if (version > current && policy !== "keep") {
      trail.start(declared.name, lineOf.get(declared)?.position);
      const problem = `is ${version}, but a save will write ${current}, and newer code will then run its steps again`;
      warnings.add(trail, "newer-version", `${problem}; unknown: "keep" prevents that`);
    }
    if (version < current) {
      recordCreations(lift.madeBySteps, () => {
        lines = runMigrations(lines, lineOf, versioning, lift);
      });
      lineOf = assignLines(lines, input.variables);
      lift.expectSharing(undefined);
    }
    // The state keeps a newer version number only if it also keeps all the newer data.
    versions.set(declared, policy === "keep" ? Math.max(version, current) : current);
  }

  const variableOf = new Map<Line, Variable>();
  for (const [variable, line] of lineOf) variableOf.set(line, variable);
  const values = new Map<Variable, unknown>();
  const kept: [string, unknown][] = [];
  for (const line of lines) {
    const { name, value, position } = line;
    const variable = variableOf.get(line);
    trail.start(name, position);
    if (variable) {
      if (name !== variable.name) reporter.noteVariable("renamed", variable.name, trail, name);
      values.set(variable, lift.variable(variable.name, value, variable.type));
      continue;
    }
    const claimant = input.variables.byName.get(name)?.[0];
    if (claimant?.name === name && !line.origin) {
      const isSurplus = (input.variables.byName.get(name) ?? []).every((namesake) => lineOf.has(namesake));
      const problem = isSurplus
        ? "has more lines than the program has variables of that name"
        : `has two lines that the driver's search gives to ${line.found?.key ?? name}`;
      warnings.add(trail, "duplicate", `${problem}; a later one wins`);
      continue;
    }
    if (claimant && claimant.name !== name) warnings.add(trail, "duplicate", losesTo(lineOf.get(claimant)?.name ?? ""));
    const isKnown = claimant !== undefined || line.origin?.nosave || isDeclared(program, name);
    const isKept = policy === "keep" && !isKnown;
    if (policy === "refuse" && !isKnown) errors.add(trail, "unknown-name", `is not declared in ${program.name}`);
    if (isKept && !isIdentifier(name))
      errors.add(trail, "unsavable", "cannot be kept, as it is no name for a variable");
    if (isKept) kept.push([name, value]);
    reporter.noteVariable(isKept ? "kept" : "ignored", name, trail);
  }

  if (values.size < input.variables.list.length) bindMissing(input, values, lift);
  for (const [variable, version] of versions) values.set(variable, version);
  lift.keep(kept);
  lift.finish();
  return { values, kept, lift };
}

export function isDeclared(program: Program<object>, name: string): boolean {
  return program.indexes.all.byName.get(name)?.[0]?.name === name;
}

export function bindMissing(input: Omit<BindInput, "lines">, values: Map<Variable, unknown>, lift: Lift): void {
  const { trail, errors, warnings, reporter } = lift;
  const { variables, zeroOmittingDriver } = input;
  const missing = new Set(variables.list.filter((variable) => !values.has(variable)));
  const doubted = new Set<string>();
  for (const variable of missing) {
    const { name, key, type } = variable;
    const namesakes = variables.byName.get(name) ?? [];
    trail.start(name);
    if (zeroOmittingDriver && namesakes.length > 1 && addIfNew(doubted, name)) {
      const found = namesakes.filter((namesake) => !missing.has(namesake)).length;
      const problem = `names ${namesakes.length} variables, but has ${counted(found, "line")}`;
      const cause = `${zeroOmittingDriver} leaves zeros out, so a value may have gone to the wrong one`;
      if (found > 0) warnings.add(trail, "duplicate", `${problem}; ${cause}`);
    }
    if (type.spec.required && !zeroOmittingDriver) {
      errors.add(trail, "missing-slot", "is required, but the file does not have it");
    }
    if (input.clearsMissing) values.set(variable, lift.zeroFor(name, type));
    reporter.noteVariable("defaulted", key, trail);
  }
}
