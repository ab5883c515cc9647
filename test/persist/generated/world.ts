// A world is declarations and the stored values of their variables. A case is what it takes to draw one again.
import { drawDeclarations } from "./model/draw-declarations.ts";
import { createValueDrawer } from "./model/draw-values.ts";
import { DRAWN_KINDS, MIXED } from "./model/kinds.ts";
import { createRandom, times } from "./model/random.ts";
import { array } from "./model/stored.ts";
import { settled, variablesOf } from "./model/types.ts";

/** What a case can switch off. */
export const FEATURES = [
  ...DRAWN_KINDS.filter((kind) => kind !== "int"),
  ...["fineFloats", "rivalArrays", "structChoices", "derived", "structInMixed", "literals"],
  ...["classes", "accessors", "create", "nones", "symbols"],
  ...[
    "nonZero",
    "default",
    "idleUpgrade",
    "check",
    "formerly",
    "inherits",
    "namesakes",
    "nosave",
    "keep",
    "migrations",
    "constants",
  ],
  ...["sharing", "untypedSharing", "sharedEmptyArrays", "cycles", "crowd"],
];

export function diceOf({ seed, off }) {
  return { random: createRandom(seed), has: (feature) => !off.includes(feature) };
}

/** Thousands of containers, since what remembers containers may work differently once there are many. */
function addCrowd(world, { random }, drawValue) {
  const saved = variablesOf(world).filter(({ nosave }) => !nosave);
  const ofStructs = world.structs.length > 0 && random.chance(0.7);
  const element = ofStructs
    ? settled(world, { kind: "struct", struct: random.between(0, world.structs.length - 1) })
    : { ...random.pick(saved).type, default: undefined };
  const count = random.between(1000, 1500);
  const isPadding = random.chance(0.25);
  const items = times(count, (index) => array([isPadding ? index : drawValue(element, 1)]));
  const type = isPadding ? MIXED : { kind: "array", element: { kind: "array", element } };
  const { variables } = random.pick(world.programs);
  const id = world.nextId++;
  variables.splice(random.between(0, 1), 0, { id, name: "crowd", type, formerly: [] });
  world.values.set(id, array(items));
  world.isCrowded = true;
}

/** `crowds` is the share of worlds that get a crowd. */
export function drawWorld(dice, size, crowds) {
  const world = drawDeclarations(dice, size);
  const drawValue = createValueDrawer(world, dice);
  const variables = dice.random.shuffled(variablesOf(world).filter(({ isVersion }) => !isVersion));
  const drawAll = (list) => {
    for (const { id, type } of list) world.values.set(id, drawValue(type, size + 1));
  };
  drawAll(variables.filter(({ nosave }) => !nosave));
  if (dice.has("crowd") && dice.random.chance(crowds)) addCrowd(world, dice, drawValue);
  // Last, or a saved mixed slot could hold floats that only an unsaved slot declares to be floats.
  drawAll(variables.filter(({ nosave }) => nosave));
  return world;
}

/** Its declarations can be changed, and its variables given other values. The containers stay the same ones. */
export function copyOf({ values, ...declarations }) {
  return { ...structuredClone(declarations), values: new Map(values) };
}
