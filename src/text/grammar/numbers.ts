// The values of numbers as the grammar finds them. Each function throws a Fault.
import { abbreviate } from "../../issues/quote.js";
import { fitsInt64, floatValue, intValue } from "../../values/number.js";
import type { LpcValue } from "../../values/value.js";
import type { Syntax } from "../source/source.js";
import { halvesAgree, parseHexFloat } from "../spelling/floats.js";
import { Fault } from "./fault.js";
import type { Span } from "./tree.js";

/** `edited` says which half was taken, of a float whose two halves differ. */
export interface TwoPartFloat {
  value: LpcValue;
  edited?: string;
}

const HAS_DIGITS = /^[^e]*[1-9]/i;

function float(value: number, hasDigits: boolean, span: Span): LpcValue {
  if (Number.isFinite(value) && (value !== 0 || !hasDigits)) return floatValue(value);
  const outcome =
    value === 0 ? "too small for a float, and would become 0" : "too large for a float, and would become infinity";
  throw new Fault("bad-number", `this number is ${outcome}`, span.start);
}

export function intOf(text: string, span: Span): LpcValue {
  if (text.length < 15 && !Number.isNaN(+text)) return +text || 0;
  const magnitude = BigInt(text.replace(/^[+-]/, ""));
  const value = text.startsWith("-") ? -magnitude : magnitude;
  if (fitsInt64(value)) return intValue(value);
  throw new Fault("bad-number", `${abbreviate(text)} is past the limit for an int, which is 64 bits`, span.start);
}

export function hexFloatOf(text: string, span: Span): LpcValue {
  return float(parseHexFloat(text), /x[0.]*[1-9a-f]/i.test(text), span);
}

export function decimalFloatOf(decimal: string, halves: [string, string] | null, span: Span): TwoPartFloat {
  const number = Number(decimal);
  const value = float(number, HAS_DIGITS.test(decimal), span);
  if (!halves || halvesAgree(number, ...halves)) return { value };
  return { value, edited: `the decimal, ${number}, was taken` };
}

export function packedFloatOf(decimal: string, hex: string | null, span: Span, syntax: Syntax): TwoPartFloat {
  const { fromHex, halvesAgree, rounded } = syntax.packedFloats as Required<Syntax>["packedFloats"];
  if (hex === null) return { value: float(rounded(Number(decimal)), HAS_DIGITS.test(decimal), span) };
  const refuse = (problem: string): never => {
    throw Fault.about(span, "bad-number", `this float ${problem}`);
  };
  if (hex.length !== 12) refuse(`needs 12 hex digits after its =, and has ${hex.length}; the decimal alone will do`);
  const number = fromHex(hex);
  if (!Number.isFinite(number)) refuse("is infinity or NaN, which cannot be read");
  const value = floatValue(number);
  if (halvesAgree(Number(decimal), number)) return { value };
  return { value, edited: `the hex, ${number}, was taken. To change it, delete the = and the hex` };
}
