// Turns the declarations of a world into a program.
import { defineProgram, t } from "../../../src/index.ts";
import { defineClasses, nosaveOf } from "./classes.ts";
import { KINDS } from "./model/kinds.ts";
import { isNeverZero, mapParts, storageKeyOf } from "./model/types.ts";
import { createHostBuilder } from "./oracle.ts";

function mustNotRun() {
  throw new Error("an upgrade or a step ran that had no reason to");
}

/** A step puts the value of one variable into an array in another. One that names none is in the past. */
function stepOf({ from, to }) {
  if (!from) return mustNotRun;
  return (old) => {
    old[to] = [old[from]];
    delete old[from];
  };
}

export function compile(world) {
  function slotOf(type) {
    let slot = KINDS[type.kind].slot({ ...mapParts(type, slotOf), struct: structSlots[type.struct] });
    if (type.nonZero && !isNeverZero(world, type)) slot = slot.nonZero();
    for (const none of type.nones ?? []) slot = none === "null" ? slot.nullable() : slot.optional();
    if (type.idleUpgrade) slot = slot.upgrade(t.mixed, mustNotRun);
    if (type.check) slot = slot.check((value) => value !== undefined, "a check saw none");
    if (type.default === undefined) return slot;
    const make = () => createHostBuilder({ world, structSlots, classes })(type.default, type);
    // The builder cannot copy an instance of a class.
    return slot.default(type.defaultIsFunction || storageKeyOf(type) ? make : make());
  }

  function slotsOf(list) {
    const entries = list.map(({ name, type, formerly, nosave }) => {
      const slot = formerly.length > 0 ? slotOf(type).formerly(...formerly) : slotOf(type);
      return [name, nosave ? slot.nosave() : slot];
    });
    return Object.fromEntries(entries);
  }

  function define({ name, variables, steps }, options) {
    const migrations = steps && {
      variable: variables.find(({ isVersion }) => isVersion).name,
      constants: world.constants,
      steps: Object.fromEntries(steps.map((step, index) => [index + 1, stepOf(step)])),
    };
    return defineProgram(name, slotsOf(variables), { migrations, ...options });
  }

  const structSlots = [];
  const classes = defineClasses(world);
  for (const [id, struct] of world.structs.entries()) {
    const nosave = nosaveOf(struct, id);
    const members = () => ({
      ...(nosave && { [nosave]: t.array(t.int).default([id]).nosave() }),
      ...slotsOf(struct.members),
    });
    const options = { base: structSlots[struct.base], formerly: struct.formerly };
    const create = struct.hasCreate ? () => Object.create(classes[id].prototype) : undefined;
    structSlots.push(
      struct.isClass ? t.class(classes[id], members, { ...options, create }) : t.struct(struct.name, members, options),
    );
  }
  const program = define(world.programs.at(-1), {
    inherits: world.programs.slice(0, -1).map((base) => ({ program: define(base), virtual: base.virtual })),
    structs: structSlots.filter((_, id) => !world.structs[id].unlisted),
    unknown: world.unknown,
  });

  const keys = new Map();
  for (const owner of world.programs) {
    for (const { id, name } of owner.variables) {
      keys.set(id, program.variables.find((each) => each.program === owner.name && each.name === name).key);
    }
  }
  return { world, program, structSlots, classes, keys };
}
