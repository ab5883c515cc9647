// The files that a write makes on its way, and that a crash leaves behind.
import fs from "node:fs";
import path from "node:path";
import { entryAt, onDisk, spell } from "../file-names.js";
import { errorCode } from "../system-errors.js";

const TEMPORARY = /^\.lpcsave-(?:commit-)?(\d+)-\w+\.(?:tmp|\d+\.new)$/;
/** A writer in another container has an id that means nothing here. Only the file's age tells of it. */
const LONGEST_WRITE_MS = 60_000;

/** Tells this module from a copy in another thread, and from another process that has the same id. */
const TAG = `${Math.random().toString(36).slice(2)}_`;
let temporaries = 0;

/** No other writer has it, and it names this process. */
export function uniqueId(): string {
  return `${process.pid}-${TAG}${++temporaries}`;
}

export function temporaryIn(directory: string): string {
  return `${directory}${path.sep}.lpcsave-${uniqueId()}.tmp`;
}

/** For clearing up, where the error that matters is the one under way. */
export function removeQuietly(file: string): void {
  try {
    fs.unlinkSync(onDisk(file));
  } catch {
    // It was never made, or cannot be helped.
  }
}

/** Removes a file, or a directory with all in it. On Windows, `fs.rmSync` of Node 23 to 24.13 fails on a path that is not ASCII. */
export function removeAll(file: string): void {
  const entry = entryAt(file);
  if (entry?.isDirectory()) {
    for (const name of fs.readdirSync(onDisk(file), "buffer")) removeAll(path.join(file, spell(name)));
    fs.rmdirSync(onDisk(file));
  } else if (entry) fs.unlinkSync(onDisk(file));
}

/** Removes the file if it is a temporary one whose writer is gone. */
export function removeIfAbandoned(file: string): void {
  const pid = Number(TEMPORARY.exec(path.basename(file))?.[1]);
  if (pid > 0 && !mayBeInUse(pid, file)) removeQuietly(file);
}

function mayBeInUse(pid: number, file: string): boolean {
  try {
    const written = fs.statSync(onDisk(file)).mtimeMs;
    if (Date.now() - written < LONGEST_WRITE_MS) return true;
    // In a container a restarted driver has the same id as the one that crashed.
    return pid === process.pid ? written >= performance.timeOrigin : process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
