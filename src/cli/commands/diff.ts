import { fail } from "../../issues/error.js";
import { resolveLimits, tooLarge } from "../../issues/limits.js";
import { formatValue, type Savefile, valueToJson } from "../../persist/savefile.js";
import { printJson } from "../../text/json/encode.js";
import { diffSavefiles } from "../../tools/diff.js";
import { type Flags, Settings } from "../settings.js";
import { colour, print } from "../terminal.js";
import { readNamed } from "./show.js";

const STDOUT = 1;

export function diff(first: string, second: string, flags: Flags): number {
  if (first === "-" && second === "-") fail("bad-option", "only one of the two files can be standard input");
  const settings = new Settings(flags, first);
  const { limits } = settings.options;
  const read = (path: string): Savefile => {
    const input = settings.input(path);
    return input.reporting(() => readNamed(input, settings));
  };
  const differences = diffSavefiles(read(first), read(second), { limits });

  // Many differences may each hold the same large value.
  const { size } = resolveLimits(limits);
  let room = size;
  const spend = (text: string): string => {
    room -= text.length;
    return room < 0 ? tooLarge(size) : text;
  };
  const asJson = (value: unknown): unknown => (value === undefined ? undefined : valueToJson(value, limits));
  const asLpc = (value: unknown, name: "red" | "green"): string =>
    colour(name, formatValue(value, { oneLine: true, limits }), STDOUT);
  const lines = differences.map(({ path, before, after }) => {
    if (flags.json) return spend(`  ${printJson({ path, before: asJson(before), after: asJson(after) }, 0)}`);
    if (after === undefined) return spend(`- ${path}: ${asLpc(before, "red")}\n`);
    if (before === undefined) return spend(`+ ${path}: ${asLpc(after, "green")}\n`);
    return spend(`~ ${path}: ${asLpc(before, "red")} -> ${asLpc(after, "green")}\n`);
  });
  print(!flags.json ? lines.join("") : lines.length > 0 ? `[\n${lines.join(",\n")}\n]\n` : "[]\n");
  return differences.length > 0 ? 1 : 0;
}
