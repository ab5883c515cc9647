// The grammar's tree is some forty times as large as its text. A container that is known to read therefore stays folded:
// the tree has only its span, until a path leads into it.
import type { SourceText } from "../source/source.js";
import * as Code from "../spelling/ascii.js";
import { StructLayouts } from "./struct-layouts.js";
import { type FoldNode, normalId, type Span, type Tree, type UseNode, type ValueNode } from "./tree.js";

const { BACKSLASH, CLOSE, EQUALS, GREATER, HASH, LESS, OPEN, QUOTE, SLASH, SPACE, STAR } = Code;

/** Only a variable's whole value may be a longer fold. One of up to this length is unfolded all the way down. */
const LONGEST_INNER = 16_384;
const AMPERSAND = "&".charCodeAt(0);
const USE = /<(\d{1,30})>/y;

/**
 * The end of the container at `start`. It is -1 if that lies beyond `limit`, or if the container holds a comment,
 * a closure, a reference or the definition of an id. `open` then has the starts of the containers around that place.
 */
function skim(text: string, start: number, limit: number, open: number[], uses?: UseNode[]): number {
  for (let at = start, last = 0; at < limit; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      while (++at < limit && text.charCodeAt(at) !== QUOTE) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === AMPERSAND) break;
    else if (code === OPEN) open.push(at);
    else if (code === CLOSE) {
      if (open.pop() === start) return at + 1;
    } else if (code === LESS && uses) {
      USE.lastIndex = at;
      const digits = USE.exec(text)?.[1];
      if (digits) uses.push({ kind: "use", id: normalId(digits), start: at, end: USE.lastIndex });
    } else if (last === SLASH ? code === SLASH || code === STAR : last === GREATER && code === EQUALS) break;
    else if (last === HASH && code > Code.COLON) break;
    if (code > SPACE) last = code;
  }
  return -1;
}

class Fold implements FoldNode {
  readonly kind = "fold";
  private node: ValueNode | undefined;

  constructor(
    readonly start: number,
    readonly end: number,
    private readonly folds: Folds,
  ) {}

  unfold(): ValueNode {
    this.node ??= this.folds.unfold(this);
    return this.node;
  }

  uses(): UseNode[] {
    const uses: UseNode[] = [];
    skim(this.folds.source.text, this.start, this.end, [], uses);
    return uses;
  }

  read(layouts: StructLayouts, depthLeft: number): unknown {
    const { text, syntax } = this.folds.source;
    const shapes = () => this.uses().map((use) => [Number(use.id), layouts.ofHeader(use)] as const);
    return syntax.readContainer?.(this.folds.source, text.slice(this.start, this.end), shapes, depthLeft);
  }
}

export class Folds {
  private readonly layouts: StructLayouts;
  /** `unfoldable` and `next` keep a nested container from being skimmed or read once for each level. */
  private unfoldable = new Set<number>();
  private next = 0;
  private lineEnd = 0;

  /** `isSound` means that the text is known to have no errors. Otherwise a container is folded only if the one-pass reader accepts it. */
  constructor(
    readonly source: SourceText,
    tree: Tree,
    private isSound: boolean,
    private readonly parseAt: (offset: number) => ValueNode,
  ) {
    this.layouts = new StructLayouts(tree, source);
  }

  /** `depth` is the number of brackets around it. */
  at(start: number, depth: number): FoldNode | undefined {
    const { text, limits } = this.source;
    // A value with an id is looked into by each of its uses.
    if (start < this.next || this.unfoldable.has(start) || text[start - 1] === "=") return undefined;
    const open: number[] = [];
    // In a broken text a skim may run on through later variables, so there it stops at the end of its line.
    if (depth === 0 && this.lineEnd <= start)
      this.lineEnd = (!this.isSound && text.indexOf("\n", start) + 1) || text.length;
    const end = skim(text, start, depth === 0 ? this.lineEnd : Math.min(start + LONGEST_INNER, text.length), open);
    if (end < 0) {
      this.unfoldable = new Set(open);
      return undefined;
    }
    const fold = new Fold(start, end, this);
    if (this.isSound || fold.read(this.layouts, limits.depth - depth) !== undefined) return fold;
    this.leaveToGrammar(fold);
    return undefined;
  }

  unfold(fold: Span): ValueNode {
    // The first parse may be under way.
    const { next, isSound } = this;
    this.leaveToGrammar(fold);
    this.isSound = true;
    const node = this.parseAt(fold.start);
    [this.next, this.isSound] = [next, isSound];
    return node;
  }

  private leaveToGrammar({ start, end }: Span): void {
    this.next = end - start > LONGEST_INNER ? start + 1 : end;
  }
}
