// In the readable form a shared value has a line of its own, which must go when its last use does.

import { parseSource } from "../text/grammar/parse.js";
import { childrenOrUsesOf, type DefineNode, type Node, type Tree } from "../text/grammar/tree.js";
import type { BoundFile } from "./bound-file.js";
import { splice } from "./splice.js";
import { removeItem } from "./text-edits.js";

/** The definitions that neither the variables nor `others` lead to. */
function unreached({ variables, definitions, hoisted }: Tree, others: readonly Node[] = []): DefineNode[] {
  const reached = new Set<Node>([...variables.map(({ value }) => value), ...others]);
  for (const node of reached) {
    const next = node.kind === "use" ? [definitions.get(node.id)] : childrenOrUsesOf(node);
    for (const child of next) if (child && child.kind !== "scalar") reached.add(child);
  }
  return hoisted.filter((definition) => !reached.has(definition));
}

/** `text` is the file's after an edit. A definition that was unused before it stays. */
export function withoutOrphans(file: BoundFile, text: string): string {
  if (!file.isReadable || file.parsed.tree.hoisted.length === 0) return text;
  const source = { ...file.source, text };
  const { tree } = parseSource(source);
  const unusedBefore = unreached(file.parsed.tree).flatMap(({ id }) => tree.definitions.get(id) ?? []);
  const edits = unreached(tree, unusedBefore).flatMap((orphan) => removeItem({ text }, orphan));
  return edits.length > 0 ? splice({ text, tree, source }, edits, {}) : text;
}
