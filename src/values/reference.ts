import { LpcReference } from "./inert.js";
import { findRow, widthOf } from "./mapping.js";

// Bounds the work and the memory that a few bytes of a file can ask for.
const LONGEST_CHAIN = 16;
const WIDEST_ABSENT_ROW = 256;

/** The value that a reference stands for, or undefined if it refers to itself or to a part that does not exist. */
export function dereference(reference: LpcReference, hops = 0): unknown {
  if (hops > LONGEST_CHAIN) return undefined;
  const follow = (value: unknown): unknown => (value instanceof LpcReference ? dereference(value, hops + 1) : value);
  const { from, to, key } = reference;
  if (from === undefined) return follow(reference.target ?? 0);

  // A part is always taken from a variable, never from another part.
  const base = reference.target;
  if (base instanceof LpcReference && base.from !== undefined) return undefined;
  const target = base instanceof LpcReference ? base.target : base;
  const end = (to ?? from) + 1;
  const isWithin = (length: number): boolean =>
    Number.isSafeInteger(from) && Number.isSafeInteger(end) && from >= 0 && from <= end && end <= length;

  if (target instanceof Map) {
    if (key === undefined || !isWithin(widthOf(target))) return undefined;
    const row = findRow(target, key);
    if (to === undefined) return follow(row?.[from] ?? 0);
    return row?.slice(from, end) ?? (end - from <= WIDEST_ABSENT_ROW ? new Array(end - from).fill(0) : undefined);
  }
  if (key !== undefined || to === undefined) return undefined;
  if (typeof target === "string") {
    // The driver counts the bytes of UTF-8 here, not characters.
    const bytes = new TextEncoder().encode(target);
    return isWithin(bytes.length) ? new TextDecoder().decode(bytes.subarray(from, end)) : undefined;
  }
  const isSequence = Array.isArray(target) || target instanceof Uint8Array;
  return isSequence && isWithin(target.length) ? target.slice(from, end) : undefined;
}
