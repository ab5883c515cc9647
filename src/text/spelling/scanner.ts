// The numbers and strings of the fast reader.
import { keyIdentity, type Mapping } from "../../values/mapping.js";
import { fitsInt64, floatValue, intValue, type LpcFloat } from "../../values/number.js";
import { BACKSLASH, DIGIT_0, DOT, LETTER_A, LETTER_E, LETTER_P, LETTER_X, MINUS, PLUS, QUOTE } from "./ascii.js";
import { halvesAgree, POWERS_OF_TWO } from "./floats.js";
import { DOUBTFUL_ESCAPE, decodeString, detach, type Spelling } from "./strings.js";

/** Thrown at anything that a driver would not have written. The grammar then reads the text afresh. */
export const IRREGULAR = Symbol("irregular");

// Up to here a loop of our own finds a string's end sooner than a call into the engine.
const SHORT_STRING = 24;
const LONGEST_NAME = 1024;
const NAME_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));
const DECIMAL_FLOAT = /-?\d{1,400}(?:\.\d{1,20})?(?:e[+-]\d{1,3})?(?:=([0-9a-f]{1,8}):([0-9a-f]{1,8}))?/y;

export class Scanner {
  protected at: number;
  /** Most strings are also JSON strings, and nothing undoes escapes faster than `JSON.parse`. */
  private likeJson: boolean;
  private readonly highestPlain: number;

  constructor(
    protected readonly text: string,
    start: number,
    protected readonly spelling: Spelling,
  ) {
    this.at = start;
    this.likeJson = spelling.escapes !== "literal" && !spelling.codec;
    this.highestPlain = spelling.codec ? 0x7f : 0xffff;
  }

  protected expect(code: number): void {
    if (this.text.charCodeAt(this.at++) !== code) throw IRREGULAR;
  }

  protected skip(token: string): boolean {
    const isThere = this.text.startsWith(token, this.at);
    if (isThere) this.at += token.length;
    return isThere;
  }

  protected match(pattern: RegExp): RegExpExecArray {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (!match) throw IRREGULAR;
    this.at = pattern.lastIndex;
    return match;
  }

  protected string(): string {
    const { text, highestPlain } = this;
    const start = this.at + 1;
    for (let at = start; at < start + SHORT_STRING; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        return detach(text.slice(start, at));
      }
      if (code === BACKSLASH || !(code > 13 && code <= highestPlain)) break;
    }
    return this.longString(start);
  }

  private longString(start: number): string {
    const end = this.closingQuote(start);
    if (this.likeJson) {
      try {
        return JSON.parse(this.text.slice(start - 1, end + 1));
      } catch {
        // Throwing is slow, and a file with one raw control character has more.
        this.likeJson = false;
      }
    }
    this.checkSpelling(start, end);
    return decodeString(this.text, start, end, this.spelling);
  }

  /** A string ends on its line. In the readable form, one with a doubtful escape gets a warning. */
  protected checkSpelling(start: number, end: number): void {
    const body = this.text.slice(start, end);
    if (body.includes("\n") || (this.spelling.escapes === "lpc" && DOUBTFUL_ESCAPE.test(body))) throw IRREGULAR;
  }

  protected name(): string {
    const { text, at: start } = this;
    let at = start;
    for (let code = text.charCodeAt(at); NAME_CHARACTERS[code] === 1; code = text.charCodeAt(++at));
    if (at === start || at - start > LONGEST_NAME || text.charCodeAt(start) <= DIGIT_0 + 9) throw IRREGULAR;
    this.at = at;
    return detach(text.slice(start, at));
  }

  /** Also steps past it. */
  protected closingQuote(start: number): number {
    const { text } = this;
    for (let end = text.indexOf('"', start); end >= 0; end = text.indexOf('"', end + 1)) {
      let before = end - 1;
      while (text.charCodeAt(before) === BACKSLASH) before--;
      if ((end - before) % 2 === 0) continue;
      this.at = end + 1;
      return end;
    }
    throw IRREGULAR;
  }

  protected count(): number {
    const { text } = this;
    const start = this.at;
    let at = start;
    let value = 0;
    for (let digit = text.charCodeAt(at) - DIGIT_0; digit >= 0 && digit <= 9; digit = text.charCodeAt(++at) - DIGIT_0) {
      value = value * 10 + digit;
    }
    if (at === start || at - start > 15) throw IRREGULAR;
    this.at = at;
    return value;
  }

  protected number(): number | bigint | LpcFloat {
    const { text } = this;
    const start = this.at;
    const isNegative = text.charCodeAt(start) === MINUS;
    const first = isNegative ? start + 1 : start;
    let at = first;
    let value = 0;
    let code = text.charCodeAt(at);
    while (code >= DIGIT_0 && code <= DIGIT_0 + 9) {
      value = value * 10 + (code - DIGIT_0);
      code = text.charCodeAt(++at);
    }
    if (at === first) throw IRREGULAR;
    if (code === LETTER_X && at === first + 1 && value === 0) return this.hexFloat(at + 1, isNegative);
    if (code === DOT || code === LETTER_E) return this.decimalFloat();
    this.at = at;
    if (at - first > 15) return this.longInt(start, at);
    return isNegative ? 0 - value : value;
  }

  private longInt(start: number, end: number): number | bigint {
    const value = end - start <= 20 ? BigInt(this.text.slice(start, end)) : undefined;
    if (value === undefined || !fitsInt64(value)) throw IRREGULAR;
    return intValue(value);
  }

  private hexFloat(first: number, isNegative: boolean): number | LpcFloat {
    const { text } = this;
    let mantissa = text.charCodeAt(first) - DIGIT_0;
    if (mantissa !== 0 && mantissa !== 1) throw IRREGULAR;
    let at = first + 1;
    let fractionBits = 0;
    if (text.charCodeAt(at) === DOT) {
      for (let code = text.charCodeAt(++at); code !== LETTER_P; code = text.charCodeAt(++at)) {
        if (code >= DIGIT_0 && code <= DIGIT_0 + 9) mantissa = mantissa * 16 + (code - DIGIT_0);
        else if (code >= LETTER_A && code <= LETTER_A + 5) mantissa = mantissa * 16 + (code - LETTER_A + 10);
        else throw IRREGULAR;
        fractionBits += 4;
      }
    }
    const sign = text.charCodeAt(at + 1);
    if (text.charCodeAt(at) !== LETTER_P || (sign !== PLUS && sign !== MINUS) || fractionBits > 52) throw IRREGULAR;
    this.at = at + 2;
    const power = sign === MINUS ? -this.count() : this.count();
    if (power < -1022 || power > 1023) throw IRREGULAR;
    const magnitude = mantissa * (POWERS_OF_TWO[power - fractionBits + 1074] as number);
    return floatValue(isNegative ? -magnitude : magnitude);
  }

  private decimalFloat(): number | LpcFloat {
    const [text, exponent, fraction] = this.match(DECIMAL_FLOAT);
    const value = Number.parseFloat(text);
    if (!Number.isFinite(value) || (value === 0 && /^[^e=]*[1-9]/.test(text))) throw IRREGULAR;
    if (exponent && !halvesAgree(value, exponent, fraction as string)) throw IRREGULAR;
    return floatValue(value);
  }
}

/** A repeated key deserves a warning, and those are the grammar's. */
export function checkKeys(mapping: Mapping, rows: number, hasObjectKeys: boolean): Mapping {
  const distinct = hasObjectKeys ? new Set(Array.from(mapping.keys(), keyIdentity)).size : mapping.size;
  if (distinct !== rows) throw IRREGULAR;
  return mapping;
}
