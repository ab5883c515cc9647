// A backup directory has a numbered folder for each run of a command: the old files, and a journal of them.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { isThere, onDisk, realPath } from "../file-names.js";
import { withIoErrors } from "../system-errors.js";
import type { Delta } from "./delta.js";

export const JOURNAL = "run.jsonl";
/** Format 1 has only a heading and entries, and no task. */
export const JOURNAL_FORMAT = 2;

/** What a command must share with a run in order to finish it. */
export interface Task {
  /** The working directory, from the root. */
  directory: string;
  /** The SHA-256 of the command's name, operands and options, with each path spelt from the root. */
  meaning: string;
  /** The SHA-256 of the script that it runs. */
  script?: string;
}

/** The journal's first line. */
export interface Heading {
  format: number;
  time: string;
  command: string[];
  /** Where the files' paths start. It is stored from the backup directory, so that the two can move together. */
  root: string;
  undoes?: number;
  /** A run without a task cannot be resumed, and counts as ended. */
  task?: Task;
  /** A journal with this has no entries. It only records that an older run went on after newer ones. */
  resumes?: number;
}

/** The line for one file. It is on disk before the file is replaced. */
export interface Entry {
  file: string;
  /** The name that the mudlib has for the file, if that leads through a symbolic link. */
  link?: string;
  /** From the run's folder. */
  backup: string;
  /** The SHA-256 of the file. */
  before: string;
  after: string;
  /** What the run wrote: a short delta, or else the name of a gzip copy in the run's folder. Older journals lack it. */
  written?: Delta | string;
}

/** The line after an entry says whether its file was replaced. The line that ends a run has the time. */
export type Mark = { replaced: boolean } | { ended: string };

export interface Run extends Heading {
  number: number;
  folder: string;
  /** By their paths from the root. */
  entries: Map<string, Entry>;
  /** The files that are known to have been replaced. For the other entries, only the file itself can tell. */
  replaced: Set<string>;
  /** Lines that do not read. */
  damaged: number[];
  hasEnded: boolean;
}

/** The newest first. */
export function runNumbers(directory: string): number[] {
  const list = (): string[] => (isThere(directory) ? fs.readdirSync(onDisk(directory)) : []);
  return withIoErrors("read the backup directory", directory, list)
    .filter((name) => /^[1-9]\d{0,14}$/.test(name))
    .map(Number)
    .sort((a, b) => b - a);
}

function recordIn(line: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(line));
  } catch {
    return {};
  }
}

function hasTexts<T extends object>(record: object, fields: readonly (keyof T & string)[]): record is T {
  return fields.every((field) => typeof (record as T)[field] === "string");
}

/** A journal's two ends, for what is asked of every run. Undefined for another user's, which cannot be read. */
function endsOf(directory: string, number: number): [head: string, tail: string] | undefined {
  const piece = Buffer.alloc(4096);
  let descriptor: number | undefined;
  try {
    const journal = fs.openSync(onDisk(path.join(directory, `${number}`, JOURNAL)), "r");
    descriptor = journal;
    const textAt = (position: number): string =>
      piece.toString("utf8", 0, fs.readSync(journal, piece, 0, piece.length, Math.max(0, position)));
    return [textAt(0), textAt(fs.fstatSync(journal).size - 64)];
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export function mayBeUnfinished(directory: string, number: number): boolean {
  const ends = endsOf(directory, number);
  return ends !== undefined && !ends[1].includes('\n{"ended":') && !ends[0].startsWith('{"format":1,');
}

/** It reads the whole journal only if the heading is very long. */
export function readHeading(directory: string, number: number): Pick<Heading, "command" | "undoes"> | undefined {
  const heading: Partial<Heading> = recordIn(endsOf(directory, number)?.[0].split("\n", 1)[0] ?? "");
  return Array.isArray(heading.command) ? (heading as Heading) : readRun(directory, number);
}

/** Undefined if the run did not get as far as its heading. */
export function readRun(directory: string, number: number): Run | undefined {
  const folder = path.join(directory, `${number}`);
  const file = path.join(folder, JOURNAL);
  const read = (): string => (isThere(file) ? fs.readFileSync(onDisk(file), "utf8") : "");
  const [first = "", ...lines] = withIoErrors("read the journal", file, read).trim().split("\n");
  const heading: object = recordIn(first);
  const hasHeading = hasTexts<Heading>(heading, ["time", "root"]);
  if (!hasHeading && lines.length === 0) return undefined;
  if (hasHeading && heading.format > JOURNAL_FORMAT)
    fail("newer-version", "a newer lpcsave wrote this journal", { file });
  if (!hasHeading || !Array.isArray(heading.command))
    fail("syntax", "the journal's first line is damaged", { file, line: 1 });
  const root = path.resolve(realPath(directory), heading.root);
  return { ...heading, root, number, folder, ...readLines(heading, lines) };
}

function readLines(heading: Heading, lines: string[]): Pick<Run, "entries" | "replaced" | "damaged" | "hasEnded"> {
  const records = lines.map(recordIn);
  const entries = new Map<string, Entry>();
  const replaced = new Set<string>();
  const damaged: number[] = [];
  for (const [index, record] of records.entries()) {
    const outcome = records[index + 1]?.replaced;
    if (hasTexts<Entry>(record, ["file", "backup", "before", "after"])) {
      if (outcome === false) continue;
      // In format 1, a file that is there twice was refused for a moment, or replaced twice.
      const first = heading.format === 1 ? entries.get(record.file) : undefined;
      entries.set(record.file, { ...(first ?? record), after: record.after });
      if (outcome === true) replaced.add(record.file);
      else replaced.delete(record.file);
    } else if (!("replaced" in record || "ended" in record)) {
      // A crash may have cut the last line short, and then its file was never replaced.
      if (index < lines.length - 1 && lines[index]?.trim() !== "") damaged.push(index + 2);
    }
  }
  return { entries, replaced, damaged, hasEnded: !heading.task || records.some((record) => "ended" in record) };
}
