// The earlier versions of a savefile, and the names of what is kept aside.
import fs from "node:fs";
import path from "node:path";
import { entryAt, isThere, onDisk } from "../file-names.js";
import { SAVEFILE_ENDING } from "../walk.js";
import { preserve, withEnding } from "../write/preserve.js";
import { removeQuietly, temporaryIn } from "../write/temporary.js";
import type { KeptAside } from "./options.js";

/** Backups are looked for by number, since reading the directory each time would make a purge quadratic. */
const LONGEST_GAP = 100;

export function backupOf(file: string, number: number): string {
  return withEnding(file, `.${number}`);
}

/** A backup to read. Once an `.o.gz` is removed its name leads to the `.o`, so it may be that of the file's twin. */
export function findBackup(file: string, number: number): string {
  const newestOf = (entry: string): number => entryAt(backupOf(entry, 1))?.mtimeMs ?? -Infinity;
  const twin = file.replace(SAVEFILE_ENDING, (ending) => (ending === ".o" ? ".o.gz" : ".o"));
  const hasOwn = isThere(file) && isThere(backupOf(file, 1));
  return backupOf(!hasOwn && newestOf(twin) > newestOf(file) ? twin : file, number);
}

/** The numbers of the backups that exist, whatever the store's option says today. */
export function backupNumbersOf(file: string): number[] {
  const found: number[] = [];
  for (let number = 1; number <= (found.at(-1) ?? 0) + LONGEST_GAP; number++)
    if (isThere(backupOf(file, number))) found.push(number);
  return found;
}

/** Makes the file's present content the newest of at most `count` backups. */
export function rotateBackups(file: string, count: number): void {
  const newest = fs.lstatSync(onDisk(backupOf(file, 1)), { throwIfNoEntry: false, bigint: true });
  // A writer that died before its rename has made this backup already. Some file systems number no file.
  if (newest && newest.nlink > 1 && newest.ino === fs.statSync(onDisk(file), { bigint: true }).ino) return;
  // The new backup is whole before an old one makes way for it.
  const copy = temporaryIn(path.dirname(file));
  preserve(file, copy);
  try {
    let last = 1;
    while (last < count && isThere(backupOf(file, last))) last++;
    for (let number = last; number > 0; number--)
      fs.renameSync(onDisk(number > 1 ? backupOf(file, number - 1) : copy), onDisk(backupOf(file, number)));
  } catch (error) {
    removeQuietly(copy);
    throw error;
  }
}

export function keptAsideEnding(reason: KeptAside["reason"]): string {
  return `.${reason}-${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}`;
}
