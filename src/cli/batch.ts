// Runs one job over files and directories, and goes on past the bad ones.

import path from "node:path";
import { counted, fail, type Issue, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { PROJECT_FILE } from "../node/mudlib/project.js";
import { isDirectory, savefilesAt } from "../node/mudlib/savefiles.js";
import { ioError } from "../node/system-errors.js";
import { printJson } from "../text/json/encode.js";
import { sameBytes } from "../text/source/codec.js";
import type { Input } from "./input.js";
import { printIssues } from "./messages.js";
import { type ActiveRun, inRun, type RunOptions } from "./run.js";
import type { Settings } from "./settings.js";
import { Summary } from "./summary.js";
import { inBlocks, outputIsClosed, print, printError, printLine, say, stderrIsTerminal } from "./terminal.js";

export interface FileResult {
  errors?: readonly Issue[];
  warnings?: readonly Issue[];
  /** More for the file's entry in the JSON. A file with nothing to tell has none. */
  details?: object;
  /** What became of the file, or would, and lines to go below that. Only the first few files are told of. */
  change?: { outcome: string; lines?: string[] };
}

/** What a job makes of one file. All of it is worked out before the write, so a file that was replaced cannot fail. */
export interface Rewrite {
  /** The new content, or undefined if the file stays as it is. Gzip stays gzip. */
  bytes?: Uint8Array;
  /** In the place of `bytes`: the new content exactly as it is to be on disk. */
  stored?: Uint8Array;
  warnings?: readonly Issue[];
  /** More for the entry in the JSON of a file that changes. */
  details?: object;
  /** What to print below the name of a file that changes. */
  lines?: string[];
  /** The job does not apply to the file. */
  isSkipped?: boolean;
}

export interface RewriteOptions extends RunOptions {
  /** In the place of the savefiles at the batch's paths. */
  files?: Iterable<string>;
  /** The summary counts the skipped files even if there are none. */
  countsSkipped?: boolean;
  /** What is said of a file that changes, in a dry run and under --write. */
  outcomes?: [wouldChange: string, changed: string];
  /** What is said of a file that was replaced, if that is not the summary's verb. */
  done?: string;
  /** Every file that changes is told of, and not only the first few. */
  listsAll?: boolean;
  /** A line to follow the summary. */
  remark?(): string | undefined;
}

const PROGRESS_INTERVAL = 100;
const MOST_CHANGES = 10;
const MOST_SKIPPED = 10;
const NO_FILES = `No savefile was found, so nothing was read. A file must end in .o or .o.gz, or match a pattern under "programs" in ${PROJECT_FILE} that spells its ending, such as "data/*.dat".`;
const CANNOT_BE_RESUMED =
  "Without a backup directory, a run that is interrupted cannot be resumed: the script would change files twice. --backup-dir names one.";

export function isOneFile(paths: readonly string[]): paths is [string] {
  return paths.length === 1 && !isDirectory(paths[0] as string);
}

export function unmatched(files: number, fate: string): string {
  return `No pattern under "programs" in ${PROJECT_FILE} matched ${counted(files, "file")}: ${fate}.`;
}

/** Only a warning, since a dry run may be made on a read-only copy. */
function whatStopsWriting(input: Input): Issue[] {
  try {
    if (input.path !== "-") input.refuseUnwritable();
    return [];
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    return error.issues.map((issue) => ({ ...issue, message: `--write would fail: ${issue.message}` }));
  }
}

export class Batch {
  readonly summary = new Summary();
  private readonly showsProgress = stderrIsTerminal();
  private readonly isJson: boolean;
  private readonly isOneFile: boolean;
  private readonly passedOver: { file: string; reason: string }[] = [];
  private lastProgress = Date.now();
  private isProgressShown = false;
  private entries = 0;
  private changes = 0;
  private mostChanges = MOST_CHANGES;
  private abridged = 0;

  /** With no paths, the whole project. If the job `printsData`, all else goes to standard error, as text. */
  constructor(
    private readonly settings: Settings,
    private readonly paths: readonly string[],
    private readonly printsData = false,
  ) {
    this.isJson = settings.flags.json === true && !printsData;
    this.isOneFile = isOneFile(paths);
  }

  /** For a job that only reads. One that prints data ends when nobody reads that any more. */
  run(job: (input: Input) => FileResult): void {
    inBlocks(() => {
      for (const file of this.files()) {
        if (this.printsData && outputIsClosed()) break;
        this.runOn(file, job);
      }
    });
    this.clearProgress();
  }

  /**
   * Replaces each file with what the job makes of it, as one run, or without --write says what would change.
   * Prints the summary, which starts with `verb`, and gives the exit status.
   */
  async rewrite(verb: string, job: (input: Input) => Rewrite, options: RewriteOptions = {}): Promise<number> {
    const { write = false, script } = this.settings.flags;
    if (options.listsAll) this.mostChanges = Number.POSITIVE_INFINITY;
    // The files are listed first, because a directory that is being written to may show a file twice.
    const files = [...(options.files ?? this.files())];
    if (script !== undefined && !this.settings.backups && !this.isOneFile) say(CANNOT_BE_RESUMED);
    const counts: Record<string, number> = { changed: 0, unchanged: 0, ...(options.countsSkipped && { skipped: 0 }) };
    const count = (name: string, result: FileResult): FileResult => {
      counts[name] = (counts[name] ?? 0) + 1;
      return result;
    };

    const rewriteOne = (input: Input, run: ActiveRun): FileResult => {
      const doubts = run.doneBefore(input);
      if (doubts) return count("done before", { warnings: doubts });
      const { bytes, stored, warnings, details, lines, isSkipped } = job(input);
      const content = stored ?? (bytes && !sameBytes(bytes, input.bytes) ? bytes : undefined);
      if (!content) return count(isSkipped ? "skipped" : "unchanged", { warnings });
      const backup = write ? run.replace(input, content, { isStored: content === stored }) : undefined;
      const [wouldChange, changed] = options.outcomes ?? [
        "would change",
        `${options.done ?? verb}; the old file is ${backup}`,
      ];
      const change = { outcome: write ? changed : wouldChange, lines };
      return count("changed", { warnings, details: { changed: true, backup, ...details }, change });
    };

    return inRun(this.settings, files, { ...options, isDry: !write }, async (run) => {
      let reached = 0;
      while (!(await run.isInterrupted()) && reached < files.length)
        this.runOn(files[reached++] as string, (input) => rewriteOne(input, run));
      this.clearProgress();
      if (reached < files.length) counts["not reached"] = files.length - reached;
      const status = this.finish(write ? verb : "dry run over", counts);
      const remark = options.remark?.();
      if (remark) this.tell(remark);
      if (!write && counts.changed) this.tell("Nothing was written. Add --write to replace the files.");
      return status;
    });
  }

  /** Prints the summary, and gives the exit status. `counts` are the job's own. */
  finish(verb: string, counts: Record<string, number> = {}): number {
    const { files, failed, warned, causes } = this.summary;
    const { quiet, strict } = this.settings.flags;
    if (this.isJson) {
      const passedOver = this.passedOver.length > 0 ? this.passedOver : undefined;
      const rest = printJson({ files, failed, warned, ...counts, causes, passedOver }).slice("{".length);
      print(`${this.entries === 0 ? '{\n  "results": [' : "\n  "}],${rest}\n`);
    } else if (!(this.printsData && outputIsClosed())) {
      this.tellOfTheRest();
      const own = Object.entries(counts).map(([name, count]) => `${count} ${name}, `);
      if (files !== 1 || failed === 0 || quiet)
        this.tell(`${verb} ${counted(files, "file")}: ${own.join("")}${failed} failed, ${warned} with warnings`);
      if (files === 0) this.tell(NO_FILES);
      if (files > 1 || quiet) for (const line of this.summary.lines) this.tell(line);
      if (this.abridged > 0) {
        const how = this.printsData ? "`lpcsave check --json`" : "--json";
        this.tell(`Messages for ${counted(this.abridged, "file")} were left out. ${how} has them all.`);
      }
    }
    return failed > 0 || (warned > 0 && strict) ? 1 : 0;
  }

  /** A line of the summary. JSON has none. */
  tell(line: string): void {
    if (!this.isJson) (this.printsData ? say : printLine)(line);
  }

  clearProgress(): void {
    if (this.isProgressShown) printError("\r\x1b[K");
    this.isProgressShown = false;
  }

  private runOn(file: string, job: (input: Input) => FileResult): void {
    const input = this.settings.input(file);
    input.heldWarnings = [];
    try {
      this.record(
        input,
        withinEngineLimits(() => job(input)),
      );
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      // Once a run is under way, a flag that does not suit a file is that file's failure.
      if (error.issues[0]?.code === "bad-option" && this.summary.files === 0) throw error;
      this.record(input, { errors: error.issues });
    }
    if (this.showsProgress) this.showProgress();
  }

  private files(): Iterable<string> {
    const { paths, settings } = this;
    const { project } = settings;
    if (paths.length === 0 && !project)
      fail("bad-option", `name a file or a directory, or put ${PROJECT_FILE} at the mudlib's root`);
    return savefilesAt(paths.length > 0 ? paths : [path.relative(".", project?.root ?? ".") || "."], {
      project,
      isExcluded: (directory) => settings.backups?.isAt(directory) === true,
      onError: (directory, error) =>
        this.record(settings.input(directory), { errors: ioError("read the directory", directory, error).issues }),
      onSkip: (file, reason) => this.passedOver.push({ file, reason }),
    });
  }

  private tellOfTheRest(): void {
    const { changes, mostChanges, passedOver } = this;
    if (changes > mostChanges) this.tell(`and ${counted(changes - mostChanges, "more file")}; --json lists them all`);
    for (const { file, reason } of passedOver.slice(0, MOST_SKIPPED)) say(`${file}: skipped: ${reason}`);
    if (passedOver.length > MOST_SKIPPED)
      say(`and ${passedOver.length - MOST_SKIPPED} more skipped; --json lists them all`);
  }

  private record(input: Input, { errors = [], warnings: own = [], details, change }: FileResult): void {
    const foreseen = change && !this.settings.flags.write ? whatStopsWriting(input) : [];
    const warnings = own.concat(input.heldWarnings ?? [], foreseen);
    this.summary.add(input.name, errors, warnings);
    if (this.settings.flags.quiet || (errors.length + warnings.length === 0 && !details && !change)) return;
    this.clearProgress();
    if (this.isJson) {
      print(
        `${this.entries++ === 0 ? '{\n  "results": [' : ","}\n    ${printJson({ file: input.name, errors, warnings, ...details }, 0)}`,
      );
      return;
    }
    if (change && ++this.changes <= this.mostChanges) {
      printLine(`${input.name}: ${change.outcome}`);
      for (const line of change.lines ?? []) print(`  ${line}\n`);
    }
    const shown = this.isOneFile ? { errors, warnings } : this.summary.worthShowing(errors, warnings);
    if (shown.errors.length + shown.warnings.length < errors.length + warnings.length) this.abridged++;
    // A fault in a program is told with the savefile that needed it.
    const elsewhere = (issue: Issue): boolean => issue.file !== undefined && issue.file !== input.name;
    printIssues(
      "error",
      shown.errors.map((issue) =>
        elsewhere(issue) ? { ...issue, message: `${issue.message} (needed for ${input.name})` } : issue,
      ),
      input,
    );
    printIssues("warning", shown.warnings, input);
  }

  private showProgress(): void {
    if (Date.now() - this.lastProgress < PROGRESS_INTERVAL) return;
    this.lastProgress = Date.now();
    this.isProgressShown = true;
    printError(`\r${counted(this.summary.files, "file")}, ${this.summary.failed} failed`);
  }
}
