import { SPELL_KEY } from "../issues/path.js";

/** A float that would pass for an int as a plain number, such as 3.0. `Number(x)` unboxes it. */
export class LpcFloat {
  constructor(readonly value: number) {}

  valueOf(): number {
    return this.value;
  }

  toJSON(): number {
    return this.value;
  }

  toString(): string {
    return floatLiteral(this.value);
  }

  /** @internal */
  [SPELL_KEY](): string {
    return floatLiteral(this.value);
  }
}

export function floatValue(value: number): number | LpcFloat {
  return Number.isSafeInteger(value) ? new LpcFloat(value) : value;
}

export function fitsInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function intValue(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** The shortest decimal that reads back as this very float, and never as an int. */
export function floatLiteral(value: number): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}
