import { fail } from "../issues/error.js";
import { LpcSymbol } from "./inert.js";
import { floatValue, intValue, LpcFloat } from "./number.js";
import type { LpcValue } from "./value.js";

/** A mapping with no value, or several, per key. Each of its values is an array of `width` elements. */
export class WideMapping<K = LpcValue, V = LpcValue> extends Map<K, V[]> {
  readonly width: number;

  constructor(width: number, entries?: Iterable<readonly [K, V[]]>) {
    super(entries);
    if (!Number.isSafeInteger(width) || width < 0 || width === 1) {
      fail("bad-option", `a WideMapping cannot have the width ${width}; for width 1, use a Map`);
    }
    this.width = width;
  }
}

export type Mapping = Map<unknown, unknown>;

export function createMapping(width: number): Mapping {
  return width === 1 ? new Map() : new WideMapping<unknown, unknown>(width);
}

/** Turns an empty Map into a WideMapping, keeping its identity. */
export function widen(mapping: Mapping, width: number): WideMapping<unknown, unknown> {
  return Object.assign(Object.setPrototypeOf(mapping, WideMapping.prototype), { width });
}

export function widthOf(mapping: Mapping): number {
  return mapping instanceof WideMapping ? mapping.width : 1;
}

/** The values of one entry, whatever the mapping's width. */
export function rowOf(mapping: Mapping, entry: unknown): unknown[] {
  return mapping instanceof WideMapping ? (entry as unknown[]) : [entry];
}

export function setRow(mapping: Mapping, key: unknown, row: unknown[]): void {
  mapping.set(key, mapping instanceof WideMapping ? row : row[0]);
}

/** Equal for keys that LPC takes for one key. A `Map` alone would tell two `1.0` apart, or `1` from `1n`. */
export function keyIdentity(key: unknown): unknown {
  if (typeof key === "string") return `"${key}`;
  if (typeof key === "bigint") return intValue(key);
  if (key instanceof LpcFloat) return typeof floatValue(key.value) === "number" ? key.value : `f${key.value}`;
  if (key instanceof Uint8Array) return `b${key.join()}`;
  if (key instanceof LpcSymbol) return `'${key.quotes}:${key.name}`;
  return key ?? 0;
}

export function findRow(mapping: Mapping, key: unknown): unknown[] | undefined {
  if (mapping.has(key)) return rowOf(mapping, mapping.get(key));
  if (typeof key !== "object") return undefined;
  const wanted = keyIdentity(key);
  for (const [candidate, entry] of mapping) if (keyIdentity(candidate) === wanted) return rowOf(mapping, entry);
  return undefined;
}
