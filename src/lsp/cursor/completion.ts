import { type CompletionItem, CompletionItemKind, type TextEdit } from "vscode-languageserver";
import { declarations } from "../../edit/destinations.js";
import { describeShape, type Shape } from "../../edit/shapes/shape.js";
import { elementTypeOf, type Site, type Sites } from "../../edit/sites.js";
import { quote, quoteUnlessIdentifier } from "../../issues/quote.js";
import { labelsOf, type Node, type Span } from "../../text/grammar/tree.js";
import type { OpenDocument } from "../document.js";
import { keysAt } from "./keys.js";
import { type KnownStruct, knownStructs, spellNew } from "./structs.js";
import { isInComment } from "./subject.js";

interface Offer {
  label: string;
  kind: CompletionItemKind;
  detail: string | undefined;
  text: string;
  /** What it replaces, if that is more than the word at the cursor. */
  span?: Span;
  /** What the editor compares with the text of the span, if that is not the word. */
  filterText?: string;
  /** Text that must go in elsewhere. */
  also?: { at: number; text: string }[];
}

/** A place for a value, which need not be there yet. */
type EmptySite = Omit<Site, "node">;

const LONGEST_WORD = 1024;

/** The editor does the filtering by what has been typed. */
export function complete(document: OpenDocument, sites: Sites, offset: number): CompletionItem[] {
  if (isInComment(sites, offset)) return [];
  const completer = new Completer(sites, offset, (mapping) => keysAt(document, mapping));
  const { word } = completer;
  const edit = (span: Span, newText: string): TextEdit => ({ range: document.rangeOf(span), newText });
  return completer.offers().map(({ label, kind, detail, text, span = word, filterText, also = [] }, rank) => ({
    label,
    kind,
    detail,
    sortText: `${rank}`.padStart(6, "0"),
    filterText: filterText ?? sites.source.text.slice(span.start, word.start) + label,
    textEdit: edit(span, text),
    additionalTextEdits: also.length > 0 ? also.map(({ at, text }) => edit({ start: at, end: at }, text)) : undefined,
  }));
}

function isBroken(node: Node): boolean {
  return node.kind === "scalar" && node.isBroken === true;
}

function isOpen(node: Node): boolean {
  const value = node.kind === "define" ? node.value : node;
  return "isOpen" in value && value.isOpen === true;
}

class Completer {
  /** The word that the cursor is in. It may be empty. */
  readonly word: Span;
  private readonly text: string;
  /** Where the text before the word ends, blanks and comments aside. */
  private readonly lastEnd: number;

  constructor(
    private readonly sites: Sites,
    private readonly offset: number,
    private readonly keysAt: (mapping: Site) => Map<string, Shape | undefined>,
  ) {
    this.text = sites.source.text;
    let start = offset;
    const behind = Array.from(this.behind(offset));
    while (/[\p{L}\w#]/u.test(behind.at(-1) ?? "")) start -= (behind.pop() as string).length;
    this.word = { start, end: offset + this.ahead(offset).search(/[^\p{L}\w#]|$/u) };
    const starts = new Map(Array.from(sites.tree.comments, ([from, to]) => [to, from]));
    while (starts.has(start) || /\s/.test(this.text[start - 1] ?? "")) start = starts.get(start) ?? start - 1;
    this.lastEnd = start;
  }

  private follows(sign: RegExp): boolean {
    return sign.test(this.text[this.lastEnd - 1] ?? "");
  }

  /** The first character from there on, blanks and comments aside. */
  private nextSign(from: number): string {
    const { comments } = this.sites.tree;
    let at = from;
    while (comments.has(at) || /\s/.test(this.text[at] ?? "")) at = comments.get(at) ?? at + 1;
    return this.text[at] ?? "";
  }

  /** Where one of these names starts at the cursor, a new one is being typed in front of it, and must not replace it. */
  private neighbourAmong(names: readonly string[]): string | undefined {
    const { text, word, offset } = this;
    const rest = text.slice(offset, word.end);
    const isOneName = word.start < offset && names.includes(text.slice(word.start, word.end));
    return names.includes(rest) && !isOneName ? rest : undefined;
  }

  private behind(at: number): string {
    return this.text.slice(Math.max(0, at - LONGEST_WORD), at);
  }

  private ahead(at: number): string {
    return this.text.slice(at, at + LONGEST_WORD);
  }

  offers(): Offer[] {
    const { sites, word, offset } = this;
    if (sites.tree.structLines.some(({ start, end }) => start < offset && offset < end)) return [];
    if (/^[\d#]/.test(this.text.slice(word.start, word.end))) return [];
    const chain = sites.at(word.start);
    const key = chain.findLast(
      ({ role, node }) => role === "key" && this.text[node.start] === '"' && node.start < offset,
    );
    if (key?.parent && offset <= key.node.end) return this.keys(key.parent, key.node);
    if (chain.some(({ node, label }) => this.isInScalar(node) || this.isInQuotes(label))) return [];

    const last = chain.at(-1)?.node;
    // Such as `nil`, which is a value and no word to replace.
    if (last?.kind === "scalar" && !isBroken(last) && last.start === offset) word.end = offset;

    const owner = chain.findLast(({ node }) => this.isWithin(node));
    const startsLine = /(?:^|[\r\n])[ \t]*$/.test(this.behind(word.start));
    if (!owner) {
      if (startsLine) return this.variables();
      const [line] = chain;
      const awaitsValue = line?.label && line.label.end < word.start && this.isBlank(line.node);
      return awaitsValue ? this.values(line) : [];
    }
    // In the first column below brackets that are never closed, a new line may as well begin.
    const mayBeLine = this.text[word.start - 1] === "\n" && isOpen((chain[0] as Site).node);
    if (!mayBeLine) return this.within(owner);
    const goesOn = isOpen(owner.node) ? this.follows(/[,>]/) : true;
    return [...(goesOn ? this.within(owner) : []), ...this.variables()];
  }

  /** A string that is not closed goes on to the end of its line, so its end counts too. */
  private isInScalar(node: Node): boolean {
    const isLeaf = node.kind === "scalar" || node.kind === "use" || node.kind === "lpctype";
    return isLeaf && !isBroken(node) && node.start < this.offset && this.offset <= node.end && node.start < node.end;
  }

  private isInQuotes(label: Span | undefined): boolean {
    return (
      label !== undefined && label.start < this.offset && this.offset <= label.end && this.text[label.start] === '"'
    );
  }

  private isWithin(node: Node): boolean {
    if (node.kind === "scalar" || node.kind === "use" || node.kind === "define") return false;
    const { start } = this.word;
    return node.start + 2 <= start && (start < node.end || (start === node.end && isOpen(node)));
  }

  /** No value yet, or only the word being typed. */
  private isBlank(node: Node): boolean {
    return node.start === node.end || (isBroken(node) && node.start === this.word.start);
  }

  private within(owner: Site): Offer[] {
    const { node, type } = owner;
    const { word, sites } = this;
    if (node.kind === "mapping" && this.follows(/[,[|]/)) return this.keys(owner);
    if (node.kind === "mapping" || node.kind === "array") {
      if (!this.follows(node.kind === "mapping" ? /[:;]/ : /[,{|]/)) return [];
      return this.values({ parent: owner, type: type && elementTypeOf(node, type), holds: owner.holds });
    }
    if (node.kind !== "literal" && node.kind !== "struct" && node.kind !== "class") return [];
    // A string or an id further on passes for the header of a struct that has no name yet.
    const lacksHeader = node.kind === "literal" || (node.kind === "struct" && node.header.start > word.end);
    if (lacksHeader && /^\(<[ \t]*$/.test(this.text.slice(node.start, word.start))) return this.names(owner);
    if (node.kind === "literal" && word.start <= (node.aliasSpan?.end ?? 0)) return [];

    const items = sites.inside(owner).filter(({ role }) => !role);
    const labelled = items.findLast(({ label }) => label && label.end < word.start);
    if (labelled && this.follows(/:/)) return this.isBlank(labelled.node) ? this.values(labelled) : [];
    const others = items.filter(({ node, label }) =>
      label ? label.start !== word.start || word.start === word.end : !isBroken(node),
    );
    // What follows brackets that are not closed yet may belong to a container further out.
    const takesLabels =
      node.kind === "literal" && (labelsOf(node) !== undefined || others.every(({ node }) => node.start >= word.start));
    return takesLabels ? this.members(owner, others) : this.nextMember(owner, others);
  }

  /** The comma after a new value that ends at `end`. A driver wants one after the last value too. */
  private commaFor({ parent, role }: EmptySite, end: number): string {
    const owner = parent?.node;
    if (!owner || owner.kind === "define" || role || (owner.kind === "mapping" && owner.width > 1)) return "";
    const needless = this.sites.source.header.style === "readable" ? /^[,;)}\]>/]?$/ : /[,;]/;
    return needless.test(this.nextSign(end)) ? "" : ",";
  }

  // ---- Variables

  private variables(): Offer[] {
    const { tree, source, program } = this.sites;
    if (!program || source.header.isSingle) return [];
    const { word } = this;
    const isTyped = (start: number): boolean => start === word.start && word.start < word.end;
    const names = tree.variables.filter(({ start }) => !isTyped(start)).map(({ name }) => name);
    const saved = source.dialect.savedVariables(program);
    const neighbour = this.neighbourAmong([...saved.byName.keys()]);
    const span = neighbour ? { start: word.start, end: this.offset } : word;
    const present = new Set(
      declarations(
        (neighbour ? [...names, neighbour] : names).map((name) => ({ name })),
        program,
        source.dialect,
      ),
    );
    const missing = saved.list.filter((variable) => !present.has(variable));
    const space = /[ \t]/.test(this.text[span.end] ?? "") ? "" : " ";
    const offered = new Set<string>();
    return missing
      .filter(({ name }) => !offered.has(name) && offered.add(name))
      .map(({ name, type }) => ({
        label: name,
        kind: CompletionItemKind.Variable,
        detail: `${type}`,
        text: name + space,
        span,
      }));
  }

  // ---- Keys

  /** The keys that a mapping lacks. `typed` is the string that the cursor is in. */
  private keys(mapping: Site, typed?: Node): Offer[] {
    const { sites, text, offset, word } = this;
    const others = sites.inside(mapping).filter(({ role, node }) => role === "key" && node !== typed);
    const present = new Set(others.map(({ node }) => (node.kind === "scalar" ? node.value : undefined)));
    // A string that is not closed runs over the rest of its line, which must stay.
    const closed = typed && /^[^"\\\n,:\]]*"/.exec(text.slice(offset, typed.end))?.[0];
    // Some editors replace only the word at the cursor, so the quotes that are there stay out of the span.
    const span = typed ? { start: typed.start + 1, end: closed ? offset + closed.length - 1 : word.end } : word;
    const colon = this.nextSign(span.end) === ":" ? "" : sites.source.header.style === "readable" ? ": " : ":";
    // Each dialect escapes in its own way, so only a key that needs no escape is offered.
    return [...this.keysAt(mapping)]
      .filter(([key]) => !present.has(key) && quote(key) === `"${key}"`)
      .map(([key, shape]) => ({
        label: key,
        kind: CompletionItemKind.Property,
        detail: shape && describeShape(shape),
        text: closed ? key : quote(key).slice(typed ? 1 : 0) + colon,
        filterText: key,
        span,
      }));
  }

  // ---- Structs

  /** Those of the slot's very type, then those that it takes, then the rest. */
  private structsFor({ type, holds }: EmptySite) {
    const rankOf = (declared: KnownStruct["declared"]): number => {
      if (!declared) return 2;
      if (holds?.includes(declared.name)) return 0;
      if (!type?.alternatives.some(({ kind }) => kind === "struct")) return 2;
      if (type.alternatives.some(({ struct }) => struct === declared)) return 0;
      return type.takesStruct(declared) ? 1 : 2;
    };
    return knownStructs(this.sites)
      .map((struct) => ({ struct, rank: rankOf(struct.declared) }))
      .sort((a, b) => a.rank - b.rank);
  }

  private structOffer({ name, shape, line }: KnownStruct, text: string, span?: Span): Offer {
    const { bodyStart } = this.sites.source.header;
    const lineBreak = /\r?\n/.exec(this.text)?.[0] ?? "\n";
    const also = line ? [{ at: bodyStart, text: lineBreak + line }] : [];
    return { label: name, kind: CompletionItemKind.Struct, detail: shape.members?.join(", "), text, span, also };
  }

  /** Where a value should stand: the structs that its slot is declared for. */
  private values(slot: EmptySite): Offer[] {
    if (!slot.holds && !slot.type?.alternatives.some(({ kind }) => kind === "struct")) return [];
    const comma = this.commaFor(slot, this.word.end);
    return this.structsFor(slot)
      .filter(({ rank }) => rank < 2)
      .map(({ struct }) => this.structOffer(struct, spellNew(struct, this.sites) + comma));
  }

  /** After `(<`. */
  private names(site: Site): Offer[] {
    const { node } = site;
    const { word, sites } = this;
    const ahead = this.ahead(word.end);
    const structs = this.structsFor(site).map(({ struct }) => struct);
    if (sites.source.header.style === "readable") {
      const closer = /^[ \t]*>/.test(ahead) ? "" : ">";
      return structs.map((struct) => this.structOffer(struct, struct.name + closer));
    }
    // It has a header already.
    if (/^["<]/.test(ahead)) return [];
    // The driver form has no names in brackets, so the whole value is written, over what the editor has closed.
    const closers = (isOpen(node) ? /^>?/ : /^(?:>?\)|>)?/).exec(ahead)?.[0] ?? "";
    const span = { start: node.start, end: word.end + closers.length };
    const comma = this.commaFor(site, span.end);
    return structs.map((struct) => this.structOffer(struct, spellNew(struct, sites) + comma, span));
  }

  // ---- Members

  private members(owner: Site, others: readonly Site[]): Offer[] {
    const { sites, word } = this;
    const { declared, order = [] } = sites.structAt(owner);
    // Where members go by position, a label that the `#struct` line lacks is an error.
    const names = sites.source.dialect.byPosition ? order : (declared?.shape.members ?? order);
    const present = new Set(others.flatMap(({ declaration, label }) => (label ? [label.name, declaration?.name] : [])));
    const isLabel = word.start < word.end && this.nextSign(word.end) === ":";
    const neighbour = isLabel ? this.neighbourAmong(names) : undefined;
    const span = neighbour ? { start: word.start, end: this.offset } : word;
    const offers = names
      .filter((name) => !present.has(name) && name !== neighbour)
      .map((name) => ({
        label: name,
        kind: CompletionItemKind.Field,
        detail: declared && sites.memberOf(declared, name)?.type.toString(),
        text: quoteUnlessIdentifier(name) + (isLabel && !neighbour ? "" : ": "),
        span,
      }));
    return this.after(others.findLast(({ node }) => node.end <= word.start)?.node, owner, offers);
  }

  /** Where values go by position, only the next is missing here, and it has no name to write. */
  private nextMember(owner: Site, others: readonly Site[]): Offer[] {
    const { sites, word } = this;
    const { node } = owner;
    const { declared, order = [] } = sites.structAt(owner);
    const given = others.filter(({ node }) => node.start < node.end || node.start < word.start);
    const before = given.filter(({ node }) => node.end <= word.start);
    const name = order[before.length];
    if (name === undefined || given.length >= order.length) return [];
    if (node.kind === "struct" && word.start <= node.header.end) return [];
    const previous = before.at(-1)?.node ?? (node.kind === "struct" ? node.header : undefined);
    const detail = declared && sites.memberOf(declared, name)?.type.toString();
    const text = this.nextSign(word.end) === "," ? "0" : "0,";
    return this.after(previous, owner, [{ label: name, kind: CompletionItemKind.Field, detail, text }]);
  }

  /** With the comma that is missing after the previous value, if one is. None where no member can start. */
  private after(previous: Node | undefined, { node }: Site, offers: Offer[]): Offer[] {
    const { lastEnd, word } = this;
    const headEnd = (node.kind === "literal" && node.aliasSpan?.end) || node.start;
    if (this.follows(/,/) || /^\s*>$|^\(\/$/.test(this.text.slice(headEnd, lastEnd))) return offers;
    if (previous?.end !== lastEnd) return [];
    if (lastEnd < word.start) return offers.map((offer) => ({ ...offer, also: [{ at: lastEnd, text: "," }] }));
    // The protocol gives two edits at one place no order.
    const comma = this.sites.source.header.style === "readable" ? ", " : ",";
    return isBroken(previous) ? [] : offers.map((offer) => ({ ...offer, text: comma + offer.text }));
  }
}
