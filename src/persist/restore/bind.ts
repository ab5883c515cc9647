// Matches a file's variables with a program's, by name.

import { counted, fail } from "../../issues/error.js";
import { type Limits, resolveLimits } from "../../issues/limits.js";
import { Scope } from "../../schema/fit.js";
import type { Host } from "../../schema/host.js";
import type { Program, SavedVariables, UnknownPolicy, Variable } from "../../schema/program.js";
import type { Kept } from "../../values/kept.js";
import { type Line, refuseNewer, runMigrations, versionIn } from "../migrations.js";
import { Conformer } from "./conform.js";
import { Reporter } from "./report.js";

export interface BindOptions {
  /** False lets any value into any slot. Members are still matched by name, and an unknown struct is still an error. */
  checkTypes?: boolean;
  /** Overrides the program's own policy. */
  unknown?: UnknownPolicy;
  /** Restore a file whose version is past the program's last migration. */
  allowNewer?: boolean;
  /** Overrides the program's own host. */
  host?: Host;
  limits?: Limits;
}

export interface BindInput {
  lines: readonly Line[];
  shared: ReadonlySet<object> | undefined;
  variables: SavedVariables;
  /** FluffOS writes no line for a variable that holds 0. */
  omitsZeros: boolean;
  /** Whether a variable with no line becomes 0. */
  clearsMissing: boolean;
  staysInMemory?: boolean;
}

/** All that a restore would do. Nothing has been assigned yet. */
export interface Binding {
  values: Map<Variable, unknown>;
  kept: Kept;
  conformer: Conformer;
}

export function unknownPolicy(program: Program<object> | undefined, options: BindOptions): UnknownPolicy {
  const policy = options.unknown ?? program?.behaviour.unknown ?? "ignore";
  if (policy === "ignore" || policy === "refuse" || policy === "keep") return policy;
  return fail("bad-option", `unknown must be "ignore", "refuse" or "keep", not ${policy}`);
}

export function createConformer(
  program: Program<object> | undefined,
  options: BindOptions,
  { shared, staysInMemory }: Pick<BindInput, "shared" | "staysInMemory">,
  reporter = new Reporter(),
): Conformer {
  return new Conformer({
    scope: new Scope(program, options.host ?? program?.behaviour.host),
    checkTypes: options.checkTypes ?? true,
    unknown: unknownPolicy(program, options),
    depthLimit: resolveLimits(options.limits).depth,
    shared,
    staysInMemory,
    reporter,
  });
}

export function bind(program: Program<object>, input: BindInput, options: BindOptions): Binding {
  const reporter = new Reporter();
  const policy = unknownPolicy(program, options);
  let { lines, shared } = input;
  const versions = new Map<string, number>();
  for (const versioning of program.versionings) {
    const version = versionIn(lines, versioning);
    if (version > versioning.current && !options.allowNewer) refuseNewer(version, versioning);
    if (version < versioning.current) {
      lines = runMigrations(lines, version, versioning, reporter.report);
      shared = undefined;
    }
    // Only a state that still holds all the newer data may go on claiming the newer version.
    versions.set(versioning.key, policy === "keep" ? Math.max(version, versioning.current) : versioning.current);
  }

  const conformer = createConformer(program, options, { shared, staysInMemory: input.staysInMemory }, reporter);
  const { trail, errors, warnings } = conformer;
  const values = new Map<Variable, unknown>();
  const kept: [string, unknown][] = [];
  const sources = assignLines(lines, input.variables);

  for (const line of lines) {
    const { name, value, position } = line;
    trail.start(name, position);
    const variable = sources.get(line);
    if (variable) {
      if (name !== variable.name)
        reporter.note("renamed", { kind: "variable", name: variable.name, from: name }, trail);
      values.set(variable, conformer.variable(variable.name, value, variable.type));
    } else if (input.variables.byName.get(name)?.[0]?.name === name) {
      warnings.add(trail, "duplicate", "has more lines than the program has variables of that name; a later one wins");
    } else {
      const isKnown = input.variables.byName.has(name) || program.variables.some((declared) => declared.name === name);
      const isKept = policy === "keep" && !isKnown;
      if (policy === "refuse" && !isKnown) errors.add(trail, "unknown-name", `is not declared in ${program.name}`);
      if (isKept) kept.push([name, value]);
      reporter.note(isKept ? "kept" : "ignored", { kind: "variable", name }, trail);
    }
  }

  const missing =
    values.size < input.variables.list.length ? input.variables.list.filter((variable) => !values.has(variable)) : [];
  for (const variable of missing) {
    const namesakes = input.variables.byName.get(variable.name) ?? [];
    const found = namesakes.length > 1 ? namesakes.filter((namesake) => !missing.includes(namesake)).length : 0;
    trail.start(variable.name);
    if (input.omitsZeros && found > 0 && variable === namesakes[found]) {
      const problem = `names ${namesakes.length} variables, but has ${counted(found, "line")}`;
      warnings.add(
        trail,
        "duplicate",
        `${problem}; FluffOS leaves zeros out, so a value may have gone to the wrong one`,
      );
    }
    if (variable.type.spec.required && !input.omitsZeros)
      errors.add(trail, "missing-slot", "is required, but the file does not have it");
    if (input.clearsMissing) values.set(variable, conformer.zeroFor(variable));
    reporter.note("defaulted", { kind: "variable", name: variable.key }, trail);
  }
  if (versions.size > 0) {
    for (const variable of input.variables.list)
      if (versions.has(variable.key)) values.set(variable, versions.get(variable.key));
  }

  conformer.keep(kept);
  conformer.finish();
  return { values, kept, conformer };
}

/** Lines of one name fill the variables of that name in order. Past those, the last line wins. */
function assignLines(lines: readonly Line[], { byName }: SavedVariables): Map<Line, Variable> {
  const lineOf = new Map<Variable, Line>();
  const underFormerNames: Line[] = [];
  for (const line of lines) {
    const candidates = byName.get(line.name);
    const first = candidates?.[0];
    if (!first) continue;
    if (first.name !== line.name) underFormerNames.push(line);
    else if (candidates.length === 1) lineOf.set(first, line);
    else lineOf.set(candidates.find((variable) => !lineOf.has(variable)) ?? (candidates.at(-1) as Variable), line);
  }
  for (const line of underFormerNames) {
    const variable = byName.get(line.name)?.[0] as Variable;
    const rank = (name: string): number => variable.type.spec.formerNames?.indexOf(name) ?? -1;
    const rival = lineOf.get(variable);
    if (!rival || rank(line.name) <= rank(rival.name)) lineOf.set(variable, line);
  }
  const sources = new Map<Line, Variable>();
  for (const [variable, line] of lineOf) sources.set(line, variable);
  return sources;
}
