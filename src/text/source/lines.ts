export interface Position {
  line: number;
  column: number;
}

export interface Extent extends Position {
  endLine: number;
  endColumn: number;
}

/** A word, a string, a bracket or else one character. */
const TOKEN = /"(?:[^"\\\n]|\\.){0,200}"|<\d{1,30}>|\([[{<*%/]|[\]}>*%/]\)|[\p{L}\w.+-]{1,200}|[^\r\n]|/uy;

/** Of spans that start at these ascending offsets, the one that holds `offset`. */
export function indexOfSpan(starts: readonly number[], offset: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Turns offsets into lines and columns. A CR is string content in most savefiles, so only LF ends a line. */
export class Lines {
  private readonly starts = [0];
  private readonly lineBreak: string;
  private scanned = false;

  constructor(private readonly text: string) {
    this.lineBreak = text.includes("\n") ? "\n" : "\r";
  }

  positionOf(offset: number): Position {
    while ((this.starts.at(-1) as number) <= offset && this.scanLine());
    const index = indexOfSpan(this.starts, offset);
    return { line: index + 1, column: offset - (this.starts[index] as number) + 1 };
  }

  offsetOf({ line, column }: Position): number {
    while (this.starts.length < line && this.scanLine());
    return (this.starts[line - 1] ?? this.text.length) + column - 1;
  }

  /** Without an end, that of the token at `start`. */
  extentOf(start: number, end?: number): Extent {
    TOKEN.lastIndex = start;
    const { line, column } = this.positionOf(end ?? (TOKEN.test(this.text) ? TOKEN.lastIndex : start));
    return { ...this.positionOf(start), endLine: line, endColumn: column };
  }

  get hasLineFeeds(): boolean {
    return this.lineBreak === "\n";
  }

  describe(offset: number): string {
    const { line, column } = this.positionOf(offset);
    return `line ${line}, column ${column}`;
  }

  textOf(line: number): string {
    while (this.starts.length <= line && this.scanLine());
    const next = this.starts[line];
    return this.text.slice(this.starts[line - 1] ?? this.text.length, next && next - 1).replace(/\r$/, "");
  }

  private scanLine(): boolean {
    const found = this.scanned ? -1 : this.text.indexOf(this.lineBreak, this.starts.at(-1));
    if (found < 0) this.scanned = true;
    else this.starts.push(found + 1);
    return found >= 0;
  }
}
