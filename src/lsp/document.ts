import type { Position, Range } from "vscode-languageserver";
import type { CheckOptions } from "../edit/bound-file.js";
import type { Shape } from "../edit/shapes/shape.js";
import type { SavefileError } from "../issues/error.js";
import { leniently } from "../issues/error.js";
import { readHeader } from "../savefile/header.js";
import { openSource, type Source } from "../savefile/open.js";
import type { Program } from "../schema/program.js";
import { EarlierValues } from "../text/grammar/earlier.js";
import { unlessFaulty } from "../text/grammar/fault.js";
import { type Parsed, parseSource } from "../text/grammar/parse.js";
import type { Span } from "../text/grammar/tree.js";
import { codecNamed, LATIN1 } from "../text/source/codec.js";
import { ByteOffsets } from "./byte-offsets.js";
import type { EditorText } from "./editor-text.js";
import type { Origin } from "./origin.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import type { Saved } from "./stored-text.js";

function isReadable(text: string): boolean {
  return unlessFaulty(() => readHeader(text, {}))?.style === "readable";
}

/**
 * One version of a text in the editor. Each part is worked out once, when first asked for, and none throws.
 * Offsets are those of `source.text` and the tree. In a legacy encoding they count bytes, and not the editor's characters.
 */
export class OpenDocument {
  #saved: Outcome<Saved> | undefined;
  #source: Outcome<Source | undefined> | undefined;
  #parsed: Outcome<Parsed | undefined> | undefined;
  #program: Outcome<Program | undefined> | undefined;
  #offsets: { editor?: ByteOffsets; source?: ByteOffsets } | undefined;
  /** Some editors pass a byte-order mark on. */
  private readonly markLength: number;

  constructor(
    readonly uri: string,
    readonly version: number,
    readonly content: EditorText,
    readonly origin: Origin,
    private readonly earlier = new EarlierValues(),
  ) {
    this.markLength = content.text.startsWith("\ufeff") ? 1 : 0;
  }

  /** The next version. It takes over much of this one's tree, which must not be used again. */
  next({ version = this.version, content = this.content, origin = this.origin }): OpenDocument {
    return new OpenDocument(this.uri, version, content, origin, this.earlier);
  }

  get options(): CheckOptions {
    return this.origin.options;
  }

  /** What is usual in the other files of this one's kind. A damaged shapes file is reported with the diagnostics. */
  get learnedShape(): Shape | undefined {
    const { source, program } = this;
    return source && leniently(() => this.options.shapeOf?.({ source, program }));
  }

  get saved(): Saved | undefined {
    const text = this.content.text.slice(this.markLength);
    this.#saved ??= outcomeOf(() => this.origin.stored.save(text, isReadable(text)));
    return this.#saved.value;
  }

  /** Undefined if the header is at fault, or the text is past the size limit. */
  get source(): Source | undefined {
    this.#source ??= outcomeOf(() => this.saved && openSource(this.saved.bytes, this.options));
    return this.#source.value;
  }

  get parsed(): Parsed | undefined {
    this.#parsed ??= outcomeOf(
      () => this.source && parseSource(this.source, this.source.header.isSingle, this.earlier),
    );
    return this.#parsed.value;
  }

  /** Undefined if none is known, or it does not load. */
  get program(): Program | undefined {
    const { origin, source } = this;
    this.#program ??= outcomeOf(() => source && origin.settings.value?.programFor({ path: origin.path, source }));
    return this.#program.value;
  }

  /** Why one of the parts that have been asked for is missing. */
  get failures(): { text?: SavefileError; program?: SavefileError } {
    return { text: this.#saved?.error ?? this.#source?.error ?? this.#parsed?.error, program: this.#program?.error };
  }

  /** The directory from which the program's source files are named. */
  get root(): string | undefined {
    return this.origin.settings.value?.root;
  }

  offsetAt(position: Position): number {
    const { editor, source } = this.offsets;
    const offset = Math.max(0, this.content.offsetAt(position) - this.markLength);
    const inBytes = editor?.toBytes(offset) ?? offset;
    return source?.toText(inBytes) ?? inBytes;
  }

  /** The same place in `content.text`. */
  inContent(offset: number): number {
    const { editor, source } = this.offsets;
    const inBytes = source?.toBytes(offset) ?? offset;
    return (editor?.toText(inBytes) ?? inBytes) + this.markLength;
  }

  positionAt(offset: number): Position {
    return this.content.positionAt(this.inContent(offset));
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  /** Neither is there if the source has the editor's own characters. */
  private get offsets(): { editor?: ByteOffsets; source?: ByteOffsets } {
    if (this.#offsets) return this.#offsets;
    const { source, saved, options } = this;
    const text = this.content.text.slice(this.markLength);
    this.#offsets = {};
    if (!source || !saved || source.text.length === text.length) return this.#offsets;
    const codec = source.stringCodec ? LATIN1 : codecNamed(source.encoding, options.codec);
    this.#offsets = { editor: new ByteOffsets(text, saved.codec), source: new ByteOffsets(source.text, codec) };
    return this.#offsets;
  }
}
