// Second names for a file's content, so that it outlives the first.
import fs from "node:fs";
import path from "node:path";
import { digestOf } from "../digest.js";
import { isThere, onDisk } from "../file-names.js";
import { errorCode } from "../system-errors.js";
import { createFile } from "./atomic.js";
import { runBlocking } from "./steps.js";

/** In bytes. Most file systems allow the longest, and a few that encrypt names allow less. */
const NAME_LENGTH = { alwaysFits: 128, longest: 255 };
/** Characters, of up to four bytes. */
const KEPT_OF_LONG_NAME = 16;
const PIECE = 1 << 16;

function fits(file: string): boolean {
  const length = Buffer.byteLength(onDisk(path.basename(file)));
  if (length <= NAME_LENGTH.alwaysFits) return true;
  try {
    fs.lstatSync(onDisk(file), { throwIfNoEntry: false });
    return length <= NAME_LENGTH.longest;
  } catch (error) {
    return errorCode(error) !== "ENAMETOOLONG";
  }
}

/** The file's name with an ending added. Where that is too long, a hash stands for most of the name. */
export function withEnding(file: string, ending: string): string {
  if (fits(file + ending)) return file + ending;
  const name = path.basename(file);
  const hash = digestOf(onDisk(name)).slice(0, 16);
  return path.join(path.dirname(file), `${[...name].slice(0, KEPT_OF_LONG_NAME).join("")}~${hash}${ending}`);
}

/** Names that are told apart by number: the first has none, and then come `.2` and so on. */
export function nthName(file: string, ending: string, number: number): string {
  return withEnding(file, number === 1 ? ending : `${ending}.${number}`);
}

export function freeName(file: string, ending: string): string {
  for (let number = 1; ; number++) {
    const name = nthName(file, ending, number);
    if (!isThere(name)) return name;
  }
}

function* piecesOf(descriptor: number): Generator<Uint8Array> {
  const buffer = new Uint8Array(PIECE);
  for (let count = fs.readSync(descriptor, buffer); count > 0; count = fs.readSync(descriptor, buffer))
    yield buffer.subarray(0, count);
}

/** Gives the file's present content a second name. It fails with EEXIST if that is taken. */
export function preserve(file: string, name: string): void {
  try {
    fs.linkSync(onDisk(file), onDisk(name));
  } catch (error) {
    if (errorCode(error) === "EEXIST") throw error;
    // Not `copyFile`, which needs `fchmod` and leaves no handle to sync.
    const source = fs.openSync(onDisk(file), "r");
    try {
      runBlocking(createFile(name, piecesOf(source), { sync: true, like: fs.fstatSync(source), keepsTimes: true }));
    } finally {
      fs.closeSync(source);
    }
  }
}

/** Preserves the file with an ending added, and a number too where that name is taken. Gives the name used. */
export function preserveBeside(file: string, ending: string): string {
  const name = freeName(file, ending);
  preserve(file, name);
  return name;
}
