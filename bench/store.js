import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import { restoreObject } from "lpc-save";
import { openStore } from "lpc-save/node";
import { inScratch, median, ms, table, workload } from "./common.js";
import { driverTimes } from "./files.js";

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
  return { total, calling, afterwards: delay.max / 1e6 };
}

export async function store() {
  const rows = [];
  for (const sync of [true, false]) {
    const runs = [];
    for (let run = 0; run < 3; run++) {
      const ours = await inScratch((directory) => saveAll(directory, sync));
      runs.push({ ...ours, theirs: PLAYERS * driverTimes("ldmud", "player").save });
    }
    const [total, calling, afterwards, theirs] = ["total", "calling", "afterwards", "theirs"].map((name) =>
      median(runs.map((run) => run[name])),
    );
    rows.push([
      sync ? "on" : "off",
      Math.round((1000 * PLAYERS) / total),
      ms(calling),
      ms(theirs || undefined),
      ms(afterwards),
    ]);
  }
  table(
    "The store, with 1,000 players saving at once",
    ["Syncing", "Saves per second", "Stall for the 1,000 calls", "LDMud's 1,000 saves", "Longest stall afterwards"],
    rows,
  );
}
