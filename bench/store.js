import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import { restoreObject } from "lpc-save";
import { openStore } from "lpc-save/node";
import { inScratch, ms, table, workload } from "./common.js";

const PLAYERS = 1000;

async function saveAll(directory, sync) {
  const { program, text } = workload("player");
  const states = Array.from({ length: PLAYERS }, () => program.create());
  for (const state of states) restoreObject(program, state, text);
  const store = openStore(directory, { sync });
  const callSaves = () => states.map((state, number) => store.save(`players/p${number}`, program, state));
  // The measured round replaces files, as an autosave does.
  await Promise.all(callSaves());

  const start = performance.now();
  callSaves();
  const calling = performance.now() - start;
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await store.close();
  const total = performance.now() - start;
  await setTimeout(5);
  delay.disable();
  return [sync ? "on" : "off", Math.round((1000 * PLAYERS) / total), ms(calling), ms(delay.max / 1e6)];
}

export async function store() {
  const rows = [];
  for (const sync of [true, false]) rows.push(await inScratch((directory) => saveAll(directory, sync)));
  table(
    "The store, with 1,000 players saving at once",
    ["Syncing", "Saves per second", "Stall for the 1,000 calls", "Longest stall afterwards"],
    rows,
  );
}
