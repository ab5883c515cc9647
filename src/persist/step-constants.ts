// A file stores `true`, `false` and `null` as symbols, which are all truthy. A migration can ask to see the constants
// instead.
import { constantNamedBy, shownSymbolFor } from "../schema/constants.js";
import { isMap } from "../values/realm.js";
import { shapeOf, writeProperty } from "../values/struct.js";

/** A property, element or mapping value that holds the symbol of a constant. */
export interface ConstantPlace {
  /** The first variable through which the symbol is reached. */
  variable: string;
  holder: object;
  key: unknown;
  constant: unknown;
}

export function findConstants(variables: Record<string, unknown>): ConstantPlace[] {
  const places: ConstantPlace[] = [];
  const holders = new Map<object, string | undefined>([[variables, undefined]]);
  for (const [holder, owner] of holders) {
    const entries = Array.isArray(holder) || isMap(holder) ? holder.entries() : Object.entries(holder);
    for (const [key, value] of entries) {
      if (typeof value !== "object" || value === null || holders.has(value)) continue;
      const [variable, named] = [owner ?? (key as string), constantNamedBy(value)];
      if (named) places.push({ variable, holder, key, constant: named.constant });
      else if (Array.isArray(value) || isMap(value) || shapeOf(value)) holders.set(value, variable);
    }
  }
  return places;
}

export function showConstants(places: readonly ConstantPlace[]): void {
  for (const place of places) put(place, place.constant);
}

/** Turns the constants that the steps left unchanged back into symbols, since an untyped slot accepts no constant. */
export function hideConstants(places: readonly ConstantPlace[]): void {
  for (const place of places) {
    const { holder, key, constant } = place;
    const isUnchanged = isMap(holder)
      ? holder.has(key) && holder.get(key) === constant
      : Object.hasOwn(holder, key as string) && Reflect.get(holder, key as string) === constant;
    if (isUnchanged && !Object.isFrozen(holder)) put(place, shownSymbolFor(constant));
  }
}

function put({ holder, key }: ConstantPlace, value: unknown): void {
  if (isMap(holder)) holder.set(key, value);
  else writeProperty(holder, key as string, value);
}
