// In Big5, GBK and Shift JIS the second byte of a character may be 5C, which a driver doubles as it does any backslash.
// iconv takes the first for a part of the character, and leaves the second behind it.
import type { Escapes } from "../../text/source/source.js";

const ENCODINGS = ["big5", "gbk", "shift_jis"];
const BACKSLASH_BEHIND_CHARACTER = /[^\0-\x7f]\\/;

let classes: string[] | undefined;

/** For each encoding, a character class of those whose second byte is 5C. */
function characterClasses(): string[] {
  classes ??= ENCODINGS.flatMap((encoding) => {
    try {
      const decoder = new TextDecoder(encoding);
      const decoded = Array.from({ length: 0x7e }, (_, lead) => decoder.decode(Uint8Array.of(0x81 + lead, 0x5c)));
      return `[${decoded.filter((text) => /^[^\0-\x7f\ufffd]$/u.test(text)).join("")}]`;
    } catch {
      // A runtime that was built without this encoding cannot tell its characters.
      return [];
    }
  });
  return classes;
}

export interface Unescaped {
  text: string;
  count: number;
  /** A backslash that escapes nothing shows the damage, even in a file that reads. */
  isEvident: boolean;
}

/** The text without those backslashes, for each encoding in which every such character has one, as iconv leaves them. */
export function withoutStrayBackslashes(text: string, escapes: Escapes): Unescaped[] {
  if (!BACKSLASH_BEHIND_CHARACTER.test(text)) return [];
  const escapesNothing = escapes === "literal" ? String.raw`[^"\\\r\n]` : String.raw`[^"\\\r\n\w]`;
  return characterClasses().flatMap((character) => {
    const pattern = (source: string): RegExp => new RegExp(source, "gu");
    const pieces = text.split(pattern(String.raw`(?<=${character})\\`));
    if (pieces.length === 1 || pattern(String.raw`${character}(?!\\)`).test(text)) return [];
    const isEvident = pattern(String.raw`${character}\\${escapesNothing}`).test(text);
    return { text: pieces.join(""), count: pieces.length - 1, isEvident };
  });
}
