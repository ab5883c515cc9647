import type { InertValue } from "../../values/inert.js";
import type { References } from "../../values/reference.js";
import { CLOSURE_NAMES, matchesWhole, TYPE_TEXT } from "./names.js";

function isQuoteCount(quotes: number): boolean {
  return Number.isInteger(quotes) && quotes >= 0 && quotes < 1e15;
}

/** Why the value would not read back. Anyone can construct one, and its names go into the file bare. */
export function flawOf(value: InertValue, references: References): string | undefined {
  return isSound(value, references) ? undefined : `holds a malformed ${value.kind}, which could not be restored`;
}

function isSound(value: InertValue, references: References): boolean {
  switch (value.kind) {
    case "nil":
      return true;
    case "symbol":
      return typeof value.name === "string" && isQuoteCount(value.quotes);
    case "quoted array":
      return Array.isArray(value.array) && isQuoteCount(value.quotes);
    case "closure": {
      const pattern = Object.hasOwn(CLOSURE_NAMES, value.target) && CLOSURE_NAMES[value.target];
      return pattern && matchesWhole(pattern, value.name) && (value.target === "lfun" || value.context.length === 0);
    }
    case "lwobject": {
      const { names, values, program } = value;
      if (names.length === 0) return values.length === 0 && !/ [^ /]*$/.test(program);
      return names.length === values.length && !names.some((name) => /[ ,/]/.test(name));
    }
    case "lpctype":
      return matchesWhole(TYPE_TEXT, value.text);
    case "python object":
      return typeof value.type === "string";
    case "reference":
      return references.locate(value) !== undefined;
  }
}
