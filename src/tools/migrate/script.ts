// Runs a keeper's own step on a file's variables, and finds out which lines it changed.

import type { Dialect } from "../../dialects/dialect.js";
import type { NewLine } from "../../edit/alterations.js";
import { type BoundFile, copyOfLines } from "../../edit/bound-file.js";
import { destinations } from "../../edit/destinations.js";
import { fail } from "../../issues/error.js";
import { runStep, type Step, variablesByKey } from "../../persist/migrations.js";
import type { Program } from "../../schema/program.js";
import type { StructShape } from "../../values/struct.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { numberNamesakes, type SavedVariable } from "../../values/value.js";
import { Settler } from "./settle.js";

export interface Scripted {
  lines: NewLine[];
  /** For each of those, the position of the file's line if that still holds its value. */
  unchangedPositions: (number | undefined)[];
  /** The variables and members that the script brought in. */
  newNames: ReadonlySet<string>;
}

export interface ScriptContext {
  /** The file's lines, as the script is to see them. They stay as they are. */
  variables?: readonly SavedVariable[];
  /** The program that wrote them. */
  older?: Program<object>;
  /** Each shape that was given to a class, with the one that the file has. */
  named?: Map<StructShape, StructShape>;
}

export function runScript(script: Step, file: BoundFile, context: ScriptContext = {}): Scripted {
  const { dialect, program } = file;
  const { variables = file.lines, older = program, named = new Map() } = context;
  const copies = copyOfLines(variables);
  const given = variablesByKey(copies);
  const positions = new Map(numberNamesakes(variables).map((key, position) => [key, position]));
  const zeros = new Set(older && dialect.omitsZeros ? omitted(variables, older, dialect) : []);
  for (const name of zeros) given[name] = 0;

  const advice =
    dialect.omitsZeros && !program
      ? `; ${dialect.title} saves no zeros, so give the program, or write (old.x ?? 0)`
      : "";
  const settler = new Settler(file, copies, named, advice);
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
  refuseStrayNamesakes(keys, lines, file);
  settler.settle(lines);

  const hasher = new StructuralHasher(file.source.limits.depth);
  const isUnchanged = ({ value, position = -1 }: NewLine): boolean =>
    hasher.of(variables[position]?.value) === hasher.of(value);
  return {
    lines,
    unchangedPositions: lines.map((line) => (isUnchanged(line) ? line.position : undefined)),
    newNames: new Set([...keys.filter((key) => !positions.has(key)), ...settler.newMembers]),
  };
}

/** The variables that held 0, and so have no line. */
function omitted(variables: readonly SavedVariable[], program: Program<object>, dialect: Dialect): string[] {
  const present = new Set(destinations(variables, program, dialect).map((variable) => variable?.name));
  return dialect.savedVariables(program).list.flatMap(({ name }) => (present.has(name) ? [] : name));
}

/** Only the order of lines says which of several variables of one name gets a value. */
function refuseStrayNamesakes(keys: readonly string[], lines: readonly NewLine[], file: BoundFile): void {
  const numbered = numberNamesakes(lines);
  const [then, now] = [file.destinations(), file.destinations(lines)];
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
