// How a tool changes a savefile that it has read.
import fs from "node:fs";
import { fail } from "../issues/error.js";
import { sameBytes } from "../text/source/codec.js";
import { isGzip } from "../text/source/decode.js";
import { preserveUnderFreeName, replaceFile, runBlocking } from "./atomic.js";
import { gzip, ioError } from "./read-file.js";

/** Replaces the file, unless it no longer holds `stored`. Gzip stays gzip. Gives the backup's name, if one was asked for. */
export function rewriteFile(
  file: string,
  stored: Uint8Array,
  text: Uint8Array,
  keepsBackup: boolean,
): string | undefined {
  try {
    const real = fs.realpathSync(file);
    if (!fs.statSync(real).isFile()) fail("io", "only a regular file can be replaced");
    let backup: string | undefined;
    const commit = (rename: () => void): void => {
      if (!sameBytes(fs.readFileSync(real), stored))
        fail("io", "the file has changed since it was read, so it was not overwritten");
      if (keepsBackup) backup = preserveUnderFreeName(real, backupNameOf(file));
      rename();
    };
    runBlocking(replaceFile(real, isGzip(stored) ? gzip(text) : text, { sync: true, commit }));
    return backup;
  } catch (error) {
    throw ioError("write the file", file, error);
  }
}

function backupNameOf(file: string): string {
  return `${fs.lstatSync(file).isSymbolicLink() ? fs.realpathSync(file) : file}.bak`;
}

/** The backup that the last rewrite of a file left, if there is one. */
export function lastBackupOf(file: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const first = backupNameOf(file);
  let last = fs.existsSync(first) ? first : undefined;
  for (let number = 2; fs.existsSync(`${first}.${number}`); number++) last = `${first}.${number}`;
  return last;
}
