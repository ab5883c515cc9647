// Where a misspelt name stands. A member or a struct is reported once, but spelt in each literal, or in a header.
import type { Misspelling } from "../../issues/notes.js";
import {
  containersOf,
  type LiteralNode,
  resolveNode,
  type Span,
  type StructNode,
  type Tree,
} from "../../text/grammar/tree.js";
import { parseStructHeader } from "../../values/struct.js";

type Instance = StructNode | LiteralNode;

export class Spellings {
  private readonly instances: Instance[];
  /** Of each `#struct` line: its alias, and its header with the quotes. */
  private readonly lines = new Map<string, { alias: Span; header: Span }>();

  constructor(
    private readonly text: string,
    private readonly tree: Tree,
  ) {
    this.instances = containersOf(tree).filter((node) => node.kind === "struct" || node.kind === "literal");
    for (const { alias } of tree.structLines) {
      const start = text.indexOf('"', alias.end);
      this.lines.set(alias.name, { alias, header: { start, end: text.indexOf('"', start + 1) + 1 } });
    }
  }

  /** The offsets at which `name` must become `meant`, for the issue at `at`. */
  of({ kind, name }: Misspelling, meant: string, at: number): number[] {
    if (kind === "variable") return [at];
    if (kind === "key") return this.text.startsWith(`"${name}"`, at) && !/["\\]/.test(meant) ? [at + 1] : [];
    const holder = this.instances.find(({ items }) => items.some(({ start }) => start === at));
    const struct = kind === "struct" ? name : holder && this.nameOf(holder);
    const alike = this.instances.filter((node) => this.nameOf(node) === struct);
    const headers = [...new Set(alike.flatMap((node) => this.headerOf(node) ?? []))];
    const literals = alike.filter((node) => node.kind === "literal");
    const found =
      kind === "struct"
        ? [...headers.map(({ start }) => start + 1), ...this.aliases(literals, name, meant)]
        : [
            ...headers.flatMap((header) => this.inHeader(header, name, meant)),
            ...literals.flatMap((literal) => this.label(literal, name, meant)),
          ];
    return found.filter((offset) => this.text.startsWith(name, offset));
  }

  private headerOf(node: Instance): Span | undefined {
    return node.kind === "literal" ? this.lines.get(node.alias)?.header : resolveNode(node.header, this.tree);
  }

  private nameOf(node: Instance): string | undefined {
    const header = this.headerOf(node);
    if (header) return parseStructHeader(this.text.slice(header.start + 1, header.end - 1))?.name;
    return node.kind === "literal" ? node.alias.replace(/#\d+$/, "") : undefined;
  }

  /** An alias that has its `#struct` line stays, if the right one is taken. */
  private aliases(literals: LiteralNode[], name: string, meant: string): number[] {
    const renamed = literals.filter(
      ({ alias }) => !this.lines.has(alias) || (alias === name && !this.lines.has(meant)),
    );
    const line = renamed.length > 0 && !this.lines.has(meant) ? this.lines.get(name) : undefined;
    const inLiterals = renamed.flatMap(({ aliasSpan }) => aliasSpan?.start ?? []);
    return line ? [line.alias.start, ...inLiterals] : inLiterals;
  }

  private inHeader({ start, end }: Span, name: string, meant: string): number[] {
    const members = parseStructHeader(this.text.slice(start + 1, end - 1))?.members ?? [];
    if (!members.includes(name) || members.includes(meant)) return [];
    return [end - 1 - members.slice(members.indexOf(name)).join(",").length];
  }

  private label({ labels = [], labelNodes }: LiteralNode, name: string, meant: string): number[] {
    const label = labels.includes(meant) ? undefined : labelNodes?.[labels.indexOf(name)];
    return label ? [label.start + Number(this.text[label.start] === '"')] : [];
  }
}
