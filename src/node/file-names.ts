// A file's name is bytes, and an old MUD's are often not UTF-8. Node would read those as U+FFFD, and never find the file
// again. Here a stray byte is spelt as U+DC00 plus the byte, so such a path is a string like any other until a system call.
import fs from "node:fs";
import { decodeLosslessly, encodeLosslessly, hasLoneSurrogate, UTF8 } from "../text/source/codec.js";
import { errorCode } from "./system-errors.js";

const REPLACEMENT = "\ufffd";

/** The spelling of a name that the system gave as bytes. */
export function spell(bytes: Uint8Array): string {
  // Bun's names are plain arrays of bytes.
  const text = (Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes)).toString();
  return text.includes(REPLACEMENT) ? decodeLosslessly(bytes, UTF8) : text;
}

/** What to give `fs` for a path. */
export function onDisk(file: string): string | Buffer {
  return hasLoneSurrogate(file) ? Buffer.from(encodeLosslessly(file, UTF8)) : file;
}

export function realPath(file: string): string {
  const real = fs.realpathSync.native(onDisk(file));
  return real.includes(REPLACEMENT) ? spell(fs.realpathSync.native(onDisk(file), "buffer")) : real;
}

/** What stands under the name, be it a symbolic link. Nothing can stand under one that is too long. */
export function entryAt(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(onDisk(file), { throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === "ENAMETOOLONG") return undefined;
    throw error;
  }
}

export function isThere(file: string): boolean {
  return entryAt(file) !== undefined;
}

/** The names in a directory. One that cannot be listed has none. */
export function namesIn(directory: string): string[] {
  try {
    return fs.readdirSync(onDisk(directory), "buffer").map(spell);
  } catch (error) {
    if (errorCode(error)) return [];
    throw error;
  }
}

/** Some disks take names for one that differ only in case, or in how an accent is composed. Those fold alike. */
export function folded(name: string): string {
  return name.normalize().toUpperCase();
}
