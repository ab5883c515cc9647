// What the MUD remembers of a player. Change it, restart, and the old savefiles still restore.
import { defineProgram, type Infer, t } from "lpc-save";

export const item = t.struct("item", {
  name: t.string.nonZero(),
  weight: t.int,
});

export const player = defineProgram("player.c", {
  name: t.string.nonZero(),
  password: t.string.nonZero().required(),
  room: t.string.nonZero("inn"),
  inventory: t.array(item.nonZero()).nonZero(),
  lastLogin: t.date,
});

export type Player = Infer<typeof player>;
export type Item = Player["inventory"][number];
