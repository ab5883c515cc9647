// The numbers and strings of the driver form, written as bytes.
import { tooLarge } from "../../issues/limits.js";
import { ESCAPE_LETTERS, ESCAPED_CHARACTERS } from "../../issues/quote.js";
import { textBuffer } from "../source/buffer.js";
import { type Codec, encodeLosslessly, hasLoneSurrogate, UTF8 } from "../source/codec.js";
import { BACKSLASH, DIGIT_0, DOT, LETTER_P, LETTER_X, MINUS, PLUS, QUOTE } from "./ascii.js";
import { formatSixDecimals } from "./floats.js";
import { GIVE_UP } from "./give-up.js";

/** For each byte: 0 if it stands for itself, or else one or two bytes to write, the first in the low half. */
export type EscapeTable = Uint16Array;

/** UTF-8 in which no byte may stray. The writer gives up at half a surrogate pair. */
export const VALID_UTF8: Codec = { ...UTF8 };

const NO_SPELLING = 0xffff;
const HEX = UTF8.encode("0123456789abcdef");
const LONGEST_NUMBER = 32;
/** `\u00f6` for one UTF-16 unit. */
const LONGEST_ESCAPE = 6;
const SHORT_STRING = 48;
const PIECE = 8192;
const HIGH_BITS = 0x80808080 | 0;

/** The digits of 0000 to 9999, the first in the lowest byte. */
const FOUR_DIGITS = new Int32Array(10_000);
FOUR_DIGITS[0] = 0x30303030;
for (let value = 1; value < 10_000; value++) {
  FOUR_DIGITS[value] = ((FOUR_DIGITS[(value / 10) | 0] as number) >> 8) | ((DIGIT_0 + (value % 10)) << 24);
}

const encoder = new TextEncoder();
const piece = new Uint8Array(3 * PIECE + 16);
const pieceWords = new DataView(piece.buffer);

/** Only controls, the quote and the backslash may be listed. An empty spelling means that there is none. */
export function escapeTable(spellings: Record<string, string>): EscapeTable {
  const table = new Uint16Array(256);
  for (const [character, spelt] of Object.entries(spellings)) {
    table[character.charCodeAt(0)] = spelt ? spelt.charCodeAt(0) | (spelt.charCodeAt(1) << 8) : NO_SPELLING;
  }
  return table;
}

export const C_ESCAPES = escapeTable(
  Object.fromEntries(Array.from(ESCAPED_CHARACTERS, (character, index) => [character, `\\${ESCAPE_LETTERS[index]}`])),
);

export class Output {
  length = 0;
  buffer = textBuffer.borrow();
  private words = new DataView(this.buffer.buffer);

  constructor(private readonly sizeLimit: number) {}

  /** Valid until `release`. */
  get bytes(): Uint8Array {
    return this.length > this.sizeLimit ? tooLarge(this.sizeLimit) : this.buffer.subarray(0, this.length);
  }

  release(): void {
    textBuffer.takeBack(this.buffer, this.length);
  }

  reserve(count: number): Uint8Array {
    if (this.length + count > this.buffer.length) this.grow(count);
    return this.buffer;
  }

  private grow(count: number): void {
    const { bytes } = this;
    this.buffer = new Uint8Array(Math.max(bytes.length + count, Math.min(2 * bytes.length, this.sizeLimit + PIECE)));
    this.buffer.set(bytes);
    this.words = new DataView(this.buffer.buffer);
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  pair(first: number, second: number): void {
    const buffer = this.reserve(2);
    buffer[this.length++] = first;
    buffer[this.length++] = second;
  }

  /** Text that needs no escapes, such as a name. */
  text(text: string, codec: Codec = UTF8): void {
    const buffer = this.reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) buffer[this.length++] = code;
      else {
        for (const byte of encodeLosslessly(text.slice(index), codec)) this.byte(byte);
        return;
      }
    }
  }

  /** For a safe integer. */
  int(value: number): void {
    if (!(value >= 0 && value < 10_000)) {
      this.longerInt(value);
      return;
    }
    // Its four digits are written at once, less the zeros in front.
    const zeros = value < 100 ? (value < 10 ? 3 : 2) : value < 1000 ? 1 : 0;
    this.reserve(4);
    this.words.setInt32(this.length, (FOUR_DIGITS[value] as number) >> (8 * zeros), true);
    this.length += 4 - zeros;
  }

  private longerInt(value: number): void {
    if (value < 0) this.byte(MINUS);
    const magnitude = Math.abs(value);
    const high = magnitude < 2 ** 31 ? (magnitude / 10_000) | 0 : (magnitude - (magnitude % 10_000)) / 10_000;
    if (high === 0) {
      this.int(magnitude);
      return;
    }
    this.int(high);
    this.reserve(4);
    this.words.setInt32(this.length, FOUR_DIGITS[magnitude - 10_000 * high] as number, true);
    this.length += 4;
  }

  /** C's `%a`. */
  hexFloat(value: number): void {
    pieceWords.setFloat64(0, value);
    const high = pieceWords.getInt32(0);
    const low = pieceWords.getInt32(4);
    const exponent = (high >> 20) & 0x7ff;
    const buffer = this.reserve(LONGEST_NUMBER);
    let at = this.length;
    if (high < 0) buffer[at++] = MINUS;
    buffer[at++] = DIGIT_0;
    buffer[at++] = LETTER_X;
    buffer[at++] = exponent === 0 ? DIGIT_0 : DIGIT_0 + 1;
    const point = at;
    buffer[at++] = DOT;
    for (let shift = 16; shift >= 0; shift -= 4) buffer[at++] = HEX[(high >> shift) & 15] as number;
    if (low !== 0) for (let shift = 28; shift >= 0; shift -= 4) buffer[at++] = HEX[(low >> shift) & 15] as number;
    while (buffer[at - 1] === DIGIT_0) at--;
    if (at === point + 1) at = point;
    const power = value === 0 ? 0 : Math.max(exponent, 1) - 1023;
    buffer[at++] = LETTER_P;
    if (power >= 0) buffer[at++] = PLUS;
    this.length = at;
    this.int(power);
  }

  hexBytes(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.pair(BACKSLASH, LETTER_X);
      this.pair(HEX[byte >> 4] as number, HEX[byte & 15] as number);
    }
  }

  /** C's `%f`. */
  sixDecimals(value: number): void {
    const magnitude = Math.abs(value);
    const whole = Math.floor(magnitude);
    const millionths = (magnitude - whole) * 1e6;
    const rounded = Math.round(millionths);
    // Near a tie, only exact arithmetic can tell which way it goes.
    if (!(magnitude > 0 && magnitude < 1e9 && rounded < 1e6 && Math.abs(millionths - rounded) < 0.499)) {
      this.text(formatSixDecimals(value));
      return;
    }
    if (value < 0) this.byte(MINUS);
    this.int(whole);
    // The leading 1 keeps the zeros behind it, and then becomes the point.
    const point = this.length;
    this.int(1e6 + rounded);
    this.buffer[point] = DOT;
  }

  /** Without a codec, what is not ASCII becomes `\u` escapes. With one, the text is escaped byte by byte. */
  string(text: string, escapes: EscapeTable, codec: Codec | undefined): void {
    const { length } = text;
    const buffer = this.reserve(SHORT_STRING + 2);
    let at = this.length;
    buffer[at++] = QUOTE;
    let index = 0;
    for (const end = length > SHORT_STRING ? 0 : length; index < end; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80 || escapes[code] !== 0) break;
      buffer[at++] = code;
    }
    if (index === length) {
      buffer[at] = QUOTE;
      this.length = at + 1;
    } else this.otherString(text, escapes, codec);
  }

  private otherString(text: string, escapes: EscapeTable, codec: Codec | undefined): void {
    this.byte(QUOTE);
    if (text.length > SHORT_STRING || !this.characters(text, escapes, codec)) this.longString(text, escapes, codec);
    this.byte(QUOTE);
  }

  /** False, with nothing written, if the text needs a call of its codec. Of UTF-8, only surrogates do. */
  private characters(text: string, escapes: EscapeTable, codec: Codec | undefined): boolean {
    const buffer = this.reserve(LONGEST_ESCAPE * text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) at = put(buffer, at, code, escapes);
      else if (codec) {
        if ((codec !== UTF8 && codec !== VALID_UTF8) || code >> 11 === 0x1b) return false;
        if (code >= 0x800) buffer[at++] = 0xe0 | (code >> 12);
        buffer[at++] = code < 0x800 ? 0xc0 | (code >> 6) : 0x80 | ((code >> 6) & 0x3f);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else {
        const codePoint = text.codePointAt(index) as number;
        if (codePoint > 0xffff) index++;
        at = putUnicode(buffer, at, codePoint);
      }
    }
    this.length = at;
    return true;
  }

  /** The engine copies the text out, a piece at a time. */
  private longString(text: string, escapes: EscapeTable, codec: Codec | undefined): void {
    if (codec && ((codec !== UTF8 && codec !== VALID_UTF8) || hasLoneSurrogate(text))) {
      if (codec === VALID_UTF8) throw GIVE_UP;
      const bytes = encodeLosslessly(text, codec);
      for (let start = 0; start < bytes.length; start += PIECE) {
        piece.set(bytes.subarray(start, start + PIECE));
        this.escapePiece(Math.min(PIECE, bytes.length - start), escapes, false);
      }
      return;
    }
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = Math.min(start + PIECE, text.length);
      if ((text.codePointAt(end - 1) as number) > 0xffff) end++;
      const part = text.slice(start, end);
      const { written } = encoder.encodeInto(part, piece);
      // Going by way of UTF-8 pays for text that is mostly ASCII, but it loses half a surrogate pair.
      const isByBytes = codec || written === part.length || (written < 1.1 * part.length && !hasLoneSurrogate(part));
      if (isByBytes) this.escapePiece(written, escapes, !codec);
      else this.characters(part, escapes, undefined);
    }
  }

  /** Four bytes at a time are tested for a control, a quote or a backslash, and if need be for UTF-8. */
  private escapePiece(length: number, escapes: EscapeTable, escapesUnicode: boolean): void {
    const buffer = this.reserve(3 * length + 4);
    const { words } = this;
    const highBits = escapesUnicode ? HIGH_BITS : 0;
    let at = this.length;
    // A control after the end stops the inner loop, which so needs no other test.
    piece[length] = 0;
    for (let index = 0; ; ) {
      let suspects = 0;
      for (; suspects === 0; index += 4, at += 4) {
        const word = pieceWords.getInt32(index, true);
        words.setInt32(at, word, true);
        const low =
          (word - 0x20202020) | 0 | (((word ^ 0x22222222) - 0x01010101) | 0) | (((word ^ 0x5c5c5c5c) - 0x01010101) | 0);
        suspects = ((low & ~word) | (word & highBits)) & HIGH_BITS;
      }
      const overshoot = 4 - ((31 - Math.clz32(suspects & -suspects)) >> 3);
      index -= overshoot;
      at -= overshoot;
      if (index === length) break;
      let code = piece[index++] as number;
      if (code < 0x80 || !escapesUnicode) at = put(buffer, at, code, escapes);
      else {
        const more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
        code &= 0x3f >> more;
        for (const end = index + more; index < end; index++) code = (code << 6) | ((piece[index] as number) & 0x3f);
        at = putUnicode(buffer, at, code);
      }
    }
    this.length = at;
  }
}

function putUnicode(buffer: Uint8Array, start: number, codePoint: number): number {
  const isAstral = codePoint > 0xffff;
  let at = start;
  buffer[at++] = BACKSLASH;
  buffer[at++] = (isAstral ? "U" : "u").charCodeAt(0);
  for (let shift = isAstral ? 28 : 12; shift >= 0; shift -= 4) buffer[at++] = HEX[(codePoint >> shift) & 15] as number;
  return at;
}

function put(buffer: Uint8Array, at: number, code: number, escapes: EscapeTable): number {
  const spelt = escapes[code] as number;
  buffer[at] = spelt === 0 ? code : spelt;
  if (spelt < 256) return at + 1;
  if (spelt === NO_SPELLING) throw GIVE_UP;
  buffer[at + 1] = spelt >> 8;
  return at + 2;
}
