// A slot's default as a constant of LPC.

import { leniently } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { quote, quoteBytes } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import { lowerLines } from "../../persist/save/lines.js";
import type { Scope } from "../../schema/scope.js";
import type { Member } from "../../schema/struct-type.js";
import { LpcSymbol } from "../../values/inert.js";
import { cellsOf, widthOf } from "../../values/mapping.js";
import { floatLiteral, LpcFloat } from "../../values/number.js";

/** A driver needs the point even before an exponent. */
const spellFloat = (value: number): string => floatLiteral(value).replace(/^(-?\d+)e/, "$1.0e");

/** Undefined for a struct, an inert value but a plain symbol, or a container that is met twice. */
function spellConstant(value: unknown, seen = new Set<unknown>()): string | undefined {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return `${value}`;
  if (typeof value === "number" || value instanceof LpcFloat)
    return Number.isFinite(Number(value)) ? spellFloat(Number(value)) : undefined;
  if (value instanceof Uint8Array) return quoteBytes(value);
  if (value instanceof LpcSymbol)
    return value.quotes === 1 && /^[a-z_]\w*$/i.test(value.name) ? `'${value.name}` : undefined;
  const isMapping = value instanceof Map && widthOf(value) === 1;
  const cells = isMapping ? cellsOf(value) : value;
  if (!Array.isArray(cells)) return undefined;
  if (!isMapping && cells.length === 0) return "({})";
  if (!addIfNew(seen, value)) return undefined;
  const items = cells.map((cell) => spellConstant(cell, seen));
  if (items.includes(undefined)) return undefined;
  if (!isMapping) return `({ ${items.join(", ")} })`;
  const rows = items.flatMap((key, index) => (index % 2 === 0 ? `${key}: ${items[index + 1]}` : []));
  return rows.length > 0 ? `([ ${rows.join(", ")} ])` : "([])";
}

/** Undefined if it is no constant. */
export function defaultOf({ name, type }: Member, scope: Scope): string | undefined {
  if (type.hasComputedDefault) return undefined;
  if (!type.spec.makeDefault && !type.spec.conversion) return "0";
  return leniently(() => {
    const value = guard(`${name} could not get its default`, () => type.createDefault());
    return spellConstant(lowerLines([{ name, type, value }], scope, {}).lines[0]?.value);
  });
}
