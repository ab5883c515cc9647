// From a path, or an offset, to its place in the tree.

import { type Issue, leniently } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { withNotesOf } from "../../issues/notes.js";
import type { Step } from "../../issues/path.js";
import { keyIdentity } from "../../values/mapping.js";
import { CLASS_SHAPE, type StructShape } from "../../values/struct.js";
import type { SourceText } from "../source/source.js";
import type { Parsed } from "./parse.js";
import { Shapes } from "./shapes.js";
import { StructLayouts } from "./struct-layouts.js";
import {
  childrenOf,
  labelsOf,
  type MappingNode,
  type Node,
  resolveNode,
  type Tree,
  type ValueNode,
  type VariableNode,
} from "./tree.js";

type Row = MappingNode["rows"][number];

export class Locator {
  private readonly layouts: StructLayouts;
  private readonly stated = new Shapes();
  private readonly positions = new Map<readonly string[], Map<string, number>>();
  private readonly rowsByKey = new Map<MappingNode, Map<unknown, Row>>();

  constructor(
    private readonly tree: Tree,
    source: SourceText,
  ) {
    this.layouts = new StructLayouts(tree, source);
  }

  /** The row of a key that is no container. Of two with one key, the last counts. */
  row(mapping: MappingNode, key: unknown): Row | undefined {
    let rows = this.rowsByKey.get(mapping);
    if (!rows) {
      rows = new Map(mapping.rows.map((row) => [this.keyOf(row), row]));
      this.rowsByKey.set(mapping, rows);
    }
    return rows.get(keyIdentity(key));
  }

  keyOf(row: Row): unknown {
    const key = resolveNode(row[0], this.tree);
    return key?.kind === "scalar" ? keyIdentity(key.value) : key;
  }

  shapeOf(node: ValueNode): StructShape | undefined {
    if (node.kind === "struct") return this.layouts.ofStruct(node);
    return node.kind === "literal" ? this.layouts.ofLiteral(node)[0] : undefined;
  }

  /** What a struct's header or `#struct` line says, whether or not its values fit that. */
  statedShapeOf(node: ValueNode): StructShape | undefined {
    if (node.kind === "class") return CLASS_SHAPE;
    if (node.kind === "literal")
      return this.stated.forHeader(this.tree.structs.get(node.alias) ?? node.alias.replace(/#.*/, ""));
    const header = node.kind === "struct" ? resolveNode(node.header, this.tree) : undefined;
    return header?.kind === "scalar" && typeof header.value === "string"
      ? this.stated.forHeader(header.value)
      : undefined;
  }

  /** The names of a container's items, where the file gives them. */
  namesOf(node: ValueNode): readonly string[] | undefined {
    if (node.kind === "lwobject") return node.names;
    return (node.kind === "literal" && node.labels) || this.shapeOf(node)?.members;
  }

  child(parent: Node, step: Step): Node | undefined {
    const node = resolveNode(parent, this.tree);
    if (!node || node.kind === "scalar" || step.kind === "variable" || step.kind === "every") return undefined;
    if (node.kind === "quoted array") return this.child(node.items[0] as Node, step);
    if (step.kind === "entry" || step.kind === "key") {
      const row = node.kind === "mapping" ? this.row(node, step.key) : undefined;
      return row?.[step.kind === "key" ? 0 : 1 + (step.column ?? 0)];
    }
    if (node.kind === "mapping") return undefined;
    if (step.kind === "index") return node.items[step.index];
    const names = this.namesOf(node);
    if (!names) return node.items[step.position ?? -1];
    const positions = this.positions.get(names) ?? new Map(names.map((name, position) => [name, position]));
    this.positions.set(names, positions);
    return node.items[positions.get(step.name) ?? -1];
  }
}

export interface NodesAt {
  /** Undefined on a line that defines a shared value, and between lines. */
  variable: VariableNode | undefined;
  /** From the outermost to the innermost. */
  nodes: Node[];
}

/** A label counts as part of its value, and the end of a node as part of it unless another starts there. */
export function nodesAt(tree: Tree, offset: number): NodesAt {
  const holding = (siblings: readonly Node[], labels?: ReturnType<typeof labelsOf>): Node | undefined =>
    siblings.findLast(({ start, end }, index) => (labels?.[index]?.start ?? start) <= offset && offset <= end);
  const hoisted = holding(tree.hoisted);
  const line = tree.variables.findLast(
    ({ start, end, value }) => start <= offset && (offset < end || offset === value.end),
  );
  const variable = hoisted && line && hoisted.start > line.start ? undefined : line;
  const nodes: Node[] = [];
  let node = variable ? holding([variable.value]) : hoisted;
  for (; node; node = holding(childrenOf(node), labelsOf(node))) nodes.push(node);
  return { variable, nodes };
}

/** Gives each finding the start and end of its value, or of the nearest container that the text has. */
export function placeFindings(findings: readonly Finding[], source: SourceText, { tree, lines }: Parsed): Issue[] {
  const locator = new Locator(tree, source);
  return findings.map(({ issue, steps: [first, ...steps] }) => {
    const variable = first?.kind === "variable" ? tree.variables[first.position ?? -1] : undefined;
    if (!variable) return issue;
    const placed = (start: number, end: number): Issue =>
      withNotesOf(issue, { ...issue, ...lines.extentOf(start, end) });
    if (steps.length === 0 && (issue.code === "unknown-name" || issue.code === "duplicate")) {
      return placed(variable.start, variable.start + variable.name.length);
    }
    let node = variable.value;
    for (const step of steps) {
      // A container that is too large to unfold stands in for its contents.
      const child = leniently(() => locator.child(node, step));
      if (!child) break;
      node = child;
    }
    return placed(node.start, node.end);
  });
}
