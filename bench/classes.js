// A player as a driver in JavaScript has one: classes, records and JSON, with sharing and cycles.
import assert from "node:assert/strict";
import * as devalue from "devalue";
import { defineProgram, restoreObject, saveObject, t } from "lpc-save";
import { flatten, measure, ms, ratio, rounds, table } from "./common.js";

class Player {}
class Bag {}
class Sword {}

const text = t.string.nonZero();
const list = (slot) => t.array(slot).nonZero();
const sword = t.class(Sword, () => ({
  name: text,
  damage: t.int,
  weight: t.float,
  quality: t.enum(["worn", "fine", "masterwork"]),
  cursed: t.boolean,
  holder: bag.nullable(),
  props: t.json,
}));
const bag = t.class(Bag, () => ({ name: text, contents: list(t.union(bag, sword)), holder: bag.nullable() }));
const player = t.class(Player, {
  name: text,
  title: t.string.nullable(),
  level: t.int,
  pack: bag,
  wielded: sword.nullable(),
  skills: t.record(t.int),
  aliases: t.record(text),
  quests: t.json,
});
const program = defineProgram("player.c", { player });

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const keyed = (count, prefix, make) => Object.fromEntries(times(count, (index) => [prefix + index, make(index)]));

function makeSword(index, holder) {
  const props = { engraved: index % 4 === 0, owner: null, runes: times(index % 3, (rune) => `rune ${rune}`) };
  const quality = ["worn", "fine", "masterwork"][index % 3];
  const members = { damage: index, weight: index + 0.5, quality, cursed: index % 7 === 0, holder, props };
  return Object.assign(new Sword(), { name: `a sword of the ${index}th legion`, ...members });
}

function makeBag(name, holder, fill) {
  const made = Object.assign(new Bag(), { name, contents: [], holder });
  made.contents = fill(made);
  return made;
}

function makePlayer() {
  const pouch = (pack, index) => makeBag(`pouch ${index}`, pack, (own) => times(12, (at) => makeSword(at, own)));
  const pack = makeBag("backpack", null, (own) => times(5, (index) => pouch(own, index)));
  return Object.assign(new Player(), {
    name: "Aria",
    title: null,
    level: 31,
    pack,
    wielded: pack.contents[0].contents[0],
    skills: keyed(60, "skill_", (index) => index * 3),
    aliases: keyed(30, "alias_", (index) => `cast fireball at the ${index}th goblin`),
    quests: keyed(40, "quest_", (index) => ({ done: index % 2 === 0, step: index, giver: null, seen: [1, 2, index] })),
  });
}

// devalue cannot revive a class in a cycle from its finished members, so a reviver turns them into the instance.
const CLASSES = Object.entries({ Player, Bag, Sword });
const reducers = Object.fromEntries(CLASSES.map(([name, Class]) => [name, (it) => it instanceof Class && { ...it }]));
const revivers = Object.fromEntries(
  CLASSES.map(([name, Class]) => [name, (members) => Object.setPrototypeOf(members, Class.prototype)]),
);

function restore(savefile) {
  const state = {};
  restoreObject(program, state, savefile);
  return state;
}

export function classes() {
  const state = { player: makePlayer() };
  const [ours, theirs] = [saveObject(program, state), devalue.stringify(state, reducers)];
  assert.deepEqual(restore(ours), state);
  assert.deepEqual(devalue.parse(theirs, revivers), state);
  const time = rounds(5, () =>
    measure({
      restore: () => restore(ours),
      save: () => flatten(saveObject(program, state)),
      parse: () => devalue.parse(theirs, revivers),
      stringify: () => flatten(devalue.stringify(state, reducers)),
    }),
  );
  table(
    `A player of classes, records and JSON: ${ours.length} bytes, and ${theirs.length} from devalue`,
    ["Call", "lpc-save", "devalue", "Times as fast"],
    [
      ["restore", ms(time.restore), ms(time.parse), ratio(time.parse, time.restore)],
      ["save", ms(time.save), ms(time.stringify), ratio(time.stringify, time.save)],
    ],
  );
}
