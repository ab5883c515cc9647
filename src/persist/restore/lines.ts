// Decides which variable each line of a file restores.
import type { Dialect } from "../../dialects/dialect.js";
import type { Program, Variable, VariableIndex } from "../../schema/program.js";
import type { Named } from "../../values/value.js";

export interface Line extends Named {
  /** The line's index in the file, if it came from a file. */
  position?: number;
  /** In a reload, the old program's variable that held the value. */
  origin?: Variable;
  /** After a migration, the variable that the line matched before the steps ran. */
  destination?: Variable;
  /** The variable that the line belongs to, when several have its name. */
  found?: Variable;
}

/** Sets `found` on lines whose name several variables share, where assigning them in order would not be enough. */
export function searchNamesakes(lines: readonly Line[], program: Program<object>, dialect: Dialect): void {
  const { list, byName } = dialect.savedVariables(program);
  const counts = new Map<string, number>();
  for (const { name } of lines) counts.set(name, (counts.get(name) ?? 0) + 1);
  if (counts.size < lines.length) findRenamedNamesakes(lines, list, counts);
  const namesakesOf = ({ name }: Line): number => byName.get(name)?.length ?? 0;
  if (!dialect.Search || !lines.some((line) => namesakesOf(line) > 1)) return;
  const search = new dialect.Search(program);
  for (const line of lines) {
    const found = search.find(line.found?.name ?? line.name);
    // The driver's search can lose a line after declarations move. We need not imitate that if no driver reads the
    // file.
    if (program.isFromSource || counts.get(line.name) !== namesakesOf(line)) line.found ??= found;
  }
}

/** If variables that shared a name have been renamed, and each still has a line, the lines are assigned in order. */
function findRenamedNamesakes(lines: readonly Line[], list: readonly Variable[], counts: Map<string, number>): void {
  const heirs = new Map<string, Variable[]>();
  for (const variable of list.toReversed()) {
    const names = counts.has(variable.name) ? [variable.name] : (variable.type.spec.formerNames ?? []);
    for (const name of names) (heirs.get(name) ?? heirs.set(name, []).get(name))?.push(variable);
  }
  for (const [name, variables] of heirs) {
    const isRenamed = variables.length > 1 && variables.some((variable) => variable.name !== name);
    if (!isRenamed || variables.length !== counts.get(name)) heirs.delete(name);
  }
  for (const line of lines) line.found = heirs.get(line.name)?.pop();
}

/**
 * Lines with the same name fill that name's variables in order, unless `found` is set. With too many lines, the last
 * wins.
 */
export function assignLines(lines: readonly Line[], { byName }: VariableIndex): Map<Variable, Line> {
  const lineOf = new Map<Variable, Line>();
  const counts = new Map<string, number>();
  const carried: Line[] = [];
  const underFormerNames: Line[] = [];
  for (const line of lines) if (line.destination) lineOf.set(line.destination, line);
  const isMigrated = lineOf.size > 0;
  for (const line of lines) {
    const candidates = byName.get(line.name);
    if (!candidates || line.destination) continue;
    if (line.found && !isMigrated) lineOf.set(line.found, line);
    else if (candidates[0]?.name !== line.name) underFormerNames.push(line);
    else if (line.origin) carried.push(line);
    else if (isMigrated)
      lineOf.set((candidates.find((other) => !lineOf.has(other)) ?? candidates.at(-1)) as Variable, line);
    else {
      const count = counts.get(line.name) ?? 0;
      counts.set(line.name, count + 1);
      lineOf.set((candidates[count] ?? candidates.at(-1)) as Variable, line);
    }
  }
  if (carried.length > 0) assignCarried(carried, byName, lineOf);
  for (const line of underFormerNames) {
    const variable = byName.get(line.name)?.[0] as Variable;
    const rank = (name: string): number => variable.type.spec.formerNames?.indexOf(name) ?? -1;
    const rival = lineOf.get(variable);
    if (!rival || rank(line.name) <= rank(rival.name)) lineOf.set(variable, line);
  }
  return lineOf;
}

/** In a reload, a value goes to the variable of the same name in the same program, or else to the most similar one. */
function assignCarried(lines: readonly Line[], byName: VariableIndex["byName"], lineOf: Map<Variable, Line>): void {
  const likenesses: ((variable: Variable, origin: Variable) => boolean)[] = [
    (variable, origin) => variable.program === origin.program,
    (variable, origin) => variable.nosave === origin.nosave && variable.shadowed === origin.shadowed,
    () => true,
  ];
  let left = lines;
  for (const isAlike of likenesses) {
    left = left.filter((line) => {
      const heir = byName
        .get(line.name)
        ?.find((other) => !lineOf.has(other) && isAlike(other, line.origin as Variable));
      if (heir) lineOf.set(heir, line);
      return !heir;
    });
  }
}
