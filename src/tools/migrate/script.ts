// Runs a keeper's own step on a file's variables, and finds out which lines it changed.

import { fail } from "../../issues/error.js";
import { runStep, type Step, variablesByKey } from "../../persist/migrations.js";
import { type Savefile, savefileOf } from "../../persist/savefile.js";
import type { Source } from "../../savefile/open.js";
import type { Program } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { MIXED } from "../../schema/type.js";
import { deepCopy } from "../../values/clone.js";
import { ARRAY, kindOf } from "../../values/kind.js";
import { findRepeats } from "../../values/repeats.js";
import { StructShape } from "../../values/struct.js";
import { type LpcValue, type Named, numberNamesakes, type SavedVariable } from "../../values/value.js";
import { diffSavefiles } from "../diff.js";
import { StructuralHasher } from "../structural-hash.js";
import { destinations } from "./lines.js";
import type { NewLine } from "./rewrite.js";
import { Settler } from "./settle.js";

export interface Scripted {
  lines: NewLine[];
  /** The variables and members that the script brought in. */
  newNames: ReadonlySet<string>;
}

export interface ScriptContext {
  source: Source;
  program: Program<object> | undefined;
  older: Program<object> | undefined;
  /** Each shape that was given to a class, with the one that the file has. */
  named: Map<StructShape, StructShape>;
}

/** `variables` stay as they are. */
export function runScript(script: Step, variables: readonly SavedVariable[], context: ScriptContext): Scripted {
  const { source, program, older = program, named } = context;
  const { dialect, limits } = source;
  const copies = deepCopy(variables.map(({ value }) => value)) as LpcValue[];
  const given = variablesByKey(variables.map(({ name }, position) => ({ name, value: copies[position] })));
  const positions = new Map(numberNamesakes(variables).map((key, position) => [key, position]));
  const zeros = new Set(older && dialect.omitsZeros ? omitted(variables, older, source) : []);
  for (const name of zeros) given[name] = 0;

  const advice =
    dialect.omitsZeros && !program
      ? `; ${dialect.title} saves no zeros, so give the program, or write (old.x ?? 0)`
      : "";
  const settler = new Settler(copies, new Scope(program), named, limits.depth, advice);
  runStep(script, given, "the script failed");

  // The file's lines keep their order, and new ones follow.
  const keys = [
    ...[...positions.keys()].filter((key) => key in given),
    ...Object.keys(given).filter((key) => !positions.has(key) && !(zeros.has(key) && given[key] === 0)),
  ];
  const lines = keys.map((key) => ({
    name: key.replace(/#\d+$/, ""),
    value: given[key],
    position: positions.get(key),
  }));
  refuseStrayNamesakes(keys, lines, variables, context);
  const declared = program ? destinations(lines, program, dialect) : [];
  for (const [index, line] of lines.entries()) {
    const was = line.position === undefined ? undefined : copies[line.position];
    line.value = settler.variable(keys[index] as string, line.value, was, declared[index]?.type ?? MIXED);
  }
  settler.finish();

  const hasher = new StructuralHasher(limits.depth);
  const fileOf = (value: unknown): Savefile =>
    savefileOf(
      source,
      { variables: [{ name: "v", value: value as LpcValue }], format: undefined, warnings: [] },
      undefined,
    );
  // Only a comparison tells whether two cycles that look alike are.
  const areEqual = (a: unknown, b: unknown): boolean =>
    hasher.areSurelyEqual(a, b) ||
    (hasher.of(a) === hasher.of(b) && diffSavefiles(fileOf(a), fileOf(b), { limits }).length === 0);
  const sharesAsBefore = sharingOf(variables, limits.depth) === sharingOf(lines, limits.depth);
  const marked = lines.map(({ name, value, position }): NewLine => {
    const isSame = position !== undefined && areEqual(variables[position]?.value, value);
    const isChanged = !isSame || (!sharesAsBefore && kindOf(value) >= ARRAY);
    return { name, value: value as LpcValue, position, isChanged };
  });
  return {
    lines: marked,
    newNames: new Set([...keys.filter((key) => !positions.has(key)), ...settler.newMembers]),
  };
}

/** For equal values, the same text only if the same places share. */
function sharingOf(variables: readonly Named[], depthLimit: number): string {
  const numbers = new Map<object, number>();
  const repeats: string[] = [];
  findRepeats(variables, depthLimit, (container) => {
    if (container instanceof StructShape) return;
    if (numbers.has(container)) repeats.push(`${numbers.get(container)} after ${numbers.size}`);
    else numbers.set(container, numbers.size);
  });
  return repeats.join();
}

/** The variables that held 0, and so have no line. */
function omitted(variables: readonly SavedVariable[], program: Program<object>, { dialect }: Source): string[] {
  const present = new Set(destinations(variables, program, dialect).map((variable) => variable?.name));
  return dialect.savedVariables(program).list.flatMap(({ name }) => (present.has(name) ? [] : name));
}

/** Only the order of lines says which of several variables of one name gets a value. */
function refuseStrayNamesakes(
  keys: readonly string[],
  lines: readonly (Pick<NewLine, "name" | "position"> & { value: unknown })[],
  variables: readonly SavedVariable[],
  { program, source: { dialect } }: ScriptContext,
): void {
  const numbered = numberNamesakes(lines);
  const [then, now] = [variables, lines].map((all) => (program ? destinations(all, program, dialect) : []));
  const path = keys.find((key, index) => {
    const position = lines[index]?.position;
    const [from, to] = [position === undefined ? undefined : then?.[position], now?.[index]];
    return key !== numbered[index] || (from && to && from !== to);
  });
  if (path !== undefined)
    fail("duplicate", `after the script, ${path} would go to a namesake; set a variable to 0, and do not delete it`, {
      path,
    });
}
