import { ESCAPE_LETTERS, ESCAPED_CHARACTERS } from "../../issues/quote.js";
import { Fault } from "../grammar/fault.js";
import { type Codec, decodeLosslessly, fromCodes, LATIN1 } from "../source/codec.js";
import type { Escapes, SourceText } from "../source/source.js";
import { BACKSLASH, CR, ESC, LF } from "./ascii.js";

/** How the strings of one file are spelt. */
export interface Spelling {
  escapes: Escapes;
  codec: Codec | undefined;
}

export function spellingOf({ syntax, stringCodec }: Omit<SourceText, "text">): Spelling {
  return { escapes: syntax.escapes, codec: stringCodec };
}

/** In the readable form: what looks like an octal escape, and a backslash that would vanish. */
export const DOUBTFUL_ESCAPE = /(?<!\\)(?:\\\\)*\\(0\d\d|[^0abtnvfrexuU"'/\\])/;
const HEX_DIGITS: Record<string, number> = { x: 2, u: 4, U: 8 };

/** A slice of 13 characters or more is a view that keeps the whole file's text alive. This makes a copy. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** The engine remembers the subject of the last successful match, and so would keep a whole file alive. */
export function forgetLastMatch(): void {
  /^/.test("");
}

/** The string between the quotes at `start - 1` and `end`. Throws a Fault. */
export function decodeString(text: string, start: number, end: number, { escapes, codec }: Spelling): string {
  const body = text.slice(start, end);
  if (!(codec ? /[\\\r\x80-\xff]/ : /[\\\r]/).test(body)) return detach(body);
  const keepsCr = escapes === "letters";
  if (!codec && !body.includes("\\")) return detach(keepsCr ? body : body.replaceAll("\r", "\n"));

  // The result is never longer than its spelling.
  const codes = new Uint16Array(end - start);
  let length = 0;
  let result = "";
  const flush = (): void => {
    const run = codes.subarray(0, length);
    result += codec ? decodeLosslessly(new Uint8Array(run), codec) : fromCodes(run);
    length = 0;
  };

  for (let at = start; at < end; at++) {
    let code = text.charCodeAt(at);
    if (code === CR && !keepsCr) code = LF;
    else if (code === BACKSLASH && escapes !== "none") {
      code = text.charCodeAt(++at);
      const letter = escapes === "literal" ? "\\" : (text[at] as string);
      const digits = escapes === "letters" ? undefined : HEX_DIGITS[letter];
      if (digits) {
        code = hexEscape(text, at, digits, end);
        at += digits;
        if (code > 0xffff || (codec && letter !== "x")) {
          flush();
          result += String.fromCodePoint(code);
          continue;
        }
      } else if (letter === "e" && escapes === "readable") code = ESC;
      else if (letter !== "\\" && ESCAPE_LETTERS.includes(letter)) {
        code = ESCAPED_CHARACTERS.charCodeAt(ESCAPE_LETTERS.indexOf(letter));
      }
    }
    codes[length++] = code;
  }
  flush();
  return result;
}

/** The text of a closure's or a type's name, which has no escapes to undo. */
export function decodeName(text: string, { codec }: Spelling): string {
  return codec ? decodeLosslessly(LATIN1.encode(text), codec) : detach(text);
}

function hexEscape(text: string, letterAt: number, digits: number, end: number): number {
  const spelt = text.slice(letterAt + 1, Math.min(letterAt + 1 + digits, end));
  if (spelt.length < digits || /[^0-9a-f]/i.test(spelt)) {
    const message = `\\${text[letterAt]} needs ${digits} hex digits after it; for a backslash itself, write \\\\`;
    throw new Fault("syntax", message, letterAt - 1);
  }
  const code = Number.parseInt(spelt, 16);
  if (code > 0x10ffff) throw new Fault("syntax", `\\U${spelt} is past the end of Unicode`, letterAt - 1);
  return code;
}

/** Throws a Fault. */
export function decodeBytes(text: string, start: number, end: number): Uint8Array {
  const decoded = decodeString(text, start, end, { escapes: "driver", codec: undefined });
  if (/[\u0100-\uffff]/.test(decoded)) throw new Fault("syntax", "bytes can only hold \\x00 to \\xff", start - 2);
  return LATIN1.encode(decoded);
}

/** The quote that ends a string without escapes: the last on its line. Before `start` if there is none. */
export function rawStringEnd(text: string, start: number, hasLineFeeds: boolean): number {
  // In a file from an old Mac editor, a CR ends the line when a variable follows it.
  const lineEnd = hasLineFeeds ? /\n/g : /"\r+[A-Za-z_]\w* /g;
  lineEnd.lastIndex = start;
  return text.lastIndexOf('"', lineEnd.exec(text)?.index ?? text.length);
}
