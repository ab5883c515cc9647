// Questions about types and declarations, which are plain data.
import { KINDS } from "./kinds.ts";
import { array, float, mapping, struct } from "./stored.ts";

export const partsOf = (type) => type.choices ?? [type.key, type.element].filter(Boolean);
export const somePart = (type, test) => test(type) || partsOf(type).some((part) => somePart(part, test));
export const holdsStruct = (type) => somePart(type, (part) => part.struct !== undefined);

export function mapParts(type, change) {
  if (type.choices) return { ...type, choices: type.choices.map(change) };
  return { ...type, key: type.key && change(type.key), element: type.element && change(type.element) };
}

/** The type without its rules. Slots of one signature may share a container. */
export function signatureOf(type) {
  return `${type.kind}${type.struct ?? ""}${type.hasRivalInts ? "!" : ""}(${partsOf(type).map(signatureOf)})`;
}

/** Its converters and where they stand, or "" for none. A struct's members answer to their own declaration. */
export function wayOf(type) {
  const inner = partsOf(type).map(wayOf);
  const own = KINDS[type.kind].converts ? type.kind : "";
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
  const { stored } = KINDS[type.kind];
  if (!type.nonZero) return stored === "float" ? float(0) : 0;
  if (stored !== "struct") return { string: "", bytes: new Uint8Array(), array: array(), mapping: mapping() }[stored];
  const members = membersOf(world, type.struct).map((member) => [member.id, defaultOf(world, member.type)]);
  return struct(type.struct, new Map(members));
}
