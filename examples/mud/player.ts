// What the MUD remembers of a player. Change it, restart, and the old savefiles still restore.
import { type ClassSlot, defineProgram, type Infer, t } from "lpc-save";
import { Bag, DAMAGE, Item, Weapon } from "./items.js";

const item: ClassSlot<Item> = t.class(
  Item,
  () => ({
    name: t.string.nonZero(),
    weight: t.int,
    properties: t.record(t.json),
    holder: bag.nullable(),
  }),
  { formerly: ["item"] },
);
const weapon = t.class(Weapon, { damage: t.enum(DAMAGE) }, { base: item });
const bag: ClassSlot<Bag> = t.class(Bag, () => ({ contents: t.array(t.union(item, weapon, bag)).nonZero() }), {
  base: item,
});

const pack = (contents: Item[] = []): Bag => new Bag("pack", 0, contents);

export const player = defineProgram("player.c", {
  name: t.string.nonZero(),
  password: t.string.nonZero().required(),
  room: t.string.nonZero("inn"),
  // Older files have a plain array here.
  inventory: bag.default(pack).upgrade(t.array(item), pack),
  lastLogin: t.date.nullable(),
});

export type Player = Infer<typeof player>;
