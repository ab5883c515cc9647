// The write of `saveAll`: it replaces the files that have changed, all of them or none.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { isThere, onDisk } from "../file-names.js";
import { ioError, withIoErrors } from "../system-errors.js";
import { createFile, syncDirectory } from "../write/atomic.js";
import { all, patiently, runBlocking, type Steps } from "../write/steps.js";
import { removeQuietly, temporaryIn } from "../write/temporary.js";
import { CommitRecord, hashOfFile } from "./commit-record.js";
import type { Settings } from "./options.js";
import { sparingEdits } from "./recovery.js";
import type { Snapshot } from "./snapshot.js";
import type { Turn, WriteQueue } from "./write-queue.js";

const LEFT_UNFINISHED = "replace the last files of a commit, which their next use or the next openStore will do";

function* naming(file: string, steps: Steps): Steps {
  try {
    yield* steps;
  } catch (error) {
    throw ioError("write the savefile", file, error);
  }
}

export class Commit {
  /** The files that need writing. This is unknown until the commit starts, since an earlier write may still change a file. */
  changed: readonly Snapshot[] | undefined;
  /** The record is set once it is on the disk. A blocking call that takes over the commit then continues from there. */
  private record: CommitRecord | undefined;
  private renamed = 0;

  constructor(
    private readonly snapshots: readonly Snapshot[],
    private readonly settings: Settings,
    private readonly owed: WriteQueue["owed"],
  ) {}

  *write(turn: Turn): Steps {
    this.changed ??= this.snapshots.filter((snapshot) => !snapshot.confirmIfStored());
    const { changed } = this;
    // A single rename is atomic, so one changed file needs no record.
    if (changed.length > 1) yield* naming((changed[0] as Snapshot).path, this.writeSeveral(changed, turn));
    else if (changed[0]) yield* changed[0].write(turn);
    if (turn.isWanted()) turn.landed();
  }

  private *writeSeveral(changed: readonly Snapshot[], turn: Turn): Steps {
    const { sync } = this.settings;
    if (!this.record) yield* this.stage(changed, turn);
    const { record } = this;
    if (!record || !turn.isWanted()) return;
    try {
      if (sync) yield* syncDirectory(path.dirname(record.path));
      yield* patiently(() => turn.isWanted() && this.renameAll(changed, record));
    } catch (error) {
      if (!turn.isWanted()) return;
      const file = changed[this.renamed]?.path;
      if (file === undefined) throw error;
      if (this.renamed === 0 && this.withdraws(record)) throw ioError("write the savefile", file, error);
      for (const snapshot of changed.slice(this.renamed))
        this.owed.set(snapshot.path, () => this.rest(changed, record));
      throw ioError(LEFT_UNFINISHED, file, error);
    }
    if (turn.isWanted()) yield* this.conclude(record);
  }

  /** Writes the new files. The record gets its final name only when they are all safe from a power cut. */
  private *stage(changed: readonly Snapshot[], turn: Turn): Steps {
    const { sync, backups, limits } = this.settings;
    const entries = changed.map((snapshot) =>
      withIoErrors("write the savefile", snapshot.path, () => {
        return { file: snapshot.path, old: hashOfFile(snapshot.path, limits), keep: snapshot.reasonToKeep() };
      }),
    );
    const record = CommitRecord.of(entries, backups);
    const draft = temporaryIn(path.dirname(record.path));
    try {
      const parts = changed.map((snapshot, index) => naming(snapshot.path, snapshot.stage(record.staged(index))));
      yield* all([...parts, createFile(draft, [record.bytes], { sync, like: undefined })]);
      if (sync) yield* record.syncDirectories();
      yield* patiently(() => {
        if (!turn.isWanted()) return;
        fs.renameSync(onDisk(draft), onDisk(record.path));
        this.record = record;
      });
    } finally {
      if (this.record !== record) {
        removeQuietly(draft);
        record.removeStaged();
      }
    }
  }

  /** The renames run without a pause, so this process never sees some of the files new and others old. */
  private renameAll(changed: readonly Snapshot[], record: CommitRecord): void {
    for (; this.renamed < changed.length; this.renamed++) {
      const [snapshot, staged] = [changed[this.renamed] as Snapshot, record.staged(this.renamed)];
      try {
        if (!isThere(staged)) fail("io", "the new file was removed before it could replace the old one");
        snapshot.land(() => fs.renameSync(onDisk(staged), onDisk(snapshot.path)));
      } catch (error) {
        // A store that was opened meanwhile may have finished the commit.
        if (isThere(staged) || !(snapshot.confirmIfStored() || this.owed.has(snapshot.path))) throw error;
      }
      this.owed.delete(snapshot.path);
    }
  }

  /** Gives the commit up. Returns false if the record could not be removed, in which case the commit must go ahead. */
  private withdraws(record: CommitRecord): boolean {
    let isGone = false;
    try {
      fs.unlinkSync(onDisk(record.path));
      isGone = true;
      runBlocking(record.withdraw(this.settings.sync));
    } catch {
      // The next openStore clears away staged files that have no record.
    }
    return isGone;
  }

  private *rest(changed: readonly Snapshot[], record: CommitRecord): Steps {
    try {
      if (this.settings.sync) yield* syncDirectory(path.dirname(record.path));
      yield* sparingEdits(record, this.settings);
      yield* patiently(() => this.renameAll(changed, record));
      yield* this.conclude(record);
    } catch (error) {
      throw ioError(LEFT_UNFINISHED, changed[this.renamed]?.path ?? record.path, error);
    }
  }

  /** A record that a power cut brings back finds no staged file, so its removal needs no sync. */
  private *conclude(record: CommitRecord): Steps {
    if (this.settings.sync) yield* record.syncDirectories();
    removeQuietly(record.path);
  }
}
