import type { Limits } from "../issues/limits.js";
import { showInvisible } from "../issues/quote.js";
import { formatValue, valueToJson } from "../persist/savefile.js";
import { printJson } from "../text/json/encode.js";
import { print, printRaw } from "./terminal.js";

export interface ValueDisplay {
  json?: boolean;
  raw?: boolean;
  limits?: Limits;
}

/** One line for a value, behind the file and the path where those are given. */
export function printValue(
  { file, path, value }: { file?: string; path?: string; value: unknown },
  { json, raw, limits }: ValueDisplay,
): void {
  const labels = [file, raw ? undefined : path].flatMap((label) =>
    label === undefined ? [] : `${showInvisible(label)}: `,
  );
  if (json) print(`${printJson({ file, path, value: valueToJson(value, limits) }, 0)}\n`);
  else if (raw && typeof value === "string") printRaw(`${labels.join("")}${value}\n`);
  else print(`${labels.join("")}${formatValue(value, { oneLine: true, limits })}\n`);
}
