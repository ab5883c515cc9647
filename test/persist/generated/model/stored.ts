// The model of a state is what a file would hold, as plain data. Ints, strings and bytes stand for themselves, and the
// rest says what it `is`. Structs and their members go by id, so that a change of names or order leaves it as it is.

export const float = (value) => ({ is: "float", value });
export const symbol = (value) => ({ is: "symbol", value });
export const array = (items = []) => ({ is: "array", items });
export const mapping = (entries = []) => ({ is: "mapping", entries });
export const struct = (id, members = new Map()) => ({ is: "struct", id, members });

export function storedKind(value) {
  if (typeof value === "string") return "string";
  if (typeof value !== "object") return "int";
  return value.is ?? "bytes";
}

export const isContainer = (value) => ["array", "mapping", "struct"].includes(value.is);
export const isEmptyArray = (value) => value.is === "array" && value.items.length === 0;
export const contentsOf = (node) => node.items ?? node.entries?.flat() ?? [...node.members.values()];

/** The containers among `values` and inside them. */
export function reachable(values) {
  const found = new Set(values.filter(isContainer));
  for (const node of found) for (const value of contentsOf(node)) if (isContainer(value)) found.add(value);
  return found;
}

export const containsItself = (node) => reachable(contentsOf(node)).has(node);

/** How many places hold each container. */
export function holderCounts(values) {
  const counts = new Map();
  for (const value of [...values, ...[...reachable(values)].flatMap(contentsOf)]) {
    if (isContainer(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return counts;
}
