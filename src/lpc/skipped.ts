// The variables of conditional branches that were not taken. Another build of the driver may take them, and save those.
// Such text need not be LPC, so it is only scanned for the look of a declaration, and nothing in it is an error.
import { isUnsaved, type SourceRules } from "../dialects/source-rules.js";
import { leniently } from "../issues/error.js";
import { LOST_VARIABLE_HOOK, type Program, SKIPPED_HOOK } from "../schema/program.js";
import type { Lexer, SourceFile } from "./lexer.js";
import { isWord, type SourcePosition, type Token } from "./token.js";

export interface SkippedBranch {
  file: SourceFile;
  /** How many live tokens come before it. */
  position: number;
}

/** What the preprocessor lends for reading a branch. Any of it may throw. */
export interface BranchReader {
  readonly rules: SourceRules;
  lexerFor(file: SourceFile): Lexer;
  expand(tokens: readonly Token[]): Token[];
  /** The file that the rest of an `#include` line names. */
  included(lexer: Lexer, place: SourcePosition): SourceFile;
}

/** Where a scan stands in a top-level statement. */
interface Scan {
  depth: number;
  previous: string;
  words: number;
  isInitialiser: boolean;
  isNosave: boolean;
  /** The path so far, after the word `inherit`. */
  inherits?: string;
  /** The struct whose members are being declared. */
  struct?: string;
  mayBeStruct?: boolean;
}

const START: Scan = {
  depth: 0,
  previous: "",
  words: 0,
  isInitialiser: false,
  isNosave: false,
  inherits: undefined,
  struct: undefined,
  mayBeStruct: false,
};
const DEEPEST_INCLUDE = 64;

/** The value of a condition that no macro has a say in, such as that of `#if 0`. */
export function fixedCondition(directive: string, text: string): boolean | undefined {
  const number = /^(?:el)?if$/.test(directive) ? /^[\s(]*(\d+)[\s)]*(?:$|\/[*/])/.exec(text)?.[1] : undefined;
  return number === undefined ? undefined : Number(number) !== 0;
}

class Scanner {
  readonly names = new Set<string>();
  readonly bases = new Set<string>();
  /** Those that skipped branches define. Only their bodies are put in, with no arguments. */
  private readonly macros = new Map<string, Token[]>();
  private readonly included = new Set<SourceFile>();

  constructor(private readonly reader: BranchReader) {}

  step(scan: Scan, text: string, isSkipped: boolean): void {
    const { depth, previous } = scan;
    scan.previous = text;
    if (text === "(" || text === "{" || text === "[") scan.depth++;
    else if (text === ")" || text === "}" || text === "]") scan.depth = Math.max(0, depth - 1);
    if (depth === 0 && scan.mayBeStruct && isWord(text)) scan.struct ??= text;
    if (depth === 0 && (text === "struct" || text === "class")) scan.mayBeStruct = true;
    // A second word makes it a variable's type, or a function's.
    else if (depth === 0 && isWord(text) && scan.words > 0 && previous !== "struct" && previous !== "class") {
      Object.assign(scan, { struct: undefined, mayBeStruct: false });
    }
    if (scan.inherits !== undefined && text.startsWith('"')) scan.inherits += text.slice(1, -1);
    if (isSkipped && depth === 0 && text === "(" && previous === LOST_VARIABLE_HOOK) this.names.add(SKIPPED_HOOK);
    const endsMember = depth === 1 && scan.struct && (text === "," || text === ";") && isWord(previous);
    if (isSkipped && endsMember) this.names.add(`${scan.struct}.${previous}`);
    if (scan.depth > 0) return;

    const counts = isSkipped && !scan.isNosave;
    if (text === "," || text === ";" || text === "=") {
      // A lone word may be a macro, or end `struct NAME;`.
      const isDeclared = scan.words > 1 && isWord(previous) && !scan.isInitialiser;
      if (counts && scan.inherits) this.bases.add(scan.inherits);
      else if (counts && isDeclared) this.names.add(previous);
      scan.isInitialiser = text === "=";
    } else if (isUnsaved(text, this.reader.rules)) scan.isNosave = true;
    else if (text === "inherit") scan.inherits = "";
    else if (isWord(text) && text !== "struct" && text !== "class") scan.words++;
    if (text === ";" || (text === "}" && !scan.isInitialiser)) Object.assign(scan, START);
  }

  /** Takes every branch, each from the point at which its conditional began. */
  read(file: SourceFile, scan: Scan, level: number): void {
    const lexer = this.reader.lexerFor(file);
    for (const [, names = ""] of file.text.matchAll(/@formerly[ \t]+([\w, ]+)/g)) {
      for (const name of names.split(/[, ]+/)) this.names.add(name);
    }
    const conditionals: { start: Scan; wasDead: boolean; isSettled: boolean }[] = [];
    let isDead = false;
    let pending: Token[] = [];
    const flush = (): void => {
      const tokens = pending.flatMap((token) => this.macros.get(token.text) ?? token);
      for (const { text } of leniently(() => this.reader.expand(tokens)) ?? tokens) this.step(scan, text, true);
      // The declaration may end outside the branch.
      if (pending.length > 0) this.step({ ...scan }, ";", true);
      pending = [];
    };
    const obey = ({ text: name, place }: Token): void => {
      if (name === "include") {
        const next = leniently(() => this.reader.included(lexer, place));
        if (!next || this.included.has(next) || level >= DEEPEST_INCLUDE) return;
        this.included.add(next);
        this.read(next, scan, level + 1);
        return;
      }
      if (name === "define" && !isDead) {
        const [macro, ...body] = lexer.tokensOfLine();
        if (macro) this.macros.set(macro.text, body);
        return;
      }
      const fixed = fixedCondition(name, lexer.restOfLine());
      if (!/^(?:if|ifdef|ifndef|elif|else|endif)$/.test(name)) return void lexer.tokensOfLine();
      if (name.startsWith("if")) conditionals.push({ start: { ...scan }, wasDead: isDead, isSettled: false });
      const conditional = name === "endif" ? conditionals.pop() : conditionals.at(-1);
      if (!conditional) return;
      isDead = conditional.wasDead || (name !== "endif" && (conditional.isSettled || fixed === false));
      if (!isDead && name !== "endif") Object.assign(scan, conditional.start);
      conditional.isSettled ||= fixed === true;
    };
    leniently(() => {
      for (;;) {
        const directive = isDead ? lexer.skipToDirective() : lexer.directive();
        const token = directive ?? lexer.token();
        if (!token) return;
        if (!directive) pending.push(token);
        else {
          flush();
          obey(directive);
        }
      }
    });
    flush();
  }
}

export function skippedNames(
  live: readonly Token[],
  branches: readonly SkippedBranch[],
  reader: BranchReader,
  loadBase: (path: string) => Program | undefined,
): string[] {
  const scanner = new Scanner(reader);
  const scan = { ...START };
  let at = 0;
  for (const { file, position } of branches) {
    for (; at < position; at++) scanner.step(scan, (live[at] as Token).text, false);
    if (scan.depth === 0) scanner.read(file, { ...scan }, 0);
    else if (scan.depth === 1 && scan.struct) {
      const inside = new Scanner(reader);
      inside.read(file, { ...START }, 0);
      for (const member of inside.names) scanner.names.add(`${scan.struct}.${member}`);
    }
  }
  const bases = [...scanner.bases].flatMap((path) => leniently(() => loadBase(path)) ?? []);
  return [
    ...scanner.names,
    ...bases.flatMap((base) => [...base.indexes.savable.list.map(({ name }) => name), ...base.skippedNames]),
    ...(bases.some((base) => base.takesLostVariables) ? [SKIPPED_HOOK] : []),
  ];
}
