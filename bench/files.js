// File to state and state to file, through the store, beside each driver's own restore_object and save_object.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { restoreObject, saveObject } from "lpc-save";
import { openStore } from "lpc-save/node";
import { DRIVERS } from "../test/support/drivers.ts";
import { inScratch, median, ms, ratio, rounds, table, WORKLOADS, workload } from "./common.js";

const RUNS = 3;
const TURNS = 5;
const ROUNDS = 4;
const CALLS = { player: 200, hero: 200, board: 4, world: 3 };
/** What makes each save differ from the last, in JavaScript and in LPC. */
const CHANGES = {
  player: [(state) => state.age++, "age++"],
  hero: [(state) => state.dbase.set("rank_eff", state.dbase.get("rank_eff") + 1), 'dbase["rank_eff"]++'],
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
export function driverTimes(dialect, title) {
  const name = path.basename(title);
  const [{ binary, run }, { pragma, now }] = [DRIVERS[dialect], PEERS[dialect]];
  if (!binary) return {};
  const { source, text } = workload(title, dialect);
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

/** As an editor on Windows leaves it. */
function editedByHand(program, state, dialect) {
  const readable = saveObject(program, state, { dialect, style: "readable" });
  return readable.replace("\n", "\n// checked by a wizard\n").replaceAll("\n", "\r\n");
}

function timesOf(dialect, title, directory) {
  const name = path.basename(title);
  const { program, text } = workload(title, dialect);
  const store = openStore(directory, { dialect, sync: false });
  const listening = openStore(directory, { dialect, sync: false, onWarning() {} });
  const state = program.create();
  restoreObject(program, state, text);
  fs.writeFileSync(path.join(directory, "in.o"), text);
  fs.writeFileSync(path.join(directory, "edited.o"), editedByHand(program, state, dialect));
  const saver = (to, file) => () => {
    CHANGES[name][0](state);
    to.saveSync(file, program, state);
  };
  const calls = {
    edited: () => store.restoreSync("edited", program, state),
    restore: () => store.restoreSync("in", program, state),
    save: saver(store, "saved"),
    listened: saver(listening, "listened"),
  };
  const bestOf = (count, ...names) =>
    rounds(count, () => Object.fromEntries(names.map((call) => [call, timed(CALLS[name], calls[call])])));
  // The two take turns, so that a slow spell of the machine meets both. The first rounds let the engine compile.
  bestOf(ROUNDS, "restore", "save");
  const turns = Array.from({ length: TURNS }, () => [bestOf(ROUNDS, "restore", "save"), driverTimes(dialect, title)]);
  const [ours, theirs] = [0, 1].map((side) => rounds(TURNS, (_, turn) => turns[turn][side]));
  const pairs = Array.from({ length: 24 }, () => [calls.restore(), timed(1, calls.save), timed(1, calls.save)]);
  const firstSave = median(pairs.map(([, first]) => first)) / median(pairs.map(([, , later]) => later));
  const { edited, restore, listened, save } = bestOf(2 * ROUNDS, "edited", "restore", "listened", "save");
  return { ours: { ...ours, firstSave, edited: edited / restore, listened: listened / save }, theirs };
}

const CELLS = [
  ...["evolved/player", "evolved/world", ...WORKLOADS].map((name) => ["ldmud", name]),
  ...["hero", ...WORKLOADS].map((name) => ["fluffos", name]),
];
/** A job, its cell and call, and how many times as fast as the driver it must be. */
const GOALS = [
  ["Restore the player under a changed program, beside LDMud", "ldmud evolved/player", "restore", 1.3],
  ["The same for the world", "ldmud evolved/world", "restore", 2.5],
  ["Restore a real-shaped player, beside FluffOS", "fluffos hero", "restore", 0.5],
  ["Save it", "fluffos hero", "save", 0.85],
  ["Restore FluffOS's player", "fluffos player", "restore", 0.6],
  ["Restore FluffOS's world", "fluffos world", "restore", 0.9],
];
/** A job, its call, and how many times as long it may take. */
const SURCHARGES = [
  ["A readable file with a comment and CRLF, beside the driver form", "edited", 4],
  ["A save with a listener for warnings, beside one without", "listened", 1.5],
];

const self = fileURLToPath(import.meta.url);

export async function files() {
  const cells = CELLS.map(([dialect, name]) => ({ dialect, name, runs: [] }));
  for (let run = 0; run < RUNS; run++) {
    for (const { dialect, name, runs } of cells) {
      // A cell has a process of its own, as a driver with its one dialect has.
      const times = await inScratch((directory) =>
        JSON.parse(execFileSync(process.execPath, ["--import", "tsx", self, dialect, name, directory])),
      );
      runs.push(times);
    }
  }
  const timeOf = ({ runs }, side, call) => median(runs.map((run) => run[side][call]));
  const comparison = (cell, call) => {
    const [ours, theirs] = ["ours", "theirs"].map((side) => timeOf(cell, side, call));
    const times = theirs && median(cell.runs.map((run) => run.theirs[call] / run.ours[call]));
    return [ms(ours), ms(theirs), ratio(times, 1)];
  };
  const goals = GOALS.map(([job, key, call, floor]) => {
    const cell = cells.find(({ dialect, name }) => `${dialect} ${name}` === key);
    const [ours, theirs, times] = comparison(cell, call);
    return [job, ours, theirs, `${times} times as fast`, `at least ${floor}`];
  });
  const surcharges = SURCHARGES.map(([job, call, most]) => {
    const ratios = cells.map((cell) => timeOf(cell, "ours", call));
    const range = [Math.min(...ratios), Math.max(...ratios)].map((times) => times.toFixed(2)).join(" to ");
    return [job, "", "", `${range} times as long`, `at most ${most}`];
  });
  table("Real jobs", ["Job", "lpc-save", "The driver", "Result", "Goal"], [...goals, ...surcharges]);

  const rows = cells
    .filter(({ name }) => WORKLOADS.includes(name))
    .flatMap((cell) =>
      ["restore", "save"].map((call) => {
        const first = call === "save" ? timeOf(cell, "ours", "firstSave").toFixed(2) : "";
        return [PEERS[cell.dialect].title, cell.name, call, ...comparison(cell, call), first];
      }),
    );
  table(
    "Files that match their declarations",
    ["Dialect", "Workload", "Call", "lpc-save", "The driver", "Times as fast", "First save, times as long"],
    rows,
  );
}

if (process.argv[1] === self) console.log(JSON.stringify(timesOf(...process.argv.slice(2))));
