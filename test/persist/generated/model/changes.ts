// Changes of declarations, after the table in docs/evolution.md. Each edits a copy of a world, and gives false if it
// found nothing to change. Values go by id, so the changed world is at once what a restore must give.

import { isConsistent, viewsOf } from "../views.ts";
import { copyOf } from "../world.ts";
import { addVersion, createSlotDrawer } from "./draw-declarations.ts";
import { KINDS, MIXED, RECORD_KEY } from "./kinds.ts";
import { array, contentsOf, holderCounts, reachable } from "./stored.ts";
import {
  isClass,
  lineageOf,
  mapParts,
  needsStructFrom,
  partsOf,
  settled,
  signatureOf,
  slotListsOf,
  somePart,
  storageKeyOf,
  variablesOf,
} from "./types.ts";

/** Lines of one name go by their order, so a namesake cannot come or go alone. Nor is a slot changed twice. */
const isFree = (slot) => !slot.isVersion && slot.name !== "twin" && !slot.isChanged;
const freeSlotsOf = (world) => slotListsOf(world).flat().filter(isFree);
const membersIn = (world) => world.structs.flatMap(({ members }) => members);

function rename(named) {
  if (!named) return false;
  Object.assign(named, { name: `${named.name}_new`, formerly: [named.name, ...named.formerly], isChanged: true });
}

function remove(world, slot) {
  const list = slotListsOf(world).find((each) => each.includes(slot));
  if (!list || list.length === 1) return false;
  list.splice(list.indexOf(slot), 1);
}

function add(world, dice, list, prefix, owner) {
  if (!list) return false;
  const slot = { ...createSlotDrawer(world, dice)(prefix, owner), isChanged: true };
  list.splice(dice.random.between(0, list.length), 0, slot);
}

/**
 * Changes one type wherever it stands outside a union, so that slots which share go on agreeing.
 * `changed` gives what becomes of a type, if anything can.
 */
function retype(changed) {
  return (world, { random }) => {
    const within = (type) => (type.choices ? [] : [type, ...partsOf(type).flatMap(within)]);
    const isCandidate = (type) => changed(type, world);
    const slots = slotListsOf(world)
      .flat()
      .filter(({ isVersion }) => !isVersion);
    const chosen = random.pick(slots.flatMap(({ type }) => within(type)).filter(isCandidate));
    if (!chosen) return false;
    const isChosen = (type) => signatureOf(type) === signatureOf(chosen);
    function change(type) {
      if (!within(type).some(isChosen)) return type;
      // The default is of the old type, and the idle upgrade would now have a reason to run.
      const bare = { ...type, default: undefined, idleUpgrade: false };
      return isChosen(type) ? (changed(bare, world) ?? bare) : mapParts(bare, change);
    }
    for (const slot of slots) slot.type = change(slot.type);
  };
}

function rekind(kinds) {
  return retype((type, world) => {
    const kind = kinds[type.kind];
    // Looking for cycles through a converter takes too long in a crowd.
    if (!kind || isClass(world, type) || (world.isCrowded && KINDS[kind].opaque)) return undefined;
    return { ...type, kind, words: undefined, nonZero: false };
  });
}

/** For a type that no longer takes the 0 that files may hold. */
const withRoomForZero = (type) => (type.nonZero || type.nones ? type : { ...type, nones: ["null"] });

function toEnum(world, dice) {
  const roots = [...world.values.values()];
  const strings = [...roots, ...[...reachable(roots)].flatMap(contentsOf)].filter((each) => typeof each === "string");
  const words = [...new Set(["first", ...strings])];
  const change = (type) => (type.kind === "string" ? { ...withRoomForZero(type), kind: "enum", words } : undefined);
  return retype(change)(world, dice);
}

function addNone(world, dice) {
  const none = dice.random.pick(["null", "undefined"]);
  const isOpen = ({ kind, nones }) => kind !== "mixed" && kind !== "recordKey" && !nones?.includes(none);
  return retype((type) => (isOpen(type) ? { ...type, nones: [...(type.nones ?? []), none] } : undefined))(world, dice);
}

/** A struct and all that derive from it become classes, or the reverse. */
function setClass(isClass) {
  return (world, { random }) => {
    const root = random.pick(world.structs.filter((struct) => struct.base === undefined && struct.isClass !== isClass));
    const isKin = ({ struct }) => struct !== undefined && world.structs[lineageOf(world, struct)[0]] === root;
    const slots = slotListsOf(world).flat();
    if (!root || slots.some(({ type }) => somePart(type, (part) => isKin(part) && part.kind === "thing"))) return false;
    for (const [id, struct] of world.structs.entries()) if (isKin({ struct: id })) struct.isClass = isClass;
    function change(type) {
      if (!somePart(type, isKin)) return type;
      const inside = (choice) => (isKin(choice) ? { ...choice, nonZero: false } : mapParts(choice, change));
      const changed = { ...mapParts(type, type.choices ? inside : change), ...(type.choices && { nonZero: false }) };
      const losesZero = isClass && !type.nonZero && settled(world, changed).nonZero;
      return losesZero ? withRoomForZero(changed) : changed;
    }
    for (const slot of slots) slot.type = change(slot.type);
  };
}

function widened(type, random) {
  const { kind, struct, key, element, positions, untyped, words, nones } = type;
  const wider = [{ ...type, nonZero: false }];
  if (kind === "int") wider.push({ ...type, kind: "int64" });
  if (storageKeyOf(type) === "") wider.push(MIXED);
  if (KINDS[kind].stored && !KINDS[kind].converts) {
    const other = { kind: kind === "string" ? "int" : "string" };
    wider.push({ kind: "union", nones, choices: [other, { kind, struct, key, element, positions, untyped, words }] });
  }
  return random.pick(wider);
}

/** At most one of these applies, and first: two in a row would need an upgrade from the first type to the last. */
const TYPE_CHANGES = {
  "int to float": rekind({ int: "float" }),
  "upgrade a type": rekind({ int: "label", string: "list" }),
  "upgrade a type and its 0": rekind({ int: "rank" }),
  "int to bigint": rekind({ int: "bigint", int64: "bigint" }),
  "add a converter": rekind({ int: "cents", string: "tag", array: "wrapper", struct: "thing" }),
  "struct to class": setClass(true),
  "class to struct": setClass(false),
  "mapping to record": retype((type) =>
    type.kind === "mapping" && type.key.kind === "string" ? { ...type, kind: "record", key: RECORD_KEY } : undefined,
  ),
  "record to mapping": retype((type) =>
    type.kind === "record" ? { ...type, kind: "mapping", key: { kind: "string" }, nonZero: false } : undefined,
  ),
  "string to enum": toEnum,
  "enum to string": rekind({ enum: "string" }),
  "add a none": addNone,
  widen(world, { random }) {
    for (const slot of slotListsOf(world).flat()) {
      if (!slot.isVersion && random.chance(0.4)) slot.type = widened(slot.type, random);
    }
  },
};

const OTHER_CHANGES = {
  reorder(world, { random }) {
    for (const list of slotListsOf(world)) list.splice(0, list.length, ...random.shuffled(list));
  },
  "add a variable": (world, dice) => add(world, dice, dice.random.pick(world.programs).variables, "v"),
  "add a member"(world, dice) {
    const id = dice.random.between(0, world.structs.length - 1);
    return add(world, dice, world.structs[id]?.members, "m", id);
  },
  "remove a variable": (world, { random }) => remove(world, random.pick(variablesOf(world).filter(isFree))),
  "remove a member": (world, { random }) => remove(world, random.pick(membersIn(world).filter(isFree))),
  "rename a variable": (world, { random }) => rename(random.pick(variablesOf(world).filter(isFree))),
  "rename a member": (world, { random }) => rename(random.pick(membersIn(world).filter(isFree))),
  "rename a struct": (world, { random }) => rename(random.pick(world.structs)),
  "rename the version": (world) => rename(variablesOf(world).find(({ isVersion }) => isVersion)),
  "move a member to the base"(world, { random }) {
    const struct = random.pick(world.structs.filter(({ base, members }) => base !== undefined && members.length > 1));
    // In the base, a struct that cannot be 0 might have to contain itself.
    const member = struct?.members.find(({ type }) => !needsStructFrom(type, 0));
    if (!member || remove(world, member) === false) return false;
    world.structs[struct.base].members.push(member);
  },
  "add a step"(world, { random }) {
    const variable = random.pick(variablesOf(world).filter((each) => isFree(each) && !each.nosave));
    if (!variable) return false;
    if (!world.programs.some(({ steps }) => steps)) addVersion(world, world.programs.at(-1), 0);
    const { steps, variables } = world.programs.find((program) => program.steps);
    const name = `${variable.name}_all`;
    steps.push({ from: variable.name, to: name });
    world.values.set(variables.find(({ isVersion }) => isVersion).id, steps.length);
    world.values.set(variable.id, array([world.values.get(variable.id)]));
    const type = { kind: "array", element: { ...variable.type, default: undefined } };
    Object.assign(variable, { name, type, formerly: [], isChanged: true });
  },
};

export const CHANGES = { ...TYPE_CHANGES, ...OTHER_CHANGES };

/** The world after a few changes, with their names as `changes`. */
export function drawChange(world, dice) {
  const { random, has } = dice;
  const names = random.shuffled(Object.keys(OTHER_CHANGES));
  // Most find nothing to change in a given world, so a few get their turn.
  if (random.chance(0.9)) names.unshift(...random.shuffled(Object.keys(TYPE_CHANGES)).slice(0, 4));
  const wanted = random.between(1, 4);
  let changed = { ...world, changes: [] };
  for (const name of names.filter(has)) {
    if (changed.changes.length === wanted) break;
    if (name in TYPE_CHANGES && changed.changes.length > 0) continue;
    const attempt = copyOf(changed);
    attempt.changes.push(name);
    if (CHANGES[name](attempt, dice) === false) continue;
    for (const slot of slotListsOf(attempt).flat()) slot.type = settled(attempt, slot.type);
    // A type may be changed for only some of the slots that share a container. That is a conflict, tested apart.
    if (name in OTHER_CHANGES || isConsistent(attempt)) changed = attempt;
  }
  return changed;
}

/** An earlier release, which lacks some slots and perhaps a step and some structs, and keeps what it does not know. */
export function drawRollback(newer, { random }) {
  const world = { ...copyOf(newer), unknown: "keep", changes: [] };
  const views = viewsOf(world);
  const counts = holderCounts([...world.values.values()]);
  const structs = [...views.keys()].filter(({ is }) => is === "struct");
  const isConverted = (node) => views.get(node).some(storageKeyOf);

  for (const slot of freeSlotsOf(world).filter(({ nosave }) => !nosave && random.chance(0.35))) {
    const holders = structs.filter(({ members }) => members.has(slot.id));
    const values = [world.values.get(slot.id) ?? 0, ...holders.map(({ members }) => members.get(slot.id))];
    // What a converter makes of a struct keeps nothing, and a kept value that shares with a converted one conflicts.
    if (holders.some(isConverted)) continue;
    if ([...reachable(values)].some((node) => counts.get(node) > 1 && isConverted(node))) continue;
    if (remove(world, slot) !== false) world.changes.push(`lack ${slot.name}`);
  }

  const inUse = new Set([...viewsOf(world).keys()].map(({ id }) => id));
  for (const [id, struct] of world.structs.entries()) struct.unlisted = !inUse.has(id) && random.chance(0.5);
  if (random.chance(0.5) && world.programs.find(({ steps }) => steps)?.steps.pop()) world.changes.push("lack a step");
  return world;
}
