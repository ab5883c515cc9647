// Gives each savefile its program, or the reason why it has none.
import { sourceNames } from "../../../dialects/source-rules.js";
import { DEFAULT_DIALECT, DIALECTS, type DialectName } from "../../../dialects/table.js";
import { leniently, SavefileError } from "../../../issues/error.js";
import type { Mudlib } from "../../../lpc/mudlib.js";
import type { Program } from "../../../schema/program.js";
import { Candidates } from "../../../tools/init/candidates.js";
import { habitsOf } from "../../../tools/init/habits.js";
import { type Match, Matcher } from "../../../tools/init/match.js";
import { cached, directoryOf, groupBy, withoutEnding } from "../../../tools/init/names.js";
import { sourceTreeAt } from "../load-program.js";
import type { ProjectSettings } from "../project.js";
import type { Savefile } from "./savefiles.js";
import type { Tree } from "./tree.js";

export interface Placement {
  file: Savefile;
  match?: Match;
  /** Its header names the match. */
  isByHeader?: boolean;
  /** Why it has no match. */
  reason?: string;
}

export class Placer {
  constructor(
    private readonly tree: Tree,
    private readonly settings: ProjectSettings,
  ) {}

  /** As `check` does, it reads a program in the dialect of the savefile. */
  private readonly mudlibFor = cached(
    (dialect: DialectName): Mudlib => sourceTreeAt(this.tree.root, { ...this.settings, dialect }),
  );

  dialectOf(file: Savefile): DialectName {
    return file.dialect ?? this.settings.dialect ?? DEFAULT_DIALECT;
  }

  /** The program; or why it does not load; or undefined if there is none. */
  load(name: string, dialect: DialectName): Program | string | undefined {
    try {
      return this.mudlibFor(dialect).load(name);
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      // One header that is missing stops every program, and should be told once.
      return `does not load: ${new SavefileError(error.issues.slice(0, 1)).message}`;
    }
  }

  place(files: readonly Savefile[]): Placement[] {
    const placements = this.tree.each("loading the programs in headers", files, (file) => this.byHeader(file));
    const open = placements.filter(({ match, reason }) => !match && !reason);
    if (open.length === 0) return placements;
    const candidates = new Candidates(this.tree.skim(this.tree.sources));
    for (const [dialect, group] of groupBy(open, ({ file }) => this.dialectOf(file))) {
      this.byVariables(group, dialect, candidates);
    }
    return placements;
  }

  private byHeader(file: Savefile): Placement {
    const dialect = this.dialectOf(file);
    const program = file.program === undefined ? undefined : this.load(file.program, dialect);
    if (typeof program === "string") return { file, reason: `the program in the header ${program}` };
    if (!program) return { file, reason: file.names === "" ? "no variables to go by" : undefined };
    const saved = DIALECTS[dialect].savedVariables(program).byName;
    const names = file.names === "" ? [] : file.names.split(" ");
    const undeclared = names.filter((name) => !saved.has(name)).length;
    const confidence = undeclared > names.length / 2 ? "unsure" : "certain";
    return { file, isByHeader: true, match: { program: program.name, confidence, hasUndeclared: undeclared > 0 } };
  }

  private byVariables(placements: readonly Placement[], dialect: DialectName, candidates: Candidates): void {
    // Of `user.c` and `user.lpc`, old files may fit the one that the driver no longer compiles.
    const present = new Set(this.tree.programs);
    const compiled = (name: string): string =>
      sourceNames(withoutEnding(name), DIALECTS[dialect].source).find((file) => present.has(file)) ?? name;
    const names = [...new Set(candidates.for(placements.map(({ file }) => file)).map(compiled))];
    const loaded = this.tree.each("loading programs", names, (name) => this.load(name, dialect));
    const mudlib = this.mudlibFor(dialect);
    const matcher = new Matcher(
      loaded.filter((program) => typeof program === "object"),
      {
        dialect: DIALECTS[dialect],
        habitsOf: cached((program) => habitsOf(leniently(() => mudlib.tokensOf(program)) ?? [])),
        mentionsOf: (program) => candidates.mentionsOf(program),
        isCloned: (program) => candidates.isCloned(program),
      },
    );
    const reasonFor = cached((variables: string): string => {
      const [nearest] = candidates.declaring(variables);
      const program = nearest === undefined ? undefined : this.load(nearest, dialect);
      return typeof program === "string" ? `a program that may fit ${program}` : "no program fits well enough";
    });
    const directories = [...groupBy(placements, ({ file }) => directoryOf(file.path)).values()];
    this.tree.each("matching directories", directories, (group) => {
      const matches = matcher.match(group.map(({ file }) => file));
      for (const placement of group) {
        const { path, program, names } = placement.file;
        placement.match = matches.get(path);
        if (placement.match) continue;
        placement.reason = program === undefined ? reasonFor(names) : `${program}, in the header, does not exist`;
      }
    });
  }
}
