// While a text is typed in, most of its containers stay as they were. The grammar takes those over, and reads the rest.
import { indexOfSpan } from "../source/lines.js";
import type { SourceText } from "../source/source.js";
import { type Fault, MOST_FAULTS } from "./fault.js";
import { childrenOf, labelsOf, type Node, type Span, type Tree } from "./tree.js";

/** `depth` is the number of brackets around it, or fewer. */
type Found = [node: Node, depth: number];

const REUSABLE = new Set<Node["kind"]>(["array", "mapping", "struct", "literal", "class"]);
const BLOCK = 1024;

/** The length of the start or the end that two texts share, up to `most`. */
function sharedLength(most: number, isSame: (from: number, to: number) => boolean): number {
  let length = 0;
  for (const step of [BLOCK, 1]) while (length + step <= most && isSame(length, length + step)) length += step;
  return length;
}

function move(root: Node, distance: number): void {
  const shift = (span: Span | null | undefined): void => {
    if (!span) return;
    span.start += distance;
    span.end += distance;
  };
  for (let nodes = [root], node = nodes.pop(); node; node = nodes.pop()) {
    shift(node);
    if (node.kind === "literal") shift(node.aliasSpan);
    if (node.kind === "define") node.head += distance;
    for (const label of labelsOf(node) ?? []) shift(label);
    for (const child of childrenOf(node)) child.kind === "scalar" ? shift(child) : nodes.push(child);
  }
}

/** The outermost containers at or below `found` that pass the test. */
function outermost(found: Found[], passes: (node: Node) => boolean): Found[] {
  const passed: Found[] = [];
  for (let next = found.pop(); next; next = found.pop()) {
    const [node, depth] = next;
    const isReusable = REUSABLE.has(node.kind);
    if (isReusable && passes(node)) passed.push(next);
    else
      for (const child of childrenOf(node))
        if (child.kind !== "scalar") found.push([child, depth + Number(isReusable)]);
  }
  return passed;
}

/** For the versions of one text, in order. Nodes are moved and not copied, so each parse spoils the tree before it. */
export class EarlierValues {
  private byStart = new Map<number, Found>();
  private text = "";
  private rules = "";

  /** The container that starts here, if reading it again would give the same and tell the builder nothing. */
  at(offset: number, depth: number): Node | undefined {
    const found = this.byStart.get(offset);
    return found && depth <= found[1] ? found[0] : undefined;
  }

  /** Before a parse: drops what the change has touched, and moves what follows it. */
  follow({ text, header, syntax, stringCodec, limits }: SourceText): void {
    const old = this.text;
    const rules = JSON.stringify([header, syntax, stringCodec?.name, limits]);
    const shorter = Math.min(old.length, text.length);
    const head = sharedLength(shorter, (from, to) => old.slice(from, to) === text.slice(from, to));
    const tail = sharedLength(
      shorter - head,
      (from, to) => old.slice(old.length - to, old.length - from) === text.slice(text.length - to, text.length - from),
    );
    const known = rules === this.rules ? [...this.byStart.values()] : [];
    const kept = outermost(known, ({ start, end }) => end <= head || start >= old.length - tail);
    for (const [node] of kept) if (node.end > head && text.length !== old.length) move(node, text.length - old.length);
    [this.text, this.rules] = [text, rules];
    this.keep(kept);
  }

  /**
   * After a parse. What is known of a variable that is broken now stays, for when it is mended.
   * `idOffsets` are the places where the builder had to look at an id.
   */
  learn(tree: Tree, warnings: readonly Fault[], idOffsets: readonly number[]): void {
    if (warnings.length >= MOST_FAULTS) return;
    const entries = [...tree.variables, ...tree.hoisted].sort((a, b) => a.start - b.start);
    const starts = entries.map(({ start }) => start);
    const unread = [...this.byStart.values()].filter(([{ start }]) => {
      const entry = entries[indexOfSpan(starts, start)];
      return !entry || start < entry.start || start >= entry.end;
    });
    const told = [-1, ...tree.comments.keys(), ...warnings.map(({ at }) => at), ...idOffsets];
    told.sort((a, b) => a - b);
    const tellsNothing = ({ start, end }: Node): boolean => (told[indexOfSpan(told, end - 1)] as number) < start;
    this.keep(
      unread.concat(
        outermost(
          entries.map(({ value }) => [value, 0]),
          tellsNothing,
        ),
      ),
    );
  }

  private keep(found: readonly Found[]): void {
    this.byStart = new Map();
    for (const entry of found) this.byStart.set(entry[0].start, entry);
  }
}
