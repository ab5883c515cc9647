// Compiled, never run: package.test.ts fails if a line marked as an error compiles, or another does not.
import {
  defineProgram,
  type Infer,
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
