import fs from "node:fs";
import path from "node:path";
import { onDisk, spell } from "./file-names.js";
import { errorCode } from "./system-errors.js";

// Entries are sorted in batches, so that a directory of any size takes the same memory.
const BATCH = 4096;
// Bun gives no entries for "buffer". Node needs it where the file system does not tell an entry's type.
const NAMES_AS_BYTES = (process.versions.bun ? "latin1" : "buffer") as BufferEncoding;

export interface WalkRules {
  /** Told of a directory that cannot be read. The walk goes on. */
  onError(directory: string, error: unknown): void;
  enters?(directory: string, name: string): boolean;
  /** Told of each entry that is neither a regular file nor a directory. A symbolic link is then not listed. */
  onOther?(file: string): void;
}

/** The files below a directory, symbolic links among them. Links to directories are not followed. */
export function* filesBelow(directory: string, rules: WalkRules): Generator<string> {
  const prefix = directory === "." ? "" : directory.endsWith(path.sep) ? directory : directory + path.sep;
  const subdirectories: string[] = [];
  let handle: fs.Dir | undefined;
  try {
    handle = fs.opendirSync(onDisk(directory), { bufferSize: 256, encoding: NAMES_AS_BYTES });
    let batch: string[] = [];
    for (let entry = handle.readSync(); entry; entry = handle.readSync()) {
      const name = spell(Buffer.from(entry.name, "latin1"));
      if (entry.isDirectory()) subdirectories.push(name);
      else if (!entry.isFile() && rules.onOther) rules.onOther(prefix + name);
      else if (entry.isFile() || entry.isSymbolicLink()) batch.push(prefix + name);
      if (batch.length < BATCH) continue;
      yield* batch.sort();
      batch = [];
    }
    yield* batch.sort();
  } catch (error) {
    if (errorCode(error) !== "ENOENT") rules.onError(directory, error);
  } finally {
    handle?.closeSync();
  }
  for (const name of subdirectories.sort()) {
    if (rules.enters?.(prefix + name, name) ?? true) yield* filesBelow(prefix + name, rules);
  }
}

export const SAVEFILE_ENDING = /\.o(?:\.gz)?$/;

export function isWithin(root: string, file: string): boolean {
  const relative = path.relative(root, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

export function slashed(root: string, file: string): string {
  return path.relative(root, file).split(path.sep).join("/");
}
