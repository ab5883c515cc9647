// Where repeats go by position, every array and mapping has an id that nothing spells: the count of those opened before it.
import { abbreviate } from "../../issues/quote.js";
import { Fault } from "./fault.js";
import { childrenOf, type DefineNode, type Node, type Span } from "./tree.js";

const OPENER_OR_STRING = /\(\s{0,80}[{[](?:\d+\|)?|[}\]]\s{0,80}\)|\\.|"/g;
const NAME_AND_VALUE = /^\w+ +(?:[("]|[-#@]?\d|nil)/;
const SCALAR_OR_SEPARATOR = /[-#@]?\d+(?:\.\d*)?(?:e[+-]?\d+)?(?:=[\da-f]{12})?|nil|[\s,:]/gi;
const SHORTEST_CONTAINER = "({0|})".length;

/** `outline` is what stands outside the strings and the brackets of a damaged line. */
function mayHideContainer(outline: string): boolean {
  const garbage = outline.replace(/^\w+/, "").replace(SCALAR_OR_SEPARATOR, "");
  return garbage.length >= SHORTEST_CONTAINER || /[|(){}[\]]/.test(garbage);
}

export class Positions {
  /** For each container so far, whether it is an array. */
  private readonly areArrays: boolean[] = [];
  private settled = 0;
  /** From here on, a damaged line has made the numbers unknown. */
  private firstUnknown = Number.POSITIVE_INFINITY;

  open(isArray: boolean): string {
    return `${this.areArrays.push(isArray) - 1}`;
  }

  /** Counts a container from an earlier parse, and those within it. Gives it as a fresh parse would. */
  renumber(value: Node, definitions: Map<string, DefineNode>): Node {
    const { kind, start, end } = value;
    const isNumbered = kind === "array" || kind === "mapping";
    const root: Node = isNumbered ? { kind: "define", id: "", head: start, value, start, end } : value;
    for (let nodes: Node[] = [root], node = nodes.pop(); node; node = nodes.pop()) {
      if (node.kind === "define") {
        node.id = this.open(node.value.kind === "array");
        definitions.set(node.id, node);
      }
      for (const child of childrenOf(node).toReversed()) if (child.kind !== "scalar") nodes.push(child);
    }
    return root;
  }

  /** The lines so far were whole. */
  settle(): void {
    this.settled = this.areArrays.length;
  }

  /** Throws a Fault, unless the repeat names a container of its kind. */
  check(sign: string, position: number, span: Span): void {
    const [repeat, isArray] = [abbreviate(`${sign}${position}`), this.areArrays[position]];
    const refuse = (problem: string): never => {
      throw Fault.about(span, "bad-id", `${repeat} ${problem}`);
    };
    if (position >= this.firstUnknown) refuse("counts past a damaged variable, so what it repeats cannot be told");
    if (isArray === undefined) {
      const last = this.areArrays.length === 0 ? "none is" : `only 0 to ${this.areArrays.length - 1} are`;
      refuse(`repeats an array or a mapping by its position, but ${last} opened before it. Was one deleted?`);
    }
    if (isArray !== (sign === "#")) {
      refuse(
        `stands for ${isArray ? "a mapping" : "an array"}, but that position holds ${isArray ? "an array" : "a mapping"}`,
      );
    }
  }

  /**
   * Counts the containers of text that did not read, and gives their ids.
   * The count is trusted only if the brackets pair up, and nothing else can be the remains of a container.
   */
  skip(damaged: string, definitions: Map<string, DefineNode>): string[] {
    // The grammar may have found more containers there than this count will.
    for (let id = this.settled; id < this.areArrays.length; id++) definitions.delete(`${id}`);
    this.areArrays.length = this.settled;
    const ids: string[] = [];
    let [depth, isInString] = [0, false];
    let [outline, end] = ["", 0];
    for (const { 0: token, index } of damaged.matchAll(OPENER_OR_STRING)) {
      if (!isInString) outline += `${damaged.slice(end, index)} `;
      end = index + token.length;
      if (token === '"') isInString = !isInString;
      else if (isInString || token.startsWith("\\")) continue;
      else if (token.endsWith(")")) depth--;
      else {
        depth++;
        ids.push(this.open(token.includes("{")));
      }
    }
    const isPaired = depth === 0 && !isInString && !damaged.includes("\0");
    const isTrusted = isPaired && NAME_AND_VALUE.test(damaged) && !mayHideContainer(outline + damaged.slice(end));
    if (!isTrusted) this.firstUnknown = Math.min(this.firstUnknown, this.settled);
    this.settle();
    return ids;
  }
}
