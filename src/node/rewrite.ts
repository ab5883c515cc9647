// How a tool changes a savefile that it has read.
import fs from "node:fs";
import { fail } from "../issues/error.js";
import { sameBytes } from "../text/source/codec.js";
import { isGzip } from "../text/source/decode.js";
import { entryAt, isThere, onDisk, realPath } from "./file-names.js";
import { gzip } from "./read-file.js";
import { withIoErrors } from "./system-errors.js";
import { replaceFile } from "./write/atomic.js";
import { nthName, preserveBeside } from "./write/preserve.js";
import { runBlocking } from "./write/steps.js";
import { removeQuietly } from "./write/temporary.js";

const BACKUP = ".bak";

/** Replaces the file, unless it no longer holds `stored`. Gzip stays gzip. Gives the backup's name, if one was asked for. */
export function rewriteFile(
  file: string,
  stored: Uint8Array,
  text: Uint8Array,
  keepsBackup: boolean,
): string | undefined {
  return withIoErrors("write the file", file, () => {
    const real = realPath(file);
    if (!entryAt(real)?.isFile()) fail("io", "only a regular file can be replaced");
    let backup: string | undefined;
    const commit = (rename: () => void): void => {
      if (!sameBytes(fs.readFileSync(onDisk(real)), stored))
        fail("io", "the file has changed since it was read, so it was not overwritten");
      if (keepsBackup) backup = preserveBeside(pastLink(file), BACKUP);
      try {
        rename();
      } catch (error) {
        if (backup) removeQuietly(backup);
        throw error;
      }
    };
    runBlocking(replaceFile(real, isGzip(stored) ? gzip(text) : text, { sync: true, commit }));
    return backup;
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
