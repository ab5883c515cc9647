// Which container of a changed savefile is which of the original. A file has no names for them, so this goes by where
// they stand and what they hold.

import type { Step } from "../../issues/path.js";
import { isInert } from "../../values/inert.js";
import { rowOf, widthOf } from "../../values/mapping.js";
import { isBytes, isMap } from "../../values/realm.js";
import { shapeOf } from "../../values/struct.js";
import type { StructuralHasher } from "../../values/structural-hash.js";

/** An element, a member, or a key with its values. `id` tells it from the others of its container. */
export interface Entry {
  id: string;
  step: Step;
  key?: unknown;
  values: unknown[];
}

/** A file's variables, as one more container. */
export class Variables {
  constructor(public entries: Entry[]) {}
}

/** Among more changed elements than this, only those in the same place are compared. */
const MOST_RIVALS = 64;

export function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null && kindOf(value) !== undefined;
}

/** Only containers of one kind can be counterparts. Undefined for what has no parts. */
function kindOf(value: object): string | undefined {
  if (value instanceof Variables) return "variables";
  if (Array.isArray(value)) return "array";
  if (isMap(value)) return `mapping ${widthOf(value)}`;
  if (isInert(value)) return value.parts.length > 0 ? value.signature : undefined;
  const shape = isBytes(value) ? undefined : shapeOf(value);
  return shape && `struct ${shape.name} ${shape.program} ${shape.members ? "" : Object.keys(value).length}`;
}

export function entriesIn(container: object, hasher: StructuralHasher): Entry[] {
  if (container instanceof Variables) return container.entries;
  if (isMap(container)) {
    const counts = new Map<unknown, number>();
    return Array.from(container, ([key, entry]) => {
      const meaning = hasher.of(key);
      counts.set(meaning, (counts.get(meaning) ?? 0) + 1);
      return {
        id: `${meaning} ${counts.get(meaning)}`,
        step: { kind: "entry", key },
        key,
        values: rowOf(container, entry),
      };
    });
  }
  const elements = Array.isArray(container) ? container : isInert(container) ? container.parts : undefined;
  return elements
    ? elements.map((value, index) => ({ id: `${index}`, step: { kind: "index", index }, values: [value] }))
    : Object.entries(container).map(([name, value]) => ({ id: name, step: { kind: "member", name }, values: [value] }));
}

export interface ParentLink {
  parent?: object;
  step?: Step;
  isShared: boolean;
}

/** Every container that can be reached, with the shortest way to it. */
export function parentLinksIn(root: object, hasher: StructuralHasher): Map<object, ParentLink> {
  const links = new Map<object, ParentLink>([[root, { isShared: false }]]);
  for (const parent of links.keys()) {
    for (const { step, key, values } of entriesIn(parent, hasher)) {
      for (const child of [key, ...values].filter(isContainer)) {
        const known = links.get(child);
        if (known) known.isShared = true;
        else links.set(child, { parent, step, isShared: false });
      }
    }
  }
  return links;
}

type Pair = [original: unknown, changed: unknown];

export class Counterparts {
  readonly ofOriginal = new Map<object, object>();
  readonly originalOf = new Map<object, object>();

  constructor(
    original: Variables,
    changed: Variables,
    private readonly hasher: StructuralHasher,
  ) {
    const [old, now] = [parentLinksIn(original, hasher), parentLinksIn(changed, hasher)];
    const pending: Pair[] = [[original, changed]];
    // A shared value that differs in one of its places may stand unchanged in another, which then comes first.
    const doubtful: Pair[] = [];
    for (let [next, nextDoubtful] = [0, 0]; next < pending.length || nextDoubtful < doubtful.length; ) {
      const isLastResort = next === pending.length;
      const [a, b] = (isLastResort ? doubtful[nextDoubtful++] : pending[next++]) as Pair;
      if (!isContainer(a) || !isContainer(b) || kindOf(a) !== kindOf(b)) continue;
      if (this.ofOriginal.has(a) || this.originalOf.has(b)) continue;
      const isShared = old.get(a)?.isShared || now.get(b)?.isShared;
      if (isShared && hasher.of(a) !== hasher.of(b)) {
        if (!isLastResort) doubtful.push([a, b]);
        // One that has nothing in common with it is another value in its place.
        if (!isLastResort || (shapeOf(a) && this.likeness(this.summary(a), this.summary(b)) < 0)) continue;
      }
      this.ofOriginal.set(a, b);
      this.originalOf.set(b, a);
      for (const pair of Array.isArray(a) ? this.elements(a, b as unknown[]) : this.entries(a, b)) pending.push(pair);
    }
  }

  private entries(original: object, changed: object, withKeys = true): Pair[] {
    const others = new Map(entriesIn(changed, this.hasher).map((entry) => [entry.id, entry]));
    return entriesIn(original, this.hasher).flatMap(({ id, key, values }): Pair[] => {
      const other = others.get(id);
      if (!other) return [];
      const cells = values.map((value, column): Pair => [value, other.values[column]]);
      return withKeys ? [[key, other.key], ...cells] : cells;
    });
  }

  /** Equal elements wherever they have gone, and then those that are most alike. */
  private elements(original: readonly unknown[], changed: readonly unknown[]): Pair[] {
    const { hasher } = this;
    const [old, now] = [original.filter(isContainer), changed.filter(isContainer)];
    const pairs: Pair[] = [];
    const areEqual = (a: unknown, b: unknown): boolean => !!a && !!b && hasher.of(a) === hasher.of(b);
    const taken = new Set<object>();
    const [lone, free]: [object[], Map<unknown, object[]>] = [[], new Map()];
    while (old.length !== now.length && areEqual(old.at(-1), now.at(-1)) && !areEqual(old[0], now[0]))
      pairs.push([old.pop(), now.pop()]);
    const staysPut = (index: number): boolean => areEqual(old[index], now[index]);
    for (let index = now.length - 1; index >= 0; index--) {
      const meaning = hasher.of(now[index]);
      if (!free.has(meaning)) free.set(meaning, []);
      if (!staysPut(index)) free.get(meaning)?.push(now[index] as object);
    }
    for (const [index, element] of old.entries()) {
      const equal = staysPut(index) ? now[index] : free.get(hasher.of(element))?.pop();
      if (!equal) lone.push(element);
      else {
        pairs.push([element, equal]);
        taken.add(equal);
      }
    }
    const alike = this.mostAlike(
      lone,
      now.filter((element) => !taken.has(element)),
    );
    if (alike.length === 0) return pairs;
    // A lamp that has as much in common with a lost sword as any two items do is not that sword, moved and renamed.
    const [from, to] = [original, changed].map((side) => new Map(side.map((element, index) => [element, index])));
    return pairs.concat(
      alike.filter(([a, b]) => from?.get(a) === to?.get(b) || !this.isRenamed(a as object, b as object)),
    );
  }

  /** Some of its strings differ, and no more of them agree. */
  private isRenamed(original: object, changed: object): boolean {
    const strings = this.entries(original, changed, false).filter((pair) =>
      pair.every((cell) => typeof cell === "string"),
    );
    const agreeing = strings.filter(([a, b]) => a === b).length;
    return strings.length > 0 && 2 * agreeing <= strings.length;
  }

  private mostAlike(old: readonly object[], now: readonly object[]): Pair[] {
    if (old.length === 0 || now.length === 0) return [];
    const [before, after] = [old, now].map((side) => side.map((element) => this.summary(element))) as [
      Summary[],
      Summary[],
    ];
    const isFew = Math.min(old.length, now.length) <= MOST_RIVALS;
    const candidates: { i: number; j: number; score: number }[] = [];
    for (const [i, summary] of before.entries()) {
      for (let j = isFew ? 0 : i; j < Math.min(isFew ? Infinity : i + 1, now.length); j++) {
        const score = this.likeness(summary, after[j] as Summary);
        if (score >= 0) candidates.push({ i, j, score: score + (i === j && old.length === now.length ? 0.25 : 0) });
      }
    }
    // Only each other's one best will do. A guess between two could put a change into the wrong one.
    const bestBy = (side: "i" | "j"): Map<number, (typeof candidates)[number] | undefined> => {
      const best = new Map<number, (typeof candidates)[number] | undefined>();
      for (const candidate of candidates.toSorted((a, b) => b.score - a.score)) {
        if (!best.has(candidate[side])) best.set(candidate[side], candidate);
        else if (best.get(candidate[side])?.score === candidate.score) best.set(candidate[side], undefined);
      }
      return best;
    };
    const [forOld, forNow] = [bestBy("i"), bestBy("j")];
    return candidates
      .filter((candidate) => forOld.get(candidate.i) === candidate && forNow.get(candidate.j) === candidate)
      .map(({ i, j }) => [old[i], now[j]]);
  }

  private summary(container: object): Summary {
    const parts = entriesIn(container, this.hasher).map(({ id, values }): [string, Part] => [
      id,
      { meaning: values.map((value) => this.hasher.of(value)).join(), isNested: values.some(isContainer) },
    ]);
    return { kind: kindOf(container), parts: new Map(parts) };
  }

  /** How many entries agree, or -1 if that is less than half. */
  private likeness(a: Summary, b: Summary): number {
    if (a.kind !== b.kind) return -1;
    const [fewer, more] = a.parts.size <= b.parts.size ? [a.parts, b.parts] : [b.parts, a.parts];
    let score = 0;
    for (const [id, { meaning, isNested }] of fewer) {
      const other = more.get(id);
      score += other?.meaning === meaning ? 1 : isNested && other?.isNested ? 0.5 : 0;
    }
    return score >= Math.floor(fewer.size / 2) ? score : -1;
  }
}

interface Part {
  meaning: string;
  isNested: boolean;
}

interface Summary {
  kind: string | undefined;
  parts: Map<string, Part>;
}
