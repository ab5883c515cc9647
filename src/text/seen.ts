// A Set past a few thousand entries lives in memory that the engine maps afresh at each growth,
// and that cost more than all the rest of a large save. So a large one is spread over many small ones.
const FIRST = 2048;
const SHARD_BITS = 8;

/** The containers that a walk has met. */
export class Seen {
  private readonly first = new Set<object>();
  private readonly shards: Set<object>[] = [];

  /** Whether it is new. Its contents choose its shard, so they must be the same each time. */
  add(container: object, contents: readonly unknown[] | Map<unknown, unknown>): boolean {
    let set = this.first;
    if (set.size >= FIRST) {
      if (set.has(container)) return false;
      if (this.shards.length === 0) for (let shard = 0; shard < 2 ** SHARD_BITS; shard++) this.shards.push(new Set());
      set = this.shards[hashOf(contents) >>> (32 - SHARD_BITS)] as Set<object>;
    }
    const { size } = set;
    return set.add(container).size > size;
  }
}

function hashOf(contents: readonly unknown[] | Map<unknown, unknown>): number {
  if (contents instanceof Map) return mix(contents.size, contents.values().next().value);
  let hash = contents.length;
  for (let index = Math.min(contents.length, 4) - 1; index >= 0; index--) hash = mix(hash, contents[index]);
  return hash;
}

function mix(hash: number, value: unknown): number {
  const part =
    typeof value === "number"
      ? value | 0
      : typeof value === "string"
        ? value.length + value.charCodeAt(value.length >> 1)
        : 0;
  return Math.imul(hash ^ part, 0x9e3779b1);
}
