// Turns the grammar's tree into values.
import { counted } from "../../issues/error.js";
import { depthMessage } from "../../issues/limits.js";
import { formatPath } from "../../issues/path.js";
import { abbreviate, quote } from "../../issues/quote.js";
import * as Inert from "../../values/inert.js";
import { createMapping, keyIdentity, type Mapping, setRow } from "../../values/mapping.js";
import { dereference } from "../../values/reference.js";
import type { StructShape } from "../../values/struct.js";
import type { LpcStruct, LpcValue } from "../../values/value.js";
import { Fault, MOST_FAULTS } from "./fault.js";
import { headerWithMembers, impliedHeader, type Shapes } from "./shapes.js";
import type { InertNode, LiteralNode, MappingNode, Node, StructNode, Tree, ValueNode, VariableNode } from "./tree.js";
import { resolveNode } from "./tree.js";

export interface SavedVariable {
  name: string;
  value: LpcValue;
}

export interface ComposeSettings {
  shapes: Shapes;
  depthLimit: number;
  /** FluffOS knows members by position alone, so a literal must have exactly those of its `#struct` line. */
  byPosition: boolean;
}

type ContainerNode = Exclude<ValueNode, { kind: "scalar" }>;

export class Composer {
  readonly faults: Fault[] = [];
  readonly warnings: Fault[] = [];
  /** The containers that have an id. No other can occur twice. */
  readonly shared = new Set<object>();

  private readonly built = new Map<ValueNode, unknown>();
  private readonly failed = new Map<ValueNode, Fault>();
  private readonly headers = new Map<Node | string, StructShape>();
  /** Of the variable under way: the nodes with an id that it built, and the references to check once it is whole. */
  private fresh: ValueNode[] = [];
  private references: [Inert.LpcReference, Node][] = [];
  private variable = "";

  constructor(
    private readonly tree: Tree,
    private readonly settings: ComposeSettings,
  ) {}

  /** Leaves out, and reports, each variable that is at fault. */
  variables(nodes: readonly VariableNode[] = this.tree.variables): SavedVariable[] {
    const variables: SavedVariable[] = [];
    for (const { name, value: node } of nodes) {
      [this.variable, this.fresh, this.references] = [name, [], []];
      try {
        const value = this.value(node, 1) as LpcValue;
        const broken = this.references.find(([reference]) => dereference(reference) === undefined);
        if (broken)
          throw new Fault(
            "syntax",
            "this reference leads to itself, or to a part that does not exist",
            broken[1].start,
          );
        variables.push({ name, value });
      } catch (fault) {
        if (!(fault instanceof Fault)) throw fault;
        for (const node of this.fresh) this.built.delete(node);
        this.faults.push(Object.assign(new Fault(fault.code, fault.message, fault.at), { variable: name }));
      }
    }
    return variables;
  }

  private value(node: Node, depth: number): unknown {
    if (node.kind === "scalar") return node.value;
    if (node.kind !== "define" && node.kind !== "use") return this.container(node, depth, false);
    const target = this.resolve(node);
    if (target.kind === "scalar") return target.value;
    if (this.failed.has(target)) throw this.failed.get(target);
    try {
      return this.built.get(target) ?? this.container(target, depth, true);
    } catch (error) {
      if (error instanceof Fault) this.failed.set(target, error);
      throw error;
    }
  }

  private resolve(node: Node): ValueNode {
    const target = resolveNode(node, this.tree);
    if (target) return target;
    const { id } = node as { id: string };
    const message = this.tree.damagedIds.has(id)
      ? `<${id}> is defined in a damaged variable, so this one cannot be read either`
      : `<${id}> is not defined: there is no <${id}>= in the file. Was the value that held its definition deleted?`;
    throw new Fault("bad-id", message, node.start);
  }

  /** Kept short, since a thousand of its frames must fit on the stack. */
  private container(node: ContainerNode, depth: number, hasId: boolean): unknown {
    const inside = this.enter(node, depth);
    // A container is registered before it is filled, so that its contents can refer to it.
    const { empty, items, shape } = this.prepare(node);
    if (hasId) this.register(node, empty);
    if (node.kind === "mapping") return this.mapping(node, empty as Mapping, depth);
    const values: unknown[] = shape ? [] : Inert.isInert(empty) ? empty.parts : (empty as unknown[]);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      values.push(
        item === undefined ? 0 : item.kind === "array" ? this.container(item, inside, false) : this.value(item, inside),
      );
    }
    return !shape ? empty : hasId ? shape.fill(empty as LpcStruct, values) : shape.make(values);
  }

  /** The depth of the container's contents. */
  private enter(node: ContainerNode, depth: number): number {
    const { kind } = node;
    if (kind === "quoted array" || kind === "lpctype" || (kind === "closure" && node.items.length === 0)) return depth;
    if (depth > this.settings.depthLimit) throw new Fault("limit", depthMessage(this.settings.depthLimit), node.start);
    return depth + 1;
  }

  private register(node: ValueNode, container: object): void {
    this.built.set(node, container);
    this.fresh.push(node);
    this.shared.add(container);
  }

  private prepare(node: ContainerNode): { empty: object; items: readonly (Node | undefined)[]; shape?: StructShape } {
    switch (node.kind) {
      case "array":
        return { empty: [], items: node.items };
      case "mapping":
        return { empty: createMapping(node.width), items: [] };
      case "class":
      case "struct": {
        const shape = node.kind === "struct" ? this.shapeOfStruct(node) : this.settings.shapes.forClass();
        return { empty: shape.blank(), items: node.items, shape };
      }
      case "literal": {
        const [shape, items] = this.arrangeLiteral(node);
        return { empty: shape.blank(), items, shape };
      }
      default:
        return { empty: this.emptyInert(node), items: node.items };
    }
  }

  private mapping(node: MappingNode, mapping: Mapping, depth: number): unknown {
    const keys = new Map<unknown, unknown>();
    for (const [keyNode, ...valueNodes] of node.rows) {
      let key = this.value(keyNode, depth + 1);
      if (typeof key === "object") {
        const identity = keyIdentity(key);
        key = keys.get(identity) ?? key;
        keys.set(identity, key);
      }
      if (mapping.has(key) && this.warnings.length < MOST_FAULTS) {
        const message = `the key ${formatPath([{ kind: "entry", key }])} occurs twice in this mapping; the last one wins`;
        this.warnings.push(Object.assign(new Fault("duplicate", message, keyNode.start), { variable: this.variable }));
      }
      const row: unknown[] = [];
      for (const valueNode of valueNodes) row.push(this.value(valueNode, depth + 1));
      setRow(mapping, key, row);
    }
    return mapping;
  }

  private emptyInert(node: InertNode): Inert.InertValue {
    switch (node.kind) {
      case "closure":
        return new Inert.LpcClosure(node.target, node.name);
      case "lwobject":
        return new Inert.LpcLightweightObject(node.program, node.names, []);
      case "lpctype":
        return new Inert.LpcTypeValue(node.text);
      case "python object":
        return new Inert.LpcPythonObject(node.type, 0).withParts([]);
      case "quoted array":
        if (this.resolve(node.items[0] as Node).kind === "array")
          return new Inert.LpcQuotedArray([], node.quotes).withParts([]);
        throw new Fault("syntax", "only an array or a name can be quoted", node.start);
      case "reference": {
        const { from, to } = node;
        const reference = new Inert.LpcReference(0, from === undefined ? undefined : { from, to }).withParts([]);
        this.references.push([reference, node]);
        return reference;
      }
    }
  }

  shapeOfStruct(node: StructNode): StructShape {
    const header = this.resolve(node.header);
    const text = header.kind === "scalar" && typeof header.value === "string" ? header.value : "";
    const shape = this.shape(node.header === header ? undefined : header, text, node.header);
    if (shape.members && shape.members.length !== node.items.length) {
      const problem = `names ${counted(shape.members.length, "member")}, but has ${counted(node.items.length, "value")}`;
      throw new Fault("syntax", `this struct ${abbreviate(shape.name)} ${problem}`, node.start);
    }
    return shape;
  }

  /** `key` tells apart anonymous structs, whose headers may be alike. */
  private shape(key: Node | string | undefined, header: string, place: Node): StructShape {
    const shape = (key && this.headers.get(key)) || this.settings.shapes.forHeader(header);
    if (!shape) {
      const example = '"item obj/item.c #0 name,weight"';
      const message = `${quote(abbreviate(header))} is no struct header; one looks like ${example}, each member once`;
      throw new Fault("syntax", message, place.start);
    }
    if (key) this.headers.set(key, shape);
    return shape;
  }

  /** The members in the order of the `#struct` line. One with other members is another version of the struct. */
  arrangeLiteral(node: LiteralNode): [StructShape, (Node | undefined)[]] {
    const { alias, items } = node;
    const declared = this.tree.structs.get(alias);
    const { byPosition } = this.settings;
    if (byPosition && !declared) {
      const message = `FluffOS stores members by position, and those of ${alias} are not known; write (/ 1, 2 /)`;
      throw new Fault("syntax", message, node.start);
    }
    const base = this.shape(declared && alias, declared ?? impliedHeader(alias), node);
    const listed = base.members ?? [];
    if (!node.labels && !base.members) return [base, items];
    const labels = node.labels ?? listed.slice(0, items.length);
    if (labels.length < items.length) {
      throw new Fault("syntax", `${alias} has ${counted(listed.length, "member")}, not ${items.length}`, node.start);
    }
    if (labels.length === listed.length && labels.every((label, index) => label === listed[index]))
      return [base, items];

    const given = new Map<string, Node>();
    const known = new Set(listed);
    for (const [index, label] of labels.entries()) {
      const item = items[index] as Node;
      if (given.has(label)) throw new Fault("syntax", `the member ${quote(label)} is given twice`, item.start);
      if (label.includes(",") || (byPosition && !known.has(label))) {
        throw new Fault("syntax", `${quote(abbreviate(label))} cannot be a member of ${alias}`, item.start);
      }
      given.set(label, item);
    }
    const members = [
      ...listed.filter((name) => byPosition || given.has(name)),
      ...labels.filter((name) => !known.has(name)),
    ];
    const header = headerWithMembers(base, members);
    const isBase = members.length === listed.length && members.every((name) => known.has(name));
    const shape = isBase ? base : this.shape(declared && `${alias} ${header}`, header, node);
    return [shape, members.map((name) => given.get(name))];
  }
}
