import type { DriverLimits } from "./driver-limits.js";

/** A driver's settings for its mudlib. The paths are not normalised. */
export interface Setup {
  root?: string;
  /** A program that the mudlib must have, by its path from the root. */
  master?: string;
  includeDirs?: string[];
  autoInclude?: string;
  autoInherit?: string;
  driverLimits?: DriverLimits;
}

/** How one family of drivers compiles LPC source. */
export interface SourceRules {
  /** The macros that the driver defines. Each value is LPC source. */
  readonly macros: Readonly<Record<string, string>>;
  /** The predefined macros that have no fixed value. The default is `__FILE__` and `__LINE__`. */
  readonly computedMacros?: readonly string[];
  /** The names of the efuns, separated by whitespace. A single string costs nothing until it is needed. */
  readonly efuns?: string;
  /** The radix of a numeric escape such as `\33` in a string. */
  readonly escapeRadix: number;
  /** Outside strings and comments, this character ends a file. */
  readonly endMark?: string;
  /** Whether macros expand as in C: the arguments first, and a macro's own name never again. */
  readonly expandsAsC?: boolean;
  /** Whether an `#else` or `#endif` inside a comment is ignored even in a skipped branch. */
  readonly commentsHideDirectives?: boolean;
  /** The modifiers that keep a variable, or an inherited program, out of a savefile. By default `nosave` and `static`. */
  readonly unsavedModifiers?: readonly string[];
  /** A program that is inherited along two routes is there once, as if every inherit were `virtual`. */
  readonly inheritsOnce?: boolean;
  /** Whether a label and the word `object` may come before the path in an `inherit`. */
  readonly labelsInherits?: boolean;
  /** Whether a relative `inherit` path is first looked up in the directory of the inheriting program. */
  readonly inheritsBeside?: boolean;
  /** A program that is named without an ending is looked for as `.lpc` first, and then as `.c`. */
  readonly prefersLpcEnding?: boolean;
  /** An `#include` ends with its first string, and the rest of its line is ignored. */
  readonly includesFirstString?: boolean;
  /** Reads the driver's configuration file. Returns undefined if the text is not one. */
  readConfig?(text: string): Setup | undefined;
  /** Reads the settings from a master object's source, without its comments. Returns undefined if it has none. */
  readMaster?(text: string): Setup | undefined;
}

export function flags(names: string, value = "1"): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, value]));
}

/** The files that a program's name without an ending may stand for, in the order in which they are tried. */
export function sourceNames(stem: string, { prefersLpcEnding }: SourceRules): string[] {
  return (prefersLpcEnding ? [".lpc", ".c"] : [".c", ".lpc"]).map((ending) => stem + ending);
}

export function isUnsaved(modifier: string, { unsavedModifiers = ["nosave", "static"] }: SourceRules): boolean {
  return unsavedModifiers.includes(modifier);
}
