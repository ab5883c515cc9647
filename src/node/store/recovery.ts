// Finishes the commits that a crash interrupted, and clears away what else it left.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { isThere, onDisk, realPath } from "../file-names.js";
import { withIoErrors } from "../system-errors.js";
import { filesBelow, isWithin } from "../walk.js";
import { syncDirectory } from "../write/atomic.js";
import { freeName, preserveBeside } from "../write/preserve.js";
import { patiently, runBlocking, type Steps } from "../write/steps.js";
import { removeIfAbandoned, removeQuietly } from "../write/temporary.js";
import { keptAsideEnding, rotateBackups } from "./backups.js";
import { type CommitEntry, CommitRecord, hashOfFile, isAwaited, isRecord } from "./commit-record.js";
import type { Settings } from "./options.js";

export function recover(root: string, settings: Settings): void {
  const left = [...filesBelow(root, { onError() {} })].filter((file) => path.basename(file).startsWith(".lpcsave-"));
  for (const file of left.filter(isRecord)) {
    withIoErrors("finish an interrupted commit", file, () => {
      const record = CommitRecord.read(file);
      if (record) runBlocking(finishing(record, root, settings));
    });
  }
  for (const file of left) if (!isAwaited(file)) removeIfAbandoned(file);
}

/** Finishes one commit. This is safe to interrupt, and to run while the commit's own process is still at work. */
function* finishing(record: CommitRecord, root: string, settings: Settings): Steps {
  if (record.waiting().some((index) => !isWithin(root, realPath(path.dirname(record.staged(index))))))
    fail("bad-name", "the record of an unfinished commit leads outside the store's root");
  if (settings.sync) yield* syncDirectory(path.dirname(record.path));
  yield* sparingEdits(record, settings);
  yield* forWaiting(record, record.waiting(), (staged, { file, keep }) => {
    const keptAs = keep && isThere(file) && preserveBeside(file, keptAsideEnding(keep));
    if (!keptAs && record.backups > 0 && isThere(file)) rotateBackups(file, record.backups);
    fs.renameSync(onDisk(staged), onDisk(file));
    if (keptAs) settings.onKeptAside?.({ file, keptAs, reason: keep });
  });
  if (settings.sync) yield* record.syncDirectories();
  removeQuietly(record.path);
}

/** Takes the files that were edited since out of an interrupted commit. Their staged files are gone afterwards. */
export function* sparingEdits(record: CommitRecord, settings: Settings): Steps {
  const edited = record.waiting().filter((index) => {
    const { file, old } = record.entries[index] as CommitEntry;
    return hashOfFile(file, settings.limits) !== old;
  });
  // The edit was made to an old file. If no file has been replaced yet, giving up keeps them all consistent.
  // The staged files are counted again, since a writer's rename meanwhile looks like an edit.
  if (edited.length > 0 && record.waiting().length === record.entries.length)
    return yield* record.withdraw(settings.sync);
  yield* forWaiting(record, edited, (staged, { file }) => {
    const reason = "uncommitted";
    const keptAs = freeName(file, keptAsideEnding(reason));
    fs.renameSync(onDisk(staged), onDisk(keptAs));
    settings.onKeptAside?.({ file, keptAs, reason });
  });
}

/** Calls `move` for each staged file, and skips any that another process has moved first. */
function* forWaiting(
  record: CommitRecord,
  indexes: readonly number[],
  move: (staged: string, entry: CommitEntry) => void,
): Steps {
  for (const index of indexes) {
    const staged = record.staged(index);
    try {
      yield* patiently(() => isThere(staged) && move(staged, record.entries[index] as CommitEntry));
    } catch (error) {
      if (isThere(staged)) throw error;
    }
  }
}
