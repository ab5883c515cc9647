// Writes alterations into a file's old text. Every other byte stays, apart from the ids and counts that must follow.

import { fail, leniently } from "../issues/error.js";
import type { Target } from "../savefile/form.js";
import type { LossOptions } from "../savefile/write.js";
import { MIXED } from "../schema/type.js";
import { Locator } from "../text/grammar/locate.js";
import { headerWithMembers } from "../text/grammar/shapes.js";
import {
  definedNode,
  type MappingNode,
  type Node,
  type Tree,
  type ValueNode,
  type VariableNode,
} from "../text/grammar/tree.js";
import { codecNamed, LATIN1, UTF8 } from "../text/source/codec.js";
import { encodeText, isUtf16 } from "../text/source/decode.js";
import { keyIdentity, type Mapping } from "../values/mapping.js";
import { shapeOf } from "../values/struct.js";
import { type Alteration, labelOf, newValuesOf } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import { Location } from "./location.js";
import { withoutOrphans } from "./orphans.js";
import { Speller } from "./spell.js";
import { type Edit, type Excerpt, type Piece, splice } from "./splice.js";
import * as Text from "./text-edits.js";
import { isToken } from "./visitor.js";

export interface PatchOptions extends LossOptions {
  /** The file's own form. Only its encoding may differ, if `reencodes`. */
  target: Target;
  /** The alterations replace all text that is not ASCII. */
  reencodes?: boolean;
  /** Values as their user typed them, which a readable file takes as they are. */
  typed?: ReadonlyMap<Location, Excerpt>;
  /** Blank lines go, and lines end in LF. */
  tidies?: boolean;
  dropsUnusedIds?: boolean;
  /** The most characters that the grammar may be given. */
  room?: number;
}

type Insertion = Extract<Alteration, { kind: "insert" }>;
type Row = MappingNode["rows"][number];

/** Text for text, and bytes in the file's encoding for bytes. Undefined if the lines that it needs exceed `room`. */
export function patch(
  file: BoundFile,
  alterations: readonly Alteration[],
  options: PatchOptions,
): string | Uint8Array | undefined {
  const { source, input } = file;
  const { room = Infinity } = options;
  const mayGiveUp = source.text.length > room && !file.isReadable && !source.header.isSingle;
  if (mayGiveUp && needsMoreThan(room, file, alterations)) return undefined;
  const { tree } = file.parsed;

  const isBytewise =
    options.reencodes || source.stringCodec !== undefined || (source.encoding === LATIN1.name && !file.isReadable);
  const edits = new Patcher(file, tree, new Speller(file, options.target, isBytewise, options)).edits(
    alterations,
    options,
  );
  const ids = { mayRenumber: !file.isReadable, dropsUnused: options.dropsUnusedIds };
  let text = withoutOrphans(file, splice({ text: source.text, tree, source }, edits, ids));
  if (options.tidies) text = text.replace(/\r\n/g, "\n").replace(/(?<=^|\n)[ \t]*\n/g, "");
  if (typeof input === "string" && !options.reencodes) return source.byteOrderMark ? `\ufeff${text}` : text;
  const isUnicode = source.encoding === UTF8.name || isUtf16(source.encoding);
  return encodeText(
    { ...source, text },
    isBytewise ? LATIN1 : isUnicode ? UTF8 : codecNamed(source.encoding, file.options.codec),
  );
}

/** A file with comments is patched at any cost, since writing it anew would lose them. */
function needsMoreThan(room: number, file: BoundFile, alterations: readonly Alteration[]): boolean {
  const tree = leniently(() => file.parsed.tree);
  if (!tree || tree.hasComments) return !tree;
  const wanted = new Set(alterations.map((one) => (one.kind === "insert" ? one.into : one.at.parent)?.linePosition));
  const lines = tree.variables.filter(({ value }, position) => wanted.has(position) || value.kind !== "fold");
  return (
    lines.reduce((length, { start, end, value }) => length + (value.kind === "scalar" ? 0 : end - start), 0) > room
  );
}

class Patcher {
  private readonly document: Text.Document;
  private readonly locator: Locator;
  private readonly nodes = new Map<Location, Node | undefined>();
  private readonly rowsOfContainerKeys = new Map<MappingNode, Map<unknown, Row | undefined>>();
  /** The keys that a mapping loses, each with the row that stays under another key. */
  private readonly lostKeys = new Map<MappingNode, Map<unknown, Row | undefined>>();
  private readonly removedLines = new Set<VariableNode | undefined>();
  /** For each insertion of a member in the driver form, the struct's new header. */
  private readonly headers = new Map<Alteration, Location>();

  constructor(
    private readonly file: BoundFile,
    private readonly tree: Tree,
    private readonly speller: Speller,
  ) {
    const { text } = file.source;
    this.document = { text, isReadable: file.isReadable, lineBreak: /\r\n|\n/.exec(text)?.[0] ?? "\n" };
    this.locator = new Locator(tree, file.source);
  }

  edits(alterations: readonly Alteration[], options: PatchOptions): Edit[] {
    const { document, speller } = this;
    for (const one of alterations)
      if (one.kind === "remove" && !one.at.parent) this.removedLines.add(this.lineOf(one.at));
    this.spell(alterations, options);
    const edits = alterations.flatMap((alteration) => this.editsFor(alteration));
    const ofRows = [...this.lostKeys.keys()].flatMap((mapping) =>
      Text.removeRows(
        document,
        mapping,
        mapping.rows.filter((row) => this.isRemoved(row, mapping)),
      ),
    );
    return Text.addStructs(document, this.file.source.header.bodyStart, speller.newStructs).concat(edits, ofRows);
  }

  private spell(alterations: readonly Alteration[], { typed, target }: PatchOptions): void {
    const { file, speller, document } = this;
    const valuesOf = (alteration: Alteration): Location[] => [
      ...this.newHeaderFor(alteration),
      ...newValuesOf(alteration),
    ];
    if (file.isReadable) {
      speller.readably(alterations.flatMap(valuesOf).filter((location) => !typed?.has(location)));
      for (const [location, excerpt] of typed ?? []) speller.excerpts.set(location, excerpt);
      return;
    }
    const newLines = new Set(alterations.flatMap((one) => (one.kind === "insert" && !one.into ? one.rows.flat() : [])));
    // A file without a header may have one further down, and only the lines below that are in its format.
    const laterHeader = file.source.syntax.hasRawStrings ? document.text.search(/^#\d/m) : -1;
    const isAbove = (one: Alteration): boolean => {
      const place = one.kind === "insert" ? (one.into ?? one.before) : one.at;
      return laterHeader >= 0 && place !== undefined && this.lineOf(place).start < laterHeader;
    };
    speller.inDriverForm(alterations.filter(isAbove).flatMap(valuesOf), newLines, undefined);
    speller.inDriverForm(alterations.filter((one) => !isAbove(one)).flatMap(valuesOf), newLines, target.format);
  }

  /** An instance that gains a member gets a header of its own, so the others stay as they are. */
  private newHeaderFor(alteration: Alteration): Location[] {
    const { into, rows = [] } = alteration as Partial<Insertion>;
    const shape = into && shapeOf(into.value as object);
    if (!into || !shape?.members || this.containerOf(into).kind !== "struct") return [];
    const header = headerWithMembers(shape, [
      ...shape.members,
      ...rows.flat().map((member) => labelOf(member) as string),
    ]);
    const location = new Location(header, MIXED, undefined, into);
    this.headers.set(alteration, location);
    return [location];
  }

  private editsFor(alteration: Alteration): Edit[] {
    const { document } = this;
    if (alteration.kind === "insert") return this.insert(alteration);
    const { at } = alteration;
    if (alteration.kind === "rename") {
      const { start, name } = this.lineOf(at);
      return [Text.replace({ start, end: start + name.length }, this.speller.name(alteration.name))];
    }
    const node = this.nodeOf(at);
    if (alteration.kind === "replace") {
      // In the readable form, a class may leave out a member that is 0.
      if (!node) return this.insert({ kind: "insert", into: at.parent, rows: [[alteration.by]] });
      if (at.step?.kind === "key") this.loseKey(at, true);
      return [Text.replaceValue(document, node, this.pieceOf(alteration.by))];
    }
    if (!at.parent) return [Text.removeVariable(document, this.lineOf(at))];
    if (this.containerOf(at.parent).kind !== "mapping") return Text.removeItem(document, node as Node);
    this.loseKey(at, false);
    return [];
  }

  private loseKey(at: Location, keepsRow: boolean): void {
    const mapping = this.containerOf(at.parent as Location) as MappingNode;
    const row = this.rowOf(mapping, at) as Row;
    const keys = this.lostKeys.get(mapping) ?? new Map<unknown, Row | undefined>();
    this.lostKeys.set(mapping, keys.set(this.locator.keyOf(row), keepsRow ? row : undefined));
  }

  /** An earlier row with a lost key would come back to life, so that goes too. */
  private isRemoved(row: Row, mapping: MappingNode): boolean {
    const [lost, key] = [this.lostKeys.get(mapping), this.locator.keyOf(row)];
    return !!lost?.has(key) && lost.get(key) !== row;
  }

  private insert(insertion: Insertion): Edit[] {
    const { into, before, rows } = insertion;
    const { document, speller, tree } = this;
    const { text } = document;
    const labelled = (separator: string): Piece[][] =>
      rows
        .flat()
        .filter((one) => speller.excerpts.has(one))
        .map((one) => [speller.name(labelOf(one) as string) + separator, this.pieceOf(one)]);
    if (!into) {
      const last = tree.variables.at(-1);
      const at = before ? this.lineOf(before).start : (last?.end ?? text.length);
      return Text.insertLines(document, at, labelled(" "), !!before || !this.removedLines.has(last));
    }
    const container = this.containerOf(into) as Exclude<ValueNode, { kind: "scalar" }>;
    const items = rows.map((row) => row.map((location) => this.pieceOf(location)));
    if (container.kind === "mapping") {
      const kept = container.rows.filter((row) => !this.isRemoved(row, container));
      return Text.appendRows(document, { ...container, rows: kept }, items);
    }
    if (before) return Text.insertBefore(document, this.nodeOf(before) as Node, items);
    const last = container.items.at(-1);
    if (container.kind === "array") return Text.append(document, last, text.lastIndexOf("}", container.end - 1), items);
    if (container.kind === "literal" && (container.labels || !last))
      return Text.append(document, last, container.end - 1, labelled(": "));
    const header = this.headers.get(insertion);
    const { path } = rows.flat()[0] as Location;
    if (container.kind !== "struct" || !header)
      return fail("bad-path", `${path} is not in the file, whose values go by position; migrate it first`, { path });
    return [
      Text.replace(container.header, this.pieceOf(header)),
      ...Text.append(document, last, text.lastIndexOf(">", container.end - 1), items),
    ];
  }

  private pieceOf(location: Location): Piece {
    return this.speller.excerpts.get(location) as Excerpt;
  }

  private lineOf(location: Location): VariableNode {
    return this.tree.variables[location.linePosition as number] as VariableNode;
  }

  private containerOf(location: Location): ValueNode {
    return definedNode(this.nodeOf(location) as Node, this.tree);
  }

  private nodeOf(location: Location): Node | undefined {
    for (const inner of location.chain()) if (!this.nodes.has(inner)) this.nodes.set(inner, this.childNode(inner));
    return this.nodes.get(location);
  }

  /** For a location whose parent's node is known. */
  private childNode(location: Location): Node | undefined {
    const { parent, step } = location;
    if (!parent) return this.lineOf(location).value;
    const container = definedNode(this.nodes.get(parent) as Node, this.tree);
    if (!step) return "items" in container ? container.items[0] : undefined;
    if (container.kind !== "mapping") return this.locator.child(container, step);
    return this.rowOf(container, location)?.[step.kind === "entry" ? 1 + (step.column ?? 0) : 0];
  }

  /** Keys that are containers have no spelling to be found by, so they go by their order. */
  private rowOf(mapping: MappingNode, location: Location): Row | undefined {
    const key = labelOf(location);
    if (isToken(key)) return this.locator.row(mapping, key);
    if (!this.rowsOfContainerKeys.has(mapping)) {
      const byNode = new Map(mapping.rows.map((row) => [definedNode(row[0], this.tree), row]));
      const rows = [...byNode].flatMap(([node, row]) => (node.kind === "scalar" ? [] : [row]));
      const keys = [...((location.parent as Location).value as Mapping).keys()].filter((other) => !isToken(other));
      this.rowsOfContainerKeys.set(mapping, new Map(keys.map((other, index) => [keyIdentity(other), rows[index]])));
    }
    return this.rowsOfContainerKeys.get(mapping)?.get(key);
  }
}
