// How a tool changes a savefile that it has read.
import fs from "node:fs";
import { fail, type Issue } from "../issues/error.js";
import { sameBytes } from "../text/source/codec.js";
import { entryAt, isThere, onDisk, realPath } from "./file-names.js";
import { withIoErrors } from "./system-errors.js";
import { carryAccess, refuseUnwritable } from "./write/access.js";
import { replaceFile } from "./write/atomic.js";
import { nthName, preserveBeside } from "./write/preserve.js";
import { runBlocking } from "./write/steps.js";
import { removeQuietly } from "./write/temporary.js";

const BACKUP = ".bak";

/** Keeps what the file holds, which is `stored`, before `next` replaces it. Gives the backup's name. */
export type KeepBackup = (file: string, stored: Uint8Array, next: Uint8Array) => string;

export const keepBeside: KeepBackup = (file) => preserveBeside(pastLink(file), BACKUP);

/** Replaces the file, unless it no longer holds `stored`. */
export function rewriteFile(
  file: string,
  stored: Uint8Array,
  next: Uint8Array,
  keep?: KeepBackup,
): { backup: string | undefined; warnings: Issue[] } {
  return withIoErrors("write the file", file, () => {
    const real = realPath(file);
    refuseUnwritable(real);
    let backup: string | undefined;
    let warnings: Issue[] = [];
    const prepare = (fresh: string): void => {
      warnings = carryAccess(real, fresh);
    };
    const commit = (rename: () => void): void => {
      if (!sameBytes(fs.readFileSync(onDisk(real)), stored))
        fail("io", "the file has changed since it was read, so it was not overwritten");
      backup = keep?.(file, stored, next);
      try {
        rename();
      } catch (error) {
        if (backup) removeQuietly(backup);
        throw error;
      }
    };
    runBlocking(replaceFile(real, next, { sync: true, prepare, commit }));
    return { backup, warnings };
  });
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
