// What the grammar makes of a text: values as they are spelt, each with its place.
import type { ClosureTarget } from "../../values/inert.js";
import type { LpcValue } from "../../values/value.js";
import { Fault } from "./fault.js";
import type { StructLayouts } from "./struct-layouts.js";

/** Offsets into the text; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** A struct's name or a member's label, where it is spelt. */
export interface NameNode extends Span {
  name: string;
}

export interface ScalarNode extends Span {
  kind: "scalar";
  value: LpcValue;
  /** In a mended tree: a bare word or the like, or with an empty span a value that is missing. */
  isBroken?: boolean;
}

interface Brackets extends Span {
  /** In a mended tree: it is never closed, and ends where something else takes over. */
  isOpen?: boolean;
}

export interface ListNode extends Brackets {
  kind: "array" | "class";
  items: Node[];
}

export interface MappingNode extends Brackets {
  kind: "mapping";
  width: number;
  /** Each is a key followed by its values. */
  rows: [Node, ...Node[]][];
}

export interface StructNode extends Brackets {
  kind: "struct";
  header: Node;
  items: Node[];
}

export interface LiteralNode extends Brackets {
  kind: "literal";
  alias: string;
  aliasSpan?: Span;
  labels: string[] | undefined;
  /** One for each item. Only a mended tree has both items with a label and items without. */
  labelNodes?: (NameNode | null)[];
  items: Node[];
}

export type InertNode = Brackets & { items: Node[] } & (
    | { kind: "quoted array"; quotes: number }
    | { kind: "closure"; target: ClosureTarget; name: string }
    | { kind: "lwobject"; program: string; names: string[]; labelNodes?: LiteralNode["labelNodes"] }
    | { kind: "lpctype"; text: string }
    | { kind: "python object"; type: string }
    | { kind: "reference"; from?: number; to?: number }
  );

/** `<1>=value`. Where repeats go by position, every array and mapping is one, with nothing before its value. */
export interface DefineNode extends Span {
  kind: "define";
  id: string;
  /** Where the text after `=` starts. */
  head: number;
  value: Node;
}

/** `<1>`, or by position `#1` and `@1` */
export interface UseNode extends Span {
  kind: "use";
  id: string;
  sign?: string;
}

/** A container that is known to be valid, and that the grammar has skipped. It defines no id, and holds no comment. */
export interface FoldNode extends Span {
  kind: "fold";
  unfold(): ValueNode;
  uses(): UseNode[];
  /** Its value, or undefined if the one-pass reader gives up. */
  read(layouts: StructLayouts, depthLeft: number): unknown;
}

export type ValueNode = ScalarNode | ListNode | MappingNode | StructNode | LiteralNode | InertNode;
export type Node = ValueNode | DefineNode | UseNode | FoldNode;

/** Its span is its whole line, line break included. A value that stands alone has an empty name. */
export interface VariableNode extends Span {
  name: string;
  value: Node;
}

/** A `#struct` line, line break included. */
export interface StructLine extends Span {
  alias: NameNode;
}

export interface Tree {
  variables: VariableNode[];
  definitions: Map<string, DefineNode>;
  /** Definitions on lines of their own. */
  hoisted: DefineNode[];
  /** Ids that a damaged line defines, and that could not be recovered from it. */
  damagedIds: Set<string>;
  /** The `#struct` lines: headers by alias. */
  structs: Map<string, string>;
  structLines: StructLine[];
  hasComments: boolean;
  /** The ends of the comments below the header, and of other lines that start with `#`, by their starts. */
  comments: Map<number, number>;
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "scalar":
    case "use":
      return [];
    case "define":
      return [node.value];
    case "fold":
      return [node.unfold()];
    case "mapping":
      return node.rows.flat();
    case "struct":
      return [node.header, ...node.items];
    default:
      return node.items;
  }
}

/** Like `childrenOf`, for a search for ids. It unfolds nothing. */
export function childrenOrUsesOf(node: Node): readonly Node[] {
  return node.kind === "fold" ? node.uses() : childrenOf(node);
}

export function normalId(digits: string): string {
  return digits.replace(/^0+(?=\d)/, "");
}

export function labelsOf(node: Node): LiteralNode["labelNodes"] {
  return "labelNodes" in node ? node.labelNodes : undefined;
}

/** The value behind an id or a fold. Undefined if the id has no definition. */
export function resolveNode(node: Node, tree: Tree): ValueNode | undefined {
  const value = node.kind === "use" ? tree.definitions.get(node.id)?.value : node.kind === "define" ? node.value : node;
  // The grammar never lets one id stand for another.
  return value?.kind === "fold" ? value.unfold() : (value as ValueNode | undefined);
}

/** Like `resolveNode`, but throws a Fault. */
export function definedNode(node: Node, tree: Tree): ValueNode {
  const target = resolveNode(node, tree);
  if (target) return target;
  const { id, sign } = node as UseNode;
  const spelt = sign ? `${sign}${id}` : `<${id}>`;
  const message = tree.damagedIds.has(id)
    ? `${spelt} is defined in a damaged variable, so this one cannot be read either`
    : `<${id}> is not defined: there is no <${id}>= in the file. Was the value that held its definition deleted?`;
  throw Fault.about(node, "bad-id", message);
}

/** Every node but the scalars, in no particular order. */
export function containersOf({ variables, hoisted }: Tree, children = childrenOf): Node[] {
  const found = [...variables.map((variable) => variable.value), ...hoisted].filter((node) => node.kind !== "scalar");
  for (const node of found as Node[])
    for (const child of children(node)) if (child.kind !== "scalar") found.push(child);
  return found;
}
