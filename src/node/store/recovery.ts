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

/** It is safe to interrupt, and to run while the writer is still at work. */
function* finishing(record: CommitRecord, root: string, settings: Settings): Steps {
  const entryAt = (index: number): CommitEntry => record.entries[index] as CommitEntry;
  const isEdited = (index: number): boolean => hashOfFile(entryAt(index).file, settings.limits) !== entryAt(index).old;
  const waiting = record.waiting();
  if (waiting.some((index) => !isWithin(root, realPath(path.dirname(entryAt(index).file)))))
    fail("bad-name", "the record of an unfinished commit leads outside the store's root");
  // The edit was made to an old file, so it fits the others best while they are old too.
  if (waiting.length === record.entries.length && waiting.some(isEdited)) return yield* record.withdraw(settings.sync);

  if (settings.sync) yield* syncDirectory(path.dirname(record.path));
  for (const index of waiting) {
    const staged = record.staged(index);
    try {
      yield* patiently(() => land(staged, entryAt(index), isEdited(index), record.backups, settings));
    } catch (error) {
      if (isThere(staged)) throw error;
    }
  }
  if (settings.sync) yield* record.syncDirectories();
  removeQuietly(record.path);
}

function land(
  staged: string,
  { file, keep }: CommitEntry,
  isEdited: boolean,
  backups: number,
  settings: Settings,
): void {
  const reason = isEdited ? "uncommitted" : isThere(file) ? keep : undefined;
  const keptAs = reason && (isEdited ? freeName : preserveBeside)(file, keptAsideEnding(reason));
  if (!reason && backups > 0 && isThere(file)) rotateBackups(file, backups);
  fs.renameSync(onDisk(staged), onDisk(isEdited ? (keptAs as string) : file));
  if (reason && keptAs) settings.onKeptAside?.({ file, keptAs, reason });
}
