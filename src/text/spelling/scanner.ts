// The numbers, strings and names of the one-pass readers.

import { type Mapping, repeatedKey } from "../../values/mapping.js";
import { fitsInt64, intValue } from "../../values/number.js";
import { decodeLosslessly, fromCodes, UTF8 } from "../source/codec.js";
import { decodeStrictly } from "../source/decode.js";
import type { SourceBytes } from "../source/source.js";
import * as Code from "./ascii.js";
import { halvesAgree, POWERS_OF_TWO } from "./floats.js";
import { GIVE_UP } from "./give-up.js";
import { codesOfLength, LONGEST_RECENT, nextHash, recall, remember } from "./recent-strings.js";
import { DOUBTFUL_ESCAPE, decodeString, detach, type Spelling, spellingOf } from "./strings.js";

// The engine folds a constant of this module into a loop, but not an imported one.
const { BACKSLASH, CR, DIGIT_0, DOT, EQUALS, LETTER_A, LETTER_E, LETTER_P, LETTER_X, MINUS, PLUS, QUOTE } = Code;

// Long strings are cut from a decoded window, since one string of the whole file would cost more than the rest of a read.
const WINDOW = 32_768;
// Up to here a loop of our own finds a string's end sooner than a call into the engine.
const SHORT_STRING = 48;
const LONGEST_DECODED = 128;
const units = new Uint16Array(LONGEST_DECODED);
const LONGEST_NAME = 1024;
const LONGEST_TOKEN = 420;
const EXACT_DIGITS = 15;
const NAME_CHARACTERS = Uint8Array.from({ length: 256 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));
const DECIMAL_FLOAT = /-?\d{1,380}(?:\.\d{1,20})?(?:e[+-]\d{1,3})?(?:=([0-9a-f]{1,8}):([0-9a-f]{1,16}))?/y;

export class Scanner {
  at: number;
  readonly bytes: Uint8Array;
  protected readonly spelling: Spelling;
  /** Whether the last number was a float. */
  protected wasFloat = false;
  /** The text of the bytes from `windowStart` to `windowEnd`, if they are all ASCII. */
  protected window: string | undefined;
  protected windowStart = 0;
  protected windowEnd: number;
  /** Most strings are also JSON strings, and nothing undoes escapes faster than `JSON.parse`. */
  private likeJson: boolean;

  constructor(
    source: SourceBytes,
    private readonly windowSize = WINDOW,
  ) {
    const { bytes, ascii } = source;
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = source.header.bodyStart;
    this.spelling = spellingOf(source);
    this.window = ascii;
    this.windowEnd = ascii?.length ?? 0;
    this.likeJson = this.spelling.escapes !== "literal" && this.spelling.escapes !== "letters" && !this.spelling.codec;
  }

  protected expect(code: number): void {
    if (this.bytes[this.at++] !== code) throw GIVE_UP;
  }

  protected skip(token: string): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < token.length; index++) if (bytes[at + index] !== token.charCodeAt(index)) return false;
    this.at += token.length;
    return true;
  }

  /** For a sticky pattern, which sees a character for each byte. */
  protected match(pattern: RegExp): RegExpExecArray {
    const end = Math.min(this.at + LONGEST_TOKEN, this.bytes.length);
    pattern.lastIndex = 0;
    const match = pattern.exec(this.asciiAt(this.at, end) ?? fromCodes(this.bytes.subarray(this.at, end)));
    if (!match) throw GIVE_UP;
    this.at += pattern.lastIndex;
    return match;
  }

  private asciiAt(start: number, end: number): string | undefined {
    if (end > this.windowEnd || start < this.windowStart) this.moveWindow(start, end);
    return this.window?.slice(start - this.windowStart, end - this.windowStart);
  }

  protected moveWindow(start: number, end: number): void {
    this.windowStart = start;
    this.windowEnd = Math.min(Math.max(end, start + this.windowSize), this.bytes.length);
    this.window = this.decodeWindow(this.bytes.subarray(start, this.windowEnd));
  }

  protected decodeWindow(bytes: Uint8Array): string | undefined {
    const text = UTF8.decode(bytes);
    return text.length === bytes.length && !text.includes("\ufffd") ? text : undefined;
  }

  /** As the grammar would see these bytes. */
  protected textAt(start: number, end: number): string {
    return this.asciiAt(start, end) ?? this.decodedAt(start, end);
  }

  protected decodedAt(start: number, end: number): string {
    const bytes = this.bytes.subarray(start, end);
    const text = this.spelling.codec ? fromCodes(bytes) : decodeStrictly(bytes);
    if (text === undefined) throw GIVE_UP;
    return text;
  }

  protected string(): string {
    const { bytes } = this;
    const start = this.at + 1;
    for (let at = start, hash = 0; at < start + SHORT_STRING; at++) {
      const code = bytes[at] as number;
      if (code === QUOTE) {
        this.at = at + 1;
        return this.plainText(start, at, hash);
      }
      hash = nextHash(hash, code);
      if (code >= 0x80) return this.decodedString(start) ?? this.longString(start);
      if (code === BACKSLASH || !(code > CR)) break;
    }
    return this.longString(start);
  }

  /** For bytes that are all ASCII. */
  private plainText(start: number, end: number, hash: number): string {
    if (end - start > LONGEST_RECENT) return detach(this.textAt(start, end));
    return recall(hash, this.bytes, start, end) ?? remember(hash, this.bytes, start, end);
  }

  /** A short string in which only quotes and backslashes are escaped, by a loop of our own. Undefined for any other. */
  protected decodedString(start: number): string | undefined {
    const { bytes } = this;
    const { codec } = this.spelling;
    let [at, length, needsCodec] = [start, 0, false];
    for (let code = bytes[at++] as number; code !== QUOTE; code = bytes[at++] as number) {
      if (!(code > CR) || length === LONGEST_DECODED) return undefined;
      if (code === BACKSLASH) {
        code = bytes[at++] as number;
        if (code !== QUOTE && code !== BACKSLASH) return undefined;
      }
      if (code >= 0x80 && codec) needsCodec = true;
      else if (code >= 0x80) {
        const isLong = code >= 0xe0;
        const second = (bytes[at++] as number) ^ 0x80;
        const third = isLong ? (bytes[at++] as number) ^ 0x80 : 0;
        if (code < 0xc2 || code >= 0xf0 || (second | third) > 0x3f) return undefined;
        code = isLong ? ((code & 0x0f) << 12) | (second << 6) | third : ((code & 0x1f) << 6) | second;
        // UTF-8 has no overlong spellings, and none for surrogates.
        if (isLong && (code < 0x800 || code >> 11 === 0x1b)) return undefined;
      }
      units[length++] = code;
    }
    this.at = at;
    if (codec && needsCodec) return decodeLosslessly(new Uint8Array(units.subarray(0, length)), codec);
    const codes = codesOfLength(length);
    for (let index = 0; index < length; index++) codes[index] = units[index] as number;
    return String.fromCharCode.apply(null, codes);
  }

  protected longString(start: number): string {
    return this.unquote(this.textAt(start - 1, this.closingQuote(start) + 1));
  }

  protected unquote(quoted: string): string {
    if (this.likeJson) {
      try {
        return JSON.parse(quoted);
      } catch {
        // Throwing is slow, and a file with one raw control character has more.
        this.likeJson = false;
      }
    }
    // A string ends on its line. In the readable form, one with a doubtful escape gets a warning.
    if (quoted.includes("\n") || (this.spelling.escapes === "readable" && DOUBTFUL_ESCAPE.test(quoted))) throw GIVE_UP;
    return decodeString(quoted, 1, quoted.length - 1, this.spelling);
  }

  /** Also steps past it. */
  protected closingQuote(start: number): number {
    const { bytes } = this;
    for (let from = start; ; ) {
      const found = from >= this.windowStart ? (this.window?.indexOf('"', from - this.windowStart) ?? -1) : -1;
      const end = found < 0 ? bytes.indexOf(QUOTE, from) : found + this.windowStart;
      if (end < 0) throw GIVE_UP;
      let before = end - 1;
      while (bytes[before] === BACKSLASH) before--;
      from = end + 1;
      if ((end - before) % 2 === 0) continue;
      this.at = from;
      return end;
    }
  }

  protected name(): string {
    const { bytes, at: start } = this;
    let at = start;
    let hash = 0;
    while (NAME_CHARACTERS[bytes[at] as number] === 1) hash = nextHash(hash, bytes[at++] as number);
    if (at === start || at - start > LONGEST_NAME || (bytes[start] as number) <= DIGIT_0 + 9) throw GIVE_UP;
    this.at = at;
    return this.plainText(start, at, hash);
  }

  /** Appends the digits here to `value`. There must be one. */
  private digits(value: number): number {
    const { bytes } = this;
    let { at } = this;
    let result = value;
    for (let code = bytes[at] as number; code >= DIGIT_0 && code <= DIGIT_0 + 9; code = bytes[++at] as number) {
      result = result * 10 + (code - DIGIT_0);
    }
    if (at === this.at) throw GIVE_UP;
    this.at = at;
    return result;
  }

  protected count(): number {
    const start = this.at;
    const value = this.digits(0);
    if (this.at - start > EXACT_DIGITS) throw GIVE_UP;
    return value;
  }

  /** A float comes unboxed, and `wasFloat` tells. */
  protected number(): number | bigint {
    const { bytes, at: start } = this;
    const isNegative = bytes[start] === MINUS;
    const first = isNegative ? ++this.at : start;
    const value = this.digits(0);
    const code = bytes[this.at];
    this.wasFloat = code === DOT || code === LETTER_X || code === LETTER_E;
    if (!this.wasFloat) return this.at - first > EXACT_DIGITS ? this.longInt(start) : isNegative ? 0 - value : value;
    const isHex = code === LETTER_X && this.at === first + 1 && value === 0;
    const magnitude = isHex ? this.hexFloat() : this.decimalFloat(start, value);
    return isNegative ? -magnitude : magnitude;
  }

  private longInt(start: number): number | bigint {
    const value = this.at - start <= 20 ? BigInt(this.textAt(start, this.at)) : undefined;
    if (value === undefined || !fitsInt64(value)) throw GIVE_UP;
    return intValue(value);
  }

  private hexFloat(): number {
    const { bytes } = this;
    let at = this.at + 1;
    let mantissa = (bytes[at++] as number) - DIGIT_0;
    if (mantissa !== 0 && mantissa !== 1) throw GIVE_UP;
    let fractionBits = 0;
    if (bytes[at] === DOT) {
      for (let code = bytes[++at] as number; code !== LETTER_P; code = bytes[++at] as number) {
        if (code >= DIGIT_0 && code <= DIGIT_0 + 9) mantissa = mantissa * 16 + (code - DIGIT_0);
        else if (code >= LETTER_A && code <= LETTER_A + 5) mantissa = mantissa * 16 + (code - LETTER_A + 10);
        else throw GIVE_UP;
        fractionBits += 4;
      }
    }
    const sign = bytes[at + 1];
    if (bytes[at] !== LETTER_P || (sign !== PLUS && sign !== MINUS) || fractionBits > 52) throw GIVE_UP;
    this.at = at + 2;
    const power = sign === MINUS ? -this.count() : this.count();
    if (power < -1022 || power > 1023) throw GIVE_UP;
    return mantissa * (POWERS_OF_TWO[power - fractionBits + 1074] as number);
  }

  private decimalFloat(start: number, whole: number): number {
    if (this.bytes[this.at] === DOT) {
      const point = ++this.at;
      const scaled = this.digits(whole);
      let scale = 1;
      for (let at = point; at < this.at; at++) scale *= 10;
      // The quotient of two exact doubles is rounded correctly.
      const isExact = this.at - start <= EXACT_DIGITS + 1;
      if (isExact && this.bytes[this.at] !== LETTER_E && this.bytes[this.at] !== EQUALS) return scaled / scale;
    }
    this.at = start;
    const [text, exponent, fraction] = this.match(DECIMAL_FLOAT);
    const value = Number.parseFloat(text);
    if (!Number.isFinite(value) || (value === 0 && /^[^e=]*[1-9]/.test(text))) throw GIVE_UP;
    if (!/[.e]/.test(text) || (exponent && !halvesAgree(value, exponent, fraction as string))) throw GIVE_UP;
    return Math.abs(value);
  }
}

/** A repeated key deserves a warning, and those are the grammar's. */
export function checkKeys(mapping: Mapping, rows: number, hasObjectKeys: boolean): Mapping {
  if (mapping.size !== rows || (hasObjectKeys && repeatedKey(mapping) !== undefined)) throw GIVE_UP;
  return mapping;
}
