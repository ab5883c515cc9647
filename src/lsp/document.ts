import type { Position, Range } from "vscode-languageserver";
import { openSource, type Source } from "../dialects/open.js";
import type { MudlibSettings } from "../node/mudlib/settings.js";
import type { Program } from "../schema/program.js";
import { type Parsed, parseSource } from "../text/grammar/parse.js";
import type { Span } from "../text/grammar/tree.js";
import type { EditorText } from "./editor-text.js";
import { type Outcome, outcomeOf } from "./outcome.js";

/**
 * One version of a text in the editor. Each part is worked out once, when first asked for, and none throws.
 * Offsets are those of `source.text` and the tree. In a legacy encoding they count bytes, and not the editor's characters.
 */
export class OpenDocument {
  #source: Outcome<Source> | undefined;
  #parsed: Outcome<Parsed | undefined> | undefined;
  #program: Outcome<Program | undefined> | undefined;

  constructor(
    readonly uri: string,
    readonly version: number,
    readonly content: EditorText,
    /** The savefile's path, if it has one. */
    readonly path: string | undefined,
    readonly settings: Outcome<MudlibSettings>,
  ) {}

  /** Undefined if the header is at fault, or the text is past the size limit. */
  get source(): Source | undefined {
    this.#source ??= outcomeOf(() => openSource(this.content.text, this.settings.value?.options ?? {}));
    return this.#source.value;
  }

  get parsed(): Parsed | undefined {
    this.#parsed ??= outcomeOf(() => this.source && parseSource(this.source));
    return this.#parsed.value;
  }

  /** Undefined if none is known, or it does not load. */
  get program(): Program | undefined {
    const { path, source } = this;
    this.#program ??= outcomeOf(() => source && this.settings.value?.programFor({ path, source }));
    return this.#program.value;
  }

  /** The directory from which the program's source files are named. */
  get root(): string | undefined {
    return this.settings.value?.root;
  }

  offsetAt(position: Position): number {
    return this.content.offsetAt(position);
  }

  positionAt(offset: number): Position {
    return this.content.positionAt(offset);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }
}
