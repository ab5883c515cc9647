import { LpcSymbol } from "../values/inert.js";
import { BIG_INT, FLOAT, INT, kindOf, typeNameOf, ZERO } from "../values/kind.js";
import { floatLiteral } from "../values/number.js";
import { abbreviate, quote, quoteBytes, quoteUnlessIdentifier } from "./quote.js";

/** One step from a savefile down to a value in it. */
export type Step =
  /** `position` is the variable's place in the file, `occurrence` its place among its namesakes, from 1. */
  | { kind: "variable"; name: string; position?: number; occurrence?: number }
  | { kind: "member"; name: string; position?: number }
  | { kind: "index"; index: number }
  /** `[3]`, `[<1]`, `["str"]` or `["k", 1]`. Where a user typed it, it may mean an array's element. */
  | { kind: "entry"; key: unknown; column?: number; fromEnd?: boolean }
  | { kind: "key"; key: unknown };

const LONGEST_KEY = 200;

export function formatPath(steps: readonly Step[]): string {
  return steps.map(formatStep).join("");
}

function formatStep(step: Step): string {
  switch (step.kind) {
    case "variable":
      return step.occurrence ? `${step.name}#${step.occurrence}` : step.name;
    case "member":
      return /^\d+$/.test(step.name) ? `[${step.name}]` : `.${quoteUnlessIdentifier(abbreviate(step.name, 100))}`;
    case "index":
      return `[${step.index}]`;
    case "entry":
      return `[${step.fromEnd ? "<" : ""}${formatKey(step.key)}${step.column === undefined ? "" : `, ${step.column}`}]`;
    case "key":
      return `[key ${formatKey(step.key)}]`;
  }
}

function formatKey(key: unknown): string {
  if (typeof key === "string") return quote(abbreviate(key, LONGEST_KEY));
  if (key instanceof Uint8Array) return quoteBytes(key.subarray(0, LONGEST_KEY));
  if (key instanceof LpcSymbol) return `#${key.quotes}:${formatKey(key.name)}`;
  const kind = kindOf(key);
  if (kind === FLOAT) return floatLiteral(Number(key));
  return kind & (ZERO | INT | BIG_INT) ? String(key ?? 0) : `(${typeNameOf(key)})`;
}
