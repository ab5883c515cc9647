// Keeps the files that one run of a command replaces.

import fs from "node:fs";
import path from "node:path";
import { digestOf } from "../digest.js";
import { onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import type { Backup } from "../rewrite.js";
import { errorCode, withIoErrors } from "../system-errors.js";
import { isWithin, slashed } from "../walk.js";
import { syncDirectory } from "../write/atomic.js";
import { freeName, preserve } from "../write/preserve.js";
import { runBlocking } from "../write/steps.js";
import { removeQuietly } from "../write/temporary.js";
import { deltaOf } from "./delta.js";
import { type Entry, type Heading, JOURNAL, JOURNAL_FORMAT, type Mark, type Run, runNumbers } from "./journal.js";

/** The old files may have been guarded by their directories' modes alone. */
const PRIVATE = 0o700;

/** Makes a directory and those above it, so that they outlast a power cut. */
function makeDirectory(directory: string): void {
  if (fs.existsSync(onDisk(directory))) return;
  makeDirectory(path.dirname(directory));
  fs.mkdirSync(onDisk(directory), { recursive: true });
  runBlocking(syncDirectory(path.dirname(directory)));
}

class JournalWriter {
  private readonly file: string;

  /** A kill or a full disk may have left a part of a line at the end, which must not spoil the next. */
  constructor(
    readonly folder: string,
    private mayBeCutShort: boolean,
  ) {
    this.file = path.join(folder, JOURNAL);
  }

  append(record: Heading | Entry | Mark, flush = true): void {
    const file = onDisk(this.file);
    if (this.mayBeCutShort) fs.truncateSync(file, fs.readFileSync(file).lastIndexOf("\n") + 1);
    this.mayBeCutShort = true;
    fs.appendFileSync(file, `${JSON.stringify(record)}\n`, { flush });
    this.mayBeCutShort = false;
  }

  /** The mark is not synced. A kill during the sync would make a command that seemed to fail count as ended. */
  end(): void {
    withIoErrors("record that the run has ended", this.file, () =>
      this.append({ ended: new Date().toISOString() }, false),
    );
  }
}

/** Ends an unfinished run where it stopped, so that its command starts a new one. */
export function abandon({ folder }: Run): void {
  new JournalWriter(folder, true).end();
}

/** Nothing is made on disk until there is a file to keep. */
export class Recorder {
  /** Undefined until the run has replaced a file. */
  number: number | undefined;
  private readonly root: string;
  private journal: JournalWriter | undefined;
  private hasBegun = false;

  /** With `resumed`, the files are added to that run. */
  constructor(
    readonly directory: string,
    private readonly about: Pick<Heading, "command" | "root" | "undoes" | "task">,
    private readonly resumed?: Run,
  ) {
    this.root = resumed?.root ?? realPath(about.root);
    this.number = resumed?.number;
    this.journal = resumed && new JournalWriter(resumed.folder, true);
  }

  keep(file: string, stored: Uint8Array, next: Uint8Array): Backup {
    return withIoErrors(`keep its backup in ${this.directory}`, file, () => {
      const journal = this.begin();
      const [real, { root }, { folder }] = [realPath(file), this, journal];
      const place = isWithin(root, real) ? path.relative(root, real) : path.basename(real);
      makeDirectory(path.dirname(path.join(folder, place)));
      // With this ending neither a driver nor a walk takes it for a savefile.
      const backup = freeName(path.join(folder, place), ".bak");
      preserve(real, backup);
      let copy: string | undefined;
      try {
        runBlocking(syncDirectory(path.dirname(backup)));
        let written: Entry["written"] = deltaOf(stored, next);
        if (!written) {
          // Not a hard link, since a driver may write into the file. Not synced, since only a merge needs it.
          copy = freeName(path.join(folder, place), ".written");
          fs.writeFileSync(onDisk(copy), onDemand("node:zlib").gzipSync(next, { level: 1 }), { mode: 0o600 });
          written = slashed(folder, copy);
        }
        const [before, after] = [digestOf(stored), digestOf(next)];
        const named = path.resolve(file);
        const link = named !== real && isWithin(root, named) ? slashed(root, named) : undefined;
        journal.append({ file: slashed(root, real), link, backup: slashed(folder, backup), before, after, written });
      } catch (error) {
        removeQuietly(backup);
        if (copy) removeQuietly(copy);
        throw error;
      }
      const onOutcome = (replaced: boolean): void => {
        this.mark(journal, replaced);
        if (copy && !replaced) removeQuietly(copy);
      };
      return { name: path.relative(".", backup), onOutcome };
    });
  }

  end(): void {
    this.journal?.end();
  }

  private mark(journal: JournalWriter, replaced: boolean): void {
    if (replaced) this.number = Number(path.basename(journal.folder));
    try {
      journal.append({ replaced }, false);
    } catch {
      // Without the mark, the entry's checksums tell what became of the file.
    }
  }

  private begin(): JournalWriter {
    const { resumed, about } = this;
    // A plain `undo` takes the run that wrote last, which need not have the highest number.
    if (resumed && !this.hasBegun && runNumbers(this.directory)[0] !== resumed.number)
      this.newJournal({ command: about.command, resumes: resumed.number });
    this.hasBegun = true;
    this.journal ??= this.newJournal(about);
    return this.journal;
  }

  private newJournal(about: Omit<Heading, "format" | "time" | "root">): JournalWriter {
    makeDirectory(this.directory);
    for (let number = (runNumbers(this.directory)[0] ?? 0) + 1; ; number++) {
      const folder = path.join(this.directory, `${number}`);
      try {
        fs.mkdirSync(onDisk(folder), PRIVATE);
      } catch (error) {
        // Another run has just taken the number.
        if (errorCode(error) === "EEXIST") continue;
        throw error;
      }
      const root = slashed(realPath(this.directory), this.root) || ".";
      const journal = new JournalWriter(folder, false);
      journal.append({ format: JOURNAL_FORMAT, time: new Date().toISOString(), ...about, root });
      for (const directory of [folder, this.directory]) runBlocking(syncDirectory(directory));
      return journal;
    }
  }
}
