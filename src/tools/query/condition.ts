// A condition is one comparison, and no language: it runs no code.
import { Finder } from "../../edit/find.js";
import { parseTypedValue } from "../../edit/typed-value.js";
import { fail } from "../../issues/error.js";
import { DEFAULT_LIMITS } from "../../issues/limits.js";
import { parseCondition } from "../../text/grammar/parse.js";
import { NIL } from "../../values/inert.js";
import { kindOf, NUMBER, ZERO } from "../../values/kind.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { regexOf } from "./search.js";

export interface Condition {
  finder: Finder;
  holdsFor(value: unknown): boolean;
}

const SIGNS: Record<string, number[]> = { "==": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

/** Ints and floats are both numbers. Undefined for a value that has no order. */
export function ordinalOf(value: unknown): number | bigint | string | undefined {
  if (typeof value === "string" || typeof value === "bigint") return value;
  return value !== undefined && kindOf(value) & (NUMBER | ZERO) ? Number(value) : undefined;
}

/** -1, 0 or 1. Undefined unless both are numbers, or both are strings. */
export function compare(one: unknown, other: unknown): number | undefined {
  const [a, b] = [ordinalOf(one), ordinalOf(other)];
  if (a === undefined || b === undefined || (typeof a === "string") !== (typeof b === "string")) return undefined;
  return a < b ? -1 : a > b ? 1 : 0;
}

export function conditionOf(text: string): Condition {
  const { steps, operator, at } = parseCondition(text);
  const finder = new Finder(steps);
  if (!operator) return { finder, holdsFor: (value) => value !== NIL && ordinalOf(value) !== 0 };
  const operand = text.slice(at).trimEnd();
  if (operand === "") fail("syntax", `a value must follow ${operator}`);
  if (operator === "=~") {
    const pattern = regexOf(/^".*"$/s.test(operand) ? operand.slice(1, -1) : operand);
    return { finder, holdsFor: (value) => typeof value === "string" && pattern.test(value) };
  }
  const wanted = parseTypedValue(operand);
  const signs = SIGNS[operator] as number[];
  if (ordinalOf(wanted) !== undefined)
    return { finder, holdsFor: (value) => signs.includes(compare(value, wanted) ?? Number.NaN) };
  if (!operator.endsWith("=") || /[<>]/.test(operator)) fail("syntax", `${operator} compares only numbers and strings`);
  const isEqual = (value: unknown): boolean => new StructuralHasher(DEFAULT_LIMITS.depth).areSurelyEqual(value, wanted);
  return { finder, holdsFor: (value) => kindOf(value) === kindOf(wanted) && isEqual(value) === (operator === "==") };
}
