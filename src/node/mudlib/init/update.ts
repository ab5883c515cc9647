// Adds to a project's settings, and changes the program of no file that has one.
import { type Owned, type Rule, rulesByName, rulesFor } from "../../../tools/init/patterns.js";
import { FROM_HEADER, type Project, type ProjectSettings, programFinder } from "../project.js";
import { savefileTest } from "../savefiles.js";
import type { Savefile } from "./savefiles.js";

/** What a pattern with `null` gives here, to tell it from no match. */
const NO_PROGRAM = "";

/** Flags override the settings, but `-I` and `-D` add to theirs, as in any command. */
export function withFlags(kept: ProjectSettings, given: ProjectSettings): ProjectSettings {
  const settings = { ...kept, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
  if (given.includeDirs) settings.includeDirs = [...new Set([...given.includeDirs, ...(kept.includeDirs ?? [])])];
  if (given.defines) settings.defines = { ...kept.defines, ...given.defines };
  return settings;
}

export class KeptPatterns {
  private readonly programs: Record<string, string | null>;
  private readonly ownerOf: (file: string) => string | undefined;
  private readonly isRead: (file: string) => boolean;

  constructor(project: Project) {
    this.programs = project.settings.programs ?? {};
    const entries = Object.entries(this.programs).map(([pattern, owner]) => [pattern, owner ?? NO_PROGRAM]);
    this.ownerOf = programFinder(Object.fromEntries(entries));
    this.isRead = savefileTest(this.programs);
  }

  /** No pattern decides on the file yet. */
  isNew({ path, program }: Savefile): boolean {
    const owner = this.ownerOf(path);
    if (owner === NO_PROGRAM) return false;
    return owner === undefined || !this.isRead(path) || (owner === FROM_HEADER && program === undefined);
  }

  /** The rules for the new files, and all patterns in their order. */
  extend(
    fresh: readonly Owned[],
    all: readonly Savefile[],
    sources: readonly string[],
  ): { rules: Rule[]; programs: Record<string, string | null> } {
    // A file that a kept pattern would give to another program must be named before that pattern.
    const isCaught = ({ path, owner }: Owned): boolean => {
      const kept = this.ownerOf(path);
      return kept !== undefined && kept !== owner && (Boolean(owner) || !this.isRead(path));
    };
    const before = rulesByName(fresh.filter(isCaught));
    const free = fresh.filter((file) => !isCaught(file));
    // The old files keep a newcomer from claiming their whole directory.
    const old = all.filter((file) => !this.isNew(file)).map(({ path }) => ({ path, owner: null, isSingular: true }));
    const paths = new Set(free.map(({ path }) => path));
    const after = rulesFor([...old, ...free], sources, null).filter(
      ({ pattern, files }) => !Object.hasOwn(this.programs, pattern) && files.some((file) => paths.has(file)),
    );
    const kept = Object.entries(this.programs).filter(([pattern]) => !before.some((rule) => rule.pattern === pattern));
    const entryOf = ({ pattern, owner }: Rule) => [pattern, owner];
    return {
      rules: [...before, ...after],
      programs: Object.fromEntries([...before.map(entryOf), ...kept, ...after.map(entryOf)]),
    };
  }
}
