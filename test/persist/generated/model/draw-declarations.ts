// Draws structs and programs.
import { createValueDrawer } from "./draw-values.ts";
import { DRAWN_KINDS, KINDS } from "./kinds.ts";
import { isZeroFree } from "./nones.ts";
import { times } from "./random.ts";
import { holdsStruct, isClass, mapParts, needsStructFrom, settled, signatureOf } from "./types.ts";

// Features meet in containers, so these come up more often.
const FAVOURED = ["array", "array", "struct", "struct", "struct", "float", "mixed", "union", "union", "record"];
const NONES = [["null"], ["undefined"], ["null", "undefined"], ["undefined", "null"]];
const arrayOf = (kind) => ({ kind: "array", element: { kind } });

/** Draws slots for `world`, whose structs must already be there, if only empty. */
export function createSlotDrawer(world, dice) {
  const { random, has } = dice;
  const isOn = (kind) => has(kind) && (KINDS[kind].needs ?? []).every(has);
  const kinds = ["int", ...[...DRAWN_KINDS, ...FAVOURED].filter(isOn)];
  const struct = () => random.between(0, world.structs.length - 1);
  const earlier = [];

  function ofKind(kind, depth) {
    const draw = { random, struct, type: () => bareType(depth + 1), choices: () => choices(depth + 1) };
    const type = { kind, ...KINDS[kind].parts?.(draw) };
    // That converter is written for a struct's members.
    return isClass(world, type) ? { ...type, kind: "struct" } : type;
  }

  function bareType(depth) {
    // Only slots of one type can share, so types recur.
    if (depth < 2 && earlier.length > 0 && random.chance(0.3)) return random.pick(earlier);
    // Whole floats in an array are where the state and the file differ most.
    if (depth < 2 && has("array") && has("float") && random.chance(0.06)) return arrayOf("float");
    const isLeaf = (kind) => !KINDS[kind].parts || ["struct", "string"].includes(KINDS[kind].stored);
    const type = ofKind(random.pick(depth < 2 ? kinds : kinds.filter(isLeaf)), depth);
    if (KINDS[type.kind].parts) earlier.push(type);
    return type;
  }

  /** Arrays that their first element tells apart. */
  function rivalArrays() {
    const elements = random.pick([
      ["int", "float"],
      ["int", "float", "string"],
      ["float", "string"],
      ["string", "date"],
    ]);
    return elements.filter(has).map((kind) => {
      return { ...arrayOf(kind), isRival: true, hasRivalInts: kind === "float" && elements.includes("int") };
    });
  }

  function choices(depth) {
    const some = (list) => list.filter((kind) => isOn(kind) && random.chance(0.35));
    const ofKinds = (list) => list.map((kind) => ofKind(kind, depth));
    const list = [];
    if (isOn("json") && random.chance(0.12)) list.push(...ofKinds(["json", ...some(["bytes", "enum"])]));
    else if (random.chance(0.2)) list.push(...ofKinds(["enum", "record"].filter(isOn)));
    else {
      list.push(...ofKinds(some(["int64", "float", "string", "enum", "bytes", random.pick(["mapping", "record"])])));
      list.push(...(has("rivalArrays") && random.chance(0.5) ? rivalArrays() : ofKinds(some(["array"]))));
    }
    if (has("struct") && has("structChoices") && random.chance(0.5)) {
      list.push(...times(random.between(1, 3), () => ofKind("struct", depth)));
    }
    const distinct = [...new Map(list.map((choice) => [signatureOf(choice), choice])).values()];
    return distinct.length > 1 ? random.shuffled(distinct) : [{ kind: "int" }, { kind: "string" }];
  }

  function drawNones(type) {
    if (has("symbols")) return random.pick(NONES);
    return isZeroFree(type) ? random.pick(NONES.slice(0, 2)) : undefined;
  }

  /** A member of struct n must take 0 or none for struct n and later ones, or no instance could ever be finished. */
  function withRules(bare, owner = Infinity) {
    if (bare.kind === "recordKey") return bare;
    const inside = (type) => (type.untyped || type.isRival ? type : mapParts(type, (part) => withRules(part)));
    const type = settled(world, bare.choices ? mapParts(bare, inside) : inside(bare));
    const hasEmptyValue = ![undefined, "int", "float"].includes(KINDS[type.kind].stored);
    if (has("nonZero") && hasEmptyValue && !(type.struct >= owner) && random.chance(0.25)) type.nonZero = true;
    if (has("idleUpgrade") && random.chance(0.12)) type.idleUpgrade = true;
    if (has("check") && random.chance(0.08)) type.check = true;
    if (needsStructFrom(type, owner) || (has("nones") && random.chance(0.2))) type.nones = drawNones(type);
    return type;
  }

  return function drawSlot(prefix, owner) {
    const id = world.nextId++;
    const type = withRules(bareType(0), owner);
    if (has("default") && !holdsStruct(type) && random.chance(0.25)) {
      const alone = { random, has: (feature) => !["sharing", "struct"].includes(feature) && has(feature) };
      type.default = createValueDrawer(world, alone)(type, 2);
      type.defaultIsFunction = random.chance(0.5);
    }
    return { id, name: `${prefix}${id}`, type, formerly: has("formerly") && random.chance(0.15) ? [`was${id}`] : [] };
  };
}

export function addVersion(world, program, current) {
  const variable = { id: world.nextId++, name: "version", type: { kind: "int" }, formerly: [], isVersion: true };
  program.variables.push(variable);
  program.steps = times(current, () => ({}));
  world.values.set(variable.id, current);
}

/** The last program inherits the others. */
export function drawDeclarations(dice, size) {
  const { random, has } = dice;
  const structs = times(has("struct") ? random.between(1, Math.min(size, 4)) : 0, (id) => {
    const base = id > 0 && has("derived") && random.chance(0.5) ? random.between(0, id - 1) : undefined;
    return { name: `s${id}`, base, formerly: has("formerly") && random.chance(0.15) ? [`old${id}`] : [], members: [] };
  });
  for (const struct of structs) {
    struct.isClass = struct.base === undefined ? has("classes") && random.chance(0.4) : structs[struct.base].isClass;
    // These only tell in a class.
    struct.hasAccessors = has("accessors") && random.chance(0.3);
    struct.hasCreate = has("create") && random.chance(0.3);
    struct.hasNosave = has("nosave") && random.chance(0.3);
  }
  const world = { structs, programs: [], values: new Map(), nextId: 0 };
  const drawSlot = createSlotDrawer(world, dice);
  for (const [id, struct] of structs.entries()) {
    struct.members = times(random.between(1, Math.min(size, 4)), () => drawSlot("m", id));
  }

  for (const index of times(has("inherits") ? random.between(0, 2) : 0, (index) => index)) {
    const variables = times(random.between(1, 2), () => drawSlot("v"));
    world.programs.push({ name: `base${index}.c`, virtual: random.chance(0.3), variables });
  }
  world.programs.push({ name: "main.c", variables: times(random.between(2, size + 1), () => drawSlot("v")) });
  for (const { variables } of world.programs) {
    if (world.programs.length > 1 && has("namesakes") && random.chance(0.7)) random.pick(variables).name = "twin";
    for (const variable of variables.slice(1)) variable.nosave = has("nosave") && random.chance(0.15);
  }
  if (has("migrations") && random.chance(0.4)) addVersion(world, random.pick(world.programs), random.between(1, 3));
  world.constants = has("constants");
  if (has("keep") && random.chance(0.3)) world.unknown = "keep";
  return world;
}
