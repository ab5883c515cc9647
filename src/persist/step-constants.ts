// A file stores `true`, `false` and `null` as symbols, which are all truthy. A migration can ask to see the constants
// instead.
import { constantNamedBy, shownSymbolFor } from "../schema/constants.js";
import { isMap } from "../values/realm.js";
import { shapeOf, writeProperty } from "../values/struct.js";

/** A property, element or mapping value that holds the symbol of a constant. */
export interface ConstantOccurrence {
  /** The first variable through which the symbol is reached. */
  variable: string;
  holder: object;
  key: unknown;
  constant: unknown;
}

export function findConstants(variables: Record<string, unknown>): ConstantOccurrence[] {
  const occurrences: ConstantOccurrence[] = [];
  const holders = new Map<object, string | undefined>([[variables, undefined]]);
  for (const [holder, owner] of holders) {
    const entries = Array.isArray(holder) || isMap(holder) ? holder.entries() : Object.entries(holder);
    for (const [key, value] of entries) {
      if (typeof value !== "object" || value === null || holders.has(value)) continue;
      const [variable, named] = [owner ?? (key as string), constantNamedBy(value)];
      if (named) occurrences.push({ variable, holder, key, constant: named.constant });
      else if (Array.isArray(value) || isMap(value) || shapeOf(value)) holders.set(value, variable);
    }
  }
  return occurrences;
}

export function showConstants(occurrences: readonly ConstantOccurrence[]): void {
  for (const occurrence of occurrences) put(occurrence, occurrence.constant);
}

/** Turns the constants that the steps left unchanged back into symbols, since an untyped slot accepts no constant. */
export function hideConstants(occurrences: readonly ConstantOccurrence[]): void {
  for (const occurrence of occurrences) {
    const { holder, key, constant } = occurrence;
    const isUnchanged = isMap(holder)
      ? holder.has(key) && holder.get(key) === constant
      : Object.hasOwn(holder, key as string) && Reflect.get(holder, key as string) === constant;
    if (isUnchanged && !Object.isFrozen(holder)) put(occurrence, shownSymbolFor(constant));
  }
}

function put({ holder, key }: ConstantOccurrence, value: unknown): void {
  if (isMap(holder)) holder.set(key, value);
  else writeProperty(holder, key as string, value);
}
