// Questions about types and declarations, which are plain data.
import { KINDS } from "./kinds.ts";
import { storedNone } from "./nones.ts";
import { array, float, mapping, struct, symbol } from "./stored.ts";

export const partsOf = (type) => type.choices ?? type.positions ?? [type.key, type.element].filter(Boolean);
export const somePart = (type, test) => test(type) || partsOf(type).some((part) => somePart(part, test));
export const holdsStruct = (type) => somePart(type, (part) => part.struct !== undefined);

export function mapParts(type, change) {
  if (type.choices) return { ...type, choices: type.choices.map(change) };
  if (type.positions) return { ...type, positions: type.positions.map(change) };
  return { ...type, key: type.key && change(type.key), element: type.element && change(type.element) };
}

export const isClass = (world, type) => type.struct !== undefined && world.structs[type.struct].isClass === true;

export function isNeverZero(world, type) {
  return (
    type.choices?.every((choice) => isNeverZero(world, choice)) ?? KINDS[type.kind].neverZero ?? isClass(world, type)
  );
}

/** With `nonZero` wherever it goes without saying. */
export function settled(world, type) {
  const inner = mapParts(type, (part) => settled(world, part));
  return isNeverZero(world, type) ? { ...inner, nonZero: true } : inner;
}

/** Whether no value of it can be finished without an instance of this struct, or of a later one. */
export function needsStructFrom(type, id) {
  const needs = ({ struct, positions = [] }) => struct >= id || positions.some((part) => needsStructFrom(part, id));
  return Boolean(type.nonZero) && !type.nones && (type.choices ?? [type]).some(needs);
}

const nonesOf = (type) => (type.nones ? `?${type.nones}` : "");

/** The type without its rules, but for the nones of its parts. Slots of one signature may share a container. */
export function signatureOf(type) {
  const parts = partsOf(type).map((part) => signatureOf(part) + nonesOf(part));
  return `${type.kind}${type.struct ?? type.words ?? ""}${type.hasRivalInts ? "!" : ""}(${parts})`;
}

/** What sets the state apart from the file, and where, or "". A struct's members answer to their own declaration. */
export function storageKeyOf(type) {
  const inner = partsOf(type).map((part) => storageKeyOf(part) + nonesOf(part));
  const own = KINDS[type.kind].converts || KINDS[type.kind].ownForm ? type.kind : "";
  return own || inner.some(Boolean) ? `${own}(${inner})` : "";
}

/** A struct's id is its index. */
export function lineageOf({ structs }, id) {
  return id === undefined ? [] : [...lineageOf({ structs }, structs[id].base), id];
}

export const membersOf = (world, id) => lineageOf(world, id).flatMap((each) => world.structs[each].members);
export const variablesOf = (world) => world.programs.flatMap((program) => program.variables);

/** The lists of variables and of members. */
export function slotListsOf(world) {
  return [...world.programs.map(({ variables }) => variables), ...world.structs.map(({ members }) => members)];
}

/** A fresh stored value for a slot that was given none. */
export function defaultOf(world, type) {
  if (type.default !== undefined) return structuredClone(type.default);
  if (type.nones) return storedNone(type, type.nones.at(-1));
  if (type.kind === "json" || type.kind === "jsonLike") return symbol("null");
  if (type.positions) return array(type.positions.map((part) => defaultOf(world, part)));
  if (type.words) return type.words[0];
  if (type.choices && type.nonZero) return defaultOf(world, type.choices[0]);
  const { stored } = KINDS[type.kind];
  if (!type.nonZero) return stored === "float" ? float(0) : 0;
  if (stored !== "struct") return { string: "", bytes: new Uint8Array(), array: array(), mapping: mapping() }[stored];
  const members = membersOf(world, type.struct).map((member) => [member.id, defaultOf(world, member.type)]);
  return struct(type.struct, new Map(members));
}
