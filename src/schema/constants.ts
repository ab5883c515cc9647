// JavaScript's `true`, `false`, `null` and `undefined`, in the slots that declare them. LPC has none of the four.
import { LpcSymbol } from "../values/inert.js";

export type None = null | undefined;

const [TRUE, FALSE, NULL, UNDEFINED] = ["true", "false", "null", "undefined"].map((name) => new LpcSymbol(name)) as [
  LpcSymbol,
  LpcSymbol,
  LpcSymbol,
  LpcSymbol,
];

/** They stand where a migration's steps saw a constant and left it. No file gives these very objects. */
const SHOWN = new Map<unknown, LpcSymbol>(
  [true, false, null, undefined].map((constant) => [constant, new LpcSymbol(`${constant}`)]),
);

export function shownSymbolFor(constant: unknown): LpcSymbol | undefined {
  return SHOWN.get(constant);
}

/** Undefined unless the value is the symbol of a constant. */
export function constantNamedBy(value: unknown): { constant: unknown } | undefined {
  if (!(value instanceof LpcSymbol) || value.quotes !== 1) return undefined;
  for (const [constant, { name }] of SHOWN) if (name === value.name) return { constant };
  return undefined;
}

/** What `t.boolean` stores for a boolean that a step wrote, or saw and left. Any other value stays as it is. */
export function intForBoolean(value: unknown): unknown {
  return value === true || value === SHOWN.get(true) ? 1 : value === false || value === SHOWN.get(false) ? 0 : value;
}

export class Constants {
  /** Whether a stored 0 is none. It then stands for `zero`. */
  readonly hasZero: boolean;
  readonly zero: None;
  /** Whether a save may write a symbol. */
  readonly hasSymbols: boolean;
  /** Equal for slots that store their constants alike. */
  readonly way: string;
  /** By the names of the symbols that a restore takes. */
  readonly byName = new Map<string, unknown>();
  private readonly tokens = new Map<unknown, LpcSymbol | 0>();

  /** `nones` are in the order of their declaration, so that adding the second leaves the first as it was stored. */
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
    this.way = `?${isJson ? "json" : ""}${nones.map(String)}${this.hasZero ? 0 : ""}`;
  }

  /** The names of the symbols that a save may write. */
  get savedNames(): string[] {
    return [...this.tokens.values()].flatMap((token) => (token === 0 ? [] : token.name));
  }

  /** What the file holds for a host value. Undefined if that is none of these. */
  tokenOf(value: unknown): LpcSymbol | 0 | undefined {
    return typeof value === "boolean" || value === null || value === undefined ? this.tokens.get(value) : undefined;
  }

  /** Whether a restore takes the stored value for one of these. */
  isToken(stored: unknown): boolean {
    if (stored === 0) return this.hasZero;
    return stored instanceof LpcSymbol && stored.quotes === 1 && this.byName.has(stored.name);
  }

  /** Migrations and upgrades may give either form. */
  takes(value: unknown): boolean {
    return this.isToken(value) || this.tokenOf(value) !== undefined;
  }

  /** The host value for what it takes. */
  constantFor(value: unknown): unknown {
    const token = this.tokenOf(value) ?? value;
    return token === 0 ? this.zero : this.byName.get((token as LpcSymbol).name);
  }
}
