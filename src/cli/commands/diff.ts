import { fail } from "../../issues/error.js";
import type { Savefile } from "../../persist/savefile.js";
import { diffSavefiles } from "../../tools/diff.js";
import { differenceLines, differencesAsJson } from "../differences.js";
import { type Flags, Settings } from "../settings.js";
import { print } from "../terminal.js";
import { readNamed } from "./show.js";

export function diff(first: string, second: string, flags: Flags): number {
  if (first === "-" && second === "-") fail("bad-option", "only one of the two files can be standard input");
  const settings = new Settings(flags, first);
  const { limits } = settings.options;
  const read = (path: string): Savefile => {
    const input = settings.input(path);
    return input.reporting(() => readNamed(input, settings));
  };
  const differences = diffSavefiles(read(first), read(second), { limits });
  if (flags.json) print(differencesAsJson(differences, limits));
  else if (differences.length > 0) print(`${differenceLines(differences, { limits }).join("\n")}\n`);
  return differences.length > 0 ? 1 : 0;
}
