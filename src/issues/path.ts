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

/** The method by which a value says how a path spells it as a key. */
export const SPELL_KEY = Symbol("lpc-save key in a path");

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

export function formatKey(key: unknown): string {
  if (typeof key === "string") return quote(abbreviate(key, LONGEST_KEY));
  if (typeof key !== "object" || key === null) return typeof key === "function" ? "(function)" : String(key ?? 0);
  if (key instanceof Uint8Array) return quoteBytes(key.subarray(0, LONGEST_KEY));
  if (SPELL_KEY in key) return (key as { [SPELL_KEY](): string })[SPELL_KEY]();
  return Array.isArray(key) ? "(array)" : key instanceof Map ? "(mapping)" : "(object)";
}
