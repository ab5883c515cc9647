import type { SourceRules } from "../dialects/source-rules.js";
import { leniently } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import { isTrue } from "./constants.js";
import { Lexer, type SourceFile } from "./lexer.js";
import { type Macro, Macros, NOTHING, readDefinition } from "./macros.js";
import { parseCondition } from "./parse.js";
import { type BranchReader, fixedCondition, type SkippedBranch } from "./skipped.js";
import { failAt, isWord, type Note, type SourcePosition, type Token } from "./token.js";

export interface PreprocessSettings {
  rules: SourceRules;
  predefined: ReadonlyMap<string, Macro>;
  autoInclude: string | undefined;
  /** Throws if there is no such file. */
  include(name: string, isSystem: boolean, from: SourcePosition): SourceFile;
}

interface Conditional {
  place: SourcePosition;
  /** One of its branches has been taken. */
  isDone: boolean;
  /** That branch is taken in every build. */
  isSettled: boolean;
}

const DEEPEST_INCLUDE = 64;
const MOST_TOKENS = 1_500_000;
const MOST_INCLUDES = 10_000;
const IGNORED = new Set(["pragma", "echo", "warn", "warning", "line", "breakpoint", ""]);

export class Preprocessor implements BranchReader {
  readonly tokens: Token[] = [];
  readonly notes: Note[] = [];
  readonly skipped: SkippedBranch[] = [];
  readonly rules: SourceRules;
  private readonly macros: Macros;
  private readonly open: { lexer: Lexer; conditionals: Conditional[] }[] = [];
  private includes = 0;

  constructor(private readonly settings: PreprocessSettings) {
    this.rules = settings.rules;
    this.macros = new Macros(new Map(settings.predefined), settings.rules.expandsAsC);
  }

  run(file: SourceFile): this {
    const { autoInclude } = this.settings;
    this.enter(file);
    if (autoInclude) this.enter(this.settings.include(autoInclude, true, { file: file.name, line: 1, column: 1 }));
    const next = this.macros.expanding(() => this.rawToken());
    for (let token = next(); token; token = next()) {
      if (this.tokens.push(token) > MOST_TOKENS)
        failAt(token.place, `the program passes the limit of ${MOST_TOKENS} tokens`, "limit");
    }
    return this;
  }

  expand(tokens: readonly Token[]): Token[] {
    return this.macros.expand(tokens);
  }

  lexerFor(file: SourceFile): Lexer {
    return new Lexer(file, this.notes, this.rules);
  }

  private enter(file: SourceFile): void {
    this.open.push({ lexer: this.lexerFor(file), conditionals: [] });
  }

  private rawToken(): Token | undefined {
    for (let top = this.open.at(-1); top; top = this.open.at(-1)) {
      const directive = top.lexer.directive();
      if (directive) {
        this.obey(directive, top.lexer, top.conditionals);
        continue;
      }
      const token = top.lexer.token();
      if (token) return token;
      if (top.conditionals[0]) failAt(top.conditionals[0].place, "this #if has no #endif");
      this.open.pop();
    }
    return undefined;
  }

  private obey(directive: Token, lexer: Lexer, conditionals: Conditional[]): void {
    const { text: name, place } = directive;
    if (/^(?:if|ifdef|ifndef|elif|else|endif)$/.test(name)) this.branch(directive, lexer, conditionals);
    else if (name === "define") readDefinition(lexer, place, this.macros.defined);
    else if (name === "undef") this.macros.defined.delete(lexer.tokensOfLine()[0]?.text ?? "");
    else if (name === "include") this.enter(this.included(lexer, place));
    else if (name === "error") failAt(place, `#error${lexer.restOfLine().trimEnd()}`);
    else if (/^\d/.test(name) && lexer.restOfLine().startsWith(":"))
      failAt(place, "this is a savefile, not LPC source");
    else if (IGNORED.has(name) || /^\d/.test(name)) lexer.restOfLine();
    else failAt(place, `#${name} is no preprocessor directive`);
  }

  included(lexer: Lexer, place: SourcePosition): SourceFile {
    const written = lexer.tokensOfLine();
    const { includesFirstString } = this.rules;
    const first = written[0]?.text ?? "";
    const isPlain = first === "<" || (includesFirstString && first.startsWith('"'));
    const words = (isPlain ? written : this.macros.expand(written)).map((token) => token.text);
    const isSystem = words[0] === "<";
    const strings = words.filter((word) => !/^[()+;]$/.test(word)).slice(0, includesFirstString ? 1 : undefined);
    if (isSystem ? !words.includes(">") : !strings[0]?.startsWith('"')) {
      failAt(
        place,
        `#include needs "file" or <file>, not ${quote(words.join(""))}; is it a macro that is not defined?`,
      );
    }
    const name = isSystem
      ? words.slice(1, words.indexOf(">")).join("")
      : strings.map((word) => (word.startsWith('"') ? JSON.parse(word) : "")).join("");
    if (this.open.length > DEEPEST_INCLUDE) {
      failAt(
        place,
        `${quote(name)} is in an include cycle: includes passed the limit of ${DEEPEST_INCLUDE} levels`,
        "limit",
      );
    }
    if (++this.includes > MOST_INCLUDES) failAt(place, `includes passed the limit of ${MOST_INCLUDES} files`, "limit");
    return this.settings.include(name, isSystem, place);
  }

  /** Obeys a conditional directive, and those that follow it, until code is live again. */
  private branch(first: Token, lexer: Lexer, conditionals: Conditional[]): void {
    let skippedLevels = 0;
    let skippedFrom: number | undefined;
    for (let directive: Token | undefined = first; directive; directive = lexer.skipToDirective()) {
      const { text: name, place } = directive;
      const opens = /^if(?:n?def)?$/.test(name);
      if (skippedLevels > 0 || (opens && directive !== first)) {
        skippedLevels += opens ? 1 : name === "endif" ? -1 : 0;
        continue;
      }
      if (opens) conditionals.push({ place, isDone: false, isSettled: false });
      else if (!/^(?:elif|else|endif)$/.test(name)) continue;
      const conditional = conditionals.at(-1) ?? failAt(place, `this #${name} has no #if`);
      if (skippedFrom !== undefined)
        this.skipped.push({ file: lexer.linesSince(skippedFrom), position: this.tokens.length });
      const start = lexer.offset;
      const isLive = name === "endif" || (!conditional.isDone && this.holds(directive, lexer));
      lexer.restOfLine();
      const fixed = fixedCondition(name, lexer.textSince(start));
      skippedFrom = conditional.isSettled || fixed === false ? undefined : lexer.offset;
      conditional.isSettled ||= fixed === true;
      if (!isLive) continue;
      if (name === "endif") conditionals.pop();
      conditional.isDone = true;
      return;
    }
  }

  private holds({ text: name, place }: Token, lexer: Lexer): boolean {
    const { macros } = this;
    if (name === "else") return true;
    if (name.endsWith("def")) return macros.isDefined(lexer.word() ?? "") === (name === "ifdef");

    const tokens: Token[] = [];
    let asksIfDefined = false;
    for (const token of macros.expand(lexer.tokensOfLine(), true)) {
      if (token.text === "defined") asksIfDefined = true;
      else if (!isWord(token.text)) tokens.push(token);
      else {
        tokens.push({ ...token, text: asksIfDefined && macros.isDefined(token.text) ? "1" : "0" });
        asksIfDefined = false;
      }
    }
    const bare = tokens.filter(({ text }) => text !== NOTHING);
    const asWritten = bare.length < tokens.length ? leniently(() => isTrue(parseCondition(bare, place))) : undefined;
    // Where a value is needed, a flag with none is false.
    const filled = tokens.map((token) => (token.text === NOTHING ? { ...token, text: "0" } : token));
    return asWritten ?? isTrue(parseCondition(filled, place)) ?? failAt(place, "this condition cannot be worked out");
  }
}
