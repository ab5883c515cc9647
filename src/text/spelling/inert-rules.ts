import type { InertValue } from "../../values/inert.js";
import { dereference } from "../../values/reference.js";
import { CLOSURE_NAMES, matchesWhole, TYPE_TEXT } from "./names.js";

/** Whether a driver gives it an id when it occurs twice. */
export function hasIdentity(value: InertValue): boolean {
  if (value.kind === "closure") return value.target === "lfun" || value.target === "variable";
  return value.kind !== "symbol" && value.kind !== "quoted array";
}

function isQuoteCount(quotes: number): boolean {
  return Number.isInteger(quotes) && quotes >= 0 && quotes < 1e15;
}

/** Why the value would not read back. Anyone can construct one, and its names go into the file bare. */
export function flawOf(value: InertValue): string | undefined {
  return isSound(value) ? undefined : `holds a malformed ${value.kind}, which could not be restored`;
}

function isSound(value: InertValue): boolean {
  switch (value.kind) {
    case "symbol":
      return typeof value.name === "string" && isQuoteCount(value.quotes);
    case "quoted array":
      return Array.isArray(value.array) && isQuoteCount(value.quotes);
    case "closure": {
      const pattern = CLOSURE_NAMES[value.target];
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
      return dereference(value) !== undefined;
  }
}
