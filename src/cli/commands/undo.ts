import path from "node:path";
import { BoundFile } from "../../edit/bound-file.js";
import { counted, fail, type Issue, leniently, SavefileError } from "../../issues/error.js";
import { quote } from "../../issues/quote.js";
import { digestOf } from "../../node/digest.js";
import { isThere } from "../../node/file-names.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { unpack } from "../../node/read-file.js";
import { backupIn, contentAfter, contentBefore, type History } from "../../node/undo/history.js";
import { type Entry, JOURNAL, type Run } from "../../node/undo/journal.js";
import { printJson } from "../../text/json/encode.js";
import { mergeFiles } from "../../tools/merge/files.js";
import { Batch, type Rewrite } from "../batch.js";
import type { Input } from "../input.js";
import { commandLine } from "../invocation.js";
import { printIssues } from "../messages.js";
import { withoutValues } from "../secrets.js";
import { type Flags, Settings } from "../settings.js";
import { print, printLine } from "../terminal.js";
import { conflictAt } from "./merge.js";

interface UndoFlags extends Flags {
  list?: boolean;
  merge?: boolean;
}

function describe({ number, time, command, entries, undoes, hasEnded }: Run): string {
  const what = undoes === undefined ? commandLine(withoutValues(command).words) : `the undoing of run ${undoes}`;
  const files = `${counted(entries.size, "file")}${hasEnded ? "" : ", unfinished"}`;
  return `run ${number}, ${time.replace(/T(\d\d:\d\d).*/, " $1 UTC")}, ${files}: ${what}`;
}

function list(history: History, { json }: Flags): number {
  const errors: Issue[] = [];
  for (const number of history.numbers.reverse()) {
    try {
      const run = history.ownRun(number);
      if (!run) continue;
      const { time, entries, undoes } = run;
      const command = withoutValues(run.command).words;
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

function takeBack(run: Run, entry: Entry, input: Input, flags: UndoFlags, takenBack: Set<string>): Rewrite {
  const spare = (reason: string): never => fail("io", `${reason}; the old one is ${backupIn(run, entry)}`);
  if (!isThere(input.path)) spare("the file is gone, so it is not put back");
  const digest = digestOf(input.stored);
  if (digest === entry.before) return {};
  if (digest === entry.after) return { stored: contentBefore(run, entry) };
  if (!flags.merge) spare("the file has changed since, so it is left as it is without --merge");
  // A second merge would bring a removed element back twice.
  if (takenBack.has(entry.file)) return {};

  const cannot = (reason: string): never => spare(`the file has changed since, and cannot be merged: ${reason}`);
  if (withoutValues(run.command).name === "convert") cannot("a conversion changes no values");
  if (!entry.written) cannot("an older lpcsave made this run, and did not keep what it wrote");
  if (!run.replaced.has(entry.file)) cannot("the run was killed at this file, and may not have changed it");
  const before = contentBefore(run, entry);
  const after = contentAfter(run, entry, before) ?? cannot("the record of what the run wrote is damaged");
  const now = input.bind();
  const open = (stored: Uint8Array): BoundFile =>
    leniently(() => new BoundFile(unpack(stored, now.options.limits), now.options)) ??
    cannot("an earlier version of it does not read");
  const { bytes, conflicts, warnings } = mergeFiles([open(after), now, open(before)], flags);
  if (bytes) return { bytes, warnings, details: { merged: true }, lines: ["merged with what has changed since"] };
  const message = `has changed again since, so the file is left as it is; the old one is ${backupIn(run, entry)}`;
  throw new SavefileError(conflicts.map((path) => conflictAt(path, message)));
}

export async function undo(name: string | undefined, flags: UndoFlags): Promise<number> {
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
  const findTakenBack = (): Set<string> => (flags.merge ? backups.history.takenBack(run) : new Set());
  let takenBack = findTakenBack();
  const status = await new Batch(settings, []).rewrite(
    "undid",
    (input) => takeBack(run, entries.get(input.path) as Entry, input, flags, takenBack),
    {
      files: entries.keys(),
      undoes: run,
      outcomes: ["would be put back", "put back"],
      onLocked() {
        const now = runNamed(backups.history, name);
        if (now.number !== run.number || now.entries.size !== run.entries.size || now.hasEnded !== run.hasEnded)
          fail("io", "another command has changed files meanwhile, so nothing was undone; undo --list shows the runs");
        takenBack = findTakenBack();
      },
    },
  );
  return run.damaged.length > 0 ? 1 : status;
}
