// A backup is read with the settings and the program of the file that it was made from.
import path from "node:path";
import { leniently } from "../../issues/error.js";
import { cached } from "../../tools/init/names.js";
import { isThere } from "../file-names.js";
import { LetterCase } from "../letter-case.js";
import { JOURNAL, readRun } from "../undo/journal.js";
import { isWithin } from "../walk.js";
import { isDirectory } from "./savefiles.js";

/** What a command, the store or an editor adds to the name of a copy. */
const COPY_ENDING = /\.bak(?:\.\d+)?$|(?<=\.o|\.o\.gz)(?:\.\d+|\.[a-z-]+-\d{8}T\d{6}Z(?:\.\d+)?|\.orig|~)$/;

/** A copy may have been made from another copy. */
function withoutCopyEndings(file: string): string {
  return COPY_ENDING.test(file) ? withoutCopyEndings(file.replace(COPY_ENDING, "")) : file;
}

/**
 * Gives a function from a file to the one that it is a backup of, or else to itself.
 * If `mudlib` is given, it stands for the one in which a run was made, as a copy of that or a link to it does.
 */
export function originalFinder(): (file: string, mudlib?: string) => string {
  const runIn = cached((folder: string) => {
    const isRun = /^\d+$/.test(path.basename(folder)) && isThere(path.join(folder, JOURNAL));
    const run = isRun ? leniently(() => readRun(path.dirname(folder), Number(path.basename(folder)))) : undefined;
    if (!run) return undefined;
    const entries = [...run.entries.values()];
    const names = new Map(entries.map(({ file, link, backup }) => [path.join(folder, backup), link ?? file]));
    return { root: run.root, names };
  });
  const letterCase = new LetterCase();
  return (typed, mudlib) => {
    const file = letterCase.of(typed);
    // A directory such as `mud.bak` has settings of its own.
    if (!COPY_ENDING.test(file) || isDirectory(file)) return file;
    for (let folder = path.dirname(file); folder !== path.dirname(folder); folder = path.dirname(folder)) {
      const run = runIn(folder);
      const name = run?.names.get(file);
      if (!run || name === undefined) continue;
      const original = path.resolve(run.root, name);
      return withoutCopyEndings(mudlib && !isWithin(mudlib, original) ? path.resolve(mudlib, name) : original);
    }
    return withoutCopyEndings(file);
  };
}
