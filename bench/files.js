// File to state and state to file, through the store, beside each driver's own restore_object and save_object.
import fs from "node:fs";
import path from "node:path";
import { openStore } from "lpc-save/node";
import { DRIVERS } from "../test/support/drivers.ts";
import { inScratch, median, ms, ratio, table, WORKLOADS, workload } from "./common.js";

const RUNS = 3;
const ROUNDS = 12;
const CALLS = { player: 200, board: 4, world: 3 };
/** What makes each save differ from the last, in JavaScript and in LPC. */
const CHANGES = {
  player: [(state) => state.age++, "age++"],
  board: [(state) => state.notes[0].id++, "notes[0]->id++"],
  world: [(state) => state.seed++, "seed++"],
};
const PEERS = {
  ldmud: { title: "LDMud", pragma: "#pragma rtt_checks\n", now: "int *t = utime(); return t[0] * 1000000 + t[1];" },
  fluffos: { title: "FluffOS", pragma: "", now: "return perf_counter_ns() / 1000;" },
};

const timer = (now, calls, change) => `
int now() { ${now} }
string timed() {
  int restore = 1 << 30, save = 1 << 30, round, call, time;
  for (round = 0; round < ${ROUNDS}; round++) {
    time = now();
    for (call = 0; call < ${calls}; call++) if (!restore_object("/in")) return "";
    if ((time = now() - time) < restore) restore = time;
    time = now();
    for (call = 0; call < ${calls}; call++) { ${change}; save_object("/saved"); }
    if ((time = now() - time) < save) save = time;
  }
  return restore + " " + save;
}`;

/** Milliseconds for one call, or nothing if the driver's binary is not named. */
export function driverTimes(dialect, name) {
  const [{ binary, run }, { pragma, now }] = [DRIVERS[dialect], PEERS[dialect]];
  if (!binary) return {};
  const { source, text } = workload(name, dialect);
  const files = { [`${name}.c`]: pragma + source + timer(now, CALLS[name], CHANGES[name][1]), "in.o": text };
  const { times } = run(files, `put("times", load_object("/${name}")->timed());`);
  const [restore, save] = times.split(" ").map((micros) => micros / 1000 / CALLS[name]);
  return { restore, save };
}

function timed(calls, call) {
  const start = performance.now();
  for (let count = 0; count < calls; count++) call();
  return (performance.now() - start) / calls;
}

function ourTimes(dialect, name, directory) {
  const { program, text } = workload(name, dialect);
  fs.writeFileSync(path.join(directory, "in.o"), text);
  const store = openStore(directory, { dialect, sync: false });
  const state = program.create();
  const restore = () => store.restoreSync("in", program, state);
  const save = () => {
    CHANGES[name][0](state);
    store.saveSync("saved", program, state);
  };
  const rounds = Array.from({ length: ROUNDS }, () => [timed(CALLS[name], restore), timed(CALLS[name], save)]);
  const pairs = Array.from({ length: 4 * ROUNDS }, () => [restore(), timed(1, save), timed(1, save)]);
  return {
    restore: Math.min(...rounds.map(([time]) => time)),
    save: Math.min(...rounds.map(([, time]) => time)),
    firstSave: median(pairs.map(([, first]) => first)) / median(pairs.map(([, , later]) => later)),
  };
}

export async function files() {
  const cells = Object.keys(PEERS).flatMap((dialect) => WORKLOADS.map((name) => ({ dialect, name, runs: [] })));
  for (let run = 0; run < RUNS; run++) {
    for (const { dialect, name, runs } of cells) {
      const ours = await inScratch((directory) => ourTimes(dialect, name, directory));
      runs.push({ ours, theirs: driverTimes(dialect, name) });
    }
  }
  const rows = cells.flatMap(({ dialect, name, runs }) =>
    ["restore", "save"].map((call) => {
      const [ours, theirs] = ["ours", "theirs"].map((side) => median(runs.map((run) => run[side][call])));
      const first = call === "save" ? median(runs.map((run) => run.ours.firstSave)).toFixed(2) : "";
      return [PEERS[dialect].title, name, call, ms(ours), ms(theirs), ratio(theirs, ours), first];
    }),
  );
  table(
    "Files",
    ["Dialect", "Workload", "Call", "lpc-save", "The driver", "Times as fast", "First save, times as long"],
    rows,
  );
}
