// Finds the variables that a merge has changed, and those that share a container with a changed variable.

import type { StructuralHasher } from "../../values/structural-hash.js";
import { type Named, valuesByName } from "../../values/value.js";
import { entriesIn, isContainer } from "./counterparts.js";

/** Construct this before the merge, which changes containers in place. Variables go by the ids of `numberNamesakes`. */
export class Sharing {
  private readonly values: Map<string, unknown>;
  /** The first variable that led to each container, and what that held then. */
  private readonly containers = new Map<object, { owner: string; cells: unknown[] }>();
  private readonly links = new Map<string, Set<string>>();

  constructor(
    lines: readonly Named[],
    private readonly hasher: StructuralHasher,
  ) {
    this.values = valuesByName(lines);
    for (const [id, value] of this.values) this.claim(id, [value]);
  }

  touchedBy(merged: readonly Named[]): Set<string> {
    const values = valuesByName(merged);
    const touched = new Set<string>();
    for (const id of new Set([...this.values.keys(), ...values.keys()])) {
      if (!this.areSame([this.values.get(id)], [values.get(id)])) touched.add(id);
      this.claim(id, [values.get(id)]);
    }
    for (const [container, { owner, cells }] of [...this.containers]) {
      const now = this.cellsOf(container);
      if (this.areSame(cells, now)) continue;
      touched.add(owner);
      this.claim(owner, now);
    }
    for (const id of touched) for (const other of this.links.get(id) ?? []) touched.add(other);
    return touched;
  }

  private claim(owner: string, pending: unknown[]): void {
    while (pending.length > 0) {
      const value = pending.pop();
      if (!isContainer(value)) continue;
      const other = this.containers.get(value)?.owner;
      if (other === undefined) {
        const cells = this.cellsOf(value);
        this.containers.set(value, { owner, cells });
        for (const cell of cells) pending.push(cell);
      } else if (other !== owner) {
        this.links.set(owner, (this.links.get(owner) ?? new Set<string>()).add(other));
        this.links.set(other, (this.links.get(other) ?? new Set<string>()).add(owner));
      }
    }
  }

  private cellsOf(container: object): unknown[] {
    return entriesIn(container, this.hasher).flatMap(({ id, key, values }) => [key ?? id, ...values]);
  }

  private areSame(old: readonly unknown[], now: readonly unknown[]): boolean {
    const isSame = (a: unknown, b: unknown): boolean =>
      a === b || (a !== undefined && b !== undefined && !isContainer(a) && this.hasher.areSurelyEqual(a, b));
    return old.length === now.length && old.every((cell, index) => isSame(cell, now[index]));
  }
}
