// DGD writes a float as a decimal, `=`, and the top 48 bits of a double in hex. It restores only the hex part.
import type { TwoHalves } from "../../text/spelling/kept-floats.js";

const DIGITS = 9;
const SMALLEST = 2 ** -1022;
const view = new DataView(new ArrayBuffer(8));

/** Rounds to 36 fraction bits, with ties to even. The result is 0 or infinite if the value is out of range. */
export function rounded(value: number): number {
  view.setFloat64(0, value);
  const bits = view.getBigUint64(0);
  view.setBigUint64(0, (bits + 0x7fffn + ((bits >> 16n) & 1n)) & ~0xffffn);
  const result = view.getFloat64(0);
  return Math.abs(result) < SMALLEST ? 0 : result;
}

export function fromHex(hex: string): number {
  view.setBigUint64(0, BigInt(`0x${hex}0000`));
  return view.getFloat64(0);
}

function decimalOf(magnitude: number): string {
  const [mantissa = "", power] = magnitude.toExponential(DIGITS - 1).split("e");
  const [digits, exponent] = [mantissa.replace(".", "").replace(/0+$/, ""), Number(power)];
  const isScientific = exponent >= DIGITS || (exponent < -3 && digits.length - exponent > DIGITS);
  if (isScientific) return `${Number(mantissa)}e${power}`;
  return exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : `${Number(`${mantissa}e${power}`)}`;
}

export function formatFloat(value: number): string {
  const float = rounded(value);
  view.setFloat64(0, float);
  const hex = (view.getBigUint64(0) >> 16n).toString(16).padStart(12, "0");
  return `${float < 0 ? "-" : ""}${decimalOf(Math.abs(float))}=${hex}`;
}

/** Whether the decimal part and the hex part of a float agree, to within the decimal's last digit. */
export function halvesAgree(decimal: number, value: number): boolean {
  return Math.abs(decimal - value) <= Math.abs(value) * 10 ** (1 - DIGITS);
}

export const HALVES: TwoHalves = {
  pattern: /(?<![\w.+-])(-?\d{1,9}(?:\.\d{1,14})?(?:e[+-]\d{1,3})?)=([0-9a-f]{12})\b/g,
  valueOf([, decimal, hex = ""]) {
    const value = fromHex(hex);
    return Number.isFinite(value) && halvesAgree(Number(decimal), value) ? value : undefined;
  },
  format: formatFloat,
};
