// The numbers and strings of the driver form, written through one small buffer.
import { tooLarge } from "../../issues/limits.js";
import { ESCAPE_LETTERS, ESCAPED_CHARACTERS, unicodeEscape } from "../../issues/quote.js";
import { LATIN1, UTF8 } from "../source/codec.js";
import { BACKSLASH, QUOTE } from "./ascii.js";

const HEX = Uint8Array.from("0123456789abcdef", (digit) => digit.charCodeAt(0));
const LONGEST_NUMBER = 32;
/** `\u00f6` for one UTF-16 unit. */
const LONGEST_ESCAPE = 6;

/** For each byte, what follows a backslash in its place, or 0 if it stands for itself. */
export type Escapes = Uint8Array;

export function escapeTable(characters: string, letters: string): Escapes {
  const table = new Uint8Array(256);
  for (let index = 0; index < characters.length; index++)
    table[characters.charCodeAt(index)] = letters.charCodeAt(index);
  return table;
}

export const LDMUD_ESCAPES = escapeTable(ESCAPED_CHARACTERS, ESCAPE_LETTERS);

/** Text with one character for each byte of the file. */
export interface Written {
  binary: string;
  isAscii: boolean;
}

export function bytesOf({ binary, isAscii }: Written): Uint8Array {
  return (isAscii ? UTF8 : LATIN1).encode(binary);
}

/** For a file in UTF-8. */
export function textOf(written: Written): string {
  return written.isAscii ? written.binary : UTF8.decode(bytesOf(written));
}

// The buffer is small and used again and again, because fresh memory costs more than filling it does.
const CAPACITY = 8192;
/** The most characters of a string that are written in one go. Each may take an escape. */
const PIECE = 1024;
const LONG_STRING = 100;
const CHUNK = 32_768;
const SHORTEST_MEAN_RUN = 12;
const NEEDS_ESCAPE = /[\0\x07-\r"\\\x80-\uffff]/;
const NEEDS_OTHER_ESCAPE = /[\0\x07-\t\v-\r"\\\x80-\uffff]/;
const SPELT_ESCAPES = Array.from(LDMUD_ESCAPES, (letter) => letter && `\\${String.fromCharCode(letter)}`);

export class Output {
  /** The bytes under way, and behind them room for a float's bits. */
  private readonly buffer = new Uint8Array(CAPACITY + 8);
  private readonly view = new DataView(this.buffer.buffer);
  private length = 0;
  private binary = "";
  private recent: string[] = [];
  private recentLength = 0;
  private flushed = 0;
  private isAscii = true;

  constructor(private readonly sizeLimit: number) {}

  finish(): Written {
    this.flush();
    this.settle();
    return { binary: this.binary, isAscii: this.isAscii };
  }

  /** Gives what `write` writes, to be repeated. */
  capture(write: () => void): string {
    const before = this.finish().binary;
    this.binary = "";
    write();
    const captured = this.finish().binary;
    this.binary = before + captured;
    return captured;
  }

  repeat(captured: string): void {
    this.finish();
    this.append(captured);
  }

  private append(binary: string): void {
    this.flushed += binary.length;
    if (this.flushed > this.sizeLimit) tooLarge(this.sizeLimit);
    this.recentLength += binary.length;
    this.recent.push(binary);
    if (this.recentLength >= CHUNK) this.settle();
  }

  /** Joins the small pieces while they are fresh in the cache, so that they never outlive a garbage collection. */
  private settle(): void {
    this.binary += this.recent.join("");
    this.recent = [];
    this.recentLength = 0;
  }

  private flush(): void {
    if (this.length > 0) this.append((this.isAscii ? UTF8 : LATIN1).decode(this.buffer.subarray(0, this.length)));
    this.length = 0;
  }

  private reserve(count: number): Uint8Array {
    if (this.length + count > CAPACITY) this.flush();
    return this.buffer;
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  pair(first: number, second: number): void {
    const buffer = this.reserve(2);
    buffer[this.length++] = first;
    buffer[this.length++] = second;
  }

  bytes(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte > 0x7f) this.isAscii = false;
      this.byte(byte);
    }
  }

  ascii(text: string): void {
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
  }

  int(value: number): void {
    if ((value | 0) !== value || value === -0x80000000) {
      this.ascii(String(value));
      return;
    }
    const buffer = this.reserve(LONGEST_NUMBER);
    if (value < 0) buffer[this.length++] = 45;
    let rest = Math.abs(value) | 0;
    let at = this.length + 1;
    for (let power = 10; power <= rest; power *= 10) at++;
    this.length = at;
    do {
      const tens = (rest / 10) | 0;
      buffer[--at] = 48 + rest - 10 * tens;
      rest = tens;
    } while (rest > 0);
  }

  /** C's `%a`. */
  hexFloat(value: number): void {
    this.view.setFloat64(CAPACITY, value);
    const high = this.view.getInt32(CAPACITY);
    const low = this.view.getInt32(CAPACITY + 4);
    const exponent = (high >> 20) & 0x7ff;
    const buffer = this.reserve(LONGEST_NUMBER);
    let at = this.length;
    if (high < 0) buffer[at++] = 45;
    buffer[at++] = 48;
    buffer[at++] = 120;
    buffer[at++] = exponent === 0 ? 48 : 49;
    const point = at;
    buffer[at++] = 46;
    for (let shift = 16; shift >= 0; shift -= 4) buffer[at++] = HEX[(high >> shift) & 15] as number;
    if (low !== 0) for (let shift = 28; shift >= 0; shift -= 4) buffer[at++] = HEX[(low >> shift) & 15] as number;
    while (buffer[at - 1] === 48) at--;
    if (at === point + 1) at = point;
    const power = value === 0 ? 0 : Math.max(exponent, 1) - 1023;
    buffer[at++] = 112;
    if (power >= 0) buffer[at++] = 43;
    this.length = at;
    this.int(power);
  }

  hexBytes(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.pair(BACKSLASH, 120);
      this.pair(HEX[byte >> 4] as number, HEX[byte & 15] as number);
    }
  }

  /** A string in pure ASCII, as LDMud 3.6 writes it. */
  string(text: string): void {
    this.byte(QUOTE);
    if (text.length < LONG_STRING) this.characters(text);
    else this.runs(text);
    this.byte(QUOTE);
  }

  private characters(text: string): void {
    const buffer = this.reserve(LONGEST_ESCAPE * text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > QUOTE ? code < 0x80 && code !== BACKSLASH : LDMUD_ESCAPES[code] === 0) {
        buffer[at++] = code;
        continue;
      }
      buffer[at++] = BACKSLASH;
      if (code < 0x80) {
        buffer[at++] = LDMUD_ESCAPES[code] as number;
        continue;
      }
      const codePoint = text.codePointAt(index) as number;
      const isAstral = codePoint > 0xffff;
      if (isAstral) index++;
      buffer[at++] = isAstral ? 85 : 117;
      for (let shift = isAstral ? 28 : 12; shift >= 0; shift -= 4)
        buffer[at++] = HEX[(codePoint >> shift) & 15] as number;
    }
    this.length = at;
  }

  /** The engine finds the next escape, and the runs between escapes are never copied until the text is joined. */
  private runs(text: string): void {
    const hasOnlyNewlines = !NEEDS_OTHER_ESCAPE.test(text);
    let joined = "";
    let start = 0;
    // Where escapes are dense, runs would take more time and memory than characters do.
    for (let count = 0; count * SHORTEST_MEAN_RUN <= start + LONG_STRING && start < text.length; count++) {
      const found = hasOnlyNewlines ? text.indexOf("\n", start) : text.slice(start).search(NEEDS_ESCAPE);
      const end = found < 0 ? text.length : hasOnlyNewlines ? found : start + found;
      joined += text.slice(start, end);
      start = end;
      if (found < 0) break;
      const code = text.codePointAt(end) as number;
      joined += code < 0x80 ? SPELT_ESCAPES[code] : unicodeEscape(code);
      start += code > 0xffff ? 2 : 1;
    }
    this.flush();
    this.append(joined);
    for (let end = 0; start < text.length; start = end) {
      end = Math.min(start + PIECE, text.length);
      if ((text.codePointAt(end - 1) as number) > 0xffff) end++;
      this.characters(text.slice(start, end));
    }
  }

  /** A string that is already encoded, escaped byte by byte as older drivers do. With `bareNewlines`, LF becomes CR. */
  encodedString(bytes: Uint8Array, escapes: Escapes, bareNewlines: boolean): void {
    this.byte(QUOTE);
    for (const byte of bytes) {
      if (byte > 0x7f) this.isAscii = false;
      if (byte === 10 && bareNewlines) this.byte(13);
      else if (escapes[byte] === 0) this.byte(byte);
      else this.pair(BACKSLASH, escapes[byte] as number);
    }
    this.byte(QUOTE);
  }
}
