// Floats as C's printf writes them, which JavaScript has no formats for.
import type { TwoHalves } from "./kept-floats.js";

/** `POWERS_OF_TWO[n + 1074]` is exactly 2^n, which `**` does not promise. */
export const POWERS_OF_TWO = new Float64Array(1074 + 1024);
for (let index = 0, power = Number.MIN_VALUE; index < POWERS_OF_TWO.length; index++, power *= 2) {
  POWERS_OF_TWO[index] = power;
}

function powerOfTwo(exponent: number): number {
  return POWERS_OF_TWO[exponent + 1074] ?? (exponent < 0 ? 0 : Number.POSITIVE_INFINITY);
}

/** Reads C's `%a`, rounding to nearest if it has more digits than a double. */
export function parseHexFloat(text: string): number {
  const [, sign, whole, fraction = "", power] = /^([+-]?)0x(\w+?)(?:\.(\w*?))?p(.+)$/i.exec(text) as string[];
  let mantissa = BigInt(`0x${whole}${fraction}`);
  let exponent = Number(power) - 4 * fraction.length;
  const bits = mantissa.toString(2).length;
  const excess = Math.max(bits - 53, -1074 - exponent);
  if (excess > bits) mantissa = 0n;
  else if (excess > 0) {
    const [kept, half] = [mantissa >> BigInt(excess), 1n << BigInt(excess - 1)];
    const dropped = BigInt.asUintN(excess, mantissa);
    mantissa = dropped > half || (dropped === half && kept % 2n === 1n) ? kept + 1n : kept;
    exponent += excess;
  }
  const magnitude = mantissa === 0n ? 0 : Number(mantissa) * powerOfTwo(exponent);
  return sign === "-" ? -magnitude : magnitude;
}

/** C rounds an exact tie to even, where JavaScript rounds it away from zero. */
function roundToEven(print: (digits: number) => string, digits: number): string {
  if (!/5(e|$)/.test(print(digits + 1))) return print(digits);
  const tie = new RegExp(`^(\\d+\\.\\d{${digits - 1}}[02468])50*(e.*)?$`).exec(print(100));
  return tie ? `${tie[1]}${tie[2] ?? ""}` : print(digits);
}

function signOf(value: number): string {
  return value < 0 || Object.is(value, -0) ? "-" : "";
}

/** `%f` */
export function formatSixDecimals(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e21) return `${BigInt(value)}.000000`;
  return signOf(value) + roundToEven((digits) => magnitude.toFixed(digits), 6);
}

const FRACTION_BITS = 31;

/** Formats 0 and 1: `%.12e`, then the exponent and the fraction of `frexp` in hex. */
export function formatOldFloat(value: number): string {
  const magnitude = Math.abs(value);
  const decimal = roundToEven((digits) => magnitude.toExponential(digits), 12).replace(/(e[+-])(\d)$/, "$10$2");
  let exponent = magnitude === 0 ? 0 : Math.floor(Math.log2(magnitude)) - 1;
  while (magnitude !== 0 && powerOfTwo(exponent) <= magnitude) exponent++;
  const fraction = magnitude === 0 ? 0 : (value / powerOfTwo(exponent - 1)) * 2 ** (FRACTION_BITS - 1);
  return `${signOf(value)}${decimal}=${(exponent & 0xffff).toString(16)}:${(fraction >>> 0).toString(16)}`;
}

/** Whether an old float's two halves say the same, to within one unit of the fraction. */
export function halvesAgree(decimal: number, exponentHex: string, fractionHex: string): boolean {
  const exponent = (Number.parseInt(exponentHex.slice(-4), 16) << 16) >> 16;
  const fraction = Number.parseInt(fractionHex.slice(-8), 16) | 0;
  if (fraction === 0) return decimal === 0;
  // The margin covers the rounding of the decimal to 13 digits.
  return Math.abs((decimal / powerOfTwo(exponent - 1)) * 2 ** (FRACTION_BITS - 1) - fraction) <= 1.01;
}

export const OLD_HALVES: TwoHalves = {
  pattern: /(?<![\w.+-])(-?\d\.\d{1,20}e[+-]\d{1,3})=([0-9a-f]{1,8}):([0-9a-f]{1,16})\b/g,
  valueOf([, decimal, exponent = "", fraction = ""]) {
    return halvesAgree(Number(decimal), exponent, fraction) ? Number(decimal) : undefined;
  },
  format: formatOldFloat,
};
