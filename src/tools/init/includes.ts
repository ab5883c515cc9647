// Which directories and aliases make a mudlib's includes and inherits resolve.
import { normalisePath } from "../../lpc/mudlib.js";
import { addTo, baseNameOf, cached, groupBy, Votes, withoutEnding } from "./names.js";
import type { Skim } from "./skim.js";

const CONVENTIONAL = /(?:^|\/)(?:sys|includes?|inc)$/;
const MOST_GUESSED = 6;
const depthOf = (path: string): number => path.split("/").length;

/** Gives the directories under which a relative path exists, the shallowest first. Endings of programs do not count. */
export function homeFinder(files: readonly string[]): (path: string) => string[] {
  const byName = groupBy(files.map(withoutEnding), baseNameOf);
  return cached((written: string) => {
    const path = withoutEnding(normalisePath(written));
    return (byName.get(baseNameOf(path)) ?? [])
      .filter((file) => `/${file}`.endsWith(`/${path}`))
      .map((file) => file.slice(0, -path.length).replace(/\/$/, ""))
      .sort((a, b) => depthOf(a) - depthOf(b) || a.length - b.length);
  });
}

/** The directory from which most inherits and includes lead to a file. Empty for the top. */
export function rootByPaths(skims: ReadonlyMap<string, Skim>, files: readonly string[]): string {
  const homesOf = homeFinder(files);
  const votes = new Votes<string>().add("", 0);
  for (const [file, { inherits, includes }] of skims) {
    const rooted = includes.map(({ name }) => name).filter((name) => name.startsWith("/"));
    for (const path of [...inherits.filter((base) => /^[^.].*\/|^\//.test(base)), ...rooted]) {
      for (const home of homesOf(path)) if (home === "" || file.startsWith(`${home}/`)) votes.add(home);
    }
  }
  return votes.winner() as string;
}

/** Those that are known, and then those that hold the includes which are still missing. */
export function includeDirsFor(
  skims: ReadonlyMap<string, Skim>,
  files: readonly string[],
  known: readonly string[],
): string[] {
  const homesOf = homeFinder(files);
  const present = new Set(files);
  const missing = new Map<string, boolean[]>();
  for (const [file, { includes }] of skims) {
    for (const { name, isSystem } of includes) {
      const isFound = [`${file}/..`, "", ...known].some((home) => present.has(normalisePath(`${home}/${name}`)));
      if (!isFound && !/^[./]/.test(name)) addTo(missing, name, isSystem);
    }
  }
  const chosen = [...known];
  while (chosen.length < known.length + MOST_GUESSED) {
    const votes = new Votes<string>();
    for (const [name, uses] of missing) {
      const asSystem = uses.filter(Boolean).length;
      for (const home of homesOf(name)) {
        // A wizard's "defs.h" says nothing about the one that another wizard lacks.
        const isShared = CONVENTIONAL.test(home) && depthOf(home) <= 2;
        const weight = isShared ? 2 * uses.length : asSystem >= skims.size / 200 ? asSystem : 0;
        if (weight > 0) votes.add(home, weight / depthOf(home));
      }
    }
    const best = votes.winner();
    if (best === undefined) break;
    chosen.push(best);
    for (const name of missing.keys()) if (homesOf(name).includes(best)) missing.delete(name);
  }
  return chosen;
}

/** For each sign such as `~` or `%` that paths start with, the one directory in which most of them then exist. */
export function aliasesFor(skims: ReadonlyMap<string, Skim>, files: readonly string[]): Record<string, string> {
  const homesOf = homeFinder(files);
  const paths = [...skims.values()].flatMap(({ inherits, includes }) => [...inherits, ...includes.map((i) => i.name)]);
  const signed = [...new Set(paths)].filter((path) => /^[~%$@^+]\w/.test(path) && !homesOf(path).includes(""));
  const aliases: Record<string, string> = {};
  for (const [sign, uses] of groupBy(signed, (path) => path.charAt(0))) {
    const votes = new Votes<string>();
    for (const path of uses) for (const home of homesOf(path.slice(1))) votes.add(home);
    const [[home, count] = ["", 0], [, rival] = ["", 0]] = votes.ranked();
    if (count > uses.length / 2 && count > rival) aliases[sign] = home === "" ? "/" : `/${home}/`;
  }
  return aliases;
}
