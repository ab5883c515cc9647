// The numbers and strings of the driver form, written into one growing buffer.
import { tooLarge } from "../values/limits.js";
import { ESCAPE_LETTERS, ESCAPED_CHARACTERS, unicodeEscape } from "../values/quote.js";

const QUOTE = 34;
const BACKSLASH = 92;
const HEX = Uint8Array.from("0123456789abcdef", (digit) => digit.charCodeAt(0));
const LONGEST_NUMBER = 32;
const LONGEST_ESCAPE = 10;

/** For each byte, what follows a backslash in its place, or 0 if it stands for itself. */
export type Escapes = Uint8Array;

export function escapeTable(characters: string, letters: string): Escapes {
  const table = new Uint8Array(256);
  for (let index = 0; index < characters.length; index++)
    table[characters.charCodeAt(index)] = letters.charCodeAt(index);
  return table;
}

export const LDMUD_ESCAPES = escapeTable(ESCAPED_CHARACTERS, ESCAPE_LETTERS);

export class Output {
  private buffer = new Uint8Array(2048);
  private length = 0;
  private readonly floatBits = new DataView(new ArrayBuffer(8));

  constructor(private readonly sizeLimit: number) {}

  finish(): Uint8Array {
    if (this.length > this.sizeLimit) tooLarge(this.sizeLimit);
    return this.buffer.subarray(0, this.length);
  }

  private reserve(count: number): Uint8Array {
    return this.length + count <= this.buffer.length ? this.buffer : this.grow(count);
  }

  private grow(count: number): Uint8Array {
    const written = this.finish();
    const generous = Math.min(4 * this.buffer.length, this.sizeLimit + 4096);
    this.buffer = new Uint8Array(Math.max(generous, this.length + count));
    this.buffer.set(written);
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
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  get position(): number {
    return this.length;
  }

  /** Writes again what was written from `start` to `end`. */
  repeat(start: number, end: number): void {
    this.reserve(end - start).copyWithin(this.length, start, end);
    this.length += end - start;
  }

  ascii(text: string): void {
    const buffer = this.reserve(text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) buffer[at++] = text.charCodeAt(index);
    this.length = at;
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
    this.floatBits.setFloat64(0, value);
    const high = this.floatBits.getInt32(0);
    const low = this.floatBits.getInt32(4);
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
    const { length } = text;
    let buffer = this.reserve(2 * length + 2);
    let at = this.length;
    buffer[at++] = QUOTE;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        const letter = LDMUD_ESCAPES[code] as number;
        if (letter === 0) buffer[at++] = code;
        else {
          buffer[at++] = BACKSLASH;
          buffer[at++] = letter;
        }
        continue;
      }
      const codePoint = text.codePointAt(index) as number;
      if (codePoint > 0xffff) index++;
      this.length = at;
      buffer = this.reserve(LONGEST_ESCAPE + 2 * (length - index));
      this.ascii(unicodeEscape(codePoint));
      at = this.length;
    }
    buffer[at++] = QUOTE;
    this.length = at;
  }

  /** A string that is already encoded, escaped byte by byte as older drivers do. With `bareNewlines`, LF becomes CR. */
  encodedString(bytes: Uint8Array, escapes: Escapes, bareNewlines: boolean): void {
    const buffer = this.reserve(2 * bytes.length + 2);
    let at = this.length;
    buffer[at++] = QUOTE;
    for (const byte of bytes) {
      if (byte === 10 && bareNewlines) buffer[at++] = 13;
      else if (escapes[byte] === 0) buffer[at++] = byte;
      else {
        buffer[at++] = BACKSLASH;
        buffer[at++] = escapes[byte] as number;
      }
    }
    buffer[at++] = QUOTE;
    this.length = at;
  }
}
