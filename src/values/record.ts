import type { Mapping } from "./mapping.js";
import { isMap } from "./realm.js";

/** What `t.json` holds. */
export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

/** A plain object that is stored as a mapping. */
export type PlainRecord = Record<string, unknown>;

/** What is stored as an array or a mapping. */
export type Collection = unknown[] | Mapping | PlainRecord;

export function entriesOf(collection: Collection): Iterable<[unknown, unknown]> {
  return Array.isArray(collection) || isMap(collection) ? collection.entries() : Object.entries(collection);
}

export function sizeOf(collection: Collection): number {
  return Array.isArray(collection)
    ? collection.length
    : isMap(collection)
      ? collection.size
      : Object.keys(collection).length;
}
