// Trades until it is killed, and prints each number once the store has confirmed it.
import fs from "node:fs";
import { defineProgram, t } from "lpc-save";
import { openStore } from "lpc-save/node";

const program = defineProgram("player.c", { level: t.int });
const store = openStore(process.argv[2], { backups: 1, exclusive: true });
const state = program.create();
store.restoreSync("aria", program, state);

for (const deadline = Date.now() + 30_000; Date.now() < deadline; ) {
  state.level++;
  const saves = ["aria", "bran", "guild/cato"].map((name) => ({ name, program, state }));
  const saving = store[state.level % 3 === 0 ? "saveAllSync" : "saveAll"](saves);
  // A read takes the commit over, wherever it has got to.
  if (state.level % 3 === 1) setTimeout(() => store.peekSync("bran", program, program.create()), 1);
  await saving;
  fs.writeSync(1, `${state.level}\n`);
}
