// Applies edits to a text and leaves every other byte alone, except where ids must change for the file to stay whole.
import { parseSource } from "../text/grammar/parse.js";
import { containersOf, type DefineNode, type Span, type Tree, type UseNode } from "../text/grammar/tree.js";
import { indexOfSpan } from "../text/source/lines.js";
import type { SourceText } from "../text/source/source.js";

/** A text whose ids are its own. */
export interface Fragment {
  text: string;
  tree: Tree;
}

export interface Edit extends Span {
  /** Plain text, or the value of another fragment. */
  insert: (string | Fragment)[];
}

type Event = DefineNode | UseNode | (Edit & { kind: "edit" });

function idNodesOf(tree: Tree): (DefineNode | UseNode)[] {
  const found = containersOf(tree).filter((node) => node.kind === "define" || node.kind === "use");
  return found.sort((a, b) => a.start - b.start);
}

/**
 * A definition that an edit removes moves to its next use. A driver rejects ids that are out of sequence,
 * so with `mayRenumber` a file that had them in sequence keeps them so. Ids that go by position are always renumbered.
 */
export function splice(file: Fragment & { source: SourceText }, edits: readonly Edit[], mayRenumber: boolean): string {
  const out: string[] = [];
  const idNodes = idNodesOf(file.tree);
  const definitions = idNodes.filter((node) => node.kind === "define");
  const { hasCounts } = file.source.syntax;
  const renumbers = hasCounts || (mayRenumber && definitions.every(({ id }, index) => id === `${index + 1}`));
  const removals = edits.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start);
  const starts = removals.map(({ start }) => start);
  const labels = new Map<DefineNode, string>();
  const written = new Set<DefineNode>();
  let lastId = renumbers
    ? BigInt(hasCounts ? -1 : 0)
    : definitions.reduce((highest, { id }) => (BigInt(id) > highest ? BigInt(id) : highest), 0n);

  function copier(fragment: Fragment, events: readonly Event[]): (from: number, to: number) => void {
    const { text, tree } = fragment;
    const isFile = fragment === file;
    const isRemoved = (node: Span): boolean => {
      const edit = isFile ? removals[indexOfSpan(starts, node.start)] : undefined;
      return edit !== undefined && edit.start <= node.start && node.end <= edit.end;
    };
    const indexes = new Map(events.map((event, index) => [event, index]));

    function writeId(node: DefineNode | UseNode): void {
      const definition = tree.definitions.get(node.id) as DefineNode;
      if (!labels.has(definition)) labels.set(definition, isFile && !renumbers ? node.id : `${++lastId}`);
      const label = labels.get(definition);
      const defines = !written.has(definition) && (node === definition || isRemoved(definition));
      if (!hasCounts) out.push(`<${label}>`);
      else if (!defines) out.push(`${definition.value.kind === "array" ? "#" : "@"}${label}`);
      if (!defines) return;
      written.add(definition);
      copy(
        hasCounts ? definition.start : text.indexOf(">", definition.start) + 1,
        definition.end,
        (indexes.get(definition) as number) + 1,
        !isRemoved(definition),
      );
    }

    function copy(from: number, to: number, firstEvent = 0, appliesEdits = true): void {
      let cursor = from;
      for (let index = firstEvent; index < events.length; index++) {
        const event = events[index] as Event;
        if (event.start > to || event.end > to) break;
        const isDone = event.kind === "edit" && (!appliesEdits || (event.start === to && to < text.length));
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

  function insert(piece: string | Fragment): void {
    if (typeof piece === "string") out.push(piece);
    else for (const { value } of piece.tree.variables) copier(piece, idNodesOf(piece.tree))(value.start, value.end);
  }

  // The sort is stable, so an edit comes before an id that starts where it does.
  const events: Event[] = [...edits.map((edit) => ({ ...edit, kind: "edit" as const })), ...idNodes];
  copier(
    file,
    events.sort((a, b) => a.start - b.start),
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
