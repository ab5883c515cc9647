import path from "node:path";
import { counted, fail, type Issue, SavefileError } from "../../issues/error.js";
import { quote } from "../../issues/quote.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { contentBefore, type History } from "../../node/undo/history.js";
import { type Entry, JOURNAL, type Run } from "../../node/undo/journal.js";
import { printJson } from "../../text/json/encode.js";
import { Batch } from "../batch.js";
import { commandLine } from "../invocation.js";
import { printIssues } from "../messages.js";
import { type Flags, Settings } from "../settings.js";
import { print, printLine } from "../terminal.js";

function describe({ number, time, command, entries, undoes, hasEnded }: Run): string {
  const what = undoes === undefined ? commandLine(command) : `the undoing of run ${undoes}`;
  const files = `${counted(entries.size, "file")}${hasEnded ? "" : ", unfinished"}`;
  return `run ${number}, ${time.replace(/T(\d\d:\d\d).*/, " $1 UTC")}, ${files}: ${what}`;
}

function list(history: History, { json }: Flags): number {
  const errors: Issue[] = [];
  for (const number of history.numbers.reverse()) {
    try {
      const run = history.ownRun(number);
      if (!run) continue;
      const { time, command, entries, undoes } = run;
      const unfinished = run.hasEnded ? undefined : true;
      if (json) print(`${printJson({ run: number, time, command, files: entries.size, undoes, unfinished }, 0)}\n`);
      else printLine(describe(run));
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      errors.push(...error.issues);
    }
  }
  printIssues("error", errors);
  return errors.length > 0 ? 1 : 0;
}

function runNamed(history: History, name: string | undefined): Run {
  const where = path.relative(".", history.directory) || ".";
  if (name === undefined) {
    const last = history.last() ?? fail("io", `there is no run to undo in ${where}`);
    // An undo that was interrupted is finished, and not taken back.
    return last.undoes === undefined || last.hasEnded ? last : runNamed(history, `${last.undoes}`);
  }
  const run = /^\d+$/.test(name) ? history.run(Number(name)) : undefined;
  return run ?? fail("bad-option", `there is no run ${quote(name)} in ${where}; undo --list gives their numbers`);
}

export async function undo(name: string | undefined, flags: Flags & { list?: boolean }): Promise<number> {
  const settings = new Settings(flags);
  const backups = settings.backups ?? fail("bad-option", `undo needs --backup-dir, or "backupDir" in ${PROJECT_FILE}`);
  if (flags.list) return list(backups.history, flags);
  const run = runNamed(backups.history, name);
  if (!flags.json) printLine(describe(run));
  const file = path.relative(".", path.join(run.folder, JOURNAL));
  const message = "this line is damaged, so its file cannot be put back";
  printIssues(
    "error",
    run.damaged.map((line) => ({ code: "syntax", message, file, line })),
  );

  const entries = new Map(
    Array.from(run.entries, ([name, entry]) => [path.relative(".", path.resolve(run.root, name)), entry]),
  );
  const status = await new Batch(settings, []).rewrite(
    "undid",
    (input) => ({ stored: contentBefore(run, entries.get(input.path) as Entry, () => input.stored) }),
    {
      files: entries.keys(),
      undoes: run,
      outcomes: ["would be put back", "put back"],
      onLocked() {
        const now = runNamed(backups.history, name);
        if (now.number !== run.number || now.entries.size !== run.entries.size || now.hasEnded !== run.hasEnded)
          fail("io", "another command has changed files meanwhile, so nothing was undone; undo --list shows the runs");
      },
    },
  );
  return run.damaged.length > 0 ? 1 : status;
}
