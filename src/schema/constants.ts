// Stores JavaScript's `true`, `false`, `null` and `undefined`, which LPC lacks. The type `None` is the last two.
import { LpcSymbol } from "../values/inert.js";

export type None = null | undefined;

const [TRUE, FALSE, NULL, UNDEFINED] = ["true", "false", "null", "undefined"].map((name) => new LpcSymbol(name)) as [
  LpcSymbol,
  LpcSymbol,
  LpcSymbol,
  LpcSymbol,
];

/**
 * These symbols replace the constants that a migration saw and left unchanged. Their identity tells them from a file's.
 */
const SHOWN = new Map<unknown, LpcSymbol>(
  [true, false, null, undefined].map((constant) => [constant, new LpcSymbol(`${constant}`)]),
);

export function shownSymbolFor(constant: unknown): LpcSymbol | undefined {
  return SHOWN.get(constant);
}

/** Returns the constant that a symbol such as `'true` names, or undefined for any other value. */
export function constantNamedBy(value: unknown): { constant: unknown } | undefined {
  if (!(value instanceof LpcSymbol) || value.quotes !== 1) return undefined;
  for (const [constant, { name }] of SHOWN) if (name === value.name) return { constant };
  return undefined;
}

/** Returns 1 or 0 for a boolean that a migration step wrote or left unchanged. Any other value is returned as it is. */
export function intForBoolean(value: unknown): unknown {
  return value === true || value === SHOWN.get(true) ? 1 : value === false || value === SHOWN.get(false) ? 0 : value;
}

export class Constants {
  /** Whether a stored 0 means `null` or `undefined`. `zero` says which. */
  readonly hasZero: boolean;
  readonly zero: None;
  /** Whether a save may write a symbol. */
  readonly hasSymbols: boolean;
  /** This key is equal for slots that store their constants alike. */
  readonly storageKey: string;
  /** The constants that a restore accepts, by the names of their symbols. */
  readonly byName = new Map<string, unknown>();
  private readonly tokens = new Map<unknown, LpcSymbol | 0>();

  /** `nones` is in declaration order, so that declaring the second does not change how the first is stored. */
  constructor(nones: readonly None[], isJson: boolean, isZeroFree: boolean) {
    const { tokens, byName } = this;
    if (isJson) tokens.set(true, TRUE).set(false, FALSE).set(null, NULL);
    const isOne = !isJson && nones.length === 1;
    for (const none of nones) tokens.set(none, none === null || isOne ? NULL : UNDEFINED);
    for (const [constant, token] of tokens) byName.set((token as LpcSymbol).name, constant);
    this.zero = nones[0];
    this.hasZero = isZeroFree && nones.length > 0;
    if (this.hasZero) tokens.set(this.zero, 0);
    if (isOne) {
      tokens.set(this.zero === null ? undefined : null, tokens.get(this.zero) as LpcSymbol | 0);
      byName.set(UNDEFINED.name, this.zero);
    }
    this.hasSymbols = [...tokens.values()].some((token) => token !== 0);
    this.storageKey = `?${isJson ? "json" : ""}${nones.map(String)}${this.hasZero ? 0 : ""}`;
  }

  /** The names of the symbols that a save may write. */
  get savedNames(): string[] {
    return [...this.tokens.values()].flatMap((token) => (token === 0 ? [] : token.name));
  }

  /** Returns what the file holds for a constant, or undefined if the value is not one of this slot's constants. */
  tokenOf(value: unknown): LpcSymbol | 0 | undefined {
    return typeof value === "boolean" || value === null || value === undefined ? this.tokens.get(value) : undefined;
  }

  /** Whether a restore reads the stored value as one of this slot's constants. */
  isToken(stored: unknown): boolean {
    if (stored === 0) return this.hasZero;
    return stored instanceof LpcSymbol && stored.quotes === 1 && this.byName.has(stored.name);
  }

  /** Whether the value is a constant or its stored form. Migrations and upgrades may produce either. */
  takes(value: unknown): boolean {
    return this.isToken(value) || this.tokenOf(value) !== undefined;
  }

  /** Returns the constant for a value that `takes` accepts. */
  constantFor(value: unknown): unknown {
    const token = this.tokenOf(value) ?? value;
    return token === 0 ? this.zero : this.byName.get((token as LpcSymbol).name);
  }
}
