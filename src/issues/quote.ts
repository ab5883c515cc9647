/** The characters that have an escape letter in LPC, and their letters. */
export const ESCAPED_CHARACTERS = '\0\x07\b\t\n\v\f\r"\\';
export const ESCAPE_LETTERS = '0abtnvfr"\\';

// Controls, unassigned code points, every space but the plain one, and whatever a font draws as nothing.
const INVISIBLE = /(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/gu;
const PLAIN = /^[ !#-[\]-~]*$/;

export function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

export function unicodeEscape(code: number): string {
  return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
}

function escapeCharacter(character: string): string {
  const letter = ESCAPE_LETTERS[ESCAPED_CHARACTERS.indexOf(character)];
  const code = character.codePointAt(0) as number;
  // `\0` before a digit would look like the start of an octal escape.
  if (letter && code !== 0) return `\\${letter}`;
  return code < 0x80 ? `\\x${hex(code, 2)}` : unicodeEscape(code);
}

/** Text that is safe on a terminal, and in which nothing hides. */
export function showInvisible(text: string): string {
  return text.replace(INVISIBLE, escapeCharacter);
}

/** A string literal for people to read: real Unicode, with only the invisible escaped. */
export function quote(text: string): string {
  return `"${PLAIN.test(text) ? text : showInvisible(text.replace(/["\\]/g, "\\$&"))}"`;
}

export function abbreviate(text: string, length = 40): string {
  return text.length > length ? `${text.slice(0, length - 3)}...` : text;
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) || /^[\p{L}_][\p{L}0-9_]*$/u.test(text);
}

export function quoteUnlessIdentifier(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

export function quoteBytes(bytes: Uint8Array): string {
  return `b"${Array.from(bytes, (byte) => `\\x${hex(byte, 2)}`).join("")}"`;
}
