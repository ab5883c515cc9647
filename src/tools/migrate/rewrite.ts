// Writes a migrated file. A line that has not changed keeps its bytes wherever it can stand by itself.

import type { Issue } from "../../issues/error.js";
import { type Savefile, type WriteOptions, writeAndCheck } from "../../persist/savefile.js";
import type { Source } from "../../savefile/open.js";
import { LATIN1 } from "../../text/source/codec.js";
import { isUtf16 } from "../../text/source/decode.js";
import { ARRAY, kindOf } from "../../values/kind.js";
import { findRepeats } from "../../values/repeats.js";
import { StructShape } from "../../values/struct.js";
import type { SavedVariable } from "../../values/value.js";

export const COMMENTS_LOST: Issue = { code: "loss", message: "the file's comments cannot be kept" };

export interface NewLine extends SavedVariable {
  /** Its place among the old file's variables, if it had one. */
  position: number | undefined;
  /** Whether its value is another. */
  isChanged: boolean;
}

export interface Original {
  source: Source;
  bytes: Uint8Array;
  file: Savefile;
  /** The lines that the driver would reject or misread, from 1. */
  slips: ReadonlySet<number | undefined>;
}

/** Ids are numbered through the whole file, so their lines are written together. */
export const ID = /<\d+>/;
const PLAIN_NAME = /^\w+$/;

/** With a character for each byte, and without their LF. */
export function splitLines(bytes: Uint8Array): string[] {
  const lines = LATIN1.decode(bytes).split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

export function rewrite(original: Original, lines: readonly NewLine[], output: WriteOptions): Uint8Array {
  const { source, file, slips } = original;
  // The verdict is for the whole file, and not for a few of its lines.
  const write = (variables: readonly SavedVariable[]): Uint8Array =>
    writeAndCheck({ ...file, variables: variables.slice() }, output, undefined);
  const isAsDriversWrite = file.style === "driver" && !source.byteOrderMark && !isUtf16(source.encoding);
  if (!isAsDriversWrite || (output.format ?? file.format) !== file.format) return write(lines);

  const old = splitLines(original.bytes);
  const headers = file.header === undefined ? 0 : 1;
  const body = old.map((text, index) => ({ text, number: index + 1 })).slice(headers);
  const own = body.filter(({ text }) => text.trim() !== "");
  // Anything else, such as a comment or a second header, may bear on the lines around it.
  if (own.length !== file.variables.length) return write(lines);

  // Repeats are numbered through the whole file, so their lines are written together.
  const hasRepeats = [...findRepeats(file.variables, source.limits.depth)].some(
    (repeat) => !(repeat instanceof StructShape),
  );
  const spellings = lines.map(({ name, value, position, isChanged }): string | undefined => {
    if (position === undefined) return undefined;
    const { text, number } = own[position] as (typeof own)[number];
    const oldName = file.variables[position]?.name as string;
    if (isChanged || slips.has(number) || ID.test(text) || (hasRepeats && kindOf(value) >= ARRAY)) return undefined;
    if (name === oldName) return text;
    return PLAIN_NAME.test(name + oldName) && text.startsWith(oldName) ? name + text.slice(oldName.length) : undefined;
  });
  const fresh = splitLines(write(lines.filter((_, index) => spellings[index] === undefined)));
  const keepsCrlf = slips.size === 0 && old.every((text) => text.endsWith("\r"));
  let next = 0;
  const written = (): string => `${fresh[next++]}${keepsCrlf ? "\r" : ""}`;
  const all = [...(headers ? [written()] : []), ...spellings.map((text) => text ?? written())];
  return LATIN1.encode(all.map((text) => `${text}\n`).join(""));
}
