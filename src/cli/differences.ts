import { counted } from "../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../issues/limits.js";
import { showInvisible } from "../issues/quote.js";
import { formatValue, valueToJson } from "../persist/savefile.js";
import { printJson } from "../text/json/encode.js";
import type { Difference } from "../tools/diff.js";
import { changedParts } from "./excerpts.js";
import { colour } from "./terminal.js";

export interface Display {
  limits?: Limits | undefined;
  /** Where the lines will go, which decides on colour: 1 for standard output, 2 for standard error. */
  descriptor?: 1 | 2;
  /** One more line counts the differences beyond these. */
  mostLines?: number;
  /** A longer value is cut, in characters. */
  longestValue?: number;
}

/** Many differences may each hold the same large value, so all their text together is held to the size limit. */
function budget(limits: Limits | undefined): (text: string) => string {
  const { size } = resolveLimits(limits);
  let room = size;
  return (text) => {
    room -= text.length;
    return room < 0 ? tooLarge(size) : text;
  };
}

/** Of a longer string, only the parts that changed are shown. */
const LONG_STRING = 160;

function shorten(text: string, longest: number): string {
  return text.length <= longest ? text : `${text.slice(0, longest).replace(/[\ud800-\udbff]$/, "")}...`;
}

/** A line for each difference, without its line break. */
export function differenceLines(
  differences: readonly Difference[],
  { limits, descriptor = 1, mostLines = Infinity, longestValue = Infinity }: Display = {},
): string[] {
  const spend = budget(limits);
  const spell = (value: unknown): string => shorten(formatValue(value, { oneLine: true, limits }), longestValue);
  const line = (sign: string, path: string, old?: string, now?: string): string => {
    const sides = [old && colour("red", old, descriptor), now && colour("green", now, descriptor)];
    return spend(`${sign} ${path}: ${sides.filter(Boolean).join(" -> ")}`);
  };
  const lines = differences.slice(0, mostLines).map(({ path: given, before, after }) => {
    const path = showInvisible(given);
    if (after === undefined) return line("-", path, spell(before));
    if (before === undefined) return line("+", path, undefined, spell(after));
    const areTexts = typeof before === "string" && typeof after === "string" && before !== after;
    if (areTexts && Math.max(before.length, after.length) > LONG_STRING)
      return line("~", path, ...changedParts(before, after, spell));
    return line("~", path, spell(before), spell(after));
  });
  const rest = differences.length - lines.length;
  return rest > 0 ? [...lines, `and ${counted(rest, "more difference")}`] : lines;
}

export function differencesAsJson(
  differences: readonly Difference[],
  limits: Limits | undefined,
  oneLine = false,
): string {
  const spend = budget(limits);
  const asJson = (value: unknown): unknown => (value === undefined ? undefined : valueToJson(value, limits));
  const lines = differences.map(({ path, before, after }) =>
    spend(printJson({ path, before: asJson(before), after: asJson(after) }, 0)),
  );
  if (oneLine) return `[${lines.join(",")}]`;
  return lines.length > 0 ? `[\n  ${lines.join(",\n  ")}\n]\n` : "[]\n";
}
