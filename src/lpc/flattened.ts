// A text from `formatProgram` holds the variables of a program's bases too. This makes programs of them again.

import { type Migrations, Program, type ProgramSpec, type State } from "../schema/program.js";
import type { Annotation } from "./annotations.js";
import { failAt, type SourcePosition } from "./token.js";

type Spec = ProgramSpec<State>;

export type AnnotatedVariable = Spec["variables"][number] &
  Pick<Annotation, "base" | "isShadowed" | "lastMigration"> & { place: SourcePosition };

const MOST_BASES = 1000;

const holdsVersion = ({ lastMigration }: AnnotatedVariable): boolean => lastMigration !== undefined;

/** An older file cannot be judged without the steps, and rewriting it would drop what they need. So it is refused. */
function migrationsOf(variables: readonly AnnotatedVariable[]): Migrations | undefined {
  const [version, second] = variables.filter(holdsVersion);
  if (second) failAt(second.place, `${second.name} cannot hold the version, since ${version?.name} does`);
  if (!version) return undefined;
  const refuse = (): never => {
    throw new Error(
      "the file is older, and only the program's own code has the steps; restore and save the file with that first",
    );
  };
  return { variable: version.name, steps: version.lastMigration ? { [version.lastMigration]: refuse } : {} };
}

/** Neighbours from one base. A program has each name once, and one version at most. */
function runsOf(variables: readonly AnnotatedVariable[]): AnnotatedVariable[][] {
  const runs: AnnotatedVariable[][] = [];
  const names = new Set<string>();
  for (const variable of variables) {
    const run = runs.at(-1) ?? [];
    const isRival = names.has(variable.name) || (holdsVersion(variable) && run.some(holdsVersion));
    if (isRival || run[0]?.base !== variable.base) {
      names.clear();
      if (runs.push([variable]) > MOST_BASES)
        failAt(variable.place, `bases passed the limit of ${MOST_BASES}`, "limit");
    } else run.push(variable);
    names.add(variable.name);
  }
  return runs;
}

function baseOf(run: readonly AnnotatedVariable[]): Spec["inherits"][number] {
  const program = new Program<object>({
    name: run[0]?.base as string,
    inherits: [],
    variables: run.map((variable) => ({ ...variable, visibility: "private" })),
    structs: [],
    migrations: migrationsOf(run),
  });
  // The inherits that led to the clash are gone, so its outcome is given.
  for (const [index, declared] of program.layout.plain.entries()) declared.shadowed = run[index]?.isShadowed ?? false;
  return { program, virtual: false, nosave: false };
}

export function unflatten(
  variables: readonly AnnotatedVariable[],
): Pick<Spec, "inherits" | "variables" | "migrations"> {
  const own = variables.filter(({ base }) => base === undefined);
  const inherits = runsOf(variables.filter(({ base }) => base !== undefined)).map(baseOf);
  return { inherits, variables: own, migrations: migrationsOf(own) };
}
