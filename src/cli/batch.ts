// Runs one job over files and directories, and goes on past the bad ones.
import fs from "node:fs";
import path from "node:path";
import { counted, fail, type Issue, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { PROJECT_FILE } from "../node/mudlib/project.js";
import { ioError } from "../node/system-errors.js";
import { filesBelow, SAVEFILE_ENDING, slashed } from "../node/walk.js";
import { printJson } from "../text/json/encode.js";
import type { Input } from "./input.js";
import { printIssues } from "./messages.js";
import type { Settings } from "./settings.js";
import { Summary } from "./summary.js";
import { print, printError, printLine, stderrIsTerminal } from "./terminal.js";

export interface FileResult {
  errors?: readonly Issue[];
  warnings?: readonly Issue[];
  /** More for the file's entry in the JSON. A file with nothing to tell has none. */
  details?: object;
}

const PROGRESS_INTERVAL = 100;

export function isDirectory(file: string): boolean {
  return file !== "-" && fs.existsSync(file) && fs.statSync(file).isDirectory();
}

export function unmatched(files: number, fate: string): string {
  return `No pattern under "programs" in ${PROJECT_FILE} matched ${counted(files, "file")}: ${fate}.`;
}

export class Batch {
  readonly summary = new Summary();
  private readonly showsProgress = stderrIsTerminal();
  private lastProgress = Date.now();
  private isProgressShown = false;
  private entries = 0;

  constructor(private readonly settings: Settings) {}

  /** With no paths, the whole project. */
  *files(paths: readonly string[]): Generator<string> {
    const { project } = this.settings;
    if (paths.length === 0 && !project)
      fail("bad-option", `name a file or a directory, or put ${PROJECT_FILE} at the mudlib's root`);
    const isIgnored = (file: string): boolean =>
      project?.settings.ignore !== undefined && project.ignores(slashed(project.root, file));
    const rules = {
      onError: (directory: string, error: unknown) =>
        this.record(this.settings.input(directory), { errors: ioError("read the directory", directory, error).issues }),
      enters: (directory: string, name: string) =>
        name !== ".git" && !isIgnored(directory) && !this.settings.backups?.isAt(directory),
    };
    for (const given of paths.length > 0 ? paths : [path.relative(".", project?.root ?? ".") || "."]) {
      if (!isDirectory(given)) yield given;
      else for (const file of filesBelow(given, rules)) if (SAVEFILE_ENDING.test(file) && !isIgnored(file)) yield file;
    }
  }

  run(files: Iterable<string>, job: (input: Input) => FileResult): void {
    for (const file of files) {
      const input = this.settings.input(file);
      try {
        this.record(
          input,
          withinEngineLimits(() => job(input)),
        );
      } catch (error) {
        if (!(error instanceof SavefileError) || error.issues[0]?.code === "bad-option") throw error;
        this.record(input, { errors: error.issues });
      }
      if (this.showsProgress) this.showProgress();
    }
    this.clearProgress();
  }

  /** Prints the summary, and gives the exit status. `counts` are the job's own. */
  finish(verb: string, counts: Record<string, number> = {}): number {
    const { files, failed, warned, causes, lines } = this.summary;
    if (this.settings.flags.json) {
      const rest = printJson({ files, failed, warned, ...counts, causes }).slice("{".length);
      print(`${this.entries === 0 ? '{\n  "results": [' : "\n  "}],${rest}\n`);
    } else if (files !== 1 || failed === 0) {
      const own = Object.entries(counts).map(([name, count]) => `${count} ${name}, `);
      printLine(`${verb} ${counted(files, "file")}: ${own.join("")}${failed} failed, ${warned} with warnings`);
      if (files > 1) for (const line of lines) printLine(line);
    }
    return failed > 0 || (warned > 0 && this.settings.flags.strict) ? 1 : 0;
  }

  clearProgress(): void {
    if (this.isProgressShown) printError("\r\x1b[K");
    this.isProgressShown = false;
  }

  private record(input: Input, { errors = [], warnings = [], details }: FileResult): void {
    this.summary.add(input.name, errors, warnings);
    if (errors.length + warnings.length === 0 && !details) return;
    this.clearProgress();
    if (this.settings.flags.json) {
      print(
        `${this.entries++ === 0 ? '{\n  "results": [' : ","}\n    ${printJson({ file: input.name, errors, warnings, ...details }, 0)}`,
      );
      return;
    }
    // A fault in a program is told with the savefile that needed it.
    const elsewhere = (issue: Issue): boolean => issue.file !== undefined && issue.file !== input.name;
    printIssues(
      "error",
      errors.map((issue) =>
        elsewhere(issue) ? { ...issue, message: `${issue.message} (needed for ${input.name})` } : issue,
      ),
      input,
    );
    printIssues("warning", warnings, input);
  }

  private showProgress(): void {
    if (Date.now() - this.lastProgress < PROGRESS_INTERVAL) return;
    this.lastProgress = Date.now();
    this.isProgressShown = true;
    printError(`\r${counted(this.summary.files, "file")}, ${this.summary.failed} failed`);
  }
}
