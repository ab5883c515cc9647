// Two trees of savefiles, whose files are matched by their relative names.

import path from "node:path";
import { fail } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import { realPath } from "../node/file-names.js";
import type { Project } from "../node/mudlib/project.js";
import { isDirectory, savefilesAt } from "../node/mudlib/savefiles.js";
import { ioError } from "../node/system-errors.js";
import { filesBelow, isWithin, slashed } from "../node/walk.js";
import type { Input } from "./input.js";
import { type Flags, Settings } from "./settings.js";
import { say } from "./terminal.js";

/** False for two files. One of each is wrong usage. */
export function areDirectories(first: string, second: string): boolean {
  if (isDirectory(first) === isDirectory(second)) return isDirectory(first);
  const [directory, other] = isDirectory(first) ? [first, second] : [second, first];
  return fail("bad-option", `${quote(directory)} is a directory and ${quote(other)} is not; give two of a kind`);
}

export class Tree {
  /** From the directory, with slashes. */
  readonly names = new Set<string>();

  /** Its files are chosen and read as if they lay in `standsFor`. It does not include `other`, should that lie within. */
  constructor(
    readonly directory: string,
    readonly settings: Settings,
    other: string,
    private readonly standsFor = directory,
  ) {
    const excluded = realPath(other);
    const files = savefilesAt([directory], {
      project: settings.project,
      standsFor: (file) => path.join(standsFor, path.relative(directory, file)),
      isExcluded: (below) => settings.backups?.isAt(below) === true || realPath(below) === excluded,
      // The files of a directory that cannot be listed would pass for missing ones.
      onError: (below, error) => {
        throw ioError("read the directory", below, error);
      },
      onSkip: (file, reason) => say(`${file}: skipped: ${reason}`),
    });
    for (const file of files) this.names.add(slashed(directory, file));
  }

  input(name: string): Input {
    return this.settings.input(path.join(this.directory, name), path.join(this.standsFor, name));
  }
}

/** Of two directories under one mudlib's settings, the live one is that which its patterns are about, or else the second. */
function isFirstLive(project: Project, first: string, second: string): boolean {
  const isKnown = (directory: string, name: string): boolean => {
    const file = project.nameOf(path.join(directory, name));
    return !project.ignores(file) && project.programFor(file) !== undefined;
  };
  if (!isWithin(project.root, first) || !isWithin(project.root, second)) return isWithin(project.root, first);
  // A copy may lie within what it is a copy of.
  if (isWithin(first, second) || isWithin(second, first)) return isWithin(first, second);
  for (const directory of [first, second])
    for (const file of filesBelow(directory, { onError: () => {} })) {
      const name = path.relative(directory, file);
      if (isKnown(first, name) !== isKnown(second, name)) return isKnown(first, name);
    }
  return false;
}

/** A tree without settings of its own is a copy of the other, and is read as that one is. */
export function treePair(first: string, second: string, flags: Flags): [Tree, Tree] {
  const [ofFirst, ofSecond] = [new Settings(flags, first), new Settings(flags, second)];
  const [a, b] = [ofFirst.project, ofSecond.project];
  if (a && b && a.root !== b.root) return [new Tree(first, ofFirst, second), new Tree(second, ofSecond, first)];
  const [live, settings] = a && (!b || isFirstLive(a, first, second)) ? [first, ofFirst] : [second, ofSecond];
  return [new Tree(first, settings, second, live), new Tree(second, settings, first, live)];
}
