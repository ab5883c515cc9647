// Turns the grammar's tree into stored values.
import { depthMessage } from "../../issues/limits.js";
import { formatPath } from "../../issues/path.js";
import * as Inert from "../../values/inert.js";
import { createMapping, keyIdentity, type Mapping, setRow } from "../../values/mapping.js";
import { References } from "../../values/reference.js";
import { CLASS_SHAPE, type StructShape } from "../../values/struct.js";
import type { LpcStruct, LpcValue, SavedVariable } from "../../values/value.js";
import { isAscii } from "../source/codec.js";
import { TWIN_KEY } from "../source/kept-codes.js";
import type { SourceText } from "../source/source.js";
import { Fault, MOST_FAULTS } from "./fault.js";
import { StructLayouts } from "./struct-layouts.js";
import type { ValueNode, VariableNode } from "./tree.js";
import { definedNode, type InertNode, type MappingNode, type Node, type Tree } from "./tree.js";

type ContainerNode = Exclude<ValueNode, { kind: "scalar" }>;

/** A variable, or a value with an id. It is built once, and fails with whatever it holds. */
interface Unit {
  value?: unknown;
  fault?: Fault;
  holders: Unit[];
}

function spoil(unit: Unit, fault: Fault): void {
  for (let spoilt = [unit], next = spoilt.pop(); next; next = spoilt.pop()) {
    if (!next.fault) for (const holder of next.holders) spoilt.push(holder);
    next.fault ??= fault;
  }
}

export class Composer {
  readonly faults: Fault[] = [];
  readonly warnings: Fault[] = [];

  private readonly layouts: StructLayouts;
  private readonly units = new Map<ValueNode, Unit>();
  private readonly references = new References();
  /** The references of the variable under way, which can be checked once it is whole. */
  private readonly unchecked: [Inert.LpcReference, Node, Unit][] = [];
  private unit: Unit = { holders: [] };
  private variable = "";
  private repeatedText = 0;

  constructor(
    private readonly tree: Tree,
    private readonly source: SourceText,
  ) {
    this.layouts = new StructLayouts(tree, source);
  }

  /** Leaves out, and reports, each variable that is at fault. */
  variables(nodes: readonly VariableNode[] = this.tree.variables): SavedVariable[] {
    const variables: SavedVariable[] = [];
    for (const { name, value: node } of nodes) {
      const unit: Unit = { holders: [] };
      [this.variable, this.unit] = [name, unit];
      try {
        unit.value = this.value(node, 1);
      } catch (fault) {
        if (!(fault instanceof Fault)) throw fault;
        // The innermost unit under way is held by all the others.
        spoil(this.unit, fault);
      }
      for (const [reference, place, holder] of this.unchecked.splice(0)) {
        if (holder.fault || this.references.locate(reference) !== undefined) continue;
        spoil(holder, Fault.about(place, "syntax", "this reference leads to itself, or to a part that does not exist"));
      }
      if (unit.fault) this.faults.push(unit.fault.in(name));
      else variables.push({ name, value: unit.value as LpcValue });
    }
    return variables;
  }

  private value(node: Node, depth: number): unknown {
    if (node.kind === "scalar") return node.value;
    if (node.kind === "fold")
      return (
        node.read(this.layouts, this.source.limits.depth - depth + 1) ??
        this.container(node.unfold() as ContainerNode, depth)
      );
    if (node.kind !== "define" && node.kind !== "use") return this.container(node, depth);
    const target = definedNode(node, this.tree);
    if (target.kind === "scalar") {
      // A string has no identity, so every later step pays for each use of it in full.
      if (node.kind === "use") this.repeatedText += target.end - target.start;
      if (this.repeatedText <= this.source.limits.size) return target.value;
      throw Fault.about(node, "limit", "with its repeated strings written out, the file passes the size limit");
    }
    const holder = this.unit;
    const unit = this.units.get(target) ?? { holders: [] };
    if (unit.fault) throw unit.fault;
    if (unit.holders.push(holder) > 1) return unit.value;
    this.units.set(target, unit);
    this.unit = unit;
    this.container(target, depth, unit);
    this.unit = holder;
    return unit.value;
  }

  /** Kept short, since a thousand of its frames must fit on the stack. */
  private container(node: ContainerNode, depth: number, unit?: Unit): unknown {
    const inside = this.enter(node, depth);
    // A container is registered before it is filled, so that its contents can refer to it.
    const { empty, items, shape } = this.prepare(node);
    if (unit) unit.value = empty;
    if (node.kind === "mapping") return this.mapping(node, empty as Mapping, depth);
    const values: unknown[] = shape ? [] : Inert.isInert(empty) ? empty.parts : (empty as unknown[]);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      values.push(
        item === undefined ? 0 : item.kind === "array" ? this.container(item, inside) : this.value(item, inside),
      );
    }
    return !shape ? empty : unit ? shape.fill(empty as LpcStruct, values) : shape.make(values);
  }

  /** The depth of the container's contents. */
  private enter(node: ContainerNode, depth: number): number {
    const { kind } = node;
    if (kind === "quoted array" || kind === "lpctype" || (kind === "closure" && node.items.length === 0)) return depth;
    const limit = this.source.limits.depth;
    if (depth > limit) throw new Fault("limit", depthMessage(limit), node.start);
    return depth + 1;
  }

  private prepare(node: ContainerNode): { empty: object; items: readonly (Node | undefined)[]; shape?: StructShape } {
    switch (node.kind) {
      case "array":
        return { empty: [], items: node.items };
      case "mapping":
        return { empty: createMapping(node.width), items: [] };
      case "class":
      case "struct": {
        const shape = node.kind === "struct" ? this.layouts.ofStruct(node) : CLASS_SHAPE;
        return { empty: shape.blank(), items: node.items, shape };
      }
      case "literal": {
        const [shape, items] = this.layouts.ofLiteral(node);
        return { empty: shape.blank(), items, shape };
      }
      default:
        return { empty: this.emptyInert(node), items: node.items };
    }
  }

  private mapping(node: MappingNode, mapping: Mapping, depth: number): unknown {
    const keys = new Map<unknown, unknown>();
    const spellings = this.source.stringCodec && new Map<string, string>();
    for (const [keyNode, ...valueNodes] of node.rows) {
      let key = this.value(keyNode, depth + 1);
      if (typeof key === "object") {
        const identity = keyIdentity(key);
        key = keys.get(identity) ?? key;
        keys.set(identity, key);
      }
      let isTwin = false;
      if (spellings && typeof key === "string" && !isAscii(key)) {
        const spelling = this.source.text.slice(keyNode.start, keyNode.end).replaceAll("\\", "");
        isTwin = (spellings.get(key) ?? spelling) !== spelling;
        spellings.set(key, spelling);
      }
      if (mapping.has(key) && this.warnings.length < MOST_FAULTS) {
        const problem = isTwin ? TWIN_KEY : "occurs twice in this mapping; the last one wins";
        const message = `the key ${formatPath([{ kind: "entry", key }])} ${problem}`;
        this.warnings.push(Fault.about(keyNode, "duplicate", message).in(this.variable));
      }
      const row: unknown[] = [];
      for (const valueNode of valueNodes) row.push(this.value(valueNode, depth + 1));
      if (row.length !== 1 || !(row[0] instanceof Inert.LpcNil) || !this.source.syntax.hasNil)
        setRow(mapping, key, row);
      else if (this.warnings.length < MOST_FAULTS) {
        const message = `the value of ${formatPath([{ kind: "entry", key }])} is nil, so the pair does not exist`;
        this.warnings.push(Fault.about(keyNode, "loss", message).in(this.variable));
      }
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
        if (definedNode(node.items[0] as Node, this.tree).kind === "array")
          return new Inert.LpcQuotedArray([], node.quotes).withParts([]);
        throw Fault.about(node, "syntax", "only an array or a name can be quoted");
      case "reference": {
        const { from, to } = node;
        const reference = new Inert.LpcReference(0, from === undefined ? undefined : { from, to }).withParts([]);
        this.unchecked.push([reference, node, this.unit]);
        return reference;
      }
    }
  }
}
