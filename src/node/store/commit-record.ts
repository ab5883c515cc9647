// What a commit of several files has on the disk while it is under way. Each new file is staged beside the old one, and
// then a record lists them all. From that moment the commit can be finished: a staged file that is gone has been renamed.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import type { Limits } from "../../issues/limits.js";
import { digestOf } from "../digest.js";
import { isThere, onDisk } from "../file-names.js";
import { readIfPresent } from "../read-file.js";
import { isShortage } from "../system-errors.js";
import { isWithin, slashed } from "../walk.js";
import { syncDirectory } from "../write/atomic.js";
import { all, type Steps } from "../write/steps.js";
import { removeQuietly, uniqueId } from "../write/temporary.js";
import type { KeptAside } from "./options.js";

const FORMAT = 1;
const RECORD = /^\.lpcsave-commit-\d+-\w+\.json$/;
const STAGED = /^(\.lpcsave-commit-\d+-\w+)\.\d+\.new$/;
const REASONS: readonly unknown[] = [undefined, "failed-restore", "changed", "other-dialect"];

export interface CommitEntry {
  file: string;
  /** What `hashOfFile` gave for the file that is to be replaced. */
  old: string;
  /** Why that file must be kept aside. */
  keep?: KeptAside["reason"];
}

export function isRecord(file: string): boolean {
  return RECORD.test(path.basename(file));
}

export function hashOfFile(file: string, limits: Limits | undefined): string {
  try {
    return readIfPresent(file, limits, (stored) => (stored ? digestOf(stored) : "absent"));
  } catch (error) {
    if (isShortage(error)) throw error;
    return "unreadable";
  }
}

/** A file's directory, and all those above it. A record that lists the file is in one of them. */
export function* directoriesAbove(file: string): Generator<string> {
  for (let below = file; below !== path.dirname(below); below = path.dirname(below)) yield path.dirname(below);
}

/** Whether a file is a staged one that a record still counts on. */
export function isAwaited(file: string): boolean {
  const id = STAGED.exec(path.basename(file))?.[1];
  return id !== undefined && [...directoriesAbove(file)].some((above) => isThere(path.join(above, `${id}.json`)));
}

function isEntry(entry: Partial<CommitEntry> | null): boolean {
  const isBelow = typeof entry?.file === "string" && entry.file.split("/").every((part) => !/^\.{0,2}$/.test(part));
  return isBelow && typeof entry.old === "string" && REASONS.includes(entry.keep);
}

export class CommitRecord {
  private constructor(
    readonly path: string,
    readonly entries: readonly CommitEntry[],
    /** How many backups the store keeps that made it. */
    readonly backups: number,
  ) {}

  /** Nothing is written yet. The record's place is the nearest directory that has all the files below it. */
  static of(entries: readonly CommitEntry[], backups: number): CommitRecord {
    let directory = path.dirname((entries[0] as CommitEntry).file);
    for (const { file } of entries) while (!isWithin(directory, file)) directory = path.dirname(directory);
    return new CommitRecord(path.join(directory, `.lpcsave-commit-${uniqueId()}.json`), entries, backups);
  }

  /** Undefined if it is gone. */
  static read(file: string): CommitRecord | undefined {
    const text = readIfPresent(file, undefined, (stored) => stored && Buffer.from(stored).toString());
    if (text === undefined) return undefined;
    const { format, backups, files } = parseOrEmpty(text);
    if (format !== FORMAT || !Number.isSafeInteger(backups) || !Array.isArray(files) || !files.every(isEntry)) {
      const problem = "the record of an unfinished commit is damaged, or from a later release";
      fail("io", `${problem}; remove it to go on with the savefiles as they are`, { file });
    }
    const entries = files.map((entry) => ({ ...entry, file: path.join(path.dirname(file), entry.file) }));
    return new CommitRecord(file, entries, backups as number);
  }

  get bytes(): Uint8Array {
    const files = this.entries.map((entry) => ({ ...entry, file: slashed(path.dirname(this.path), entry.file) }));
    return Buffer.from(`${JSON.stringify({ format: FORMAT, backups: this.backups, files })}\n`);
  }

  /** Where the new content of an entry waits. */
  staged(index: number): string {
    const { file } = this.entries[index] as CommitEntry;
    return path.join(path.dirname(file), `${path.basename(this.path, ".json")}.${index}.new`);
  }

  /** The indexes of the entries that have not been renamed yet. */
  waiting(): number[] {
    return [...this.entries.keys()].filter((index) => isThere(this.staged(index)));
  }

  *syncDirectories(): Steps {
    const directories = new Set(this.entries.map(({ file }) => path.dirname(file)));
    yield* all([...directories].filter(isThere).map(syncDirectory));
  }

  /** Gives up a commit of which nothing has been renamed. The record must be gone for good before its files go. */
  *withdraw(sync: boolean): Steps {
    if (isThere(this.path)) fs.unlinkSync(onDisk(this.path));
    if (sync) yield* syncDirectory(path.dirname(this.path));
    this.removeStaged();
  }

  removeStaged(): void {
    for (const index of this.entries.keys()) removeQuietly(this.staged(index));
  }
}

function parseOrEmpty(text: string): { format?: unknown; backups?: unknown; files?: unknown } {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
