// Saves until it is killed, and prints each level once the store has confirmed it.
import fs from "node:fs";
import { defineProgram, t } from "lpc-save";
import { openStore } from "lpc-save/node";

const player = defineProgram("player.c", { padding: t.string.default("x".repeat(100_000)), level: t.int });
const store = openStore(process.argv[2], { backups: 1 });
const state = player.create();
store.restoreSync("aria", player, state);

for (const deadline = Date.now() + 30_000; Date.now() < deadline; ) {
  state.level++;
  await store[state.level % 3 === 0 ? "saveSync" : "save"]("aria", player, state);
  fs.writeSync(1, `${state.level}\n`);
}
