import path from "node:path";
import { counted, fail, type Issue, SavefileError } from "../../issues/error.js";
import { quote } from "../../issues/quote.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { contentBefore, type History } from "../../node/undo/history.js";
import { type Entry, JOURNAL, type Run } from "../../node/undo/journal.js";
import { printJson } from "../../text/json/encode.js";
import { Batch } from "../batch.js";
import { printIssues } from "../messages.js";
import { type Flags, Settings } from "../settings.js";
import { shellWord } from "../shell.js";
import { print, printLine } from "../terminal.js";

function describe({ number, time, command, entries, undoes }: Run): string {
  const words = command.map((word) => (/^-[\w=.-]*$/.test(word) ? word : shellWord(word)));
  const what = undoes === undefined ? `lpcsave ${words.join(" ")}` : `the undoing of run ${undoes}`;
  return `run ${number}, ${time.replace(/T(\d\d:\d\d).*/, " $1 UTC")}, ${counted(entries.size, "file")}: ${what}`;
}

function list(history: History, { json }: Flags): number {
  const errors: Issue[] = [];
  for (const number of history.numbers.reverse()) {
    try {
      const run = history.ownRun(number);
      if (!run) continue;
      const { time, command, entries, undoes } = run;
      if (json) print(`${printJson({ run: number, time, command, files: entries.size, undoes }, 0)}\n`);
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
  if (name === undefined) return history.last() ?? fail("io", `there is no run to undo in ${where}`);
  const run = /^\d+$/.test(name) ? history.run(Number(name)) : undefined;
  return run ?? fail("bad-option", `there is no run ${quote(name)} in ${where}; undo --list gives their numbers`);
}

export function undo(name: string | undefined, flags: Flags & { list?: boolean }): number {
  const settings = new Settings(flags);
  const backups = settings.backups ?? fail("bad-option", `undo needs --backup-dir, or "backupDir" in ${PROJECT_FILE}`);
  if (flags.list) return list(backups.history, flags);
  const run = runNamed(backups.history, name);
  backups.undoing = run;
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
  const batch = new Batch(settings, []);
  const counts = { changed: 0, unchanged: 0 };
  batch.run((input) => {
    const content = contentBefore(run, entries.get(input.path) as Entry, () => input.stored);
    const backup = content && flags.write ? input.replaceStored(content, true) : undefined;
    counts[content ? "changed" : "unchanged"]++;
    if (!content) return {};
    return { details: { changed: true, backup }, change: { outcome: backup ? "put back" : "would be put back" } };
  }, entries.keys());
  const status = batch.finishRewrite("undid", counts);
  return run.damaged.length > 0 ? 1 : status;
}
