import { counted } from "../issues/error.js";
import { failAt, isWord, type Place, type Token } from "./token.js";

export interface Macro {
  /** Undefined when it takes no parentheses. The last may be "...". */
  parameters?: readonly string[];
  /** A function for the driver's names whose value depends on where they stand. */
  body: readonly string[] | ((place: Place, args: readonly Token[][]) => string);
}

const DEEPEST = 200;
const MOST_TOKENS = 1_000_000;
const MOST_CHARACTERS = 32 * 1024 * 1024;

export class Macros {
  readonly defined = new Map<string, Macro>();
  private tokensLeft = MOST_TOKENS;
  private charactersLeft = MOST_CHARACTERS;

  /** Wraps a source of tokens in one that expands macros. `isCondition` spares the operand of `defined`. */
  expanding(source: () => Token | undefined, isCondition = false): () => Token | undefined {
    const pending: Token[] = [];
    const next = (): Token | undefined => pending.pop() ?? source();
    let previous = "";
    let isSpared = false;
    return () => {
      for (let token = next(); token; token = next()) {
        const macro = isSpared || previous === "::" ? undefined : this.defined.get(token.text);
        const args = macro?.parameters ? this.arguments(token, macro.parameters, next, pending) : [];
        if (macro && args) {
          for (const produced of this.substitute(token, macro, args).reverse()) pending.push(produced);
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
    const args: Token[][] = [[]];
    const isVariadic = parameters.at(-1) === "...";
    for (let depth = 0; ; ) {
      const token = next() ?? failAt(name.place, `the arguments of the macro ${name.text} are never closed`);
      if (token.text === ")" && depth === 0) break;
      if (token.text === "(") depth++;
      else if (token.text === ")") depth--;
      const separates = token.text === "," && depth === 0 && !(isVariadic && args.length === parameters.length);
      if (separates) args.push([]);
      else args.at(-1)?.push(token);
    }
    if (args.length > Math.max(parameters.length, 1)) {
      failAt(name.place, `the macro ${name.text} takes ${counted(parameters.length, "argument")}, not ${args.length}`);
    }
    return args;
  }

  private substitute({ text: name, place, depth }: Token, { parameters = [], body }: Macro, args: Token[][]): Token[] {
    if (depth >= DEEPEST)
      failAt(place, `the macro ${name} expands without end: it passed the limit of ${DEEPEST} levels`, "limit");
    const made = (text: string): Token => ({ text, place, depth: depth + 1 });
    if (typeof body === "function") return [made(body(place, args))];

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
      const pieces = quoted
        ? [made(JSON.stringify(quoted.map((token) => token.text).join("")))]
        : (argumentFor(word) ?? [made(word)]);
      const [left, right] = [tokens.at(-1)?.text ?? "", pieces[0]?.text ?? ""];
      const pastes = body[index - 1] === "##" && /^\w+$/.test(right) && (isWord(left) || /^\d+$/.test(left));
      if (pastes) tokens[tokens.length - 1] = made(left + right);
      for (const token of pieces.slice(pastes ? 1 : 0)) tokens.push(token);
      this.spend(pieces, name, place);
      if (quoted) index++;
    }
    return tokens;
  }

  private spend(tokens: readonly Token[], name: string, place: Place): void {
    this.tokensLeft -= tokens.length + 1;
    for (const { text } of tokens) this.charactersLeft -= text.length;
    if (this.tokensLeft >= 0 && this.charactersLeft >= 0) return;
    failAt(place, `the macro ${name} runs away: macros passed the limit of ${MOST_TOKENS} tokens or 32 MiB`, "limit");
  }
}
