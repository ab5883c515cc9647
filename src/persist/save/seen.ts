// One large Set cost more than all the rest of a large save, since it lives in memory that the engine maps afresh
// at each growth. So past the first few, containers go into a table by their contents, in small pages, and those that
// find no slot go into one of many small Sets. Identity alone decides; contents only choose where to look.
const FIRST = 1024;
const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const PAGES = 32;
const PROBES = 4;
const OVERFLOW_BITS = 8;

type Contents = readonly unknown[] | Map<unknown, unknown>;

/** The containers that a walk has met. */
export class Seen {
  private readonly first = new Set<object>();
  private pages: (object | undefined)[][] | undefined;
  private overflow: Set<object>[] | undefined;

  /** Whether it is new. Its contents must be the same each time. */
  add(container: object, contents: Contents): boolean {
    const { first } = this;
    if (first.size < FIRST) return addTo(first, container);
    if (first.has(container)) return false;

    const hash = hashOf(contents);
    const pageNumber = (hash >>> PAGE_BITS) & (PAGES - 1);
    this.pages ??= new Array(PAGES);
    this.pages[pageNumber] ??= new Array(PAGE);
    const page = this.pages[pageNumber];
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = (hash ^ probe) & (PAGE - 1);
      if (page[slot] === container) return false;
      if (page[slot] !== undefined) continue;
      page[slot] = container;
      return true;
    }
    const shard = hash >>> (32 - OVERFLOW_BITS);
    this.overflow ??= new Array(1 << OVERFLOW_BITS);
    this.overflow[shard] ??= new Set();
    return addTo(this.overflow[shard], container);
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
