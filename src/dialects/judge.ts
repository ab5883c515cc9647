// Our reader is more lenient than a driver's. A judge scans a text that we can read, and reports what the driver would
// reject or restore as a different value. It also reports malformed text that the driver only accepts by luck.

import { type Advice, advise } from "../issues/advice.js";
import { addIfNew } from "../issues/sets.js";
import type { Program } from "../schema/program.js";
import { ENTRY_START } from "../text/grammar/diagnose.js";
import type { Decoded } from "../text/source/decode.js";
import type { SourceText } from "../text/source/source.js";
import type { StructShape } from "../values/struct.js";
import type { DriverForm } from "./driver-form.js";
import { type DriverLimits, limitAdvice, readsNoMore, type SizeLimit } from "./driver-limits.js";

export interface Mismatch {
  at: number;
  end?: number;
  /** What the driver does, as the rest of a sentence that starts with the driver's name. */
  problem: string;
  /** The text of `problem` without its count, if it has one. */
  cause?: string;
  /** How to fix the problem. */
  advice: Advice;
  variable: string | undefined;
  /** Set if a limit is exceeded: "configurable" if a MUD can raise that limit, and "fixed" if not. */
  limit?: "configurable" | "fixed";
  /**
   * Whether the mismatch is a guess, or comes from the file's encoding or format. An edit that adds one is not refused.
   */
  isAdvisory?: boolean;
}

export type JudgedText = SourceText & Decoded & { header: DriverForm };

export interface DriverCheckOptions {
  program?: Program<object>;
  /** Whether this library wrote the text, so that no driver is known to accept it. */
  isOurs?: boolean;
  /** The caller named the MUD's encoding. */
  hasEncoding?: boolean;
  driverLimits?: DriverLimits;
}

/** The start and size of a container that has been scanned. */
export interface ScannedContainer {
  start: number;
  count: number;
}

/** The one-pass writer reports to this observer as it writes, so that the judge need not scan the text afterwards. */
export interface WriteObserver {
  line(name: string): void;
  /** Called for the first instance of each struct. */
  struct?(shape: StructShape): void;
  /** Called after an array is written. `mapping` is called likewise, for a mapping of width 1. */
  array?(length: number): void;
  mapping?(size: number): void;
}

export function run(command: string, call: string): Advice {
  return [`\`lpcsave ${command}\` mends it`, `${call} mends it`];
}

export function noDriverCheck(): string {
  return advise("--no-driver-check", "driverCheck: false");
}

export const REWRITE = run("convert FILE --to driver --write", 'writeSavefile with style: "driver"');
export const REPAIR = run("repair FILE --write", 'writeSavefile with style: "driver"');
export const LOSSY = run("convert FILE --to driver --accept-loss --write", "writeSavefile with acceptLoss");
export const MIGRATE = run("migrate FILE --write", "migrateSavefile");
export const UNMENDABLE: Advice = ["`lpcsave set` can put another value there", "setValue can put another value there"];
export const UNSET: Advice = ["`lpcsave unset` removes it", "unsetValue removes it"];
export const ADVISORY = { isAdvisory: true } as const;
const MOST_MISMATCHES = 1000;
const ABANDON_LINE = Symbol("abandon line");
const NAME = /[\p{L}\w]+ /uy;
const STRING_RUN = /[^"\\\0\n\x80-\uffff]*/y;

/** Patterns for common syntax mistakes, each with its description for the message. */
const SYNTAX_MISTAKES: [RegExp, string][] = [
  [/^[ \t]*\/[/*]|^#/, "a comment"],
  [/^[ \t]*\+[ \t\r\n]*"/, "strings that are joined by +"],
  [/^[ \t]/, "this space"],
  [/^[\r\n]/, "this line break"],
  [/^[}\]>/*%]?\)/, "a last element with no comma after it"],
  [/^$/, "a last line with no line break"],
  [/^[\w.+-]/, "this spelling of a value"],
];

export abstract class Judge {
  protected readonly text: string;
  protected at = 0;
  protected variable: string | undefined;
  private readonly mismatches: Mismatch[] = [];
  private readonly told = new Set<string>();

  constructor(
    protected readonly source: JudgedText,
    protected readonly options: DriverCheckOptions,
  ) {
    this.text = source.text;
  }

  /** Scans a line that starts with `#`. */
  protected abstract hashLine(): void;
  /** Scans a value that `delimiter` must follow. `depth` is 0 for a variable's whole value. */
  protected abstract value(delimiter: string, depth: number): void;
  /** Scans the escape at the current backslash in a string. */
  protected abstract escape(): void;
  /** Called for each run of non-ASCII characters in a string. */
  protected rawText(_start: number, _end: number): void {}
  protected abstract endOfLine(): void;
  /** Called for each variable's line, before its value is scanned. */
  protected line(_name: string, _at: number): void {}

  /**
   * Returns an observer that adds the mismatches of lines written later, or undefined if an observer would miss some.
   */
  observer(): WriteObserver | undefined {
    return undefined;
  }

  protected observeLine(name: string): void {
    this.variable = name;
    this.line(name, 0);
  }

  judge(): Mismatch[] {
    const { text, source } = this;
    if (source.byteOrderMark) {
      const found = source.encoding === "utf-8" ? "byte-order mark" : "UTF-16";
      this.report(0, `would reject this ${found}`, REPAIR, ADVISORY);
      return this.mismatches;
    }
    while (this.at < text.length && this.mismatches.length < MOST_MISMATCHES) {
      try {
        this.entry();
      } catch (error) {
        if (error !== ABANDON_LINE) throw error;
        this.skipToNextEntry();
      }
    }
    return this.mismatches;
  }

  private entry(): void {
    const { at, text } = this;
    this.variable = undefined;
    if (text[at] === "#" && (!this.source.header.isSingle || at < this.source.header.bodyStart)) {
      this.hashLine();
      return;
    }
    if (!this.source.header.isSingle) {
      const name = this.take(NAME)?.slice(0, -1);
      if (name === undefined && /[\r\n]/.test(text[at] as string)) this.rejectSyntax("a blank line");
      if (name === undefined) this.take(/[\p{L}\w]*/uy);
      this.variable = name ?? this.rejectSyntax();
      this.line(this.variable, at);
    }
    this.value("\n", 0);
    this.endOfLine();
  }

  /**
   * Skips the rest of a value that was spread over several lines by hand, since each line would repeat the same error.
   */
  private skipToNextEntry(): void {
    const { text } = this;
    do this.at = text.indexOf("\n", this.at) + 1 || text.length;
    while (this.at < text.length && !ENTRY_START.test(text.slice(this.at, this.at + 200)));
  }

  protected report(at: number, problem: string, advice: Advice, details?: Partial<Mismatch>): void {
    if (this.mismatches.length >= MOST_MISMATCHES) return;
    this.mismatches.push({ at, problem, advice, variable: this.variable, ...details });
  }

  /** Reports a problem only once, for problems that one fix removes from the whole file. */
  protected reportOnce(at: number, problem: string, advice: Advice, details?: Partial<Mismatch>): void {
    if (addIfNew(this.told, problem)) this.report(at, problem, advice, details);
  }

  /** Reports text that the driver cannot parse, and abandons the rest of the line. */
  protected rejectSyntax(what?: string, advice: Advice = REPAIR, details?: Partial<Mismatch>): never {
    const ahead = this.text.slice(this.at, this.at + 80);
    const found = what ?? SYNTAX_MISTAKES.find(([pattern]) => pattern.test(ahead))?.[1] ?? "this";
    this.report(this.at, `would reject or misread ${found}`, advice, details);
    throw ABANDON_LINE;
  }

  /** Reports a duplicate of the key just scanned. Use this for kinds of key that are equal whenever their text is. */
  protected checkKey(start: number, earlier: Set<string>): void {
    if (addIfNew(earlier, this.text.slice(start, this.at))) return;
    this.report(start, "would take this key for the same as an earlier one", UNMENDABLE, { end: this.at });
  }

  protected checkSize({ start, count }: ScannedContainer, limit: SizeLimit, what: string): void {
    if (count <= limit.most) return;
    const problem = (these: string): string => `would reject ${these} ${what}, as it ${readsNoMore(limit)}`;
    const details = { end: start + 2, limit: "configurable", cause: problem("these") } as const;
    this.report(start, problem(`these ${count}`), limitAdvice(limit), details);
  }

  /** Consumes and returns a match at the current offset. The pattern must be sticky. */
  protected take(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  protected skip(token: string): boolean {
    const isThere = this.text.startsWith(token, this.at);
    if (isThere) this.at += token.length;
    return isThere;
  }

  protected expect(token: string): void {
    if (!this.skip(token)) this.rejectSyntax();
  }

  protected string(): void {
    const { text } = this;
    this.expect('"');
    for (;;) {
      STRING_RUN.lastIndex = this.at;
      STRING_RUN.test(text);
      const start = STRING_RUN.lastIndex;
      this.at = start;
      if (this.skip('"')) return;
      if (text[start] === "\\") this.escape();
      else if (this.take(/[\x80-\uffff]+/y)) this.rawText(start, this.at);
      else this.control();
    }
  }

  /** Called at a NUL or a line feed in a string. */
  protected control(): void {
    this.rejectSyntax(this.text[this.at] === "\0" ? "this NUL" : undefined);
  }

  /**
   * Reports an unknown escape. The driver reads it as the plain letter, which is unlikely to be what its author meant.
   */
  protected plainLetter(advice: string): void {
    const letter = String.fromCodePoint(this.text.codePointAt(this.at + 1) ?? 0);
    const problem = `reads \\${letter} as a plain ${letter}`;
    const remedy = advise("`lpcsave set` and `lpcsave edit` spell it right", "setValue spells it right");
    this.reportOnce(this.at, problem, `${advice}; ${remedy}`, { end: this.at + 2, ...ADVISORY });
  }

  /** Scans key-value pairs and the closing bracket. `afterKey` is called with the start of each key. */
  protected pairs(start: number, depth: number, afterKey: (keyStart: number) => void): ScannedContainer {
    let count = 0;
    for (; this.text[this.at] !== "]"; count++) {
      const keyStart = this.at;
      this.value(":", depth + 1);
      afterKey(keyStart);
      if (this.text[this.at] === ",") this.rejectSyntax("a key without a value", LOSSY);
      this.expect(":");
      this.value(",", depth + 1);
      if (this.text[this.at] === ";") this.rejectSyntax("a second value for a key", LOSSY);
      this.expect(",");
    }
    this.expect("])");
    return { start, count };
  }

  /** Scans values, each with its comma, and the closing bracket. */
  protected elements(start: number, closer: string, depth: number): ScannedContainer {
    let count = 0;
    for (; this.text[this.at] !== closer; count++) {
      this.value(",", depth + 1);
      this.expect(",");
    }
    this.expect(`${closer})`);
    return { start, count };
  }
}
