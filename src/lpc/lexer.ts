// One file of LPC source as tokens and preprocessor lines.

import type { SourceRules } from "../dialects/source-rules.js";
import { ESCAPE_LETTERS, ESCAPED_CHARACTERS } from "../issues/quote.js";
import { type Codec, decodeLosslessly, LATIN1 } from "../text/source/codec.js";
import { failAt, type Note, type SourcePosition, type Token } from "./token.js";

export interface SourceFile {
  name: string;
  text: string;
  /** Set when the text holds one character per byte: a driver finds the end of a string before it is decoded. */
  codec: Codec | undefined;
}

const BLANK = /(?:[ \t\f\v\r\x1a]|\\[ \t]*\r?\n)+/y;
const LINE_COMMENT = /\/\/(?:[^\n\\]+|\\(?:\r?\n)?)*/y;
const TAG =
  /@(?:formerly|required|holds|structHeader|fromBase|fromBuilder|isShadowed|lastMigration|exactType|memberDefault|refusesUnknown)\b/;
const WORD = /[A-Za-z_$\x80-\uffff][\w$\x80-\uffff]*/y;
const NUMBER = /0[xXbBoO][\da-fA-F_]+|\d[\d_]*(?:\.(?!\.)\d*)?(?:[eE][+-]?\d+)?/y;
const CHARACTER = /'(\\.[\da-fA-F]{0,8}|[^\\\n])'/uy;
const CLOSURE =
  /#'(?:\([{[<]|\[,?[<>]?(?:\.\.[<>]?)?\](?![ \t]*\))|\[(?:,?[<>]?\.\.|[<>])?|,|[-+*/%&|^~!?=<>.]+|[\w:~]*)/y;
const TEXT_BLOCK = /@@?([A-Za-z_]\w*)[ \t]*\r?\n/y;
const TEMPLATE_TEXT = /(?:[^`\\$\n]+|\\(?:\r\n|.)?|\$(?!\{))*/sy;
const OPERATOR = /\|\||&&|[=!<>]=|<<|>>>?|::|->|##|\.\.\.?|./sy;
const DIRECTIVE = /#(?!')[ \t]*(\w*)/y;
const CONDITIONAL = /\n[ \t]*#[ \t]*(?:if|el|endif)/g;
const CONDITIONAL_OR_COMMENT = new RegExp(`${CONDITIONAL.source}|/\\*[^]*?(?:\\*/|$)|"(?:[^"\\\\\\n]|\\\\.)*"?`, "g");
const ESCAPE =
  /\\(?:\r?\n|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|0o[0-7]{1,3}|0x[\da-fA-F]{1,2}|\d{1,3}|.)|\r(?=\n)/gs;

export class Lexer {
  private at = 0;
  private line = 1;
  private lineStart = 0;
  private isLineBlank = true;
  private readonly text: string;

  constructor(
    readonly file: SourceFile,
    private readonly notes: Note[],
    private readonly rules: SourceRules,
  ) {
    this.text = file.text.includes("\n") ? file.text : file.text.replaceAll("\r", "\n");
  }

  get place(): SourcePosition {
    return { file: this.file.name, line: this.line, column: this.at - this.lineStart + 1 };
  }

  get offset(): number {
    return this.at;
  }

  textSince(start: number): string {
    return this.text.slice(start, this.at);
  }

  /** What lies between an offset and the present line, as a file of its own. */
  linesSince(start: number): SourceFile {
    return { ...this.file, text: this.text.slice(start, this.lineStart) };
  }

  /** The name of the preprocessor line that comes next, if one does. It is then read. */
  directive(): Token | undefined {
    this.skipGap(true);
    if (!this.isLineBlank || this.text[this.at] !== "#") return undefined;
    const { place } = this;
    const match = this.take(DIRECTIVE);
    this.isLineBlank = !match;
    return match && { text: match[1] as string, place, origin: undefined };
  }

  /** Passes over lines that a condition leaves out, which need not be LPC. */
  skipToDirective(): Token | undefined {
    const next = this.rules.commentsHideDirectives ? CONDITIONAL_OR_COMMENT : CONDITIONAL;
    next.lastIndex = this.at;
    let found = next.exec(this.text);
    while (found && found[0][0] !== "\n") found = next.exec(this.text);
    this.advanceTo(found ? found.index + 1 : this.text.length);
    this.isLineBlank = true;
    return this.directive();
  }

  /** The rest of a preprocessor line as it stands. */
  restOfLine(): string {
    return (this.take(/(?:[^\n\\/]+|\\(?:\r?\n)?|\/(?![*/]))*/y) as string[])[0] as string;
  }

  tokensOfLine(): Token[] {
    const tokens: Token[] = [];
    for (this.skipGap(false); this.at < this.text.length && this.text[this.at] !== "\n"; this.skipGap(false)) {
      tokens.push(this.token(true) as Token);
    }
    return tokens;
  }

  /** Whether a parenthesis touches the last token, as it does in a macro with parameters. */
  get touchesParenthesis(): boolean {
    return this.text[this.at] === "(";
  }

  word(): string | undefined {
    this.skipGap(false);
    return this.take(WORD)?.[0];
  }

  /** To be called after `directive` has found none. Undefined at the end of the file. */
  token(isInDirective = false): Token | undefined {
    if (this.at >= this.text.length) return undefined;
    const { place } = this;
    const text = this.spell(place, isInDirective);
    this.isLineBlank = false;
    return { text, place, origin: undefined };
  }

  private spell(place: SourcePosition, isInDirective: boolean): string {
    const first = this.text[this.at];
    if (first === '"') return JSON.stringify(this.string(place, isInDirective));
    if (first === "`") return this.template(place, isInDirective);
    if (first === "b" && this.text[this.at + 1] === '"') {
      this.at++;
      return `b${JSON.stringify(this.string(place, isInDirective))}`;
    }
    if (first === "'") {
      const character = this.take(CHARACTER)?.[1];
      if (character) return String(this.unescape(character).codePointAt(0) ?? 0);
    } else if (first === "#" && this.take(CLOSURE)) return "#'";
    else if (first === "@") {
      const block = this.take(TEXT_BLOCK);
      if (block) return this.textBlock(block, place);
    }
    return ((this.take(WORD) ?? this.take(NUMBER) ?? this.take(OPERATOR)) as string[])[0] as string;
  }

  private string(place: SourcePosition, endsWithLine: boolean): string {
    const { text } = this;
    const start = this.at + 1;
    let end = start;
    for (; text[end] !== '"'; end += text[end] !== "\\" ? 1 : text.startsWith("\r\n", end + 1) ? 3 : 2) {
      // A macro that is never used may hold half a string.
      if (endsWithLine && (end >= text.length || text[end] === "\n")) break;
      if (end >= text.length) failAt(place, "this string is never closed");
    }
    this.advanceTo(text[end] === '"' ? end + 1 : end);
    return this.unescape(text.slice(start, end));
  }

  /** A template literal may hold code, and that code more templates. Only one without any code is a constant. */
  private template(place: SourcePosition, endsWithLine: boolean): string {
    const pieces: string[] = [];
    const closers = ["`"];
    let hasCode = false;
    for (this.at++; closers.length > 0; ) {
      const isInText = closers.at(-1) === "`";
      if (isInText) pieces.push(this.take(TEMPLATE_TEXT)?.[0] ?? "");
      else this.skipGap(!endsWithLine);
      const next = this.text[this.at];
      if (endsWithLine && (next === undefined || next === "\n")) break;
      if (next === undefined) failAt(place, "this template literal is never closed");
      if (!isInText && !"`{}".includes(next)) {
        this.spell(this.place, endsWithLine);
        continue;
      }
      // The driver leaves a template's line breaks out.
      if (next === "\n") pieces.push((pieces.pop() as string).replace(/\r$/, ""));
      else if (next === closers.at(-1)) closers.pop();
      else closers.push(next === "`" ? "`" : "}");
      hasCode ||= next === "$";
      this.advanceTo(this.at + (next === "$" ? 2 : 1));
    }
    return hasCode ? "`" : JSON.stringify(pieces.map((piece) => this.unescape(piece)).join(""));
  }

  private unescape(spelt: string): string {
    const text = spelt.replace(ESCAPE, (sequence) => {
      const body = sequence.slice(1);
      if (/^\r?\n|^$/.test(body)) return "";
      if (/^[xuU]./.test(body)) return String.fromCodePoint(Number.parseInt(body.slice(1), 16));
      if (/^0[ox]/.test(body)) return String.fromCharCode(Number(body));
      if (/^\d/.test(body)) return String.fromCharCode(Number.parseInt(body, this.rules.escapeRadix) || 0);
      return body === "e" ? "\x1b" : (ESCAPED_CHARACTERS[ESCAPE_LETTERS.indexOf(body)] ?? body);
    });
    return this.decode(text);
  }

  private decode(text: string): string {
    const { codec } = this.file;
    return codec ? text.replace(/[\x80-\xff][\0-\xff]*/g, (run) => decodeLosslessly(LATIN1.encode(run), codec)) : text;
  }

  /** `@END … END` is a string, and `@@END … END` an array of its lines. */
  private textBlock([opener = "", name]: string[], place: SourcePosition): string {
    const closer = new RegExp(`^${name}(?!\\w)`, "gm");
    closer.lastIndex = this.at;
    const end = closer.exec(this.text) ?? failAt(place, `this text block is never closed: no line starts with ${name}`);
    const text = this.decode(this.text.slice(this.at, end.index).replaceAll("\r\n", "\n"));
    this.advanceTo(closer.lastIndex);
    if (!opener.startsWith("@@")) return JSON.stringify(text);
    const lines = text.split("\n").slice(0, -1);
    return `( { ${lines.map((line) => `${JSON.stringify(line)} , `).join("")}} )`;
  }

  private skipGap(crossesLines: boolean): void {
    const { text } = this;
    for (;;) {
      this.take(BLANK);
      const start = this.at;
      if (text[start] === "\n" && crossesLines) {
        this.advanceTo(start + 1);
        this.isLineBlank = true;
        continue;
      }
      if (text[start] === this.rules.endMark) this.advanceTo(text.length);
      if (text.startsWith("/*", start)) {
        const end = text.indexOf("*/", start + 2);
        this.advanceTo(end < 0 ? failAt(this.place, "this comment is never closed") : end + 2);
      } else if (text[start] !== "/" || !this.take(LINE_COMMENT)) return;
      const comment = text.slice(start, this.at);
      if (TAG.test(comment)) {
        this.notes.push({ text: comment, place: this.place, isTrailing: !this.isLineBlank });
      }
    }
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.advanceTo(pattern.lastIndex);
    return match ?? undefined;
  }

  private advanceTo(end: number): void {
    for (; this.at < end; this.at++) {
      if (this.text.charCodeAt(this.at) !== 10) continue;
      this.line++;
      this.lineStart = this.at + 1;
    }
  }
}
