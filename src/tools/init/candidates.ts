// The programs that may have written a mudlib's savefiles. Loading them all would take minutes.
import { normalisePath } from "../../lpc/mudlib.js";
import { homeFinder } from "./includes.js";
import { addTo, baseNameOf, directoryOf, groupBy, PROGRAM_ENDING, stemOf, Votes, withoutEnding } from "./names.js";
import type { Skim } from "./skim.js";

const MOST_PER_KIND = 12;
const MOST_HEIRS = 1000;
// A name that more files declare tells nothing, and nor does a header that more include.
const COMMON = 300;

export class Candidates {
  private readonly declarers = new Map<string, string[]>();
  private readonly includers = new Map<string, string[]>();
  private readonly heirs = new Map<string, string[]>();
  private readonly macros: Map<string, string>;
  private readonly mentioners = new Map<string, string[]>();
  private readonly cloned = new Set<string>();

  constructor(private readonly skims: ReadonlyMap<string, Skim>) {
    this.macros = new Map([...skims.values()].flatMap(({ defines }) => defines));
    const homesOf = homeFinder([...skims.keys()]);
    for (const [file, { declared, includes, paths, clones }] of skims) {
      for (const path of clones.map((name) => this.macros.get(name) ?? name)) {
        // Of a macro only the end is known.
        const [home, other] = homesOf(path);
        if (home === "" || (home && !other)) this.cloned.add(withoutEnding(normalisePath(`${home}/${path}`)));
      }
      for (const base of this.basesOf(file)) addTo(this.heirs, stemOf(base), file);
      for (const name of declared) addTo(this.declarers, name, file);
      for (const path of paths) addTo(this.mentioners, withoutEnding(path), file);
      for (const { name } of includes) {
        const exact = [`${file}/../${name}`, name].map(normalisePath).find((path) => skims.has(path));
        addTo(this.includers, exact ?? baseNameOf(name), file);
      }
    }
  }

  /** How many files name a program. A copy that was put aside has none. */
  mentionsOf(program: string): number {
    return this.mentioners.get(withoutEnding(program))?.length ?? 0;
  }

  isCloned(program: string): boolean {
    return this.cloned.has(withoutEnding(program));
  }

  /** Those that save or restore, that name a savefile or are named like it, or that declare the rarer names of one. */
  for(savefiles: readonly { path: string; names: string }[]): string[] {
    const files = [...this.skims.keys()];
    const savers = files.filter((file) => this.skims.get(file)?.persists).flatMap((file) => this.programsWith(file));
    const callers = files.filter((file) => this.skims.get(file)?.mayPersist);
    const byStem = groupBy(files, stemOf);
    const kinds = groupBy(savefiles, ({ path, names }) => `${directoryOf(path)} ${names}`);
    // Many files of one kind are named after players, and not after their program.
    const namesakes = [...kinds.values()]
      .flatMap((kind) => (kind.length > 2 ? [] : kind))
      .flatMap(({ path }) => {
        const all = byStem.get(stemOf(path)) ?? [];
        return all.length <= 3 ? all : all.filter((file) => directoryOf(file) === directoryOf(path));
      });
    const namers = savefiles.flatMap(
      ({ path }) => this.mentioners.get(withoutEnding(path))?.slice(0, MOST_PER_KIND) ?? [],
    );
    const lists = [...new Set(savefiles.map(({ names }) => names))];
    // An heir may add just one variable to the many of its base.
    const rare = [...new Set(lists.flatMap((names) => names.split(" ")))]
      .map((name) => this.declarers.get(name) ?? [])
      .flatMap((all) => (all.length <= MOST_PER_KIND ? all : []));
    const declaring = lists.flatMap((names) => this.declaring(names)).concat(rare);
    // A program that declares nothing may still join one that saves with others that have the variables.
    const savesToo = this.withHeirs(savers);
    const joiners = [...this.withHeirs(rare)].filter((file) => savesToo.has(file) && this.basesOf(file).length > 1);
    // What is cloned may leave both the saving and today's variables to its base.
    const clones = [...savesToo].filter((file) => this.isCloned(file));
    const heirs = [joiners, clones].flatMap((all) => all.slice(0, MOST_HEIRS));
    const all = [...savers, ...callers, ...namesakes, ...namers, ...declaring, ...heirs];
    return [...new Set(all)].filter((file) => PROGRAM_ENDING.test(file));
  }

  /** The programs that seem to declare most of the rarer names, the best first. */
  declaring(names: string): string[] {
    const votes = new Votes<string>();
    for (const name of names.split(" ")) {
      const files = this.declarers.get(name) ?? [];
      if (files.length <= COMMON) for (const file of files) votes.add(file, 1 / files.length);
    }
    const ranked = votes.ranked().slice(0, MOST_PER_KIND);
    const best = ranked.filter(([, weight]) => weight >= (ranked[0]?.[1] ?? 0) / 2);
    return best.flatMap(([file]) => this.programsWith(file).slice(0, MOST_PER_KIND));
  }

  private basesOf(file: string): string[] {
    const { inherits, inheritedMacros } = this.skims.get(file) as Skim;
    return [...inherits, ...inheritedMacros.map((macro) => this.macros.get(macro) ?? macro)];
  }

  /** The nearest heirs come first. Programs are known by their names alone. */
  private withHeirs(files: readonly string[]): Set<string> {
    const found = new Set(files);
    const stems = new Set(files.map(stemOf));
    for (const stem of stems) {
      for (const heir of this.heirs.get(stem) ?? []) {
        found.add(heir);
        stems.add(stemOf(heir));
      }
    }
    return found;
  }

  /** The file itself, and those that include it. */
  private programsWith(file: string): string[] {
    const found = new Set([file]);
    for (const next of found) {
      for (const key of [next, baseNameOf(next)]) {
        const includers = this.includers.get(key) ?? [];
        if (found.size + includers.length <= COMMON) for (const includer of includers) found.add(includer);
      }
    }
    return [...found].filter((name) => PROGRAM_ENDING.test(name));
  }
}
