// A slot's type as LPC can declare it, and as `@exactType` can.

import type { StructType } from "../../schema/struct-type.js";
import type { LpcType } from "../../schema/type.js";
import { BIG_INT, ZERO } from "../../values/kind.js";

export type NameOf = (struct: StructType) => string;

/** All that a file may hold in a slot: what a converter stores, and what upgrades start from. None is a union. */
function choicesOf(type: LpcType): LpcType[] {
  const { conversion, upgrades = [], alternatives } = type.spec;
  const present = conversion ? choicesOf(conversion.stored) : (alternatives?.flatMap(choicesOf) ?? [type]);
  return [...present, ...upgrades.flatMap(({ from }) => choicesOf(from))];
}

function takesZero(type: LpcType): boolean {
  const { conversion, upgrades = [] } = type.spec;
  if (upgrades.some(({ from }) => takesZero(from))) return true;
  return (type.accepts & ZERO) !== 0 && (!conversion || takesZero(conversion.stored));
}

/** A driver would read `<<` as a shift. */
const group = (text: string): string => (text.startsWith("<") ? `< ${text}>` : `<${text}>`);

function spellChoice(type: LpcType, nameOf: NameOf, isExact: boolean): string {
  const { kind, key, element, struct } = type;
  if (struct) return `struct ${nameOf(struct)}`;
  if (kind === "array" && element) return `${spell(element, nameOf, isExact, true)}*`;
  if (!isExact) return kind === "quoted_array" ? "mixed" : `${type}`;
  if (key && element) return `([ ${spell(key, nameOf, true)}: ${spell(element, nameOf, true)} ])`;
  return kind === "int" && !(type.accepts & BIG_INT) ? "int53" : `${type}`;
}

function spell(type: LpcType, nameOf: NameOf, isExact: boolean, isElement = false): string {
  const all = new Set(choicesOf(type).map((choice) => spellChoice(choice, nameOf, isExact)));
  const choices = all.has("mixed") ? ["mixed"] : [...all];
  const isNonZero = isExact && !takesZero(type);
  const text = choices.length > 1 && (isNonZero || isElement) ? group(choices.join("|")) : choices.join("|");
  return !isNonZero ? text : isElement ? group(`nonzero ${text}`) : `nonzero ${text}`;
}

export function plainType(type: LpcType, nameOf: NameOf = (struct) => struct.name): string {
  return spell(type, nameOf, false);
}

export function exactType(type: LpcType, nameOf: NameOf): string {
  return spell(type, nameOf, true);
}
