// Which program wrote a savefile, by its variables. A wrong one would make `migrate` drop data, so doubt gives none.
import type { Dialect } from "../../dialects/dialect.js";
import type { Program } from "../../schema/program.js";
import type { Habits } from "./habits.js";
import { addTo, cached, directoryOf, groupBy, stemOf, Votes, withoutEnding } from "./names.js";

/** "certain": a header or the code says so. "likely": it declares every variable. "unsure": it declares most. */
export type Confidence = "certain" | "likely" | "unsure";

export interface Match {
  program: string;
  confidence: Confidence;
  /** The file has variables that the program does not declare. */
  hasUndeclared: boolean;
  /** The program names this very file, so the files beside it may be anyone's. */
  isSingular?: boolean;
  /** A base with the same variables, which suits the files beside it. */
  base?: string;
}

export interface Evidence {
  dialect: Dialect;
  habitsOf(program: Program<object>): Habits;
  mentionsOf(program: string): number;
  isCloned(program: string): boolean;
}

interface Savefile {
  path: string;
  names: string;
}

interface Fit {
  program: Program;
  /** Counts of the file's names: those that it declares, those that it does not inherit, and the rest. */
  shared: number;
  own: number;
  undeclared: number;
  /** The share of the file's names that it declares, and the share of its variables that the file has. */
  covered: number;
  filled: number;
}

type Share = Pick<Fit, "program" | "covered" | "filled">;

interface Claim extends Match {
  fit: Fit;
  score: number;
  /** Enough by itself. Any other claim needs a file in the same directory with such a one. */
  stands: boolean;
}

const LEAST_COVERED = 0.6;
const MOST_FITS = 60;
/** A name or a path that more programs share does not single out any of them. */
const COMMON = 100;
/** By so much a file's best claim must lead, to part it from the program of its neighbours. */
const CLEAR_LEAD = 0.5;
const SET_ASIDE = /(?:^|[^a-z])(?:old|bak|back|backups?|orig|copy|te?mp|test|attic)(?![a-z])|(?:old|bak)\d*\.c$/i;

export class Matcher {
  private readonly declarers = new Map<string, Program[]>();
  /** The programs that save, by the paths and the stems that would tie a file to them. */
  private readonly savers = new Map<string, Program[]>();

  constructor(
    programs: readonly Program[],
    private readonly evidence: Evidence,
  ) {
    for (const program of programs) {
      for (const name of this.savedBy(program).keys()) addTo(this.declarers, name, program);
      const { saves, paths } = this.habits(program);
      const stem = stemOf(program.name);
      const ties = [...paths, withoutEnding(program.name), stem, stem.replace(/d$/, ""), stem.replace(/_d$/, "")];
      if (saves) for (const tie of new Set(ties)) addTo(this.savers, tie, program);
    }
  }

  /** For the files of one directory. Old files fit an old copy of a program best, but belong with their neighbours. */
  match(files: readonly Savefile[]): Map<string, Match> {
    const claims = new Map(files.map((file) => [file.path, this.claimsOn(file)]));
    const standing = new Set([...claims.values()].flatMap((all) => all.filter((c) => c.stands).map((c) => c.program)));
    const support = new Votes<string>();
    for (const [path, all] of claims) {
      const valid = all.filter(({ program }) => standing.has(program));
      const best = Math.max(...valid.map(({ score }) => score));
      const close = valid.filter(({ score }) => score > best - CLEAR_LEAD);
      const singular = close.filter(({ isSingular, stands }) => isSingular && stands);
      claims.set(path, singular.length > 0 ? singular : close);
      for (const { program, score } of close) support.add(program, score);
    }
    const matches = new Map<string, Claim>();
    for (const [path, close] of claims) {
      const weight = ({ program, isSingular, score }: Claim): number =>
        isSingular ? score : (support.get(program) ?? 0);
      const [best] = close.sort((a, b) => weight(b) - weight(a));
      // A wizard's body may save beside the players' with a few more variables, which the players' program would drop.
      const fuller = best?.hasUndeclared && close.find((claim) => !claim.hasUndeclared && this.areKin(claim, best));
      if (best) matches.set(path, fuller || best);
    }
    // A program that lost the files on which it stood keeps none of the others.
    for (const kept of groupBy(matches, ([, { program }]) => program).values()) {
      if (!kept.some(([, { stands }]) => stands)) for (const [path] of kept) matches.delete(path);
    }
    return matches;
  }

  /** They inherit one and the same code that saves, so neither is a copy of the other. */
  private areKin(one: Claim, other: Claim): boolean {
    const { lineage } = other.fit.program;
    return one.fit.program.lineage.some((part) => lineage.includes(part) && this.evidence.habitsOf(part).saves);
  }

  private savedBy(program: Program): ReadonlyMap<string, readonly { program: string }[]> {
    return this.evidence.dialect.savedVariables(program).byName;
  }

  private readonly fitsOf = cached((joined: string): Fit[] => {
    const names = joined.split(" ");
    const declarersOf = (name: string): Program[] => this.declarers.get(name) ?? [];
    const isCommon = (name: string): boolean => declarersOf(name).length > COMMON;
    const leading = this.leadersAmong(names.filter(isCommon).join(" "));
    const programs = new Set([...leading, ...names.flatMap((name) => (isCommon(name) ? [] : declarersOf(name)))]);
    return this.ranked([...programs].flatMap((program) => this.fitOf(program, names) ?? [])).filter(
      ({ program }, rank) => rank < MOST_FITS || this.habits(program).saves,
    );
  });

  /** Of the many programs that declare these names, the best fits, the best that save, and the best that are cloned. */
  private readonly leadersAmong = cached((joined: string): Program[] => {
    const names = joined.split(" ");
    const counts = new Votes<Program>();
    for (const name of names) for (const program of this.declarers.get(name) ?? []) counts.add(program);
    const fits = this.ranked(
      Array.from(counts, ([program, shared]) => {
        return { program, covered: shared / names.length, filled: shared / this.savedBy(program).size };
      }),
    );
    const rating = (fit: Share): number => this.scoreOf(fit) + this.habits(fit.program).standing;
    const savers = fits.filter(({ program }) => this.habits(program).saves).sort((a, b) => rating(b) - rating(a));
    const cloned = savers.filter(({ program }) => this.evidence.isCloned(program.name));
    const best = [fits, savers, cloned].flatMap((all) => all.slice(0, MOST_FITS));
    // An heir may have to give way to its base.
    const leaders = new Set(best.flatMap(({ program }) => program.lineage.map(({ name }) => name)));
    return [...counts.keys()].filter(({ name }) => leaders.has(name));
  });

  /** Undefined if the program declares too few of the names. */
  private fitOf(program: Program, names: readonly string[]): Fit | undefined {
    const saved = this.savedBy(program);
    const shared = names.filter((name) => saved.has(name)).length;
    if (shared === 0 || (shared < LEAST_COVERED * names.length && !this.onceSaved(program, names))) return undefined;
    const own = names.filter((name) => saved.get(name)?.some((variable) => variable.program === program.name));
    const [covered, filled] = [shared / names.length, shared / saved.size];
    return { program, shared, own: own.length, undeclared: names.length - shared, covered, filled };
  }

  private ranked<T extends Share>(fits: T[]): T[] {
    return fits.sort((a, b) => this.scoreOf(b) - this.scoreOf(a));
  }

  /** The best fits, and those of the programs that have one of these ties to the file. */
  private fitsWith(ties: readonly string[], names: string): Fit[] {
    const fits = this.fitsOf(names);
    const tied = new Set(
      ties.map((tie) => this.savers.get(tie) ?? []).flatMap((all) => (all.length > COMMON ? [] : all)),
    );
    for (const { program } of fits) tied.delete(program);
    return fits.concat([...tied].flatMap((program) => this.fitOf(program, names.split(" ")) ?? []));
  }

  /** A file may be older than the `nosave` on some of its variables. */
  private onceSaved(program: Program, names: readonly string[]): boolean {
    return this.habits(program).saves && names.every((name) => this.declaredBy(program).has(name));
  }

  private readonly declaredBy = cached((program: Program) => new Set(program.variables.map(({ name }) => name)));

  private scoreOf({ covered, filled }: Share): number {
    return 3 * covered + (this.evidence.dialect.omitsZeros ? 0.3 : 1) * filled;
  }

  /** With what it inherits. */
  private readonly habits = cached((program: Program) => {
    const all = program.lineage.map((part) => this.evidence.habitsOf(part));
    const saves = all.some((habits) => habits.saves);
    const persists = saves || all.some((habits) => habits.restores);
    const { name } = program;
    const isInUse = this.evidence.mentionsOf(name) > 0;
    const standing =
      (saves ? 0.4 : persists ? 0.2 : 0) +
      (isInUse ? 0.1 + Math.min(this.evidence.mentionsOf(name), 20) / 200 : 0) -
      (SET_ASIDE.test(name) ? 0.15 : 0) -
      name.length / 1e4;
    const paths = new Set(persists ? all.flatMap((habits) => [...habits.paths]) : []);
    return { saves, persists, standing, paths };
  });

  private claimsOn({ path, names }: Savefile): Claim[] {
    const directory = directoryOf(path);
    const [name, stem, parts] = [withoutEnding(path), stemOf(path), directory.split("/")];
    // Players are often sorted into directories by their first letters.
    const home = stem.toLowerCase().startsWith((parts.at(-1) as string).toLowerCase()) ? directoryOf(directory) : "";
    const fits = this.fitsWith([name, directory, home, stem], names);
    const isAlone = fits.filter(({ undeclared }) => undeclared === 0).length === 1;
    const cloned = fits.filter(({ program }) => this.habits(program).saves && this.evidence.isCloned(program.name));
    const [first, second] = cloned.sort((a, b) => b.shared - a.shared);
    const soleClone = first?.shared === second?.shared ? undefined : first;
    const claims = fits.map((fit): Claim => {
      const { program, shared, own, undeclared, covered, filled } = fit;
      const { saves, persists, standing, paths } = this.habits(program);
      const isItsDaemon = saves && undeclared === 0 && [`${stem}d`, `${stem}_d`].includes(stemOf(program.name));
      const isNamesake = isItsDaemon || (stemOf(program.name) === stem && (persists || undeclared === 0));
      const namesFile = paths.has(name) || (persists && withoutEnding(program.name) === name);
      const isLinked = namesFile || paths.has(directory) || paths.has(home);
      const steps = program.name.split("/");
      const apart = parts.findIndex((part, at) => part !== steps[at]);
      const nearness = apart < 0 ? 1 : apart / parts.length;
      const isFull = filled >= 0.8 || this.evidence.dialect.omitsZeros;
      const isExact = filled === 1 && (isAlone || (persists && (shared > 1 || nearness === 1)));
      const isTelling = isExact || (isFull && shared >= (isAlone ? 2 : 3)) || (saves && own >= 3);
      // What all programs inherit makes any of them fit well, so its own variables must speak for one that lacks some.
      const outweighs = isLinked
        ? namesFile || own >= undeclared || covered >= 0.9
        : isFull && covered >= 0.8 && own >= 3 + 2 * undeclared;
      const stands = undeclared === 0 ? isLinked || isNamesake || isTelling : saves && outweighs;
      // The base of what is cloned may declare all that today's files have, and still lack what later ones will.
      const use = fit === soleClone && !namesFile && (isLinked || filled === 1) ? 0.3 : 0;
      const links = (namesFile ? 0.8 : isLinked ? 0.5 : 0) + (isNamesake ? 0.2 : 0) + 0.2 * nearness;
      return {
        fit,
        program: program.name,
        confidence: undeclared > 0 ? "unsure" : isLinked && saves ? "certain" : "likely",
        hasUndeclared: undeclared > 0,
        isSingular: namesFile || isNamesake,
        score: this.scoreOf(fit) + standing + links + use,
        stands,
      };
    });
    return this.withoutMereHeirs(this.withoutMereNamers(claims));
  }

  /** A room may name the file of the board that stands in it, and share all but the posts with that board. */
  private withoutMereNamers(claims: readonly Claim[]): readonly Claim[] {
    const isComplete = ({ hasUndeclared, stands, fit, program }: Claim): boolean =>
      !hasUndeclared && (stands || this.habits(fit.program).saves) && !SET_ASIDE.test(program);
    const isNamer = ({ hasUndeclared, stands, isSingular, fit }: Claim): boolean =>
      hasUndeclared && stands && (isSingular || fit.own === 0);
    if (!claims.some(isComplete) || !claims.some(isNamer)) return claims;
    return claims
      .filter((claim) => !isNamer(claim))
      .map((claim) => (isComplete(claim) ? { ...claim, stands: true } : claim));
  }

  /** Of a board's many heirs, one that adds no variable and has no tie to the file is no better than the board. */
  private withoutMereHeirs(claims: readonly Claim[]): Claim[] {
    const byProgram = new Map(claims.map((claim) => [claim.program, claim]));
    const families = groupBy(claims, ({ fit, confidence, isSingular }) =>
      fit.program.lineage.find((part) => {
        const base = byProgram.get(part.name);
        const isAlike =
          base?.stands && base.fit.filled === fit.filled && (isSingular || base.confidence === confidence);
        return isAlike && this.habits(base.fit.program).saves;
      }),
    );
    return [...families].flatMap(([base, family]) => {
      const cloned = family.filter(({ program }) => this.evidence.isCloned(program));
      const head = cloned.length === 1 ? cloned[0]?.program : base?.name;
      const kept = family.filter(({ program, isSingular }) => !base || isSingular || program === head);
      return kept.map((claim) => (claim.program === head ? claim : { ...claim, base: head }));
    });
  }
}
