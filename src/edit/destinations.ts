import type { Dialect } from "../dialects/dialect.js";
import { assignLines, searchNamesakes } from "../persist/restore/lines.js";
import type { Program, Variable } from "../schema/program.js";

/** For each line, the variable that gets its value. A line has none if it is not declared, or if a later one wins. */
export function destinations(
  lines: readonly { name: string }[],
  program: Program<object> | undefined,
  dialect: Dialect,
): (Variable | undefined)[] {
  const found = new Array<Variable | undefined>(lines.length).fill(undefined);
  if (!program) return found;
  const placed = lines.map(({ name }, position) => ({ name, value: 0, position }));
  searchNamesakes(placed, program, dialect);
  for (const [variable, line] of assignLines(placed, dialect.savedVariables(program)))
    found[line.position as number] = variable;
  return found;
}

/** Like `destinations`, but a line whose value is dropped still has the declaration of its name. */
export function declarations(
  lines: readonly { name: string }[],
  program: Program<object> | undefined,
  dialect: Dialect,
): (Variable | undefined)[] {
  return destinations(lines, program, dialect).map((variable, position) => {
    const name = lines[position]?.name as string;
    return (
      variable ??
      (program && (dialect.savedVariables(program).byName.get(name) ?? program.indexes.all.byName.get(name))?.at(-1))
    );
  });
}
