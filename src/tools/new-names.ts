// Without a program, a savefile's own names are all that an edit of it can be held to.

import type { Issue } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import type { Misspelling } from "../issues/notes.js";
import type { Source } from "../savefile/open.js";
import { Fault, issuesOf, unlessFaulty } from "../text/grammar/fault.js";
import { Locator } from "../text/grammar/locate.js";
import { type Parsed, parseSource } from "../text/grammar/parse.js";
import { containersOf, type Node, type Tree } from "../text/grammar/tree.js";
import { parseStructHeader } from "../values/struct.js";

// A suggestion costs a comparison with every known name.
const MOST_WARNINGS = 200;

interface Instance {
  node: Node & { items: Node[] };
  /** Of the struct, or of a lightweight object's program. */
  name: string;
  members: readonly string[];
}

function instancesIn(tree: Tree, source: Source): Instance[] {
  const locator = new Locator(tree, source);
  return containersOf(tree).flatMap((node): Instance[] => {
    if (node.kind === "lwobject") return [{ node, name: node.program, members: node.names }];
    if (node.kind !== "struct" && node.kind !== "literal") return [];
    const instance = unlessFaulty(() => {
      const shape = locator.shapeOf(node);
      return shape && !shape.isAnonymous ? { node, name: shape.name, members: locator.namesOf(node) ?? [] } : undefined;
    });
    return instance ? [instance] : [];
  });
}

/** Warnings of the variables, structs and members in `edited` that `original` has not. */
export function newNames(original: Source, before: Parsed, edited: Source, after = parseSource(edited)): Issue[] {
  const { tree, lines } = after;
  const found = new Map<string, Fault>();
  // A damaged line has names too.
  const mentioned = new Set(before.faults.length > 0 ? original.text.match(/[\p{L}\w]+/gu) : []);
  const warn = (misspelling: Misspelling, problem: string, at: number, needsHint = false): void => {
    const { name, known } = misspelling;
    if (mentioned.has(name) || found.has(problem) || found.size >= MOST_WARNINGS) return;
    const hint = didYouMean(name, known());
    if (hint || !needsHint) found.set(problem, new Fault("unknown-name", problem + hint, at, undefined, misspelling));
  };

  const counts = new Map<string, number>();
  for (const name of [
    ...before.tree.variables.map(({ name }) => name),
    ...before.faults.flatMap(({ variable }) => variable ?? []),
  ])
    counts.set(name, (counts.get(name) ?? 0) + 1);
  const starts = new Map<string, number[]>();
  for (const { name, start } of tree.variables) if (!starts.get(name)?.push(start)) starts.set(name, [start]);
  for (const [name, [first = 0, ...others]] of [...starts].slice(0, counts.size + MOST_WARNINGS)) {
    // Where zeros have no line, a new variable is nothing unusual.
    if (!counts.has(name))
      warn(
        { kind: "variable", name, known: () => counts.keys() },
        `the file had no variable ${name}`,
        first,
        original.dialect.omitsZeros,
      );
    const again = others[(counts.get(name) ?? 1) - 1];
    if (again === undefined) continue;
    const problem = `${name} is also given at ${lines.describe(first)}, and a variable takes only one line`;
    found.set(problem, new Fault("duplicate", problem, again));
  }

  const structs = new Map<string, Set<string>>();
  const declared = [...before.tree.structs.values()].flatMap((header) => parseStructHeader(header) ?? []);
  for (const { name, members = [] } of [...declared, ...instancesIn(before.tree, original)]) {
    const known = structs.get(name) ?? new Set();
    structs.set(name, known);
    for (const member of members) known.add(member);
  }
  for (const { node, name, members } of instancesIn(tree, edited)) {
    const known = structs.get(name);
    const noun = node.kind === "lwobject" ? "lightweight object" : "struct";
    if (!known)
      warn({ kind: "struct", name, known: () => structs.keys() }, `the file had no ${noun} ${name}`, node.start);
    for (const [index, member] of known?.size ? members.entries() : []) {
      if (!known || known.has(member)) continue;
      const problem = `the file had no ${name} with the member ${member}`;
      warn({ kind: "member", name: member, known: () => known }, problem, (node.items[index] ?? node).start);
    }
  }
  return issuesOf([...found.values()], lines);
}
