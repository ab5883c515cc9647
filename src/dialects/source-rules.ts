import type { DriverLimits } from "./driver-limits.js";

/** What a driver is told of its mudlib. Paths are as they were written. */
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
  /** The macros that the driver defines. Each value is LPC. */
  readonly macros: Readonly<Record<string, string>>;
  /** Those of its macros that have no fixed value. By default `__FILE__` and `__LINE__`. */
  readonly computedMacros?: readonly string[];
  /** Their names, with whitespace between. One string costs nothing until some source asks. */
  readonly efuns?: string;
  /** The base of `\33` in a string. */
  readonly escapeRadix: number;
  /** Outside strings and comments, this character ends a file. */
  readonly endMark?: string;
  /** A macro's arguments are expanded first, and its own name is not expanded again. */
  readonly expandsAsC?: boolean;
  /** Also in a skipped branch, an `#else` or `#endif` inside a comment does not count. */
  readonly commentsHideDirectives?: boolean;
  /** The modifiers that keep a variable, or an inherited program, out of a savefile. By default `nosave` and `static`. */
  readonly unsavedModifiers?: readonly string[];
  /** A program that is inherited along two routes is there once, as if every inherit were `virtual`. */
  readonly inheritsOnce?: boolean;
  /** A label, and the word `object`, may stand before the path of an inherit. */
  readonly labelsInherits?: boolean;
  /** The path of an inherit, if it has no leading slash, is tried beside the heir first. */
  readonly inheritsBeside?: boolean;
  /** A program that is named without an ending is looked for as `.lpc` first, and then as `.c`. */
  readonly prefersLpcEnding?: boolean;
  /** An `#include` ends with its first string, and the rest of its line is ignored. */
  readonly includesFirstString?: boolean;
  /** Undefined if the text is not the driver's configuration file. */
  readConfig?(text: string): Setup | undefined;
  /** For a driver that its master configures. Undefined if this source, which has no comments, does not. */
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
