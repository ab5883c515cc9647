// Which shape a struct in the tree has, and in which order its values go.
import { counted } from "../../issues/error.js";
import { didYouMean } from "../../issues/nearest.js";
import { abbreviate, quote } from "../../issues/quote.js";
import type { StructShape } from "../../values/struct.js";
import type { SourceText } from "../source/source.js";
import { Fault } from "./fault.js";
import { headerWithMembers, impliedHeader, Shapes } from "./shapes.js";
import { definedNode, type LiteralNode, type Node, type StructNode, type Tree } from "./tree.js";

type Arranged = [shape: StructShape, items: (Node | undefined)[]];

// What a few labels may ask for beyond their own size: zeros for the members left out, and headers of their own.
const MOST_IMPLIED = 4_000_000;

/** Each method throws a Fault. */
export class StructLayouts {
  private readonly shapes = new Shapes();
  /** By a header's node, or by alias. That tells apart anonymous structs, whose headers may be alike. */
  private readonly known = new Map<Node | string, StructShape | undefined>();
  private readonly positions = new Map<StructShape, Map<string, number>>();
  private readonly rearranged = new Map<LiteralNode, Arranged>();
  private implied = 0;

  constructor(
    private readonly tree: Tree,
    private readonly source: SourceText,
  ) {}

  ofHeader(node: Node): StructShape {
    const header = definedNode(node, this.tree);
    return this.shape(header, header.kind === "scalar" && typeof header.value === "string" ? header.value : "", node);
  }

  ofStruct(node: StructNode): StructShape {
    const shape = this.ofHeader(node.header);
    if (!shape.members || shape.members.length === node.items.length) return shape;
    const problem = `names ${counted(shape.members.length, "member")}, but has ${counted(node.items.length, "value")}`;
    throw Fault.about(node, "syntax", `this struct ${abbreviate(shape.name)} ${problem}`);
  }

  /** The members in the order of the `#struct` line. One with other members is another version of the struct. */
  ofLiteral(node: LiteralNode): Arranged {
    const { alias, items } = node;
    const declared = this.tree.structs.get(alias);
    if (this.source.syntax.hasClasses && !declared) {
      const message = `this driver stores members by position, and those of ${alias} are not known; write (/ 1, 2 /)`;
      throw Fault.about(node, "syntax", message, {
        kind: "struct",
        name: alias,
        known: () => this.tree.structs.keys(),
      });
    }
    const base = this.shape(declared ? alias : node, declared ?? impliedHeader(alias), node);
    const listed = base.members ?? [];
    if (!node.labels && !base.members) return [base, items];
    const labels = node.labels ?? listed.slice(0, items.length);
    if (labels.length < items.length) {
      throw Fault.about(node, "syntax", `${alias} has ${counted(listed.length, "member")}, not ${items.length}`);
    }
    if (labels.length === listed.length && labels.every((label, index) => label === listed[index]))
      return [base, items];
    if (!this.rearranged.has(node)) this.rearranged.set(node, this.rearrange(node, base, labels, Boolean(declared)));
    return this.rearranged.get(node) as Arranged;
  }

  private rearrange(node: LiteralNode, base: StructShape, labels: readonly string[], isDeclared: boolean): Arranged {
    const { alias, items } = node;
    const byPosition = this.source.syntax.hasClasses;
    const listed = base.members ?? [];
    const positions = this.positions.get(base) ?? new Map(listed.map((name, position) => [name, position]));
    this.positions.set(base, positions);
    const given = new Map<string, Node>();
    for (const [index, label] of labels.entries()) {
      const item = items[index] as Node;
      if (given.has(label)) throw Fault.about(item, "syntax", `the member ${quote(label)} is given twice`);
      if (label.includes(",") || (byPosition && !positions.has(label))) {
        const message = `${quote(abbreviate(label))} cannot be a member of ${alias}${didYouMean(label, listed)}`;
        throw Fault.about(item, "syntax", message, { kind: "member", name: label, known: () => listed });
      }
      given.set(label, item);
    }

    const rank = (name: string): number => positions.get(name) ?? listed.length;
    const members = byPosition ? listed : labels.toSorted((a, b) => rank(a) - rank(b));
    const isBase = byPosition || (members.length === listed.length && members.every((name) => positions.has(name)));
    const key = isDeclared && !isBase ? `${alias} ${members}` : undefined;
    const header = isBase || (key && this.known.has(key)) ? "" : headerWithMembers(base, members);
    this.implied += members.length - labels.length + (key ? header.length / 16 : 0);
    if (this.implied > MOST_IMPLIED) {
      throw Fault.about(node, "limit", `structs leave out more members than the limit of ${MOST_IMPLIED}`);
    }
    return [isBase ? base : this.shape(key, header, node), members.map((name) => given.get(name))];
  }

  private shape(key: Node | string | undefined, header: string, place: Node): StructShape {
    const shape = key && this.known.has(key) ? this.known.get(key) : this.shapes.forHeader(header);
    if (key) this.known.set(key, shape);
    if (shape) return shape;
    const example = '"item obj/item.c #0 name,weight"';
    const message = `${quote(abbreviate(header))} is no struct header; one looks like ${example}, each member once`;
    throw Fault.about(place, "syntax", message);
  }
}
