// A backup is read with the settings and the program of the file that it was made from.
import path from "node:path";
import { leniently } from "../../issues/error.js";
import { cached } from "../../tools/init/names.js";
import { isThere } from "../file-names.js";
import { JOURNAL, readRun } from "../undo/journal.js";

/** What a command, the store or an editor adds to the name of a copy. */
const COPY_ENDING = /\.bak(?:\.\d+)?$|(?<=\.o|\.o\.gz)(?:\.\d+|\.[a-z-]+-\d{8}T\d{6}Z(?:\.\d+)?|\.orig|~)$/;

/** Gives a function from a file to the one that it is a backup of, or else to itself. */
export function originalFinder(): (file: string) => string {
  const originalsIn = cached((folder: string) => {
    const isRun = /^\d+$/.test(path.basename(folder)) && isThere(path.join(folder, JOURNAL));
    const run = isRun ? leniently(() => readRun(path.dirname(folder), Number(path.basename(folder)))) : undefined;
    const entries = run ? [...run.entries.values()] : [];
    return new Map(entries.map(({ file, backup }) => [path.join(folder, backup), path.resolve(run?.root ?? "", file)]));
  });
  return (file) => {
    if (!COPY_ENDING.test(file)) return file;
    const whole = path.resolve(file);
    for (let folder = path.dirname(whole); folder !== path.dirname(folder); folder = path.dirname(folder)) {
      const original = originalsIn(folder).get(whole);
      if (original !== undefined) return original;
    }
    return file.replace(COPY_ENDING, "");
  };
}
