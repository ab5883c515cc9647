// The one view of a value that learning and judging share. It is lighter than the visitor, as both run on every file.
import { addIfNew } from "../../issues/sets.js";
import { widthOf } from "../../values/mapping.js";
import { shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import type { BoundFile } from "../bound-file.js";
import { unfold } from "../saved-strings.js";

export type Contents =
  | { kind: "elements"; values: readonly unknown[] }
  | { kind: "keys"; entries: ReadonlyMap<unknown, unknown> }
  | { kind: "members" | "variables"; entries: ReadonlyMap<string, unknown> };

export function contentsOfFile(file: BoundFile): Contents {
  return { kind: "variables", entries: new Map(file.lines.map(({ name, value }) => [name, value])) };
}

/** A saved string has the contents of its value. The values of a wide mapping count as an array. */
export function contentsOf(value: unknown, file: BoundFile): Contents | undefined {
  if (typeof value === "string") {
    const saved = value[0] === "(" || value[0] === "#" ? unfold(file, value, true) : undefined;
    return saved && (saved.source.header.isSingle ? contentsOf(saved.lines[0]?.value, file) : contentsOfFile(saved));
  }
  if (typeof value !== "object") return undefined;
  if (Array.isArray(value)) return { kind: "elements", values: value };
  if (value instanceof Map)
    return { kind: "keys", entries: widthOf(value) > 0 ? value : new Map(Array.from(value.keys(), (key) => [key, 0])) };
  const shape = shapeOf(value as object);
  const names = file.dialect.byPosition ? undefined : shape?.members;
  const members = shape?.valuesOf(value as LpcStruct).map((one, at) => [names?.[at] ?? `${at}`, one] as const);
  return members && { kind: "members", entries: new Map(members) };
}

/** Tells whether a container is met for the first time in this file. Most files share nothing, and need no list. */
export function firstVisits({ reading }: BoundFile): (value: unknown, isInString: boolean) => boolean {
  const seen = new Set<unknown>();
  const mayShare = reading.shared?.size !== 0;
  return (value, isInString) => typeof value !== "object" || !(mayShare || isInString) || addIfNew(seen, value);
}
