/** How one family of drivers compiles LPC source. */
export interface SourceRules {
  /** The macros that the driver defines. Each value is LPC. */
  readonly macros: Readonly<Record<string, string>>;
  /** The base of `\33` in a string. */
  readonly escapeRadix: number;
}

export function flags(names: string): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, "1"]));
}
