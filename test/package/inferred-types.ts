// Compiled, never run: package.long.test.ts fails if a line marked as an error compiles, or another does not.
import {
  type ClassSlot,
  defineProgram,
  type Infer,
  type JsonValue,
  type LpcFloat,
  parseProgram,
  restoreObject,
  type StructSlot,
  saveObject,
  t,
} from "lpc-save";
import { openStore } from "lpc-save/node";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function assertSame<A, B>(proof: Same<A, B>): void;

const item = t.struct("item", { name: t.string.nonZero(), weight: t.int });
const weapon = t.struct("weapon", { damage: t.float }, { base: item });
const living = defineProgram("living.c", { id: t.string, hp: t.int });
const player = defineProgram(
  "player.c",
  {
    id: t.int64,
    title: t.string,
    inventory: t.array(item.nonZero()).nonZero(),
    wielded: weapon,
    score: t.union(t.float, t.string),
    born: t.date,
    ghost: t.boolean,
    quests: t.mapping(t.string.nonZero(), t.set(t.date)),
    home: t.string.convert({ restore: (text) => new URL(text), save: (url) => url.href }),
    held: item.upgrade(t.string, (name) => ({ name, weight: 1 })),
  },
  { inherits: [{ program: living, virtual: true }], afterRestore: (state) => state.hp.toFixed() },
);

type Player = Infer<typeof player>;
assertSame<Player["id"], number | bigint>(true);
assertSame<Player["hp"], number>(true);
assertSame<Player["title"], string | 0>(true);
assertSame<Player["inventory"], { name: string; weight: number }[]>(true);
assertSame<Player["wielded"], { name: string; weight: number; damage: number } | 0>(true);
assertSame<Player["score"], number | LpcFloat | string>(true);
assertSame<Player["born"], Date | 0>(true);
assertSame<Player["ghost"], boolean>(true);
assertSame<Player["quests"], Map<string, Set<Date | 0> | 0> | 0>(true);
assertSame<Player["home"], URL | 0>(true);

interface Node {
  next: Node | 0;
}
export const node: StructSlot<Node> = t.struct("node", () => ({ next: node }));

const state = player.create();
state.inventory.push({ name: "axe", weight: 9 }, weapon.create({ damage: 2 }));
restoreObject(player, state, "");
restoreObject(parseProgram(""), {}, new Uint8Array());
await openStore("save").save("aria", player, state);

// @ts-expect-error: a misspelt member
state.inventory[0].wieght;
// @ts-expect-error: it may be 0
state.title.length;
// @ts-expect-error: 0 is ruled out
state.inventory = 0;
// @ts-expect-error: another program's state
saveObject(player, living.create());
// @ts-expect-error: a default of the wrong type
t.int.default("one");
// @ts-expect-error: an upgrade must give the new type
item.upgrade(t.string, (name) => name);

// ---- What JavaScript has and LPC has not

class Bag {
  contents: (Bag | Sword)[] = [];
  label?: string;
}
class Sword {
  holder: Bag | null = null;
  kind: "short" | "long" = "short";
  props: Record<string, unknown> = {};
  private wear = 0;
  constructor(readonly name: string) {}
  swing(): number {
    return this.wear++;
  }
}
const bag: ClassSlot<Bag> = t.class(Bag, () => ({
  contents: t.array(t.union(bag, sword)).nonZero(),
  label: t.string.optional(),
}));
const sword: ClassSlot<Sword> = t.class(Sword, () => ({
  name: t.string.nonZero(),
  holder: bag.nullable(),
  kind: t.enum(["short", "long"]),
  props: t.record(t.json),
}));
const note = t.struct("note", { text: t.string.nonZero(), by: t.string.optional().formerly("author") });
const hero = defineProgram("hero.c", {
  held: t.union(bag, sword),
  wielded: sword.nullable(),
  guild: t.enum(["warrior", "mage"]),
  stats: t.record(t.float),
  extra: t.json,
  age: t.int.nullable(),
  seen: t.date.optional(),
  note: note.nonZero(),
});

type Hero = Infer<typeof hero>;
assertSame<Hero["held"], Bag | Sword>(true);
assertSame<Hero["wielded"], Sword | null>(true);
assertSame<Hero["guild"], "warrior" | "mage">(true);
assertSame<Hero["stats"], Record<string, number>>(true);
assertSame<Hero["extra"], JsonValue>(true);
assertSame<Hero["age"], number | null>(true);
assertSame<Hero["seen"], Date | undefined>(true);
assertSame<Hero["note"], { text: string; by?: string | undefined }>(true);
hero.create().wielded?.swing();
t.class<Sword>(Sword, { wear: t.int });

// @ts-expect-error: a restore could put 0 into the string
t.class(Sword, { name: t.string });
// @ts-expect-error: a save could meet null
t.class(Sword, { holder: bag });
// @ts-expect-error: a save could meet "long"
t.class(Sword, () => ({ kind: t.enum(["short"]) }));
// @ts-expect-error: likewise in a function
t.class(Sword, () => ({ name: t.string }));
// @ts-expect-error: a misspelt field
t.class(Sword, { nmae: t.string.nonZero() });
// @ts-expect-error: no word of the enum
hero.create().guild = "bard";
// @ts-expect-error: no JSON
hero.create().extra = { born: new Date() };

// A field that is narrower than its slot compiled in the first release, so it still does, as a deprecated call.
restoreObject(living, { id: "aria", hp: 1 } as { id: string; hp: number }, "");

interface Effect {
  stat?: string;
}
const driver = defineProgram("driver.c", {
  at: t.timestamp,
  big: t.bigint,
  pair: t.tuple(t.int, t.string.nonZero()),
  effect: t.jsonLike,
  title: t.string.nullable().check((title) => title.length < 20, "is too long"),
  guild: t.string.nullable().upgrade(t.int, (index) => `no. ${index}`, { zero: true }),
});
type Driver = Infer<typeof driver>;
assertSame<Driver["at"], Date>(true);
assertSame<Driver["big"], bigint>(true);
assertSame<Driver["pair"], [number, string]>(true);
assertSame<Driver["title"], string | null>(true);
declare const effect: Effect;
saveObject(driver, { ...driver.create(), effect });

class Spell {
  effect: Effect = {};
}
t.class(Spell, { effect: t.jsonLike }, { create: () => new Spell(), is: (value) => "effect" in value });
// @ts-expect-error create must make an instance
t.class(Spell, { effect: t.jsonLike }, { create: () => 5 });
