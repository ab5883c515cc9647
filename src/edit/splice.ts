// Applies edits to a text and leaves every other byte alone, except where ids must change for the file to stay whole.
import { parseSource } from "../text/grammar/parse.js";
import {
  childrenOrUsesOf,
  containersOf,
  type DefineNode,
  type Span,
  type Tree,
  type UseNode,
} from "../text/grammar/tree.js";
import { indexOfSpan } from "../text/source/lines.js";
import type { SourceText } from "../text/source/source.js";

/** A text whose ids are its own. */
export interface Fragment {
  text: string;
  tree: Tree;
}

/** One value of a fragment. */
export interface Excerpt extends Span {
  fragment: Fragment;
}

export type Piece = string | Excerpt;

export interface Edit extends Span {
  insert: Piece[];
}

export interface IdRules {
  /** A driver rejects ids that are out of sequence, so a file that had them in sequence keeps them so. */
  mayRenumber?: boolean;
  /** An id that nothing in the file uses is left out. */
  dropsUnused?: boolean;
}

type Event = DefineNode | UseNode | (Edit & { kind: "edit" });

function idNodesOf(tree: Tree): (DefineNode | UseNode)[] {
  const found = containersOf(tree, childrenOrUsesOf).filter((node) => node.kind === "define" || node.kind === "use");
  return found.sort((a, b) => a.start - b.start);
}

/** A definition that an edit removes moves to its next use. Ids that go by position are always renumbered. */
export function splice(file: Fragment & { source: SourceText }, edits: readonly Edit[], ids: IdRules): string {
  const out: string[] = [];
  const idNodes = idNodesOf(file.tree);
  const definitions = idNodes.filter((node) => node.kind === "define");
  const { hasCounts } = file.source.syntax;
  const renumbers = hasCounts || (ids.mayRenumber && definitions.every(({ id }, index) => id === `${index + 1}`));
  const removals: Span[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start))
    if (edit.start < edit.end && edit.start >= (removals.at(-1)?.end ?? 0)) removals.push(edit);
  const used = new Set(idNodes.flatMap((node) => (node.kind === "use" ? node.id : [])));
  const copiers = new Map<Fragment, (from: number, to: number) => void>();
  const starts = removals.map(({ start }) => start);
  const labels = new Map<DefineNode, string>();
  const written = new Set<DefineNode>();
  let lastId = renumbers
    ? BigInt(hasCounts ? -1 : 0)
    : definitions.reduce((highest, { id }) => (BigInt(id) > highest ? BigInt(id) : highest), 0n);

  function copier(fragment: Fragment, events: readonly Event[]): (from: number, to: number) => void {
    const { text, tree } = fragment;
    const isFile = fragment === file;
    // The values of another fragment come in any order, so each of its definitions goes to its first use.
    const moves = (node: Span): boolean => {
      const edit = removals[indexOfSpan(starts, node.start)];
      return !isFile || (edit !== undefined && edit.start <= node.start && node.end <= edit.end);
    };
    const eventStarts = [-1, ...events.map(({ start }) => start)];
    const indexes = new Map(events.map((event, index) => [event, index]));

    function writeId(node: DefineNode | UseNode): void {
      const definition = tree.definitions.get(node.id) as DefineNode;
      if (isFile && ids.dropsUnused && renumbers && !hasCounts && !used.has(node.id))
        return void copy(definition.head, definition.end, (indexes.get(definition) as number) + 1);
      if (!labels.has(definition)) labels.set(definition, isFile && !renumbers ? node.id : `${++lastId}`);
      const label = labels.get(definition);
      const defines = !written.has(definition) && (node === definition || moves(definition));
      if (!hasCounts) out.push(`<${label}>`);
      else if (!defines) out.push(`${definition.value.kind === "array" ? "#" : "@"}${label}`);
      if (!defines) return;
      written.add(definition);
      copy(
        hasCounts ? definition.start : text.indexOf(">", definition.start) + 1,
        definition.end,
        (indexes.get(definition) as number) + 1,
      );
    }

    function copy(from: number, to: number, firstEvent = indexOfSpan(eventStarts, from - 1)): void {
      let cursor = from;
      for (let index = firstEvent; index < events.length; index++) {
        const event = events[index] as Event;
        if (event.start > to || event.end > to) break;
        const isDone = event.kind === "edit" && event.start === to && to < text.length;
        if (event.start < cursor || isDone) continue;
        out.push(text.slice(cursor, event.start));
        if (event.kind === "edit") for (const piece of event.insert) insert(piece);
        else writeId(event);
        cursor = event.end;
      }
      out.push(text.slice(cursor, to));
    }

    return copy;
  }

  function insert(piece: Piece): void {
    if (typeof piece === "string") return void out.push(piece);
    const { fragment, start, end } = piece;
    if (!copiers.has(fragment)) copiers.set(fragment, copier(fragment, idNodesOf(fragment.tree)));
    copiers.get(fragment)?.(start, end);
  }

  // An insertion comes before a removal that starts where it does, and an edit before an id.
  const rank = (event: Event): number => (event.kind !== "edit" ? 2 : Number(event.start < event.end));
  const events: Event[] = [...edits.map((edit) => ({ ...edit, kind: "edit" as const })), ...idNodes];
  copier(
    file,
    events.sort((a, b) => a.start - b.start || rank(a) - rank(b)),
  )(0, file.text.length);
  return hasCounts ? recount({ ...file.source, text: out.join("") }) : out.join("");
}

function recount(source: SourceText): string {
  let [text, cursor] = ["", 0];
  for (const { start, end, count } of parseSource(source).miscounts.sort((a, b) => a.start - b.start)) {
    text += `${source.text.slice(cursor, start)}${count}|`;
    cursor = end;
  }
  return text + source.text.slice(cursor);
}
