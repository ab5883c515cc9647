// The three-way merge of an array's elements, which may have shifted on either side.

export type Side = "ours" | "theirs";

/** Elements with one token are the same. */
export interface Element {
  token: string;
  value: unknown;
}

/** What one side did at each place of the original. There is one more place behind its end. */
interface Changes {
  inserted: Map<number, Element[]>;
  /** Undefined for an element that is gone. */
  replaced: Map<number, Element | undefined>;
  /** Gone with others in their place, so they may have been changed rather than removed. */
  rewritten: Set<number>;
}

/** Places of equal elements that are in the same order on both sides. */
function commonPlaces(old: readonly Element[], now: readonly Element[]): [number, number][] {
  let [start, oldEnd, nowEnd] = [0, old.length, now.length];
  const agree = (i: number, j: number): boolean => start < oldEnd && start < nowEnd && old[i]?.token === now[j]?.token;
  while (agree(start, start)) start++;
  while (agree(oldEnd - 1, nowEnd - 1)) [oldEnd, nowEnd] = [oldEnd - 1, nowEnd - 1];

  const places = new Map<string, number[]>();
  for (let j = nowEnd - 1; j >= start; j--) {
    const { token } = now[j] as Element;
    if (!places.get(token)?.push(j)) places.set(token, [j]);
  }
  // The longest rising run, by patience sorting.
  type Link = { i: number; j: number; before: Link | undefined };
  const ends: Link[] = [];
  for (let i = start; i < oldEnd; i++) {
    const j = places.get((old[i] as Element).token)?.pop();
    if (j === undefined) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] as Link).j < j) low = middle + 1;
      else high = middle;
    }
    ends[low] = { i, j, before: ends[low - 1] };
  }
  const middle: [number, number][] = [];
  for (let link = ends.at(-1); link; link = link.before) middle.push([link.i, link.j]);
  const run = (length: number, i: number, j: number): [number, number][] =>
    Array.from({ length }, (_, offset) => [i + offset, j + offset]);
  return [...run(start, 0, 0), ...middle.reverse(), ...run(old.length - oldEnd, oldEnd, nowEnd)];
}

function changesOf(old: readonly Element[], now: readonly Element[]): Changes {
  let common = commonPlaces(old, now);
  const isTable =
    old.every(({ value }) => typeof value === "number") || new Set(old.map(({ token }) => token)).size < old.length;
  if (isTable && old.length === now.length) {
    // A table of numbers, or one with repeats, has changed in place, unless a shift explains it with fewer steps.
    const unmoved = old.flatMap(({ token }, i): [number, number][] => (token === now[i]?.token ? [[i, i]] : []));
    if (old.length - unmoved.length <= 2 * (old.length - common.length)) common = unmoved;
  }
  const changes: Changes = { inserted: new Map(), replaced: new Map(), rewritten: new Set() };
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...common, [old.length, now.length] as const]) {
    const isOneForOne = nextI - i === nextJ - j;
    if (!isOneForOne && nextJ > j) changes.inserted.set(nextI, now.slice(j, nextJ));
    for (let at = i; at < nextI; at++) {
      changes.replaced.set(at, isOneForOne ? now[j + at - i] : undefined);
      if (!isOneForOne && nextJ > j) changes.rewritten.add(at);
    }
    [i, j] = [nextI + 1, nextJ + 1];
  }
  return changes;
}

function areSame(a: readonly Element[], b: readonly Element[]): boolean {
  return a.length === b.length && a.every(({ token }, index) => token === b[index]?.token);
}

/**
 * Where both added at one place, theirs come first. `onConflict` gets the index in the original. `join` may settle an
 * element that both replaced.
 */
export function mergeSequences(
  base: readonly Element[],
  ours: readonly Element[],
  theirs: readonly Element[],
  onConflict: (index: number) => void,
  winner?: Side,
  join?: (index: number, ours: unknown, theirs: unknown) => unknown,
): readonly Element[] {
  if (areSame(ours, base) || areSame(ours, theirs)) return theirs;
  if (areSame(theirs, base)) return ours;
  const sides = [changesOf(base, ours), changesOf(base, theirs)] as const;
  const [our, their] = sides;
  const arrivals = sides.flatMap(({ inserted, replaced }) => [...[...inserted.values()].flat(), ...replaced.values()]);
  const moved = new Set(arrivals.map((element) => element?.token));
  const merged: Element[] = [];
  let isTangled = false;
  for (let index = 0; index <= base.length; index++) {
    const [added, alsoAdded] = [their.inserted.get(index) ?? [], our.inserted.get(index) ?? []];
    for (const element of areSame(added, alsoAdded) ? added : added.concat(alsoAdded)) merged.push(element);
    const element = base[index];
    if (!element) break;
    const [first, second] = (winner === "theirs" ? [their, our] : sides).filter(({ replaced }) => replaced.has(index));
    const result = first ? first.replaced.get(index) : element;
    if (result) merged.push(result);
    if (!second) continue;
    const isUnclear = moved.has(element.token) || sides.some(({ rewritten }) => rewritten.has(index));
    if (result?.token === second.replaced.get(index)?.token && (result || !isUnclear)) continue;
    const [mine, other] = [our.replaced.get(index), their.replaced.get(index)];
    const joined = mine && other && !isUnclear ? join?.(index, mine.value, other.value) : undefined;
    if (joined !== undefined) merged[merged.length - 1] = { ...element, value: joined };
    else onConflict(index);
    isTangled ||= isUnclear;
  }
  // Where it is unclear which elements took the place of which, a mixture could hold one twice.
  return winner && isTangled ? { ours, theirs }[winner] : merged;
}
