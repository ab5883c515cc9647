import { fail } from "../issues/error.js";
import { addIfNew } from "../issues/sets.js";
import { LpcNil, LpcSymbol, NIL } from "./inert.js";
import { floatValue, intValue, LpcFloat } from "./number.js";
import { isBytes, isMap } from "./realm.js";
import { entriesOf, type PlainRecord } from "./record.js";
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

const WIDE = Symbol.for("lpc-save wide mapping");
Object.defineProperty(WideMapping.prototype, WIDE, { value: true });

/** Also of a WideMapping from another copy of this package, whose first release is only known by its name. */
export function widthOf(mapping: Mapping | PlainRecord): number {
  const { width } = mapping as Partial<WideMapping>;
  if (width === undefined || !isMap(mapping)) return 1;
  return WIDE in mapping || mapping.constructor.name === "WideMapping" ? width : 1;
}

/** The values of one entry, whatever the mapping's width. */
export function rowOf(mapping: Mapping, entry: unknown): unknown[] {
  return widthOf(mapping) === 1 ? [entry] : (entry as unknown[]);
}

export function setRow(mapping: Mapping, key: unknown, row: unknown[]): void {
  mapping.set(key, widthOf(mapping) === 1 ? row[0] : row);
}

/** Each key followed by its values, so that one loop can walk a mapping of any width. */
export function cellsOf(mapping: Mapping | PlainRecord): unknown[] {
  const cells: unknown[] = [];
  const width = widthOf(mapping);
  for (const [key, entry] of entriesOf(mapping)) {
    cells.push(key);
    if (width === 1) cells.push(entry);
    else for (let column = 0; column < width; column++) cells.push((entry as unknown[])[column]);
  }
  return cells;
}

/** The inverse of `cellsOf`. */
export function setCells(mapping: Mapping, cells: readonly unknown[]): Mapping {
  const width = widthOf(mapping);
  mapping.clear();
  for (let at = 0; at < cells.length; at += 1 + width) {
    mapping.set(cells[at], width === 1 ? cells[at + 1] : cells.slice(at + 1, at + 1 + width));
  }
  return mapping;
}

/** Equal for keys that LPC takes for one key. A `Map` alone would tell two `1.0` apart, or `1` from `1n`. */
export function keyIdentity(key: unknown): unknown {
  if (typeof key === "string") return `"${key}`;
  if (typeof key === "bigint") return intValue(key);
  if (key instanceof LpcFloat) return typeof floatValue(key.value) === "number" ? key.value : `f${key.value}`;
  if (isBytes(key)) return `b${key.join()}`;
  if (key instanceof LpcSymbol) return `'${key.quotes}:${key.name}`;
  return key instanceof LpcNil ? NIL : (key ?? 0);
}

/** A key that LPC takes for an earlier one, though the `Map` holds both. */
export function repeatedKey(mapping: Mapping): unknown {
  const identities = new Set<unknown>();
  for (const key of mapping.keys()) {
    if (typeof key === "object" && !addIfNew(identities, keyIdentity(key))) return key;
  }
  return undefined;
}
