// saveAll, beside the least that its job could cost with single saves, and beside SQLite where Node has it.
import path from "node:path";
import { defineProgram, saveObject, t } from "lpc-save";
import { openStore } from "lpc-save/node";
import { inScratch, median, ms, ratio, table } from "./common.js";

const item = t.struct("item", { name: t.string, weight: t.int });
const program = defineProgram("room.c", {
  title: t.string,
  description: t.string,
  visits: t.int,
  exits: t.record(t.string),
  items: t.array(item),
});
const roomOf = (number) => ({
  title: `Room ${number}`,
  description: "A narrow passage, cut into wet stone, leads on into the dark.",
  visits: 0,
  exits: { north: `rooms/r${number + 1}`, south: `rooms/r${number - 1}` },
  items: ["torch", "rope", "bone"].map((name, weight) => ({ name, weight })),
});
const JOBS = [
  { job: "Autosave of 5,000 rooms, of which 100 changed", count: 5000, changing: 100, rounds: 21 },
  { job: "Trade of two files", count: 2, changing: 2, rounds: 301 },
];

/** One transaction, with a sync at its end, which writes the rooms whose JSON has changed. */
async function sqliteSaver(directory, saves) {
  const sqlite = await import("node:sqlite").catch(() => undefined);
  if (!sqlite) return undefined;
  const database = new sqlite.DatabaseSync(path.join(directory, "world.db"));
  database.exec(
    "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE saves (name TEXT PRIMARY KEY, json TEXT)",
  );
  const put = database.prepare(
    "INSERT INTO saves VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET json = excluded.json WHERE json <> excluded.json",
  );
  return () => {
    database.exec("BEGIN");
    for (const { name, state } of saves) put.run(name, JSON.stringify(state));
    database.exec("COMMIT");
  };
}

async function timeJob(directory, { job, count, changing, rounds }) {
  const store = openStore(directory);
  const saves = Array.from({ length: count }, (_, number) => ({
    name: `rooms/r${number}`,
    program,
    state: roomOf(number),
  }));
  const changed = saves.slice(0, changing);
  const ways = {
    all: () => store.saveAll(saves),
    single() {
      for (const { state } of count > changing ? saves : []) saveObject(program, state);
      return Promise.all(changed.map(({ name, state }) => store.save(name, program, state)));
    },
    sqlite: await sqliteSaver(directory, saves),
  };
  const times = { all: [], single: [], sqlite: [] };
  // The ways take turns, so that a slow moment of the disk meets them all. The first round makes the files.
  for (let round = 0; round <= rounds; round++) {
    for (const [way, save] of Object.entries(ways).filter(([, save]) => save)) {
      for (const { state } of changed) state.visits++;
      const start = performance.now();
      await save();
      if (round > 0) times[way].push(performance.now() - start);
    }
  }
  const [all, single, sqlite] = Object.values(times).map(median);
  return [job, ms(all), ms(single), ratio(all, single), ms(sqlite)];
}

export async function commits() {
  const rows = [];
  for (const job of JOBS) rows.push(await inScratch((directory) => timeJob(directory, job)));
  table("Several files at once, with syncing", ["Job", "saveAll", "Single saves", "Times as long", "SQLite"], rows);
}
