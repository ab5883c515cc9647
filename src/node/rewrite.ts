// How a tool changes a savefile that it has read.
import fs from "node:fs";
import { fail, type Issue, leniently } from "../issues/error.js";
import { sameBytes } from "../text/source/codec.js";
import { entryAt, isThere, onDisk, realPath } from "./file-names.js";
import { ioError, withIoErrors } from "./system-errors.js";
import { carryAccess, refuseUnwritable } from "./write/access.js";
import { replaceFile } from "./write/atomic.js";
import { nthName, preserveBeside } from "./write/preserve.js";
import { runBlocking } from "./write/steps.js";
import { removeQuietly } from "./write/temporary.js";

const BACKUP = ".bak";

export interface Backup {
  name: string;
  /** Told whether the file was then replaced. It must not throw. */
  onOutcome?(isReplaced: boolean): void;
}

/** Keeps what the file holds, which is `stored`, before `next` replaces it. */
export type KeepBackup = (file: string, stored: Uint8Array, next: Uint8Array) => Backup;

export const keepBeside: KeepBackup = (file) => ({ name: preserveBeside(pastLink(file), BACKUP) });

function holds(file: string, content: Uint8Array): boolean {
  return withIoErrors("read the file", file, () => sameBytes(fs.readFileSync(onDisk(file)), content));
}

/** Replaces the file, unless it no longer holds `stored`. Once it is replaced, whatever goes wrong is a warning. */
export function rewriteFile(
  file: string,
  stored: Uint8Array,
  next: Uint8Array,
  keep?: KeepBackup,
): { backup: string | undefined; warnings: Issue[] } {
  let backup: Backup | undefined;
  let warnings: Issue[] = [];
  let isReplaced = false;
  try {
    const real = realPath(file);
    refuseUnwritable(real);
    const prepare = (fresh: string): void => {
      warnings = carryAccess(real, fresh);
    };
    const refuseChanged = (): void => {
      if (!sameBytes(fs.readFileSync(onDisk(real)), stored))
        fail("io", "the file has changed since it was read, so it was not overwritten");
    };
    const commit = (rename: () => void): void => {
      if (keep) refuseChanged();
      backup = keep?.(file, stored, next);
      try {
        // The last look comes after the backup, whose syncs leave a driver time to save.
        refuseChanged();
        rename();
        isReplaced = true;
      } finally {
        backup?.onOutcome?.(isReplaced);
        if (backup && !isReplaced) removeQuietly(backup.name);
      }
    };
    runBlocking(replaceFile(real, next, { sync: true, prepare, commit }));
  } catch (error) {
    if (!isReplaced) throw ioError("write the file", file, error);
    warnings.push(...ioError("make sure that the new file outlasts a power cut", file, error).issues);
  }
  // A backup is a hard link, so it gets whatever is written into the old file after the last look.
  const name = backup?.name;
  if (name !== undefined && leniently(() => holds(name, stored)) === false)
    warnings.push({ code: "io", message: `the file was saved just as it was replaced, and that save is in ${name}` });
  return { backup: name, warnings };
}

function pastLink(file: string): string {
  return entryAt(file)?.isSymbolicLink() ? realPath(file) : file;
}

/** The backup that the last rewrite of a file left, if there is one. */
export function lastBackupOf(file: string): string | undefined {
  if (!fs.existsSync(onDisk(file))) return undefined;
  const backup = (number: number): string => nthName(pastLink(file), BACKUP, number);
  let last = 1;
  while (isThere(backup(last + 1))) last++;
  return isThere(backup(last)) ? backup(last) : undefined;
}
