// What `init` found, for a script and for a reader.
import { counted, type Issue } from "../../../issues/error.js";
import type { Confidence } from "../../../tools/init/match.js";
import { directoryOf, groupBy, votesFor } from "../../../tools/init/names.js";
import type { Rule } from "../../../tools/init/patterns.js";
import type { ProjectSettings } from "../project.js";
import type { GuessedEncoding } from "./encoding.js";
import type { Placement } from "./place.js";

interface Group {
  pattern: string;
  program: string;
  files: number;
  /** That of most of its files. */
  confidence: Confidence;
  /** How many of them have variables that the program does not declare. */
  withUndeclared: number;
}

export interface InitReport {
  file: string;
  root: string;
  /** The driver's configuration file, or the master. */
  setupFrom?: string;
  guessedEncoding?: GuessedEncoding;
  /** Under `--update`, `savefiles` counts only the new files, and `known` the others. */
  updated?: { changed: boolean; known: number };
  settings: ProjectSettings;
  programs: number;
  savefiles: number;
  placed: number;
  /** Counts of `.o` files that are compiled C or LPC source, and of those that lie outside the root. */
  foreign: number;
  /** The files with other endings that a new pattern matches, and that are ignored. */
  strangers: string[];
  outside: number;
  types: { tried: number; illTyped: number };
  groups: Group[];
  unplaced: { reason: string; files: string[] }[];
  warnings: Issue[];
}

const MOST_GROUPS = 20;
const MOST_REASONS = 8;
const MEANINGS: Record<Confidence, string> = {
  certain: "the header names the program, or its code saves there",
  likely: "the program declares every variable",
  unsure: "the program lacks some variables, which migrate would drop",
};

export function groupsOf(rules: readonly Rule[], placements: readonly Placement[]): Group[] {
  const matchOf = new Map(placements.map(({ file, match }) => [file.path, match]));
  return rules
    .flatMap(({ pattern, owner: program, files }) => {
      const matches = files.flatMap((file) => matchOf.get(file) ?? []);
      const confidence = votesFor(matches.map((match) => match.confidence)).winner();
      const withUndeclared = matches.filter((match) => match.hasUndeclared).length;
      return program && confidence ? [{ pattern, program, files: matches.length, confidence, withUndeclared }] : [];
    })
    .sort((a, b) => b.files - a.files);
}

export function unplacedOf(placements: readonly Placement[]): InitReport["unplaced"] {
  return [...groupBy(placements, ({ reason }) => reason)]
    .flatMap(([reason, group]) => (reason ? [{ reason, files: group.map(({ file }) => file.path) }] : []))
    .sort((a, b) => b.files.length - a.files.length);
}

function more(items: readonly unknown[], most: number, noun: string): string[] {
  return items.length > most ? [`  and ${counted(items.length - most, `more ${noun}`)}; --json lists them all`] : [];
}

function whereAre(files: readonly string[]): string {
  if (files.length <= 2) return files.join(", ");
  const places = votesFor(files.map(directoryOf)).ranked();
  const named = places.slice(0, 2).map(([directory, count]) => `${count} in ${directory || "."}/`);
  return `${named.join(", ")}${places.length > 2 ? ", and others" : ""}`;
}

export function describe(report: InitReport): string[] {
  const { settings, groups, unplaced, types, savefiles, placed, guessedEncoding: guess, updated } = report;
  const { programs: _programs, ignore: _ignore, ...plain } = settings;
  const found = counted(savefiles, updated ? "new savefile" : "savefile");
  const known = updated ? `, besides ${updated.known} that the patterns cover` : "";
  const lines = [`Found ${counted(report.programs, "program")} and ${found}${known}.`];
  if (report.root !== ".") lines.push(`The mudlib's root is ${report.root}.`);
  if (report.setupFrom) lines.push(`The driver's setup is in ${report.setupFrom}.`);
  if (!updated) for (const [name, value] of Object.entries(plain)) lines.push(`  ${name}: ${JSON.stringify(value)}`);
  if (guess)
    lines.push(
      `The encoding is a guess. Read as ${guess.name}, ${guess.file} has this text:`,
      `  ${guess.sample}`,
      `If that is nonsense, correct "encoding" in ${report.file} before you change any file.`,
    );
  if (types.illTyped > 0 && settings.typeCheck === false)
    lines.push(`Types are not checked, since ${types.illTyped} of ${types.tried} files tried do not keep to theirs.`);
  if (report.foreign > 0) lines.push(`Ignoring ${counted(report.foreign, ".o file")}: compiled C, or LPC source.`);
  if (report.strangers.length > 0)
    lines.push(
      `Ignoring ${counted(report.strangers.length, "file")} (${whereAre(report.strangers)}): no savefile starts like that.`,
      `If one is a damaged savefile, take it out of "ignore" in ${report.file}.`,
    );
  if (report.outside > 0) lines.push(`Left out ${counted(report.outside, ".o file")} outside the root.`);

  if (placed > 0) lines.push(`Placed ${counted(placed, "savefile")}:`);
  const shown = groups.slice(0, MOST_GROUPS);
  const width = String(groups[0]?.files).length;
  for (const { pattern, program, files, confidence, withUndeclared } of shown) {
    const doubt = withUndeclared > 0 ? ` (${withUndeclared} with variables that are not declared)` : "";
    lines.push(`  ${String(files).padStart(width)} ${confidence.padEnd(7)} ${pattern} -> ${program}${doubt}`);
  }
  lines.push(...more(groups, MOST_GROUPS, "group"));
  for (const [confidence, meaning] of Object.entries(MEANINGS)) {
    const files = groups.reduce((sum, group) => sum + (group.confidence === confidence ? group.files : 0), 0);
    if (files > 0) lines.push(`"${confidence}" (${counted(files, "file")}): ${meaning}.`);
  }

  if (placed < savefiles) lines.push(`Could not place ${counted(savefiles - placed, "savefile")}:`);
  for (const { reason, files } of unplaced.slice(0, MOST_REASONS))
    lines.push(`  ${counted(files.length, "file")} (${whereAre(files)}): ${reason}`);
  lines.push(...more(unplaced, MOST_REASONS, "reason"));
  if (updated?.changed === false) lines.push(`${report.file} stays as it is.`);
  else lines.push(`Wrote ${report.file}. Next, run lpcsave check${report.root === "." ? "" : " in its directory"}.`);
  return lines;
}
