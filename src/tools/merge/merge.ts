// Applies what one side changed in a savefile to what the other side has made of it meanwhile.

import { dialectNamed } from "../../dialects/table.js";
import { type Limits, resolveLimits, withinEngineLimits } from "../../issues/limits.js";
import { formatPath, type Step } from "../../issues/path.js";
import type { Savefile } from "../../persist/savefile.js";
import { isInert, NIL } from "../../values/inert.js";
import { setRow } from "../../values/mapping.js";
import { isMap } from "../../values/realm.js";
import { shapeOf, writeProperty } from "../../values/struct.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { type LpcValue, numberNamesakes, type SavedVariable } from "../../values/value.js";
import {
  Counterparts,
  type Entry,
  entriesIn,
  isContainer,
  type ParentLink,
  parentLinksIn,
  Variables,
} from "./counterparts.js";
import { type Element, mergeSequences, type Side } from "./sequences.js";

export interface Merged {
  variables: SavedVariable[];
  /** Paths in the original that both changed. If there are any and no side wins, the variables are of no use. */
  conflicts: string[];
  /** The same paths, as steps. */
  conflictSteps: Step[][];
}

export interface MergeRules {
  limits?: Limits;
  winner?: Side;
  /** Joins two changes to one string, if it can. Its own conflicts have paths from that string. */
  mergeStrings?(
    texts: [base: string, ours: string, theirs: string],
    isElement: boolean,
  ): { text: string; conflicts: Step[][] } | undefined;
}

const MOST_CONFLICTS = 1000;

type Version = Pick<Savefile, "variables" | "dialect">;

function variablesOf({ variables }: Version): Variables {
  const ids = numberNamesakes(variables);
  const all = new Set(ids);
  return new Variables(
    variables.map(({ name, value }, index) => {
      const id = ids[index] as string;
      const occurrence = all.has(`${name}#2`) ? Number(id.split("#")[1] ?? 1) : undefined;
      return { id, step: { kind: "variable", name, occurrence }, values: [value] };
    }),
  );
}

function refill(container: object, entries: Entry[]): void {
  const elements = Array.isArray(container) ? container : isInert(container) ? container.parts : undefined;
  if (container instanceof Variables) container.entries = entries;
  else if (elements) {
    elements.length = 0;
    for (const { values } of entries) elements.push(values[0]);
  } else if (isMap(container)) {
    container.clear();
    for (const { key, values } of entries) setRow(container, key, values);
  } else {
    for (const name of Object.keys(container)) Reflect.deleteProperty(container, name);
    for (const { id, values } of entries) writeProperty(container, id, values[0]);
  }
}

/** Each container is merged once, by itself, so a shared one stays shared and a cycle is no different. */
class Merger {
  readonly conflicts = new Map<string, Step[]>();
  private readonly links: Map<object, ParentLink>;
  private readonly numbers: Map<object, number>;
  private readonly ours: Counterparts;
  private readonly theirs: Counterparts;

  constructor(
    private readonly roots: Record<"base" | "ours" | "theirs", Variables>,
    private readonly hasher: StructuralHasher,
    private readonly omitsZeros: boolean,
    private readonly winner: Side | undefined,
    private readonly mergeStrings: MergeRules["mergeStrings"],
  ) {
    this.links = parentLinksIn(roots.base, hasher);
    this.numbers = new Map(Array.from(this.links.keys(), (container, index) => [container, index]));
    this.ours = new Counterparts(roots.base, roots.ours, hasher);
    this.theirs = new Counterparts(roots.base, roots.theirs, hasher);
  }

  run(): void {
    const { hasher, roots } = this;
    if (this.winner) this.rescueChangesOf(this.winner);
    const contents = new Map<object, Entry[]>();
    const changed: object[] = [];
    for (const base of this.links.keys()) {
      const [ours, theirs] = [this.ours.ofOriginal.get(base), this.theirs.ofOriginal.get(base)];
      const [weChanged, theyChanged] = [ours, theirs].map((side) => side && this.differs(base, side));
      if (weChanged || theyChanged) changed.push(base);
      if (weChanged && ours && theirs) contents.set(theirs, this.merged(base, ours, theirs));
    }
    for (const added of parentLinksIn(roots.ours, hasher).keys())
      if (!this.ours.originalOf.has(added)) contents.set(added, entriesIn(added, hasher));
    const theirStructs = this.structsOf(roots.theirs);
    for (const [container, entries] of contents) {
      const adopt = (value: unknown): unknown => this.adopt(value);
      refill(
        container,
        entries.map((entry) => ({ ...entry, key: adopt(entry.key), values: entry.values.map(adopt) })),
      );
      // Two readings have two shapes for one header, which would be written as two versions of the struct.
      const sample = theirStructs.get(layoutOf(container));
      if (sample) Object.setPrototypeOf(container, Object.getPrototypeOf(sample));
    }

    const result = parentLinksIn(roots.theirs, hasher);
    // One side changed what the other removed.
    for (const base of changed) {
      if (!result.has(this.theirs.ofOriginal.get(base) as object)) this.conflict(base);
    }
    // We gave a new place to what they removed.
    for (const container of result.keys()) {
      const base = this.ours.originalOf.get(container);
      if (base) this.conflict(base);
    }
  }

  /** What the winner changed and the loser removed counts as a new value, which then wins its place back. */
  private rescueChangesOf(side: Side): void {
    const [winner, loser] = side === "ours" ? [this.ours, this.theirs] : [this.theirs, this.ours];
    // Children come first, so that their parents differ in turn.
    for (const base of [...this.links.keys()].reverse()) {
      const own = winner.ofOriginal.get(base);
      if (!own || loser.ofOriginal.has(base) || !this.differs(base, own)) continue;
      winner.ofOriginal.delete(base);
      winner.originalOf.delete(own);
    }
  }

  private structsOf(root: Variables): Map<string | undefined, object> {
    const structs = [...parentLinksIn(root, this.hasher).keys()].filter((container) => layoutOf(container));
    return new Map(structs.map((struct) => [layoutOf(struct), struct]));
  }

  /** Their counterpart of a value of ours or of the original, if it has one. */
  private adopt(value: unknown): unknown {
    return this.theirs.ofOriginal.get(this.ours.originalOf.get(value as object) ?? (value as object)) ?? value;
  }

  /** A container of the original counts as itself whatever it holds now, since that is merged by itself. */
  private tokenOf(value: unknown): string {
    const base = isContainer(value) && (this.ours.originalOf.get(value) ?? this.theirs.originalOf.get(value) ?? value);
    const number = base ? this.numbers.get(base) : undefined;
    return number === undefined ? `${this.hasher.of(value)}` : `#${number}`;
  }

  private rowToken(entry: Entry | undefined, container: object): string | undefined {
    const isEmpty = entry?.values[0] === 0 || entry?.values[0] === NIL;
    if (isEmpty && this.omitsZeros && container instanceof Variables) return undefined;
    return entry?.values.map((value) => this.tokenOf(value)).join();
  }

  private byId(container: object): Map<string, Entry> {
    return new Map(entriesIn(container, this.hasher).map((entry) => [entry.id, entry]));
  }

  private differs(base: object, side: object): boolean {
    const [old, now] = [this.byId(base), this.byId(side)];
    return [...old.keys(), ...now.keys()].some(
      (id) => this.rowToken(old.get(id), base) !== this.rowToken(now.get(id), base),
    );
  }

  private merged(base: object, ours: object, theirs: object): Entry[] {
    if (Array.isArray(base)) {
      const elementsOf = (array: object): Element[] =>
        (array as unknown[]).map((value) => ({ token: this.tokenOf(value), value }));
      const elements = mergeSequences(
        elementsOf(base),
        elementsOf(ours),
        elementsOf(theirs),
        (index) => this.conflict(base, { kind: "index", index }),
        this.winner,
        (index, mine, other) => this.joined(base, { kind: "index", index }, [base[index], mine, other]),
      );
      return entriesIn(
        elements.map(({ value }) => value),
        this.hasher,
      );
    }
    const [old, our, merged] = [this.byId(base), this.byId(ours), this.byId(theirs)];
    for (const id of new Set([...old.keys(), ...our.keys()])) {
      const [was, mine, other] = [old.get(id), our.get(id), merged.get(id)];
      const [before, after, now] = [was, mine, other].map((entry) => this.rowToken(entry, base));
      if (after === before || after === now) continue;
      if (was && mine && other) {
        merged.set(id, { ...other, values: this.mergedRow(base, was, mine, other) });
        continue;
      }
      if (now !== before) this.conflict(base, (was ?? mine)?.step);
      if (now !== before && this.winner !== "ours") continue;
      if (mine) merged.set(id, mine);
      else merged.delete(id);
    }
    return [...merged.values()];
  }

  private mergedRow(base: object, was: Entry, mine: Entry, other: Entry): unknown[] {
    return other.values.map((value, column) => {
      const [before, after, now] = [was, mine, other].map(({ values }) => this.tokenOf(values[column]));
      if (after === before || after === now) return value;
      if (now === before) return mine.values[column];
      const step: Step = was.values.length > 1 ? { kind: "entry", key: was.key, column } : was.step;
      const joined = this.joined(base, step, [was.values[column], mine.values[column], value]);
      if (joined === undefined) this.conflict(base, step);
      return joined ?? (this.winner === "theirs" ? value : mine.values[column]);
    });
  }

  private joined(container: object, step: Step, [base, ours, theirs]: unknown[]): string | undefined {
    if (typeof base !== "string" || typeof ours !== "string" || typeof theirs !== "string") return undefined;
    const merged = this.mergeStrings?.([base, ours, theirs], Array.isArray(container));
    for (const inner of merged?.conflicts ?? []) this.conflict(container, step, inner);
    return merged?.text;
  }

  private conflict(container: object, last?: Step, inner: Step[] = []): void {
    if (this.conflicts.size >= MOST_CONFLICTS) return;
    const steps = last ? [last] : [];
    for (let link = this.links.get(container); link?.step; link = this.links.get(link.parent as object))
      steps.push(link.step);
    steps.reverse().push(...inner);
    this.conflicts.set(formatPath(steps), steps);
  }
}

function layoutOf(container: object): string | undefined {
  const shape = shapeOf(container);
  return shape?.members && !shape.isAnonymous ? `${shape.name} ${shape.program} ${shape.members}` : undefined;
}

/** Whether a saved value in an array has only been changed, and is not another item in its place. */
export function isSameItem(original: Version, changed: Version, hasher: StructuralHasher): boolean {
  const [old, now] = [original, changed].map((side) =>
    side.variables[0]?.name === ""
      ? side.variables[0].value
      : new Map(side.variables.map(({ name, value }) => [name, value])),
  );
  const rootOf = (list: unknown[]) => new Variables([{ id: "", step: { kind: "index", index: 0 }, values: [list] }]);
  // Its place proves nothing, so it must pass the stricter test for an element that has moved.
  return new Counterparts(rootOf([old]), rootOf([0, now]), hasher).ofOriginal.has(old as object);
}

/** It uses up the values of `ours` and `theirs`. */
export function mergeVariables(
  base: Version,
  ours: Version,
  theirs: Version,
  { limits, winner, mergeStrings }: MergeRules = {},
): Merged {
  return withinEngineLimits(() => {
    const roots = { base: variablesOf(base), ours: variablesOf(ours), theirs: variablesOf(theirs) };
    const merger = new Merger(
      roots,
      new StructuralHasher(resolveLimits(limits).depth),
      dialectNamed(theirs.dialect).omitsZeros,
      winner,
      mergeStrings,
    );
    merger.run();
    const variables = roots.theirs.entries.map(({ id, values }) => ({
      name: id.replace(/#.*/, ""),
      value: values[0] as LpcValue,
    }));
    return { variables, conflicts: [...merger.conflicts.keys()], conflictSteps: [...merger.conflicts.values()] };
  });
}
