// Which of a file's lines stay, under which names, and in which order.
import type { Dialect } from "../../dialects/dialect.js";
import { destinations } from "../../edit/destinations.js";
import { fail } from "../../issues/error.js";
import type { Program, Variable } from "../../schema/program.js";
import type { Named } from "../../values/value.js";

export interface KeptLine {
  /** Its place among the file's lines. */
  position: number;
  /** Today's. */
  name: string;
  /** Undefined if a later line wins, or if it is spared. */
  variable: Variable | undefined;
  /** The program does not save it, but the driver may restore it all the same. */
  isSpared: boolean;
}

/** The driver may take a branch that we skipped, or hand the line to `restore_lost_variable`. */
export function mayBeRestored(name: string, program: Program<object>, dialect: Dialect): boolean {
  if (dialect.restoresNosaveInherits && program.indexes.all.byName.get(name)?.some(isUnderNosaveInherit)) return true;
  if (dialect.offersLostVariables && program.takesLostVariables) return true;
  return program.skippedNames.has(name);
}

function isUnderNosaveInherit({ nosave, type }: Variable): boolean {
  return nosave && !type.spec.nosave;
}

export function keptLines(variables: readonly Named[], program: Program<object>, dialect: Dialect): KeptLine[] {
  const { list, byName } = dialect.savedVariables(program);
  // A renamed line leads the search for a namesake on, as it did under its former name.
  const renamed = variables.map(({ name }) => {
    const present = byName.get(name)?.[0]?.name ?? name;
    return { name: byName.get(present)?.length === 1 ? present : name };
  });
  const searched = destinations(renamed, program, dialect);
  const goesTo = destinations(variables, program, dialect).map((variable, position) =>
    (byName.get(variables[position]?.name ?? "")?.length ?? 0) > 1 ? searched[position] : variable,
  );
  const kept = variables.flatMap(({ name }, position): KeptLine[] => {
    const variable = goesTo[position];
    const isDeclared = variable !== undefined || byName.get(name)?.[0]?.name === name;
    if (!isDeclared && !mayBeRestored(name, program, dialect)) return [];
    return [{ position, name: variable?.name ?? name, variable, isSpared: !isDeclared }];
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
  if (!stray) return ordered.concat(kept.filter((line) => line.isSpared));
  const { name } = stray;
  const problem = `${name} would go to a namesake that has no line; give that one a line, or another name`;
  return fail("duplicate", problem, { path: name, slot: name });
}
