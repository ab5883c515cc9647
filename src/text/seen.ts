// A large Set cost more than all the rest of a large save: it hashes, grows, and lives in memory that the engine
// maps afresh at each growth. So past the first few, containers go into a table by their contents, in small pages.
// Identity alone decides; contents only choose where to look.
const FIRST = 1024;
const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
/** Each table has 2^n slots, and the next is opened when it is half full. */
const TABLE_BITS = [17, 20, 23];
const PROBES = 4;

type Contents = readonly unknown[] | Map<unknown, unknown>;

/** The containers that a walk has met. */
export class Seen {
  private readonly first = new Set<object>();
  /** Those that found no free slot, because many have contents alike. */
  private readonly crowded = new Set<object>();
  private readonly tables: (object | undefined)[][][] = [];
  private room = 0;

  /** Whether it is new. Its contents must be the same each time. */
  add(container: object, contents: Contents): boolean {
    const { first, tables } = this;
    if (first.size < FIRST) return addTo(first, container);
    if (first.has(container)) return false;
    const bits = this.room === 0 ? TABLE_BITS[tables.length] : undefined;
    if (bits) {
      tables.push(new Array(1 << (bits - PAGE_BITS)));
      this.room = 1 << (bits - 1);
    }
    const hash = hashOf(contents);
    for (let level = 0; level < tables.length; level++) {
      const pages = tables[level] as (object | undefined)[][];
      const pageNumber = (hash >>> PAGE_BITS) & (pages.length - 1);
      pages[pageNumber] ??= new Array(PAGE);
      const page = pages[pageNumber];
      for (let probe = 0; probe < PROBES; probe++) {
        const slot = (hash ^ probe) & (PAGE - 1);
        if (page[slot] === container) return false;
        if (page[slot] !== undefined) continue;
        if (level < tables.length - 1) break;
        if (level > 0 && this.crowded.has(container)) return false;
        page[slot] = container;
        this.room--;
        return true;
      }
    }
    return addTo(this.crowded, container);
  }
}

function addTo(set: Set<object>, container: object): boolean {
  const { size } = set;
  return set.add(container).size > size;
}

function hashOf(contents: Contents): number {
  let hash = 0;
  if (Array.isArray(contents)) {
    for (let index = Math.min(contents.length, 6) - 1; index >= 0; index--) hash = mix(hash, contents[index]);
  } else {
    const [key, value] = (contents as Map<unknown, unknown>).entries().next().value ?? [];
    hash = mix(mix(hash, key), value);
  }
  return hash ^ (hash >>> 15);
}

function mix(hash: number, value: unknown): number {
  let part = 1;
  if (typeof value === "number") part = value | 0;
  else if (typeof value === "string" && value !== "") {
    part = (value.length << 16) ^ (value.charCodeAt(0) << 8) ^ value.charCodeAt(value.length - 1);
  }
  return Math.imul((hash >>> 13) ^ hash ^ part, 0x9e3779b1);
}
