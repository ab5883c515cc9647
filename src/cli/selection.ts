// The one way of a command on many files: choose files, choose places in them, and then print or change those.
import type { BoundFile } from "../edit/bound-file.js";
import type { Finder } from "../edit/find.js";
import { finderFor } from "../edit/paths.js";
import type { Place } from "../edit/place.js";
import { fail, type Issue, SavefileError } from "../issues/error.js";
import { formatPath } from "../issues/path.js";
import type { Difference } from "../tools/diff.js";
import { type Condition, conditionOf } from "../tools/query/condition.js";
import { Batch, type Rewrite } from "./batch.js";
import { differenceLines, differencesAsJson } from "./differences.js";
import type { Input } from "./input.js";
import { type Flags, Settings } from "./settings.js";
import { outputIsClosed, say } from "./terminal.js";

export interface FileChange {
  file: BoundFile;
  warnings: readonly Issue[];
  differences(): Difference[];
}

const BRIEFLY = { mostLines: 8, longestValue: 60 };
/** A hint costs far more than a look-up, so only this many files are asked for one. */
const MOST_HINTS = 200;

/** What a user typed is read before any file is, so that a slip in it is wrong usage. */
export function asUsage<T>(what: string, text: string, read: (text: string) => T): T {
  try {
    return read(text);
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    return fail("bad-option", `${what} '${text}': ${error.issues[0]?.message}`);
  }
}

/** Follows one path through many files, and remembers whether any had it. */
export class Probe {
  isFound = false;
  /** Why a file lacks the path. One that can name what was meant is preferred. */
  lack: string | undefined;
  private misses = 0;
  private hasHint = false;

  constructor(readonly finder: Finder) {}

  /** Those that have a value, or with `orRoom` also those that could get one. */
  placesIn(file: BoundFile, input: Input, orRoom = false): Place[] {
    // A key that is not there cannot be renamed.
    const hasRoom = (place: Place): boolean =>
      place.typed?.kind !== "key" && (!!(place.at.parent ?? place.holder) || place.isDeclaredVariable);
    const places = this.finder
      .find(file, true)
      .filter((place) => place.at.value !== undefined || (orRoom ? hasRoom(place) : place.value !== undefined));
    this.isFound ||= places.length > 0;
    if (places.length === 0 && !this.hasHint && this.misses++ < MOST_HINTS) this.explain(file, input);
    return places;
  }

  private explain(file: BoundFile, input: Input): void {
    try {
      this.finder.find(file)[0]?.missing();
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      const lack = `In ${input.name}, ${error.issues[0]?.message}`;
      this.hasHint = lack.endsWith("?");
      this.lack = this.hasHint ? lack : (this.lack ?? lack);
    }
  }
}

export class Selection {
  readonly settings: Settings;
  private readonly probes: Probe[] = [];
  private readonly conditions: (Condition & { probe: Probe })[];
  private unchosen = 0;

  /** With no paths, the whole mudlib. */
  constructor(
    private readonly paths: readonly string[],
    flags: Flags,
  ) {
    this.conditions = (flags.where ?? []).map((text) => {
      const condition = asUsage("--where", text, conditionOf);
      return { ...condition, probe: this.watch(condition.finder) };
    });
    this.settings = new Settings(flags, paths[0]);
  }

  /** `what` names the path's part in the command line. */
  probe(what: string, path: string, isStrict = false): Probe {
    return this.watch(asUsage(what, path, () => finderFor(path, isStrict)));
  }

  private watch(finder: Finder): Probe {
    this.probes.push(new Probe(finder));
    return this.probes.at(-1) as Probe;
  }

  chooses(file: BoundFile, input: Input): boolean {
    // Every condition is tried, so that a slip in a later one is noticed too.
    const verdicts = this.conditions.map(({ probe, holdsFor }) =>
      probe.placesIn(file, input).some((place) => holdsFor(place.value)),
    );
    if (verdicts.includes(false)) this.unchosen++;
    return !verdicts.includes(false);
  }

  /** Undefined for a file that `--where` leaves out. */
  private open(input: Input, checksTypes: boolean): BoundFile | undefined {
    this.settings.refuseOtherProject(input);
    const file = input.bind({ program: checksTypes ? input.program() : input.programIfItLoads() });
    if (!this.chooses(file, input)) return undefined;
    input.warn(file.reading.warnings);
    return file;
  }

  /** Runs a job that prints, and gives the exit status. `finish` gives the job's counts for the summary. */
  ask(job: (file: BoundFile, input: Input) => (() => void) | undefined, finish: () => Record<string, number>): number {
    const batch = new Batch(this.settings, this.paths, true);
    batch.run((input) => {
      const file = this.open(input, false);
      const print = file && job(file, input);
      if (print) batch.clearProgress();
      if (!this.settings.flags.quiet) print?.();
      return {};
    });
    const status = batch.finish("read", { ...finish(), ...(this.unchosen > 0 && { "left out": this.unchosen }) });
    if (!outputIsClosed()) this.warnOfPaths(batch);
    return status;
  }

  /** A dry run until `--write`. A job that gives nothing has no place in that file. */
  async change(
    job: (file: BoundFile, input: Input) => FileChange | undefined,
    { checksTypes = true } = {},
  ): Promise<number> {
    const { limits } = this.settings.options;
    const batch = new Batch(this.settings, this.paths);
    const rewrite = (input: Input): Rewrite => {
      const old = this.open(input, checksTypes);
      const changed = old && job(old, input);
      if (!changed) return { isSkipped: true };
      const { file, warnings } = changed;
      if (file.input === old.input || this.settings.flags.quiet) return { bytes: file.bytes, warnings };
      const differences = changed.differences();
      return this.settings.flags.json
        ? { bytes: file.bytes, warnings, details: { differences: JSON.parse(differencesAsJson(differences, limits)) } }
        : { bytes: file.bytes, warnings, lines: differenceLines(differences, { limits, ...BRIEFLY }) };
    };
    const status = await batch.rewrite("went through", rewrite, { countsSkipped: true, done: "changed" });
    this.warnOfPaths(batch);
    return status;
  }

  private warnOfPaths({ summary }: Batch): void {
    for (const { finder, lack = "" } of this.probes.filter(
      ({ isFound, lack }) => !isFound && lack && summary.files > 0,
    ))
      say(`lpcsave: warning: no file has ${formatPath(finder.steps)}. ${lack}`);
  }
}
