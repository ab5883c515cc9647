// Guesses a legacy encoding with chardet. Only the command has that library, so `lpc-save/node` must not import this.
import { analyse } from "chardet";
import { LATIN1 } from "../../text/source/codec.js";

export interface EncodingGuess {
  /** A name that `getCodec` takes. */
  name: string;
  /** From 0 to 100. */
  confidence: number;
}

/** Our names for what chardet finds. No driver writes the others, such as UTF-16. */
const NAMES: Record<string, string> = { GB18030: "gbk", "ISO-8859-1": "latin1" };
const UNWRITTEN = /^(?:UTF-16|UTF-32|ISO-2022|ASCII)/;
// The second byte of a character may be a backslash, so only quotes and line breaks end a passage.
const PASSAGE = /[^"\r\n]+/g;

/** The strings and lines that are not ASCII, of bytes that were read as Latin-1. Code and numbers would drown them. */
export function passagesOf(latin1: string): string[] {
  return (latin1.match(PASSAGE) ?? []).filter((passage) => /[\x80-\xff]/.test(passage));
}

/** The likeliest first. Passages pooled over a tree give a good guess; those of one file need a second sign. */
export function detectEncodings(passages: readonly string[]): EncodingGuess[] {
  return analyse(LATIN1.encode(passages.join(" ")))
    .filter(({ name }) => !UNWRITTEN.test(name))
    .map(({ name, confidence }) => ({ name: NAMES[name] ?? name.toLowerCase(), confidence }));
}
