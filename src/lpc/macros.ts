import { counted } from "../issues/error.js";
import type { Lexer } from "./lexer.js";
import { failAt, isWord, type SourcePosition, type Token } from "./token.js";

export interface Macro {
  /** Undefined when it takes no parentheses. The last may be "...". */
  parameters?: readonly string[];
  /** A function for the driver's names whose value depends on where they stand. */
  body: readonly string[] | ((place: SourcePosition, args: readonly Token[][]) => string);
  /** Another driver's. It works, since source may be read under any dialect, but does not count as defined. */
  isBorrowed?: boolean;
  isForConditions?: boolean;
}

/** Reads the rest of a `#define` line. Drivers pass over one whose name is no word. */
export function readDefinition(lexer: Lexer, place: SourcePosition, macros: Map<string, Macro>): void {
  const name = lexer.word();
  const hasParameters = lexer.touchesParenthesis;
  const words = lexer.tokensOfLine().map((token) => token.text);
  if (name === undefined && words.length === 0) failAt(place, "#define needs a name");
  if (name === undefined) return;
  const bodyStart = hasParameters ? words.indexOf(")") + 1 : 0;
  if (hasParameters && bodyStart === 0) failAt(place, `the parameters of the macro ${name} are never closed`);
  const parameters = hasParameters ? words.slice(1, bodyStart - 1).filter((word) => word !== ",") : undefined;
  macros.set(name, { parameters, body: words.slice(bodyStart) });
}

function separate(tokens: readonly Token[], openers: string[], closers: string[], most: number): Token[][] {
  const args: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (openers.includes(token.text)) depth++;
    else if (closers.includes(token.text) && depth > 0) depth--;
    if (token.text === "," && depth === 0 && args.length < most) args.push([]);
    else args.at(-1)?.push(token);
  }
  return args;
}

function comesFromItself({ text, origin }: Token): boolean {
  for (let expansion = origin; expansion; expansion = expansion.outer) if (expansion.macro === text) return true;
  return false;
}

/** What a macro with no body leaves in a condition. */
export const NOTHING = "";
const DEEPEST = 200;
const MOST_TOKENS = 1_000_000;
const MOST_CHARACTERS = 32 * 1024 * 1024;

export class Macros {
  private tokensLeft = MOST_TOKENS;
  private charactersLeft = MOST_CHARACTERS;
  /** How many arguments are being expanded, one inside another. */
  private nesting = 0;

  constructor(
    readonly defined: Map<string, Macro>,
    private readonly expandsAsC = false,
  ) {}

  isDefined(name: string): boolean {
    const macro = this.defined.get(name);
    return macro !== undefined && !macro.isBorrowed;
  }

  /** Wraps a source of tokens in one that expands macros. `isCondition` spares the operand of `defined`. */
  expanding(source: () => Token | undefined, isCondition = false): () => Token | undefined {
    const pending: Token[] = [];
    const next = (): Token | undefined => pending.pop() ?? source();
    let previous = "";
    let isSpared = false;
    return () => {
      for (let token = next(); token; token = next()) {
        const macro = isSpared || previous === "::" ? undefined : this.macroAt(token, isCondition);
        const args = macro?.parameters ? this.arguments(token, macro.parameters, next, pending) : [];
        if (macro && args) {
          for (const produced of this.substitute(token, macro, args, isCondition).reverse()) pending.push(produced);
          continue;
        }
        previous = token.text;
        isSpared = isCondition && (previous === "defined" || (isSpared && previous === "("));
        return token;
      }
      return undefined;
    };
  }

  expand(tokens: readonly Token[], isCondition = false): Token[] {
    let index = 0;
    const next = this.expanding(() => tokens[index++], isCondition);
    const expanded: Token[] = [];
    for (let token = next(); token; token = next()) expanded.push(token);
    return expanded;
  }

  private macroAt(token: Token, isCondition: boolean): Macro | undefined {
    const macro = this.defined.get(token.text);
    if (!macro || (macro.isForConditions && !isCondition)) return undefined;
    return this.expandsAsC && comesFromItself(token) ? undefined : macro;
  }

  private expandArgument(tokens: Token[], use: Token): Token[] {
    this.spend(tokens, use.text, use.place);
    this.nesting++;
    try {
      return this.expand(tokens);
    } finally {
      this.nesting--;
    }
  }

  /** Undefined if no parenthesis follows, which leaves the name as it is. */
  private arguments(
    name: Token,
    parameters: readonly string[],
    next: () => Token | undefined,
    pending: Token[],
  ): Token[][] | undefined {
    const opener = next();
    if (opener?.text !== "(") {
      if (opener) pending.push(opener);
      return undefined;
    }
    const tokens: Token[] = [];
    for (let depth = 0; ; ) {
      const token = next() ?? failAt(name.place, `the arguments of the macro ${name.text} are never closed`);
      if (token.text === "(") depth++;
      else if (token.text === ")" && depth-- === 0) break;
      tokens.push(token);
    }
    const most = parameters.at(-1) === "..." ? parameters.length : Number.POSITIVE_INFINITY;
    const fits = (args: Token[][]): boolean => args.length <= Math.max(parameters.length, 1);
    // Drivers differ on a comma inside [ ] and { }. Source that one of them compiles fits only that one's count.
    let args = separate(tokens, ["("], [")"], most);
    if (!fits(args)) args = separate(tokens, ["(", "[", "{"], [")", "]", "}"], most);
    if (fits(args)) return args;
    return failAt(
      name.place,
      `the macro ${name.text} takes ${counted(parameters.length, "argument")}, not ${args.length}`,
    );
  }

  private substitute(use: Token, { parameters = [], body }: Macro, args: Token[][], isCondition: boolean): Token[] {
    const { text: name, place } = use;
    const origin = { macro: name, outer: use.origin, depth: (use.origin?.depth ?? 0) + 1 };
    if (origin.depth > DEEPEST || this.nesting > DEEPEST)
      failAt(place, `the macro ${name} expands without end: it passed the limit of ${DEEPEST} levels`, "limit");
    const made = (text: string): Token => ({ text, place, origin });
    if (typeof body === "function") return [made(body(place, args))];
    if (isCondition && body.length === 0) return [made(NOTHING)];

    const positions = new Map(parameters.map((parameter, position) => [parameter, position] as const).reverse());
    const argumentFor = (word: string | undefined): Token[] | undefined => {
      const index = positions.get(word === "__VA_ARGS__" ? "..." : (word ?? ""));
      return index === undefined ? undefined : (args[index] ?? []);
    };
    const tokens: Token[] = [];
    for (let index = 0; index < body.length; index++) {
      const word = body[index] as string;
      if (word === "##") continue;
      const quoted = word === "#" ? argumentFor(body[index + 1]) : undefined;
      let argument = argumentFor(word);
      // In a condition, an argument may become the operand of `defined`.
      const staysRaw = !this.expandsAsC || isCondition || body[index - 1] === "##" || body[index + 1] === "##";
      if (argument && !staysRaw) argument = this.expandArgument(argument, use);
      const pieces = quoted
        ? [made(JSON.stringify(quoted.map((token) => token.text).join("")))]
        : (argument ?? [made(word)]);
      const [left, right] = [tokens.at(-1)?.text ?? "", pieces[0]?.text ?? ""];
      const pastes = body[index - 1] === "##" && /^\w+$/.test(right) && (isWord(left) || /^\d+$/.test(left));
      if (pastes) tokens[tokens.length - 1] = made(left + right);
      for (const token of pieces.slice(pastes ? 1 : 0)) tokens.push(token);
      this.spend(pieces, name, place);
      if (quoted) index++;
    }
    return tokens;
  }

  private spend(tokens: readonly Token[], name: string, place: SourcePosition): void {
    this.tokensLeft -= tokens.length + 1;
    for (const { text } of tokens) this.charactersLeft -= text.length;
    if (this.tokensLeft >= 0 && this.charactersLeft >= 0) return;
    failAt(place, `the macro ${name} runs away: macros passed the limit of ${MOST_TOKENS} tokens or 32 MiB`, "limit");
  }
}
