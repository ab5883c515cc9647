// A change, as the few places that it touches. `at`, `into` and `before` are places among the file's own values.

import { SavefileError } from "../issues/error.js";
import { withCause } from "../issues/notes.js";
import { formatKey } from "../issues/path.js";
import type { Variable } from "../schema/program.js";
import { isInert } from "../values/inert.js";
import { type Mapping, setRow } from "../values/mapping.js";
import type { Named } from "../values/value.js";
import { type BoundFile, copyOfLines } from "./bound-file.js";
import { type Location, store } from "./location.js";

export type Alteration =
  | { kind: "replace"; at: Location; by: Location }
  /** Of a variable, an element, or a key with its values. */
  | { kind: "remove"; at: Location }
  /** Each row is a variable, an element, a member, or a key with its values. Without `before` they go to the end. */
  | { kind: "insert"; into: Location | undefined; before?: Location; rows: Location[][] }
  | { kind: "rename"; at: Location; name: string };

/** A line that the changed file is to have. */
export interface NewLine extends Named {
  /** Its place among the old file's lines, if it had one. */
  position?: number;
  /** The variable that is to get it. By default, the one that got the old line. */
  variable?: Variable;
  /** It is written anew, even where its value is the same. */
  isRespelt?: boolean;
}

export function newValuesOf(alteration: Alteration): Location[] {
  return alteration.kind === "replace" ? [alteration.by] : alteration.kind === "insert" ? alteration.rows.flat() : [];
}

/** The name of a variable or a member, or the key of an entry. */
export function labelOf({ step }: Location): unknown {
  return step && ("key" in step ? step.key : "name" in step ? step.name : undefined);
}

/** The file's lines with these alterations made to their values. It is what the patched text must read as. */
export function alteredLines(file: BoundFile, alterations: readonly Alteration[]): NewLine[] {
  const copies = new Map<object, unknown>();
  const lines: NewLine[] = copyOfLines(file.lines, { copies, only: containersAround(file, alterations) }).map(
    (line, position) => ({ ...line, position }),
  );
  const copyOf = (value: unknown): unknown => copies.get(value as object) ?? value;
  const newKeys: NewKey[] = [];
  const removed = new Map<unknown[], Set<unknown>>();
  const remove = (list: unknown[], index: unknown): void =>
    void removed.set(list, (removed.get(list) ?? new Set()).add(index));

  for (const alteration of alterations) {
    if (alteration.kind === "insert") {
      for (const row of alteration.rows)
        append(alteration.into ? copyOf(alteration.into.value) : lines, row, !alteration.into);
      continue;
    }
    const { at } = alteration;
    const container = at.parent && copyOf(at.parent.value);
    const line = lines[at.linePosition as number] as NewLine;
    if (alteration.kind === "rename") line.name = alteration.name;
    else if (alteration.kind === "replace") {
      if (!at.parent) line.value = alteration.by.value;
      else if (at.step?.kind === "key") newKeys.push([container as Mapping, at, alteration.by.value]);
      else if (!(container instanceof Map))
        store(isInert(container) ? container.parts : (container as object), at.cell?.[1], alteration.by.value);
      else if (at.cell?.[0] === at.parent.value) container.set(ownKey(container, at, copyOf), alteration.by.value);
      else store(container.get(ownKey(container, at, copyOf)), at.cell?.[1], alteration.by.value);
    } else if (container instanceof Map) container.delete(ownKey(container, at, copyOf));
    else remove(at.parent ? (container as unknown[]) : lines, at.parent ? at.cell?.[1] : line.position);
  }
  for (const [list, indexes] of removed) {
    const kept = list.splice(0).filter((_, index) => !indexes.has(index));
    for (const item of kept) list.push(item);
  }
  renameKeys(newKeys);
  return lines;
}

/** Undefined if one of them may be shared, since whatever else holds it would change too. */
function containersAround(
  { reading: { shared } }: BoundFile,
  alterations: readonly Alteration[],
): Set<unknown> | undefined {
  const around = new Set<unknown>();
  for (const one of alterations)
    for (let place = one.kind === "insert" ? one.into : one.at.parent; place; place = place.parent) {
      if (!shared || shared.has(place.value)) return undefined;
      around.add(place.value);
    }
  return around;
}

type NewKey = [mapping: Mapping, at: Location, key: unknown];

/** All old keys go first, since one may be another's new name. */
function renameKeys(newKeys: readonly NewKey[]): void {
  const entries = newKeys.map(([mapping, at]) => mapping.get(at.value));
  for (const [mapping, at] of newKeys) mapping.delete(at.value);
  for (const [index, [mapping, at, key]] of newKeys.entries()) {
    const { path } = at.parent as Location;
    if (mapping.has(key))
      throw new SavefileError([
        withCause(
          { code: "loss", message: `two keys of ${path || "the value"} would become ${formatKey(key)}`, path },
          "two keys would become one",
        ),
      ]);
    mapping.set(key, entries[index]);
  }
}

/** A key that is a container, or bytes, was copied with its mapping. */
function ownKey(mapping: Mapping, at: Location, copyOf: (value: unknown) => unknown): unknown {
  const key = copyOf(labelOf(at));
  return mapping.has(key)
    ? key
    : [...mapping.keys()][[...(at.parent as Location & { value: Mapping }).value.keys()].indexOf(key)];
}

function append(container: unknown, row: readonly Location[], isVariable: boolean): void {
  const [first, ...values] = row as [Location, ...Location[]];
  if (container instanceof Map)
    setRow(
      container,
      first.value,
      values.map(({ value }) => value),
    );
  else if (Array.isArray(container))
    container.push(isVariable ? { name: labelOf(first), value: first.value } : first.value);
  else store(container as object, labelOf(first), first.value);
}
