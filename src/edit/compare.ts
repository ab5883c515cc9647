// Finds the alterations that turn a file's values into new ones, so that all else can keep its bytes.

import { hasIdentity, isInert } from "../values/inert.js";
import { ARRAY, isSameScalar, kindOf } from "../values/kind.js";
import { keyIdentity, type Mapping, widthOf } from "../values/mapping.js";
import { findRepeats } from "../values/repeats.js";
import { shapeOf } from "../values/struct.js";
import { StructuralHasher } from "../values/structural-hash.js";
import { type Alteration, type NewLine, newValuesOf } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";
import type { Contents } from "./visitor.js";

/** True for a value whose own text must be written anew, though the value is the same. */
export type MustRespell = (value: unknown) => boolean;

const MOST_PASSES = 4;

export function alterationsFor(file: BoundFile, lines: readonly NewLine[], mustRespell?: MustRespell): Alteration[] {
  // New text has ids of its own, so a container that it holds is written anew wherever else it stands.
  const inNewText = new Set<object>();
  for (let pass = 1; ; pass++) {
    const comparison = new Comparison(file, (value) => pass > MOST_PASSES || inNewText.has(value), mustRespell);
    comparison.lines(lines);
    const values = comparison.alterations.flatMap(newValuesOf).map(({ value }) => ({ name: "", value }));
    findRepeats(values, file.source.limits.depth, (container) => inNewText.add(container));
    if (![...inNewText].some((container) => comparison.partners.has(container))) return comparison.alterations;
  }
}

class Comparison {
  readonly alterations: Alteration[] = [];
  /** For each new container that keeps its text, the old one. */
  readonly partners = new Map<unknown, unknown>();
  private readonly taken = new Set<unknown>();
  private readonly hasher: StructuralHasher;

  constructor(
    private readonly file: BoundFile,
    private readonly isInNewText: (container: object) => boolean,
    private readonly mustRespell: MustRespell = () => false,
  ) {
    this.hasher = new StructuralHasher(file.source.limits.depth);
  }

  /** A line that has moved is removed, and inserted anew. */
  lines(lines: readonly NewLine[]): void {
    const [old, now] = [this.file.roots(), this.file.roots(lines)];
    let next = 0;
    for (const [index, { name, position = -1, isRespelt }] of lines.entries()) {
      const [at, line] = [old[position], now[index] as Location];
      if (!at || position < next || isRespelt) {
        this.insert(undefined, old[next], [line]);
        continue;
      }
      for (const skipped of old.slice(next, position)) this.alterations.push({ kind: "remove", at: skipped });
      next = position + 1;
      if (name !== this.file.lines[position]?.name || this.mustRespell(name))
        this.alterations.push({ kind: "rename", at, name });
      this.value(at, line);
    }
    for (const at of old.slice(next)) this.alterations.push({ kind: "remove", at });
  }

  private insert(into: Location | undefined, before: Location | undefined, row: Location[]): void {
    const last = this.alterations.at(-1);
    if (
      last?.kind === "insert" &&
      last.into === into &&
      last.before?.cell?.[1] === before?.cell?.[1] &&
      (into || last.before === before)
    )
      last.rows.push(row);
    else this.alterations.push({ kind: "insert", into, before, rows: [row] });
  }

  private value(old: Location, now: Location): void {
    const [before, after] = [old.value, now.value];
    const { visitor } = this.file;
    if (this.partners.has(after) && this.partners.get(after) === before) return;
    if (this.mustRespell(after) || !this.pair(before, after))
      this.alterations.push({ kind: "replace", at: old, by: now });
    else if (after instanceof Map) this.mappings(old, now);
    else if (kindOf(after) >= ARRAY) this.sequences(old, visitor.inside(old), visitor.inside(now));
  }

  /** Whether the old value's text can stand for the new one, their contents aside. If so, they are partners from now on. */
  private pair(before: unknown, after: unknown): boolean {
    if (kindOf(before) < ARRAY || kindOf(after) < ARRAY) return isSameScalar(before, after);
    if (!areAlike(before as object, after as object)) return false;
    if (isInert(after) && !hasIdentity(after)) return true;
    // Most drivers have one empty array, so those who hold it share nothing.
    const lengths =
      Array.isArray(after) && !this.file.dialect.sharesEmptyArrays ? [(before as unknown[]).length, after.length] : [];
    if (lengths.includes(0)) return lengths[0] === lengths[1];
    if (this.isInNewText(after as object) || this.partners.has(after) || this.taken.has(before)) return false;
    this.partners.set(after, before);
    this.taken.add(before);
    return true;
  }

  /** Elements are either only removed or only inserted, until both sides have as many left. */
  private sequences(into: Location, old: Contents, now: Contents): void {
    const hashesOf = (items: Contents): unknown[] =>
      old.length === now.length
        ? []
        : Array.from({ length: items.length }, (_, index) => this.hasher.of(items.at(index).value));
    const [oldHashes, newHashes] = [hashesOf(old), hashesOf(now)];
    const [inOld, inNew] = [new Set(oldHashes), new Set(newHashes)];
    for (let i = 0, j = 0; i < old.length || j < now.length; ) {
      const surplus = old.length - i - (now.length - j);
      const isChangedInPlace = !inNew.has(oldHashes[i]) && !inOld.has(newHashes[j]);
      const arePartners =
        i < old.length && j < now.length && (surplus === 0 || oldHashes[i] === newHashes[j] || isChangedInPlace);
      if (arePartners) this.value(old.at(i++), now.at(j++));
      else if (surplus > 0) this.alterations.push({ kind: "remove", at: old.at(i++) });
      else this.insert(into, i < old.length ? old.at(i) : undefined, [now.at(j++)]);
    }
  }

  /** The order of keys means nothing, so the old one stays. A key in the place of one that has gone is that one, renamed. */
  private mappings(old: Location, now: Location): void {
    const [oldRows, newRows] = [old, now].map((at) =>
      Array.from((at.value as Mapping).keys(), this.file.visitor.rowsOf(at)),
    ) as [Location[][], Location[][]];
    const identityOf = ([key]: Location[]): unknown => keyIdentity(key?.value);
    const byKey = new Map(newRows.map((row) => [identityOf(row), row]));
    const byOrder = this.pairInOrder(oldRows.filter(hasContainerKey), newRows.filter(hasContainerKey));
    const unclaimed = new Set(newRows);
    const claim = (row: Location[] | undefined): Location[] | undefined =>
      row && unclaimed.delete(row) ? row : undefined;
    const partners = oldRows.map((row) => claim(hasContainerKey(row) ? byOrder.get(row) : byKey.get(identityOf(row))));
    for (const [index, row] of oldRows.entries()) {
      // New rows follow the last old one, so that one must stay if there are any.
      const isLast = index === oldRows.length - 1;
      const renamed = hasContainerKey(newRows[index]) ? undefined : newRows[index];
      const partner =
        partners[index] ?? claim(renamed) ?? (isLast ? claim(unclaimed.values().next().value) : undefined);
      if (!partner) this.alterations.push({ kind: "remove", at: row[0] as Location });
      else for (const [cell, at] of row.entries()) this.value(at, partner[cell] as Location);
    }
    for (const row of unclaimed) this.insert(old, undefined, row);
  }

  /** Keys that are containers may be equal and yet not be one key, so only their order tells them apart. */
  private pairInOrder(oldRows: Location[][], newRows: Location[][]): Map<Location[], Location[]> {
    const hashOf = ([key]: Location[]): unknown => this.hasher.of(key?.value);
    const [inOld, inNew] = [new Set(oldRows.map(hashOf)), new Set(newRows.map(hashOf))];
    const pairs = new Map<Location[], Location[]>();
    for (const [index, row] of oldRows.entries()) {
      const next = newRows[pairs.size];
      if (!next) break;
      const hasSurplus = oldRows.length - index > newRows.length - pairs.size;
      const isGone = hasSurplus ? hashOf(row) !== hashOf(next) : !inNew.has(hashOf(row)) && inOld.has(hashOf(next));
      if (!isGone) pairs.set(row, next);
    }
    return pairs;
  }
}

function hasContainerKey([key]: Location[] = []): boolean {
  return kindOf(key?.value) >= ARRAY && keyIdentity(key?.value) === key?.value;
}

function areAlike(before: object, after: object): boolean {
  if (Array.isArray(after)) return Array.isArray(before);
  if (after instanceof Map) return before instanceof Map && widthOf(before) === widthOf(after);
  if (isInert(after))
    return isInert(before) && before.signature === after.signature && before.parts.length === after.parts.length;
  const [old, now] = [shapeOf(before), shapeOf(after)?.presentShapeOf(after)];
  if (!old || !now || Object.keys(before).length !== Object.keys(after).length) return false;
  return (
    old === now || (old.name === now.name && old.program === now.program && old.members?.join() === now.members?.join())
  );
}
