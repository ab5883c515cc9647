// Paths from a mudlib's root, and the small sums that are done over them.

export const PROGRAM_ENDING = /\.(?:c|lpc)$/;

/** Empty at the root. */
export function directoryOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function withoutEnding(path: string): string {
  return path.replace(/\.(?:c|lpc|o|o\.gz)$/, "");
}

/** With its dot, or empty. A gzipped savefile counts as `.o`. */
export function endingOf(path: string): string {
  return /\.[^./]+$/.exec(path.replace(/\.o\.gz$/, ".o"))?.[0] ?? "";
}

export function stemOf(path: string): string {
  return withoutEnding(baseNameOf(path));
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

export function addTo<K, T>(groups: Map<K, T[]>, key: K, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

export function cached<K, V>(compute: (key: K) => V): (key: K) => V {
  const results = new Map<K, V>();
  return (key) => (results.has(key) ? results : results.set(key, compute(key))).get(key) as V;
}

export class Votes<K> extends Map<K, number> {
  add(key: K, weight = 1): this {
    return this.set(key, (this.get(key) ?? 0) + weight);
  }

  /** Of equals, the one that was voted for first leads. */
  ranked(): [key: K, votes: number][] {
    return [...this].sort((a, b) => b[1] - a[1]);
  }

  winner(): K | undefined {
    return this.ranked()[0]?.[0];
  }
}

export function votesFor<K>(keys: Iterable<K>): Votes<K> {
  const votes = new Votes<K>();
  for (const key of keys) votes.add(key);
  return votes;
}

/** At most so many, evenly spaced. */
export function sampleOf<T>(items: readonly T[], most: number): T[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, index) => index % step === 0);
}
