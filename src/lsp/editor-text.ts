// A text as the editor holds it, with the editor's own idea of lines.
import type { Position, TextDocumentContentChangeEvent } from "vscode-languageserver";
import { indexOfSpan } from "../text/source/lines.js";

/** The protocol has a bare CR end a line. These editors show one within its line, and count so. */
const KEEPS_CR_IN_LINE = /vim|emacs|eglot|helix/i;
const LF = /\n/g;

export function lineBreaksOf(editor = ""): RegExp {
  return KEEPS_CR_IN_LINE.test(editor) ? LF : /\r\n?|\n/g;
}

export class EditorText {
  #starts: number[] | undefined;

  constructor(
    readonly text: string,
    private readonly lineBreaks: RegExp,
  ) {}

  private get starts(): number[] {
    this.#starts ??= this.startsBetween(0, Number.POSITIVE_INFINITY);
    return this.#starts;
  }

  /** `from` is the start of a line. */
  private startsBetween(from: number, to: number): number[] {
    const { text, lineBreaks } = this;
    const starts = [from];
    for (lineBreaks.lastIndex = from; lineBreaks.test(text) && lineBreaks.lastIndex < to; )
      starts.push(lineBreaks.lastIndex);
    return starts;
  }

  /** A position past the end of its line is that end. */
  offsetAt({ line, character }: Position): number {
    const { text, starts } = this;
    const [start = text.length, next] = [starts[line], starts[line + 1]];
    // An editor that shows a CR within its line can also delete it, or type after it.
    const endsInPair = next !== undefined && this.lineBreaks !== LF && text.startsWith("\r\n", next - 2);
    const end = next === undefined ? text.length : next - (endsInPair ? 2 : 1);
    return Math.max(start, Math.min(start + character, end));
  }

  positionAt(offset: number): Position {
    const within = Math.max(0, Math.min(offset, this.text.length));
    const line = indexOfSpan(this.starts, within);
    return { line, character: within - (this.starts[line] as number) };
  }

  changed(change: TextDocumentContentChangeEvent): EditorText {
    if (!("range" in change)) return new EditorText(change.text, this.lineBreaks);
    const [start, end] = [this.offsetAt(change.range.start), this.offsetAt(change.range.end)];
    const next = new EditorText(this.text.slice(0, start) + change.text + this.text.slice(end), this.lineBreaks);
    // Only the lines around the change are looked for again. It may part a CR from its LF, or join them.
    const { starts } = this;
    const [first, last] = [indexOfSpan(starts, start - 1), indexOfSpan(starts, end + 1)];
    const later = starts.slice(last + 1).map((offset) => offset + next.text.length - this.text.length);
    const around = next.startsBetween(starts[first] as number, later[0] ?? Number.POSITIVE_INFINITY);
    next.#starts = starts.slice(0, first).concat(around, later);
    return next;
  }
}
