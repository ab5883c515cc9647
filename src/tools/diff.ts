// What differs between two savefiles in meaning: not in form, in ids, or in the order of keys and members.

import { dialectNamed } from "../dialects/table.js";
import type { BoundFile } from "../edit/bound-file.js";
import { haveOneHeader, unfold } from "../edit/saved-strings.js";
import { fail } from "../issues/error.js";
import { type Limits, resolveLimits, withinEngineLimits } from "../issues/limits.js";
import { formatPath } from "../issues/path.js";
import { Trail } from "../issues/trail.js";
import type { Savefile } from "../persist/savefile.js";
import { isInert } from "../values/inert.js";
import { type Mapping, rowOf, widthOf } from "../values/mapping.js";
import { isMap } from "../values/realm.js";
import { type StructShape, shapeOf } from "../values/struct.js";
import { StructuralHasher } from "../values/structural-hash.js";
import { type LpcStruct, type LpcValue, type Named, valuesByName } from "../values/value.js";

/** `before` is absent for what was added, and `after` for what was removed. */
export interface Difference {
  path: string;
  before?: LpcValue;
  after?: LpcValue;
}

type Version = Pick<Savefile, "variables" | "dialect">;

const MOST_DIFFERENCES = 200_000;
const LONGEST_PATHS = 32 * 2 ** 20;

class Differ {
  readonly differences: Difference[] = [];
  readonly trail: Trail;
  private pathsLength = 0;
  private readonly hasher: StructuralHasher;
  private readonly compared = new Map<object, Set<object>>();

  /** With `files`, two strings that hold saved values are compared as those values. */
  constructor(
    depthLimit: number,
    private readonly files?: readonly [before: BoundFile, after: BoundFile],
  ) {
    this.trail = new Trail(depthLimit);
    this.hasher = new StructuralHasher(depthLimit);
  }

  compare(before: unknown, after: unknown): void {
    const areBoth = before !== undefined && after !== undefined;
    if (areBoth && this.hasher.areSurelyEqual(before, after)) return;
    const saved = this.files?.map((file, side) => unfold(file, side === 0 ? before : after, true));
    if (saved?.[0] && saved[1] && haveOneHeader(saved[0], saved[1]))
      return void this.savedValues(saved[0].lines, saved[1].lines);
    const compareContents = areBoth ? this.comparisonOf(before, after) : undefined;
    if (!compareContents) {
      const sides = { ...(before !== undefined && { before }), ...(after !== undefined && { after }) } as Omit<
        Difference,
        "path"
      >;
      if (this.differences.length >= MOST_DIFFERENCES)
        fail("limit", `the files differ in more places than the limit of ${MOST_DIFFERENCES}`);
      const path = formatPath(this.trail.steps(), true);
      this.pathsLength += path.length;
      if (this.pathsLength > LONGEST_PATHS) fail("limit", "the paths of the differences pass the limit of 32 MiB");
      this.differences.push({ path, ...sides });
      return;
    }
    // A shared value's differences are told once, under the first path that leads to it.
    const partners = this.compared.get(before as object) ?? new Set();
    if (partners.has(after as object)) return;
    this.compared.set(before as object, partners.add(after as object));
    this.trail.checkDepth();
    compareContents();
  }

  private savedValues(before: readonly Named[], after: readonly Named[]): void {
    const [old, now] = [valuesByName(before), valuesByName(after)];
    for (const name of new Set([...old.keys(), ...now.keys()])) {
      if (name) this.trail.member(old.has(`${name}#2`) || now.has(`${name}#2`) ? `${name}#1` : name, 0);
      this.compare(old.get(name), now.get(name));
      if (name) this.trail.back();
    }
  }

  private comparisonOf(before: unknown, after: unknown): (() => void) | undefined {
    if (typeof before !== "object" || typeof after !== "object" || !before || !after) return undefined;
    if (Array.isArray(before) && Array.isArray(after)) return () => this.arrays(before, after);
    if (isMap(before) && isMap(after) && widthOf(before) === widthOf(after)) return () => this.mappings(before, after);
    if (isInert(before) && isInert(after) && before.signature === after.signature) {
      const [old, now] = [before, after].map((inert) => (inert.kind === "quoted array" ? inert.array : inert.parts));
      return () => this.arrays(old ?? [], now ?? []);
    }
    const [old, now] = [shapeOf(before), shapeOf(after)];
    if (!old || !now || (old.name !== now.name && !old.isClass && !now.isClass)) return undefined;
    return () => this.structs(before as LpcStruct, old, after as LpcStruct, now);
  }

  /** An element that one side lacks is told as such, and not as a change of all that follow it. */
  private arrays(before: readonly unknown[], after: readonly unknown[]): void {
    const [old, now] = [before, after].map((values) => values.map((value) => this.hasher.of(value))) as [
      unknown[],
      unknown[],
    ];
    let [start, oldEnd, nowEnd] = [0, old.length, now.length];
    const isSettled = (i: number, j: number): boolean =>
      start < oldEnd && start < nowEnd && this.hasher.areSurelyEqual(before[i], after[j]);
    while (isSettled(start, start)) start++;
    while (isSettled(oldEnd - 1, nowEnd - 1)) [oldEnd, nowEnd] = [oldEnd - 1, nowEnd - 1];
    const [inOld, inNow] = [new Set(old.slice(start, oldEnd)), new Set(now.slice(start, nowEnd))];
    for (let i = start, j = start; i < oldEnd || j < nowEnd; ) {
      const surplus = oldEnd - i - (nowEnd - j);
      const [oldLives, nowLived] = [inNow.has(old[i]), inOld.has(now[j])];
      const isSame = i < oldEnd && j < nowEnd && old[i] === now[j];
      const isRemoved =
        !isSame &&
        (j >= nowEnd ||
          (i < oldEnd && nowLived && (surplus > 0 || (!oldLives && i + 1 < oldEnd && old[i + 1] === now[j]))));
      const isAdded =
        !isSame &&
        !isRemoved &&
        (i >= oldEnd || (oldLives && (surplus < 0 || (!nowLived && j + 1 < nowEnd && now[j + 1] === old[i]))));
      this.trail.index(isRemoved ? i : j);
      this.compare(isAdded ? undefined : before[i++], isRemoved ? undefined : after[j++]);
      this.trail.back();
    }
  }

  private mappings(before: Mapping, after: Mapping): void {
    const width = widthOf(before);
    const unmatched = new Map<unknown, unknown[]>();
    for (const key of [...after.keys()].reverse()) {
      const alike = unmatched.get(this.hasher.of(key)) ?? [];
      unmatched.set(this.hasher.of(key), alike);
      alike.push(key);
    }
    const compareAt = (key: unknown, column: number | undefined, old: unknown, now: unknown): void => {
      this.trail.entry(key, column);
      this.compare(old, now);
      this.trail.back();
    };
    // A key without values reads as 1, as `member()` gives it.
    const whole = (entry: unknown): unknown => (width === 0 ? 1 : entry);
    const matched = new Set<unknown>();
    for (const [key, entry] of before) {
      const partner = unmatched.get(this.hasher.of(key))?.pop();
      matched.add(partner);
      if (partner === undefined) compareAt(key, undefined, whole(entry), undefined);
      else {
        this.trail.key(key);
        this.compare(key, partner);
        this.trail.back();
        const row = rowOf(after, after.get(partner));
        for (const [column, value] of rowOf(before, entry).entries())
          compareAt(key, width > 1 ? column : undefined, value, row[column]);
      }
    }
    for (const [key, entry] of after) if (!matched.has(key)) compareAt(key, undefined, undefined, whole(entry));
  }

  private structs(before: LpcStruct, old: StructShape, after: LpcStruct, now: StructShape): void {
    // Values without names are compared by position, under the other side's names.
    const membersOf = (struct: LpcStruct, shape: StructShape, other: StructShape): Map<string, unknown> =>
      new Map(
        shape
          .valuesOf(struct)
          .map((value, position) => [(shape.members ?? other.members)?.[position] ?? `${position}`, value]),
      );
    const [ours, theirs] = [membersOf(before, old, now), membersOf(after, now, old)];
    for (const name of new Set([...ours.keys(), ...theirs.keys()])) {
      this.trail.member(name, 0);
      this.compare(ours.get(name), theirs.get(name));
      this.trail.back();
    }
  }
}

export function diffSavefiles(before: Version, after: Version, { limits }: { limits?: Limits } = {}): Difference[] {
  return diffWith(new Differ(resolveLimits(limits).depth), before, after);
}

/** It also looks into the strings that hold saved values. */
export function diffFiles(before: BoundFile, after: BoundFile): Difference[] {
  return diffWith(new Differ(before.source.limits.depth, [before, after]), before.savefile, after.savefile);
}

function diffWith(differ: Differ, before: Version, after: Version): Difference[] {
  return withinEngineLimits(() => {
    const [old, now] = [valuesByName(before.variables), valuesByName(after.variables)];
    const absent = ({ dialect }: Version): 0 | undefined => (dialectNamed(dialect).omitsZeros ? 0 : undefined);
    for (const name of new Set([...old.keys(), ...now.keys()])) {
      differ.trail.start(old.has(`${name}#2`) || now.has(`${name}#2`) ? `${name}#1` : name);
      differ.compare(old.get(name) ?? absent(before), now.get(name) ?? absent(after));
    }
    return differ.differences;
  });
}
