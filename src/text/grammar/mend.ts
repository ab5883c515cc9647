// The actions of grammar/savefile.peggy for text that is known to be broken. They keep what they can, and report nothing.

import type { ClosureTarget } from "../../values/inert.js";
import { type Bracket, CLOSERS, ENTRY_START } from "./diagnose.js";
import { unlessFaulty } from "./fault.js";
import { type DefineNode, type MappingNode, type NameNode, type Node, normalId, type Span } from "./tree.js";
import { type Field, TreeBuilder } from "./tree-builder.js";

/** A name that is being typed on a line of its own, with nothing below it that goes on with a container. */
const LONE_NAME = /^[\p{L}_][\p{L}\w]*[ \t]*(?:$|[\r\n]\s*$|(?:\r?\n)+(?:\w+[ \t]+[^\s:,]|<\d+> =|#|\/\/))/u;
const LOOKAHEAD = 1200;

export class MendingBuilder extends TreeBuilder {
  override readonly mends = true;
  /** Of the container that ended last: what stood in it after its first fault, and whether it has its closer. */
  private leftovers: unknown[] = [];
  private isClosed = true;

  /** What the innermost open container is made of. */
  get holds(): "fields" | "rows" | "values" {
    const kind = this.brackets.at(-1)?.kind;
    if (kind === "struct literal" || kind === "lightweight object") return "fields";
    return kind === "mapping" ? "rows" : "values";
  }

  isCutOff(at: number): boolean {
    if (this.brackets.length === 0 || this.text[at - 1] !== "\n") return false;
    const ahead = this.text.slice(at, at + LOOKAHEAD);
    return ENTRY_START.test(ahead) || LONE_NAME.test(ahead);
  }

  /** A wrong closer is left for a container further out, if it fits one. */
  isClosedBy(closer: string): boolean {
    const fits = ({ kind }: Bracket): boolean => CLOSERS[kind][0] === closer[0];
    return fits(this.brackets.at(-1) as Bracket) || !this.brackets.some(fits);
  }

  closeAfter(leftovers: unknown[], isClosed: boolean): void {
    this.lastClosed = this.brackets.pop();
    this.leftovers = leftovers.filter((item) => item !== undefined);
    this.isClosed = isClosed;
  }

  broken({ start, end }: Span): Node {
    return { kind: "scalar", value: 0, isBroken: true, start, end };
  }

  private withLeftovers<T>(items: T[]): T[] {
    return this.leftovers.length > 0 ? items.concat(this.leftovers as T[]) : items;
  }

  private ended(node: Node): Node {
    return this.isClosed ? node : Object.assign(node, { isOpen: true });
  }

  private orBroken(span: Span, make: () => Node): Node {
    return unlessFaulty(make) ?? this.broken(span);
  }

  // ---- Lines and ids

  /** A word that does not start its line is no variable's name. */
  override addVariable(name: string, value: Node, span: Span): void {
    let before = span.start - 1;
    while (this.text[before] === " " || this.text[before] === "\t") before--;
    super.addVariable(/[\r\n/]/.test(this.text[before] ?? "\n") ? name : "", value, span);
  }

  override addDefinition(definition: DefineNode): void {
    if (definition.kind === "define") super.addDefinition(definition);
  }

  override declareStruct(alias: NameNode, header: string, span: Span): void {
    super.declareStruct(alias, this.structs.get(alias.name) ?? header, span);
  }

  override hashLine(line: string, at: number): void {
    unlessFaulty(() => super.hashLine(line, at));
  }

  /** Of two definitions the first counts. */
  override define(digits: string, head: number, value: Node, { start, end }: Span): Node {
    const node: DefineNode = { kind: "define", id: normalId(digits), head, value, start, end };
    if (!this.definitions.has(node.id)) this.definitions.set(node.id, node);
    return node;
  }

  override repeat(sign: string, position: number, span: Span): Node {
    return this.orBroken(span, () => super.repeat(sign, position, span));
  }

  // ---- Containers

  override list(kind: "array" | "class", items: Node[], { start, end }: Span): Node {
    return this.ended({ kind, items: this.withLeftovers(items), start, end });
  }

  override mapping(body: number | MappingNode["rows"], { start, end }: Span): Node {
    const rows = this.withLeftovers(typeof body === "number" ? [] : body);
    const width = rows.reduce((widest, row) => Math.max(widest, row.length - 1), 0);
    return this.ended({ kind: "mapping", width, rows, start, end });
  }

  override struct(header: Node, items: Node[], span: Span): Node {
    return this.ended(super.struct(header, this.withLeftovers(items), span));
  }

  override literal(alias: NameNode | undefined, fields: Field[], span: Span): Node {
    const name = alias ?? { name: "", start: span.start + 2, end: span.start + 2 };
    return this.ended(super.literal(name, this.withLeftovers(fields), span));
  }

  override lightweightObject(header: string, fields: Field[], span: Span): Node {
    return this.ended(super.lightweightObject(header, this.withLeftovers(fields), span));
  }

  override pythonObject(items: Node[], span: Span): Node {
    return this.orBroken(span, () => super.pythonObject(items, span));
  }

  override reference(items: Node[], part: { from: number; to?: number } | null, span: Span): Node {
    return this.orBroken(span, () => this.ended(super.reference(items, part, span)));
  }

  override closure(target: ClosureTarget, name: string, items: Node[], span: Span): Node {
    return this.orBroken(span, () => super.closure(target, name, items, span, items.length));
  }

  // ---- Scalars

  override string(span: Span): string {
    return unlessFaulty(() => super.string(span)) ?? "";
  }

  override bytes(span: Span): Node {
    return unlessFaulty(() => super.bytes(span)) ?? this.scalar(0, span);
  }

  /** One that is not closed takes the rest of its line. */
  override rawStringLength(start: number): number {
    return unlessFaulty(() => super.rawStringLength(start)) ?? this.text.slice(start).search(/\r?\n|$/);
  }

  override int(text: string, span: Span): Node {
    return this.orBroken(span, () => super.int(text, span));
  }

  override hexFloat(text: string, span: Span): Node {
    return this.orBroken(span, () => super.hexFloat(text, span));
  }

  override decimalFloat(decimal: string, halves: [string, string] | null, span: Span): Node {
    return this.orBroken(span, () => super.decimalFloat(decimal, halves, span));
  }

  override packedFloat(decimal: string, hex: string | null, span: Span): Node {
    return this.orBroken(span, () => super.packedFloat(decimal, hex, span));
  }
}
