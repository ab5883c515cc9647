/** Adds the item, and tells whether the set lacked it. */
export function addIfNew<T>(set: Set<T>, item: T): boolean {
  return set.size < set.add(item).size;
}
