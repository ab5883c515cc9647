// The savefiles that some paths stand for.

import fs from "node:fs";
import path from "node:path";
import { addIfNew } from "../../issues/sets.js";
import { cached, endingOf } from "../../tools/init/names.js";
import { onDisk, realPath } from "../file-names.js";
import { filesBelow, isWithin, SAVEFILE_ENDING, slashed, type WalkRules } from "../walk.js";
import { type Project, programFinder } from "./project.js";

export interface SearchRules extends Pick<WalkRules, "onError"> {
  project: Project | undefined;
  isExcluded(directory: string): boolean;
  /** For a copy of a tree: the path by which the project's patterns know a file. */
  standsFor?(file: string): string;
  /** Told of whatever may hold savefiles, and is not looked into. */
  onSkip(file: string, reason: string): void;
}

/** Undefined where the path leads nowhere, for whatever reason. */
function attempt<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

const targetOf = (file: string): fs.Stats | undefined => attempt(() => fs.statSync(onDisk(file)));

export function isDirectory(file: string): boolean {
  return file !== "-" && targetOf(file)?.isDirectory() === true;
}

/** Tells, by a path from the root, whether a file ends in `.o` or has a pattern that spells its ending. */
export function savefileTest(programs: Project["settings"]["programs"] = {}): (file: string) => boolean {
  const patterns = Object.keys(programs).filter((pattern) => !/[*?/]$/.test(pattern));
  const finderFor = cached((ending: string) => {
    const spelling = patterns.filter((pattern) => ending !== "" && pattern.split(/[.,|{}()]/).includes(ending));
    return programFinder(Object.fromEntries(spelling.map((pattern) => [pattern, pattern])));
  });
  return (file) => SAVEFILE_ENDING.test(file) || finderFor(endingOf(file).slice(1))(file) !== undefined;
}

/** Each file comes once, however many names lead to it. A link to a directory is followed only if it is one of the paths. */
export function* savefilesAt(
  paths: readonly string[],
  { project, isExcluded, onError, onSkip, standsFor = (file) => file }: SearchRules,
): Generator<string> {
  const met = new Set<string>();
  const isNew = (file: string): boolean => addIfNew(met, attempt(() => realPath(file)) ?? path.resolve(file));
  const walked: string[] = [];
  const others = new Set<string>();
  const ignoring = project?.settings.ignore && project;
  const fromRoot = (file: string): string => project?.nameOf(standsFor(file)) ?? slashed(".", standsFor(file));
  const test = savefileTest(project?.settings.programs);
  const isSavefile = (file: string): boolean => SAVEFILE_ENDING.test(file) || test(fromRoot(file));

  for (const given of paths) {
    if (!isDirectory(given)) {
      if (isNew(given)) yield given;
      continue;
    }
    walked.push(realPath(given));
    const start = fromRoot(given);
    const isWanted = (file: string): boolean => isSavefile(file) && !ignoring?.ignores(fromRoot(file), start);
    const enters = (directory: string, name: string): boolean =>
      name !== ".git" && !isExcluded(directory) && !ignoring?.ignoresAllOf(fromRoot(directory), start);
    const onOther = (file: string): void => {
      const mayHoldFiles = (): boolean => targetOf(file)?.isDirectory() !== false && enters(file, path.basename(file));
      if (isWanted(file) || mayHoldFiles()) others.add(file);
    };
    for (const file of filesBelow(given, { onError, enters, onOther })) if (isWanted(file) && isNew(file)) yield file;
  }

  // Links come last, so that a file goes by its own name where it can.
  for (const file of [...others].sort()) {
    const target = targetOf(file);
    if (target?.isDirectory()) {
      const real = realPath(file);
      if (!walked.some((directory) => isWithin(directory, real)))
        onSkip(file, "it is a link to a directory; name it to have it followed");
    } else if (target && !target.isFile()) onSkip(file, "it is not a regular file");
    else if (!isSavefile(file)) onSkip(file, "it is a link that leads nowhere");
    else if (isNew(file)) yield file;
  }
}
