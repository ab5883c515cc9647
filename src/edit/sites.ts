// From a node to its path and its declaration: the way back of find.ts.

import { formatPath, type Step } from "../issues/path.js";
import type { Source } from "../savefile/open.js";
import type { Program, Variable } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import type { Member, StructType } from "../schema/struct-type.js";
import { type LpcType, MIXED } from "../schema/type.js";
import { Locator, nodesAt } from "../text/grammar/locate.js";
import {
  type DefineNode,
  labelsOf,
  type MappingNode,
  type NameNode,
  type Node,
  resolveNode,
  type Tree,
  type ValueNode,
  type VariableNode,
} from "../text/grammar/tree.js";
import type { StructShape } from "../values/struct.js";
import { declarations } from "./destinations.js";
import { Visitor } from "./visitor.js";

/** A node, and the slot that it fills. */
export interface Site {
  node: Node;
  /** For a shared value on a line of its own, that of its use. */
  parent?: Site;
  /** Undefined where it adds nothing to the path, as for the value behind an id. */
  step?: Step;
  /** Undefined where nothing declares one. */
  type?: LpcType;
  declaration?: Variable | Member;
  /** What `@holds` says at the nearest declaration. */
  holds?: readonly string[];
  label?: NameNode;
  role?: "header" | "key";
}

/** What is known of a struct or a class in the text. */
export interface StructFacts {
  shape: StructShape | undefined;
  declared: StructType | undefined;
  /** The members that values without labels stand for. */
  order: readonly string[] | undefined;
}

/** As `get` and `set` take it. Undefined for a value that no path leads to. */
export function pathOf(site: Site): string | undefined {
  const chain: Site[] = [];
  for (let inner: Site | undefined = site; inner; inner = inner.parent) chain.push(inner);
  if (chain.some(({ parent }) => parent?.node.kind === "reference" && parent.node.from !== undefined)) return undefined;
  // They know a class by its slot's type alone, so from one that `@holds` names onwards they need positions.
  let isTyped = true;
  const steps = chain.reverse().flatMap(({ step, parent }): Step[] => {
    if (step?.kind !== "member" || parent?.node.kind !== "class") return step ? [step] : [];
    isTyped &&= parent.type?.soleStruct !== undefined;
    return [isTyped ? step : { kind: "index", index: step.position as number }];
  });
  return steps[0]?.kind === "variable" ? formatPath(steps) : undefined;
}

function declaredAs(declaration: Variable | Member | undefined): Partial<Site> {
  return { declaration, type: declaration?.type, holds: declaration?.type.spec.holds };
}

/** The type of an array's elements or a mapping's values, where the container stands in a slot of this type. */
export function elementTypeOf(node: ValueNode, type: LpcType, index = -1): LpcType {
  return type.alternatives.find((choice) => choice.kind === node.kind)?.elementAt(index) ?? MIXED;
}

/** It takes a mended tree too, and nothing in it throws or recurses. */
export class Sites {
  readonly ofVariables = new Map<VariableNode, Site>();
  readonly locator: Locator;
  private readonly visitor: Visitor;
  private readonly members = new Map<StructType, Map<string, Member>>();
  private firstUses: Map<Node, Site> | undefined;

  constructor(
    readonly tree: Tree,
    readonly source: Source,
    readonly program: Program<object> | undefined,
  ) {
    this.locator = new Locator(tree, source);
    this.visitor = new Visitor(new Scope(program), source.limits.depth);
    const names = tree.variables.map(({ name }) => name);
    const declared = declarations(tree.variables, program, source.dialect);
    const [totals, counts] = [new Map<string, number>(), new Map<string, number>()];
    for (const name of names) totals.set(name, (totals.get(name) ?? 0) + 1);
    for (const [index, line] of tree.variables.entries()) {
      const { name, value: node } = line;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      const occurrence = totals.get(name) === 1 ? undefined : counts.get(name);
      const step: Step | undefined = name ? { kind: "variable", name, occurrence } : undefined;
      const label = name ? { name, start: line.start, end: line.start + name.length } : undefined;
      this.ofVariables.set(line, { node, step, label, ...declaredAs(declared[index]) });
    }
  }

  /** From the outermost to the innermost. On a variable's line the first is its value, wherever the offset is. */
  at(offset: number): Site[] {
    const { variable, nodes } = nodesAt(this.tree, offset);
    const root = variable ? this.ofVariables.get(variable) : nodes[0] && this.ofHoisted(nodes[0] as DefineNode);
    const chain = root ? [root] : [];
    for (const node of nodes.slice(1))
      chain.push(this.inside(chain.at(-1) as Site).find((site) => site.node === node) as Site);
    return chain;
  }

  /** It takes the slot of its nearest use, and rather one that has a type. */
  ofHoisted(node: DefineNode): Site {
    this.firstUses ??= this.findFirstUses();
    const use = this.firstUses.get(node);
    return { node, parent: use, type: use?.type, holds: use?.holds };
  }

  /** The sites of a node's children. It does not follow ids. */
  inside(parent: Site): Site[] {
    const { node, type, holds } = parent;
    switch (node.kind) {
      case "scalar":
      case "use":
        return [];
      case "define":
        return [{ node: node.value, parent, type, holds }];
      case "reference":
      case "quoted array":
        return node.items.map((item) => ({ node: item, parent, type, holds }));
      case "fold":
        return [{ ...parent, node: node.unfold(), parent }];
      case "mapping":
        return this.cellsOf(node, parent);
      case "array":
        return node.items.map((_, index) => this.item(parent, index));
      default: {
        const facts = this.structAt(parent);
        const items = node.items.map((_, index) => this.item(parent, index, facts));
        return node.kind === "struct" ? [{ node: node.header, parent, role: "header" }, ...items] : items;
      }
    }
  }

  structAt({ node, type, holds }: Site): StructFacts {
    const value = resolveNode(node, this.tree);
    const shape = value && this.locator.statedShapeOf(value);
    let declared = shape && this.declarationOf(shape, type);
    if (value?.kind === "class") declared ??= this.heldClass(holds, value.items.length);
    const listed = value?.kind === "lwobject" ? value.names : shape?.members;
    return { shape, declared, order: listed ?? declared?.shape.members };
  }

  /** Of several, the only one with as many members. */
  private heldClass(names: readonly string[] = [], count: number): StructType | undefined {
    const named = names.flatMap((name) => this.program?.findStruct(name) ?? []);
    const fitting = named.length > 1 ? named.filter(({ members }) => members.length === count) : named;
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  declarationOf(shape: StructShape, slot?: LpcType): StructType | undefined {
    return this.visitor.declarationOf(shape, slot);
  }

  /** By its present or a former name. */
  memberOf(struct: StructType, name: string): Member | undefined {
    let byName = this.members.get(struct);
    if (!byName) {
      byName = new Map();
      for (const member of struct.members)
        for (const former of member.type.spec.formerNames ?? []) byName.set(former, member);
      for (const member of struct.members) byName.set(member.name, member);
      this.members.set(struct, byName);
    }
    return byName.get(name);
  }

  private item(parent: Site, index: number, facts?: StructFacts): Site {
    const owner = parent.node as Extract<Node, { items: Node[] }>;
    const node = owner.items[index] as Node;
    const labels = labelsOf(owner);
    const label = labels?.[index] ?? undefined;
    const name = labels ? label?.name : facts?.order?.[index];
    if (name === undefined) {
      const type = facts ? undefined : parent.type && elementTypeOf(owner, parent.type, index);
      return { node, parent, step: { kind: "index", index }, type, holds: facts ? undefined : parent.holds };
    }
    const declaration = facts?.declared && this.memberOf(facts.declared, name);
    return { node, parent, step: { kind: "member", name, position: index }, label, ...declaredAs(declaration) };
  }

  private cellsOf(mapping: MappingNode, parent: Site): Site[] {
    const type = parent.type && elementTypeOf(mapping, parent.type);
    return mapping.rows.flatMap((row) => {
      const held = resolveNode(row[0], this.tree);
      const isSpelt = held?.kind === "scalar";
      const key = isSpelt ? held.value : held?.kind === "array" ? [] : held?.kind === "mapping" ? new Map() : {};
      return row.map((node, cell): Site => {
        if (cell === 0) return { node, parent, step: { kind: isSpelt ? "entry" : "key", key }, role: "key" };
        const column = mapping.width > 1 ? cell - 1 : undefined;
        return { node, parent, step: { kind: "entry", key, column }, type, holds: parent.holds };
      });
    });
  }

  /** A definition is entered at most twice: from its first use, and from its first with a type. */
  private findFirstUses(): Map<Node, Site> {
    const uses = new Map<Node, Site>();
    const hoisted = new Set<Node | undefined>(this.tree.hoisted);
    const isTyped = ({ type }: Site): boolean => type !== undefined && type.kind !== "mixed";
    const queue = [...this.ofVariables.values()];
    for (const site of queue) {
      for (const child of this.inside(site)) if (child.node.kind !== "scalar") queue.push(child);
      const definition = site.node.kind === "use" ? this.tree.definitions.get(site.node.id) : undefined;
      if (!definition || !hoisted.has(definition)) continue;
      const known = uses.get(definition);
      if (known && (isTyped(known) || !isTyped(site))) continue;
      uses.set(definition, site);
      queue.push({ node: definition, parent: site, type: site.type, holds: site.holds });
    }
    return uses;
  }
}
