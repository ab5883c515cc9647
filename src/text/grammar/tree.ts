// What the grammar makes of a text: values as they are spelt, each with its place.
import type { ClosureTarget } from "../../values/inert.js";
import type { LpcValue } from "../../values/value.js";
import { Fault } from "./fault.js";

/** Offsets into the text; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface ScalarNode extends Span {
  kind: "scalar";
  value: LpcValue;
}

export interface ListNode extends Span {
  kind: "array" | "class";
  items: Node[];
}

export interface MappingNode extends Span {
  kind: "mapping";
  width: number;
  /** Each is a key followed by its values. */
  rows: [Node, ...Node[]][];
}

export interface StructNode extends Span {
  kind: "struct";
  header: Node;
  items: Node[];
}

export interface LiteralNode extends Span {
  kind: "literal";
  alias: string;
  labels: string[] | undefined;
  items: Node[];
}

export type InertNode = Span & { items: Node[] } & (
    | { kind: "quoted array"; quotes: number }
    | { kind: "closure"; target: ClosureTarget; name: string }
    | { kind: "lwobject"; program: string; names: string[] }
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

export type ValueNode = ScalarNode | ListNode | MappingNode | StructNode | LiteralNode | InertNode;
export type Node = ValueNode | DefineNode | UseNode;

/** Its span is its whole line, line break included. */
export interface VariableNode extends Span {
  name: string;
  value: Node;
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
  hasComments: boolean;
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "scalar":
    case "use":
      return [];
    case "define":
      return [node.value];
    case "mapping":
      return node.rows.flat();
    case "struct":
      return [node.header, ...node.items];
    default:
      return node.items;
  }
}

/** The value behind an id. Undefined if the id has no definition. */
export function resolveNode(node: Node, tree: Tree): ValueNode | undefined {
  if (node.kind !== "define" && node.kind !== "use") return node;
  // The grammar never lets one id stand for another.
  return (node.kind === "use" ? tree.definitions.get(node.id) : node)?.value as ValueNode | undefined;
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
export function containersOf({ variables, hoisted }: Tree): Node[] {
  const found = [...variables.map((variable) => variable.value), ...hoisted].filter((node) => node.kind !== "scalar");
  for (const node of found as Node[])
    for (const child of childrenOf(node)) if (child.kind !== "scalar") found.push(child);
  return found;
}
