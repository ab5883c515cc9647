// Runs the LPC grammar on preprocessed tokens.

import type { SourceRules } from "../dialects/source-rules.js";
import { DEFAULT_LIMITS } from "../issues/limits.js";
import { abbreviate, showInvisible } from "../issues/quote.js";
import { indexOfSpan } from "../text/source/lines.js";
import { parse } from "./generated/lpc.js";
import { Lexer } from "./lexer.js";
import type { Expression, Item, TypeSyntax } from "./syntax.js";
import { failAt, type Note, type SourcePosition, type Token } from "./token.js";

export interface ParsedProgram {
  items: Item[];
  placeAt(offset: number): SourcePosition;
  lengthAt(offset: number): number;
}

function checkNesting(tokens: readonly Token[]): void {
  // `({` and `([` are one level.
  const levels: number[] = [];
  let previous = "";
  for (const { text, place } of tokens) {
    if (text === ")" || text === "}" || text === "]") levels.pop();
    else if (text === "(" || text === "{" || text === "[") {
      const level = (levels.at(-1) ?? 0) + (previous === "(" && text !== "(" ? 0 : 1);
      if (level > DEFAULT_LIMITS.depth)
        failAt(place, `brackets are nested deeper than the depth limit of ${DEFAULT_LIMITS.depth}`, "limit");
      levels.push(level);
    }
    previous = text;
  }
}

function run(
  tokens: readonly Token[],
  startRule: string,
  fallback: SourcePosition,
  labelsInherits = false,
): [unknown, Omit<ParsedProgram, "items">] {
  checkNesting(tokens);
  const starts: number[] = [];
  let length = 0;
  for (const { text } of tokens) {
    starts.push(length);
    length += text.length + 1;
  }
  const placeAt = (offset: number): SourcePosition => tokens[indexOfSpan(starts, offset)]?.place ?? fallback;
  const lengthAt = (offset: number): number => {
    const token = tokens[indexOfSpan(starts, offset)];
    // What a macro made stands where the macro was used, and is of another length.
    return token && !token.origin ? token.text.length : 1;
  };
  const fault = (message: string, offset: number): never => {
    const word =
      offset < length
        ? `\`${showInvisible(abbreviate(tokens[indexOfSpan(starts, offset)]?.text ?? ""))}\``
        : "the end of the file";
    return failAt(
      placeAt(offset),
      message.replace("%", () => word),
      "declaration",
      lengthAt(offset),
    );
  };
  const text = tokens.map((token) => `${token.text} `).join("");
  return [parse(text, { startRule, fault, labelsInherits }), { placeAt, lengthAt }];
}

export function parseDeclarations(tokens: readonly Token[], file: string, rules: SourceRules): ParsedProgram {
  const [items, places] = run(tokens, "Program", { file, line: 1, column: 1 }, rules.labelsInherits);
  return { items: items as Item[], ...places };
}

/** A prototype or a call is no definition, as no body follows its parentheses. */
export function definesFunction(tokens: readonly Token[], name: string): boolean {
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at]?.text !== name || tokens[at + 1]?.text !== "(") continue;
    let depth = 0;
    do {
      const text = tokens[++at]?.text;
      depth += Number(text === "(") - Number(text === ")");
    } while (depth > 0 && at < tokens.length);
    if (tokens[at + 1]?.text === "{") return true;
  }
  return false;
}

/** The LPC that follows a tag in a comment. */
export function tokensOf({ text, place }: Note, rules: SourceRules): Token[] {
  const lexer = new Lexer({ name: place.file, text, codec: undefined }, [], rules);
  return lexer.tokensOfLine().map((token) => ({ ...token, place }));
}

export function parseExactType(tokens: readonly Token[], place: SourcePosition): TypeSyntax {
  return run(tokens, "ExactType", place)[0] as TypeSyntax;
}

export function parseCondition(tokens: readonly Token[], place: SourcePosition): Expression {
  return run(tokens, "Condition", place)[0] as Expression;
}
