// Path prefixes that a MUD's master resolves, such as `%room` or `~`.
import { fail } from "../issues/error.js";

const unrooted = (path: string): string => path.replace(/^\/+/, "");

/** Gives the path that an alias stands for, or undefined. The longest prefix counts, and none ends inside a word. */
export function aliasResolver(aliases: Readonly<Record<string, string>> = {}): (path: string) => string | undefined {
  const entries = Object.entries(aliases ?? {});
  if (typeof aliases !== "object" || Array.isArray(aliases) || entries.some(([, to]) => typeof to !== "string"))
    fail("bad-option", "aliases must be an object of path prefixes and what they stand for");
  const longestFirst = entries
    .map(([written, target]) => ({ prefix: unrooted(written), target }))
    .sort((a, b) => b.prefix.length - a.prefix.length);
  return (written) => {
    const path = unrooted(written);
    for (const { prefix, target } of longestFirst) {
      const rest = path.slice(prefix.length);
      if (path.startsWith(prefix) && !(/\w$/.test(prefix) && /^\w/.test(rest))) return target + rest;
    }
    return undefined;
  };
}
