// A storage key is a string that identifies how a type stores a container. Two slots with equal keys can share one
// result. The key names the host's functions that apply to the container and its elements. A struct's members do not
// affect the key, since they always follow the struct's own declaration.
import type { LpcType, TypeSpec } from "./type.js";

/** The storage key of every type whose containers are the same in the state as in the file. */
export const PLAIN = "";

const numbers = new WeakMap<object, number>();
let lastNumber = 0;

export function numberOf(hostFunction: object): number {
  if (!numbers.has(hostFunction)) numbers.set(hostFunction, ++lastNumber);
  return numbers.get(hostFunction) as number;
}

/** `storageKey` covers converters only. `storageKeyWithUpgrades` also covers every upgrade that might run. */
export function storageKeyOf(spec: TypeSpec, which: "storageKey" | "storageKeyWithUpgrades"): string {
  const { conversion, alternatives, key, element, items, upgrades = [] } = spec;
  const of = (type: LpcType | undefined): string => type?.[which] ?? PLAIN;
  const upgrading = which === "storageKey" ? PLAIN : upgrades.map(({ apply }) => `u${numberOf(apply)}`).join("");
  if (conversion) {
    return `${upgrading}c${numberOf(conversion.restore)}.${numberOf(conversion.save)}(${of(conversion.stored)})`;
  }
  if (items) {
    // Each position decides for itself whether a whole number is a float, and whether that is boxed.
    const floats = (item: LpcType): string => (item.wantsFloat ? "f" : PLAIN) + (item.unboxes ? "u" : PLAIN);
    return `${upgrading}tuple[${items.map((item) => of(item) + floats(item) + (item.constants?.storageKey ?? PLAIN))}]`;
  }
  if (!alternatives) {
    // Nullability affects only the key of the enclosing container.
    const [keys, cells] = [key, element].map((part) => of(part) + (part?.constants?.storageKey ?? PLAIN));
    const form = (spec.isRecord ? "record" : PLAIN) + (spec.isJson ? "json" : PLAIN);
    return upgrading + (form || keys || cells ? `${form}[${keys}:${cells}]` : PLAIN);
  }
  const choices = alternatives.filter(({ kind }) => kind === "array" || kind === "mapping");
  const isChoice = choices.length > 1 && choices.some(of);
  // JSON's array type is left unnamed, because its spelling changes once `tie` sets its element type.
  const named = (choice: LpcType): string => (choice.spec.isJson ? PLAIN : choice) + of(choice);
  return upgrading + (isChoice ? choices.map(named).join("|") : of(choices[0]));
}
