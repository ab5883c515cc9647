// Which of a file's lines stay, under which names, and in which order.
import type { Dialect } from "../../dialects/dialect.js";
import { fail } from "../../issues/error.js";
import { assignLines } from "../../persist/restore/lines.js";
import type { Program, Variable } from "../../schema/program.js";
import type { Named } from "../../values/value.js";

export interface KeptLine {
  /** Its place among the file's lines. */
  position: number;
  /** Today's. */
  name: string;
  /** Undefined if a later line wins, or if only a skipped branch declares it. */
  variable: Variable | undefined;
  isOfSkippedBranch: boolean;
}

/** For each line, the variable that it goes to. */
export function destinations(
  variables: readonly Pick<Named, "name">[],
  program: Program<object>,
  dialect: Dialect,
): (Variable | undefined)[] {
  const lines = variables.map(({ name }, position) => ({ name, value: 0, position }));
  const found = new Array<Variable | undefined>(lines.length).fill(undefined);
  for (const [variable, line] of assignLines(lines, dialect.savedVariables(program)))
    found[line.position as number] = variable;
  return found;
}

export function keptLines(variables: readonly Named[], program: Program<object>, dialect: Dialect): KeptLine[] {
  const { list, byName } = dialect.savedVariables(program);
  const goesTo = destinations(variables, program, dialect);
  const kept = variables.flatMap(({ name }, position): KeptLine[] => {
    const variable = goesTo[position];
    const isDeclared = variable !== undefined || byName.get(name)?.[0]?.name === name;
    if (!isDeclared && !program.skippedNames.has(name)) return [];
    return [{ position, name: variable?.name ?? name, variable, isOfSkippedBranch: !isDeclared }];
  });

  // Which namesake a line goes to depends on the lines before it, so a drop or a rename may send it astray.
  const strayAmong = (lines: readonly KeptLine[]): KeptLine | undefined => {
    const now = destinations(lines, program, dialect);
    return lines.find(({ variable }, index) => variable && variable !== now[index]);
  };
  if (!strayAmong(kept)) return kept;
  const lineOf = new Map(kept.map((line) => [line.variable, line]));
  const ordered = list.flatMap((variable) => lineOf.get(variable) ?? []);
  const stray = strayAmong(ordered);
  if (!stray) return ordered.concat(kept.filter((line) => line.isOfSkippedBranch));
  const { name } = stray;
  const problem = `${name} would go to a namesake that has no line; give that one a line, or another name`;
  return fail("duplicate", problem, { path: name, slot: name });
}
