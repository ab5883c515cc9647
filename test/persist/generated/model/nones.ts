// How a file holds none. A type's `nones` are "null" and "undefined", in the order of their declaration.
import { KINDS } from "./kinds.ts";
import { symbol } from "./stored.ts";

const CONSTANTS = { true: true, false: false, null: null, undefined };

export const takesJson = (type) => (type.choices ?? [type]).some(({ kind }) => kind === "json" || kind === "jsonLike");

/** Whether 0 is no value of the type, and so can stand for none. */
export function isZeroFree(type) {
  if (type.choices) return type.choices.every(isZeroFree);
  const { stored, zeroIsEmpty } = KINDS[type.kind];
  return zeroIsEmpty ?? ![undefined, "int", "float"].includes(stored);
}

export function storedNone(type, none) {
  if (none === type.nones[0] && isZeroFree(type)) return 0;
  return symbol(type.nones.length === 1 && !takesJson(type) ? "null" : none);
}

export function isConstant(value, type) {
  if (value === 0) return type.nones !== undefined && isZeroFree(type);
  return value.is === "symbol" && (type.nones !== undefined || takesJson(type));
}

export function hostConstant(value, type) {
  const isTheFirst = value === 0 || (!takesJson(type) && type.nones.length === 1);
  return CONSTANTS[isTheFirst ? type.nones[0] : value.value];
}
