import { abbreviate, quote, quoteBytes, quoteUnlessIdentifier } from "./quote.js";

/** One step from a savefile down to a value in it. */
export type Step =
  /** `position` is the variable's place in the file, `occurrence` its place among its namesakes, from 1. */
  | { kind: "variable"; name: string; position?: number; occurrence?: number }
  | { kind: "member"; name: string; position?: number }
  | { kind: "index"; index: number }
  /** `[3]`, `[<1]`, `["str"]` or `["k", 1]`. Where a user typed it, it may mean an array's element. */
  | { kind: "entry"; key: unknown; row?: number; column?: number; fromEnd?: boolean }
  /** `row` is the position in its mapping of a key that has no spelling. */
  | { kind: "key"; key: unknown; row?: number }
  /** `[*]`, which only a typed path has. */
  | { kind: "every" };

const LONGEST_KEY = 200;

/** The method by which a value says how a path spells it as a key. */
export const SPELL_KEY = Symbol("lpc-save key in a path");

/** For a message. `isWhole` gives a path that leads back to its place, however long its keys are. */
export function formatPath(steps: readonly Step[], isWhole = false): string {
  return steps.map((step) => formatStep(step, isWhole ? Number.POSITIVE_INFINITY : LONGEST_KEY)).join("");
}

function formatStep(step: Step, longest: number): string {
  const key = ({ key, row }: { key: unknown; row?: number }): string =>
    row === undefined ? formatKey(key, longest) : `#${row}`;
  switch (step.kind) {
    case "variable":
      return step.occurrence ? `${step.name}#${step.occurrence}` : step.name;
    case "member":
      return /^\d+$/.test(step.name)
        ? `[${step.name}]`
        : `.${quoteUnlessIdentifier(abbreviate(step.name, longest / 2))}`;
    case "index":
      return `[${step.index}]`;
    case "entry":
      return `[${step.fromEnd ? "<" : ""}${key(step)}${step.column === undefined ? "" : `, ${step.column}`}]`;
    case "key":
      return `[key ${key(step)}]`;
    case "every":
      return "[*]";
  }
}

export function formatKey(key: unknown, longest = LONGEST_KEY): string {
  if (typeof key === "string") return quote(abbreviate(key, longest));
  if (typeof key !== "object" || key === null) return typeof key === "function" ? "(function)" : String(key ?? 0);
  if (key instanceof Uint8Array) return quoteBytes(key.subarray(0, longest));
  if (SPELL_KEY in key) return (key as { [SPELL_KEY](): string })[SPELL_KEY]();
  return Array.isArray(key) ? "(array)" : key instanceof Map ? "(mapping)" : "(object)";
}
