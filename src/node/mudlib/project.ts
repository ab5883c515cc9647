// lpcsave.json, at a mudlib's root: the options, and which program each savefile belongs to.

import fs from "node:fs";
import path from "node:path";
import { type DriverLimits, isSizeLimit, LIMIT_NAMES } from "../../dialects/driver-limits.js";
import { DIALECT_NAMES, type DialectName, isDialectName } from "../../dialects/table.js";
import { fail } from "../../issues/error.js";
import { didYouMean } from "../../issues/nearest.js";
import { quote } from "../../issues/quote.js";
import { parseJson } from "../../text/json/parse.js";
import { addTo, cached } from "../../tools/init/names.js";
import { LetterCase } from "../letter-case.js";
import { ioError } from "../system-errors.js";
import { picomatch } from "./globs.js";

export const PROJECT_FILE = "lpcsave.json";
/** In the place of a program: the one that a file's header names. */
export const FROM_HEADER = "from-header";

export interface ProjectSettings {
  includeDirs?: string[];
  defines?: Record<string, string | number>;
  autoInclude?: string;
  autoInherit?: string;
  aliases?: Record<string, string>;
  efuns?: string[];
  dialect?: DialectName;
  encoding?: string;
  /** Programs by savefile pattern. The first pattern that matches counts, and null says that its files have none. */
  programs?: Record<string, string | null>;
  ignore?: string[];
  driverCheck?: boolean;
  driverLimits?: DriverLimits;
  typeCheck?: boolean;
  backupDir?: string;
}

export interface Project {
  root: string;
  settings: ProjectSettings;
  /** The name by which the patterns know a path, in whatever letter case that was typed. */
  nameOf(file: string): string;
  /** All take paths from the root. */
  programFor(file: string): string | undefined;
  /** The last pattern that matches the file, or a directory between it and `start`, counts. */
  ignores(file: string, start?: string): boolean;
  /** Whether it is ignored, and no later `!` pattern can take back anything below it. */
  ignoresAllOf(directory: string, start?: string): boolean;
}

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isSwitch = (value: unknown): boolean => typeof value === "boolean";
const isListOfTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isRecordOf =
  (isValid: (value: unknown) => boolean) =>
  (value: unknown): boolean =>
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    Object.entries(value).every(([key, entry]) => key !== "" && isValid(entry));

const FIELDS = new Map<string, [isValid: (value: unknown) => boolean, description: string]>([
  ["includeDirs", [isListOfTexts, "a list of directories"]],
  [
    "defines",
    [
      isRecordOf((value) => typeof value === "string" || typeof value === "number"),
      "an object of macros and their values",
    ],
  ],
  ["autoInclude", [isText, "a file name"]],
  ["autoInherit", [isText, "the name of a program"]],
  ["aliases", [isRecordOf(isText), "an object of path prefixes and what they stand for"]],
  ["efuns", [isListOfTexts, "a list of names"]],
  ["dialect", [isDialectName, DIALECT_NAMES.map(quote).join(" or ")]],
  ["encoding", [isText, "the name of an encoding"]],
  [
    "programs",
    [isRecordOf((value) => value === null || isText(value)), "an object of savefile patterns and their programs"],
  ],
  ["driverCheck", [isSwitch, "true or false"]],
  ["driverLimits", [isRecordOf(() => true), 'an object such as { "arraySize": 15000, "mappingSize": 150000 }']],
  ["typeCheck", [isSwitch, "true or false"]],
  ["backupDir", [isText, "the name of a directory"]],
  ["ignore", [isListOfTexts, "a list of patterns"]],
]);

function readSettings(file: string): ProjectSettings {
  let settings: unknown;
  try {
    settings = parseJson(fs.readFileSync(file)).json;
  } catch (error) {
    throw ioError("read the project file", file, error);
  }
  if (!isRecordOf(() => true)(settings)) fail("syntax", "the project file must hold a JSON object", { file });
  for (const [key, value] of Object.entries(settings as object)) {
    const [isValid, description] =
      FIELDS.get(key) ?? fail("syntax", `${quote(key)} is no setting${didYouMean(key, FIELDS.keys())}`, { file });
    if (!isValid(value)) fail("syntax", `${key} must be ${description}`, { file });
  }
  checkDriverLimits(settings as ProjectSettings, file);
  return settings as ProjectSettings;
}

function checkDriverLimits({ driverLimits = {} }: ProjectSettings, file: string): void {
  for (const [key, value] of Object.entries(driverLimits)) {
    if (!LIMIT_NAMES.some((name) => name === key))
      fail("syntax", `driverLimits has no ${quote(key)}; it takes ${LIMIT_NAMES.join(" and ")}`, { file });
    if (!isSizeLimit(value)) fail("syntax", `driverLimits.${key} must be a whole number above 0`, { file });
  }
}

function matcher(pattern: string): (file: string) => boolean {
  return picomatch(pattern.replace(/^\/+|\/+$/g, "") || "**", { dot: true });
}

function ignoring(patterns: readonly string[]): Pick<Project, "ignores" | "ignoresAllOf"> {
  const rules = patterns.map((given) => {
    // `!(…)` is a pattern of its own.
    const pattern = given.replace(/^!(?!\()/, "");
    const { base } = picomatch.scan(pattern.replace(/^\/+|\/+$/g, ""), { unescape: true });
    return { isNegated: pattern !== given, matches: matcher(pattern), base };
  });
  const lastMatch = (file: string, start = ""): number => {
    const names = [file];
    for (let end = file.lastIndexOf("/"); end > start.length; end = file.lastIndexOf("/", end - 1))
      names.push(file.slice(0, end));
    return rules.findLastIndex(({ matches }) => names.some((name) => matches(name)));
  };
  return {
    ignores: (file, start) => rules[lastMatch(file, start)]?.isNegated === false,
    ignoresAllOf(directory, start) {
      const last = lastMatch(directory, start);
      const reaches = (base: string): boolean =>
        base === "" || `${base}/`.startsWith(`${directory}/`) || directory.startsWith(`${base}/`);
      return (
        rules[last]?.isNegated === false && !rules.slice(last).some((rule) => rule.isNegated && reaches(rule.base))
      );
    },
  };
}

/** A large mudlib has thousands of patterns, so a file meets only those that start in a directory above it. */
export function programFinder(programs: Record<string, string | null>): Project["programFor"] {
  const entries = Object.entries(programs);
  const byDirectory = new Map<string, number[]>();
  for (const [position, [pattern]] of entries.entries()) {
    const directory = pattern.includes("|") ? "" : (/^\/*((?:\w[\w.-]*\/)*)(?=[^/])/.exec(pattern)?.[1] ?? "");
    addTo(byDirectory, directory, position);
  }
  const matcherAt = cached((position: number) => matcher(entries[position]?.[0] as string));
  return (file) => {
    const above = ["", ...Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index + 1))];
    const found = above.flatMap((directory) => byDirectory.get(directory)?.find((at) => matcherAt(at)(file)) ?? []);
    return entries[Math.min(...found)]?.[1] ?? undefined;
  };
}

export function readProject(root: string): Project | undefined {
  const file = path.join(root, PROJECT_FILE);
  if (!fs.existsSync(file)) return undefined;
  const settings = readSettings(file);
  const letterCase = new LetterCase();
  return {
    root,
    settings,
    nameOf: (inner) => letterCase.from(root, inner),
    programFor: programFinder(settings.programs ?? {}),
    ...ignoring(settings.ignore ?? []),
  };
}

/** The nearest directory with a project file, at or above this path. */
export function projectRootOf(start: string): string | undefined {
  for (let directory = path.resolve(start); ; directory = path.dirname(directory)) {
    if (fs.existsSync(path.join(directory, PROJECT_FILE))) return directory;
    if (directory === path.dirname(directory)) return undefined;
  }
}

export function findProject(start: string): Project | undefined {
  const root = projectRootOf(start);
  return root === undefined ? undefined : readProject(root);
}
