// The runs in a backup directory, and what can be put back from them.

import fs from "node:fs";
import path from "node:path";
import { fail, leniently } from "../../issues/error.js";
import { addTo } from "../../tools/init/names.js";
import { digestOf } from "../digest.js";
import { entryAt, isThere, onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import { withIoErrors } from "../system-errors.js";
import { isWithin, slashed } from "../walk.js";
import { withDelta } from "./delta.js";
import { type Entry, mayBeUnfinished, type Run, readHeading, readRun, runNumbers } from "./journal.js";

/** For each real path, the runs that have an entry for it, the newest first. */
type RunsByFile = Map<string, [Run, Entry][]>;

export class History {
  private readonly mudlib: string | undefined;
  private readonly byFlag = new Map<string, RunsByFile>();

  /** Copies of a mudlib may share a backup directory, so `mudlib` says whose runs are meant. */
  constructor(
    readonly directory: string,
    mudlib: string | undefined,
  ) {
    this.mudlib = mudlib && realPath(mudlib);
  }

  get numbers(): number[] {
    return runNumbers(this.directory);
  }

  /** Undefined if the run did not get as far as its first file. */
  run(number: number): Run | undefined {
    const run = readRun(this.directory, number);
    if (!run || run.entries.size + run.damaged.length === 0) return undefined;
    // A mudlib that was moved away from its backups is this one. The checksums tell if it is not.
    return isThere(run.root) ? run : { ...run, root: this.mudlib ?? realPath(".") };
  }

  /** Undefined also for another mudlib's run. */
  ownRun(number: number): Run | undefined {
    const [run, { mudlib }] = [this.run(number), this];
    return run && (!mudlib || isWithin(mudlib, run.root) || isWithin(run.root, mudlib)) ? run : undefined;
  }

  /** The run that wrote last. */
  last(): Run | undefined {
    for (const number of this.numbers) {
      const run = this.ownRun(number) ?? this.ownRun(readRun(this.directory, number)?.resumes ?? number);
      if (run) return run;
    }
    return undefined;
  }

  /** The newest first. */
  unfinished(): Run[] {
    return (leniently(() => this.numbers) ?? [])
      .filter((number) => mayBeUnfinished(this.directory, number))
      .flatMap((number) => leniently(() => this.ownRun(number)) ?? [])
      .filter((run) => !run.hasEnded);
  }

  /** The files of a run that an undo has put back, unless that was undone in turn. */
  takenBack({ number }: Run): Set<string> {
    const later = this.numbers
      .filter((other) => other > number)
      .flatMap((other) => leniently(() => this.run(other)) ?? []);
    const filesOf = (undone: number): string[] =>
      later
        .filter((run) => run.undoes === undone && run.number > undone)
        .flatMap((undo) => {
          const redone = new Set(filesOf(undo.number));
          return [...undo.replaced].filter((file) => !redone.has(file));
        });
    return new Set(filesOf(number));
  }

  /** What the file was before the last run with this flag that changed it, and that was not undone. */
  backupOf(file: string, flag: string): string | undefined {
    const byFile = this.byFlag.get(flag) ?? this.indexByFile(flag);
    this.byFlag.set(flag, byFile);
    const undone = new Set<number>();
    let newer: Entry | undefined;
    for (const [run, entry] of byFile.get(realPath(file)) ?? []) {
      // A run that was killed may have an entry for a file that it never replaced.
      if (!run.replaced.has(entry.file) && entry.before === (newer?.before ?? digestOfFile(file))) continue;
      newer = entry;
      if (undone.has(run.number)) continue;
      if (run.undoes !== undefined) undone.add(run.undoes);
      else return path.join(run.folder, entry.backup);
    }
    return undefined;
  }

  /** Of the runs with this flag, and of those that undo or redo them. The entries of the others are not read. */
  private indexByFile(flag: string): RunsByFile {
    const wanted = new Set<number>();
    for (const number of this.numbers.reverse()) {
      const { command = [], undoes = 0 } = leniently(() => readHeading(this.directory, number)) ?? {};
      if (wanted.has(undoes) || command.some((word) => word.split("=")[0] === flag)) wanted.add(number);
    }
    const byFile: RunsByFile = new Map();
    for (const run of [...wanted].reverse().flatMap((number) => leniently(() => this.run(number)) ?? [])) {
      for (const entry of run.entries.values()) addTo(byFile, path.resolve(run.root, entry.file), [run, entry]);
    }
    return byFile;
  }
}

function digestOfFile(file: string): string {
  return digestOf(withIoErrors("read the file", file, () => fs.readFileSync(onDisk(file))));
}

function isSameFile(one: string, other: string): boolean {
  const [a, b] = [entryAt(one), entryAt(other)];
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

/** How far a run got with a file. It is "unknown" if the run was killed at this file, and someone has saved it since. */
export function progressOf(run: Run, file: string): "not done" | "done" | "changed since" | "unknown" {
  const real = withIoErrors("read the file", file, () => (fs.existsSync(onDisk(file)) ? realPath(file) : undefined));
  const entry = real === undefined ? undefined : run.entries.get(slashed(run.root, real));
  if (real === undefined || !entry) return "not done";
  const digest = digestOfFile(file);
  if (digest === entry.after) return "done";
  if (digest === entry.before) return "not done";
  if (run.replaced.has(entry.file)) return "changed since";
  // A backup is a hard link, so it is the file itself until that is replaced.
  return isSameFile(real, path.join(run.folder, entry.backup)) ? "not done" : "unknown";
}

export function backupIn(run: Run, entry: Entry): string {
  return path.relative(".", path.join(run.folder, entry.backup));
}

/** What a file held before a run. */
export function contentBefore(run: Run, entry: Entry): Uint8Array {
  const backup = backupIn(run, entry);
  const content = withIoErrors("read the backup", backup, () => fs.readFileSync(onDisk(backup)));
  if (digestOf(content) !== entry.before) fail("io", `its backup is not as it was kept: ${backup}`);
  return content;
}

/** What the run made of that. Undefined if it was not kept, or is damaged. */
export function contentAfter({ folder }: Run, { written, after }: Entry, before: Uint8Array): Uint8Array | undefined {
  try {
    const content =
      typeof written === "string"
        ? onDemand("node:zlib").gunzipSync(fs.readFileSync(onDisk(path.join(folder, written))))
        : written && withDelta(before, written);
    return content && digestOf(content) === after ? content : undefined;
  } catch {
    return undefined;
  }
}
