import type { BoundFile } from "../../edit/bound-file.js";
import { fail } from "../../issues/error.js";
import { diffFiles } from "../../tools/diff.js";
import { differenceLines, differencesAsJson } from "../differences.js";
import { type Flags, Settings } from "../settings.js";
import { print } from "../terminal.js";
import { areDirectories } from "../tree-pair.js";
import { diffTrees } from "./diff-trees.js";

export function diff(first: string, second: string, flags: Flags): number {
  if (areDirectories(first, second)) return diffTrees(first, second, flags);
  if (first === "-" && second === "-") fail("bad-option", "only one of the two files can be standard input");
  const [ofFirst, ofSecond] = [new Settings(flags, first), new Settings(flags, second)];
  const { limits } = ofFirst.options;
  // A copy that lies in no mudlib is read as the file that it is compared with.
  const read = (path: string, own: Settings, other: string, theirs: Settings): BoundFile => {
    const input = own.project || !theirs.project ? own.input(path) : theirs.input(path, other);
    return input.reporting(() => input.named(false));
  };
  const differences = diffFiles(read(first, ofFirst, second, ofSecond), read(second, ofSecond, first, ofFirst));
  if (flags.json) print(differencesAsJson(differences, limits));
  else if (differences.length > 0) print(`${differenceLines(differences, { limits }).join("\n")}\n`);
  return differences.length > 0 ? 1 : 0;
}
