// Which variable each line of a file goes to.
import type { Dialect } from "../../dialects/dialect.js";
import type { Program, Variable, VariableIndex } from "../../schema/program.js";
import type { Named } from "../../values/value.js";

export interface Line extends Named {
  /** Its place among the file's lines, if it has one. */
  position?: number;
  /** In a reload: the variable that it comes from. */
  origin?: Variable;
  /** After a migration: the variable that it went to before. */
  destination?: Variable;
  /** Which of several namesakes it belongs to. */
  found?: Variable;
}

/** Notes on each line of a namesake which variable it belongs to, where that is not simply the next of its name. */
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
    // Once declarations have moved, the search can lose a line. Where no driver reads the file, we need not.
    if (program.isFromSource || counts.get(line.name) !== namesakesOf(line)) line.found ??= found;
  }
}

/** Where namesakes have been told apart by a rename, and each still has its line, they go in order. */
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

/** Unless a search has placed them, lines of one name fill the variables of that name in order. Past those, the last line wins. */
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

/** A reload knows more than a file does: a value goes to the namesake of its own program, or else to the most alike. */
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
