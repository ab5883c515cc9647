// A backup directory has a numbered folder for each run of a command: the old files, and a journal of them.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { isThere, onDisk, realPath } from "../file-names.js";
import { onDemand } from "../on-demand.js";
import { withIoErrors } from "../system-errors.js";

export const JOURNAL = "run.jsonl";
export const JOURNAL_FORMAT = 1;

/** The journal's first line. */
export interface Heading {
  format: number;
  time: string;
  command: string[];
  /** Where the files' paths start. It is stored from the backup directory, so that the two can move together. */
  root: string;
  undoes?: number;
}

/** Each later line. It is on disk before its file is replaced. */
export interface Entry {
  file: string;
  /** From the run's folder. */
  backup: string;
  /** The SHA-256 of the file. */
  before: string;
  after: string;
}

export interface Run extends Heading {
  number: number;
  folder: string;
  /** By their paths from the root. */
  entries: Map<string, Entry>;
  /** Lines that do not read. */
  damaged: number[];
}

export function digestOf(content: Uint8Array): string {
  return onDemand("node:crypto").createHash("sha256").update(content).digest("hex");
}

/** The newest first. */
export function runNumbers(directory: string): number[] {
  const list = (): string[] => (isThere(directory) ? fs.readdirSync(onDisk(directory)) : []);
  return withIoErrors("read the backup directory", directory, list)
    .filter((name) => /^[1-9]\d{0,14}$/.test(name))
    .map(Number)
    .sort((a, b) => b - a);
}

function recordIn<T>(line: string, textFields: readonly (keyof T & string)[]): T | undefined {
  try {
    const record = JSON.parse(line);
    return textFields.every((field) => typeof record[field] === "string") ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if the run did not get as far as its first file. */
export function readRun(directory: string, number: number): Run | undefined {
  const folder = path.join(directory, `${number}`);
  const file = path.join(folder, JOURNAL);
  const read = (): string => (isThere(file) ? fs.readFileSync(onDisk(file), "utf8") : "");
  const [first = "", ...lines] = withIoErrors("read the journal", file, read).trim().split("\n");
  if (lines.length === 0) return undefined;
  const heading = recordIn<Heading>(first.trim(), ["time", "root"]);
  if (heading && heading.format > JOURNAL_FORMAT) fail("newer-version", "a newer lpcsave wrote this journal", { file });
  if (!Array.isArray(heading?.command)) fail("syntax", "the journal's first line is damaged", { file, line: 1 });

  const entries = new Map<string, Entry>();
  const damaged: number[] = [];
  for (const [index, line] of lines.entries()) {
    const entry = recordIn<Entry>(line, ["file", "backup", "before", "after"]);
    // A file that is there twice was refused for a moment, or replaced twice.
    if (entry) entries.set(entry.file, { ...(entries.get(entry.file) ?? entry), after: entry.after });
    // A crash may have cut the last line short, and then its file was never replaced.
    else if (index < lines.length - 1 && line.trim() !== "") damaged.push(index + 2);
  }
  const root = path.resolve(realPath(directory), heading.root);
  return entries.size + damaged.length > 0 ? { ...heading, root, number, folder, entries, damaged } : undefined;
}
