import { fail } from "../issues/error.js";
import { LpcReference } from "./inert.js";
import { keyIdentity, type Mapping, rowOf, widthOf } from "./mapping.js";
import { isBytes, isMap } from "./realm.js";

// These bound the work and the memory that a few bytes of a file can ask for.
const LONGEST_CHAIN = 16;
const WIDEST_ABSENT_ROW = 256;
const MOST_COPIED = 4_000_000;

/** A part of an array, of bytes, or of a string's UTF-8. `end` is exclusive. */
export class Range {
  constructor(
    readonly whole: readonly unknown[] | Uint8Array,
    readonly from: number,
    readonly end: number,
    readonly isText = false,
  ) {}
}

/** Follows references. Any number of them may lead into one large value, so each such value is indexed once. */
export class References {
  private readonly utf8 = new Map<string, Uint8Array>();
  private readonly keys = new Map<Mapping, Mapping>();
  private copied = 0;

  /** The value or the range behind a reference. Undefined if it leads to itself, or to a part that does not exist. */
  locate(reference: LpcReference, hops = 0): unknown {
    if (hops > LONGEST_CHAIN) return undefined;
    const follow = (value: unknown): unknown => (value instanceof LpcReference ? this.locate(value, hops + 1) : value);
    const { from, to, key } = reference;
    if (from === undefined) return follow(reference.target ?? 0);

    // A part is always taken from a variable, never from another part.
    const base = reference.target;
    if (base instanceof LpcReference && base.from !== undefined) return undefined;
    const target = base instanceof LpcReference ? base.target : base;
    const end = (to ?? from) + 1;
    const isWithin = (length: number): boolean =>
      Number.isSafeInteger(from) && Number.isSafeInteger(end) && from >= 0 && from <= end && end <= length;

    if (isMap(target)) {
      if (key === undefined || !isWithin(widthOf(target))) return undefined;
      const row = this.row(target, key);
      if (to === undefined) return follow(row?.[from] ?? 0);
      if (row) return new Range(row, from, end);
      return end - from <= WIDEST_ABSENT_ROW ? new Array(end - from).fill(0) : undefined;
    }
    // The driver counts the bytes of UTF-8 here, not characters.
    const whole = typeof target === "string" ? this.bytesOf(target) : target;
    const isRange = key === undefined && to !== undefined && (Array.isArray(whole) || isBytes(whole));
    return isRange && isWithin(whole.length) ? new Range(whole, from, end, whole !== target) : undefined;
  }

  /** Like `locate`, with a range copied out. */
  valueOf(reference: LpcReference): unknown {
    const range = this.locate(reference);
    if (!(range instanceof Range)) return range;
    this.copied += range.end - range.from;
    if (this.copied > MOST_COPIED) fail("limit", `references hold more elements than the limit of ${MOST_COPIED}`);
    const part = range.whole.slice(range.from, range.end);
    return range.isText ? new TextDecoder().decode(part as Uint8Array) : part;
  }

  private bytesOf(text: string): Uint8Array {
    if (!this.utf8.has(text)) this.utf8.set(text, new TextEncoder().encode(text));
    return this.utf8.get(text) as Uint8Array;
  }

  private row(mapping: Mapping, key: unknown): unknown[] | undefined {
    if (mapping.has(key)) return rowOf(mapping, mapping.get(key));
    if (typeof key !== "object") return undefined;
    const keys = this.keys.get(mapping) ?? new Map(Array.from(mapping.keys(), (own) => [keyIdentity(own), own]));
    this.keys.set(mapping, keys);
    const own = keys.get(keyIdentity(key));
    return mapping.has(own) ? rowOf(mapping, mapping.get(own)) : undefined;
  }
}
