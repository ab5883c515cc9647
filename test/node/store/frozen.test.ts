// What a release's store wrote, under each of its options, must open whole in every later one.

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { LpcFloat, parseProgram } from "../../../src/index.ts";
import { loadProgram, openStore } from "../../../src/node/index.ts";
import { inProject, readText } from "../../support/repository.ts";
import { scratch } from "../../support/scratch.ts";
import { levelIn, savefile } from "../../support/store.ts";

const SWORD = { name: "sword", weight: 5 };
const ARIA = {
  name: "Größe",
  plan: 'Find the "key".\nOpen the gate.',
  level: 7,
  deaths: 0,
  gold: 9007199254740993n,
  luck: 0.625,
  inventory: [SWORD, { name: "lamp", weight: 1 }],
  wielded: SWORD,
  skills: new Map([
    ["sword", 80],
    [7, [1, new LpcFloat(2)]],
  ]),
  rest: 0,
};

const greet = () => "hello";
const host = { restore: (value) => (value.kind === "closure" && value.name === "greet" ? greet : undefined) };

/** Each store's options, and where its saves, backups and kept files differ from ARIA. */
const STORES = {
  "accept-loss": {
    options: { dialect: "fluffos", acceptLoss: true },
    saves: { aria: { rest: [new LpcFloat(0), 0, "kept"] } },
  },
  backups: { options: { backups: 2 }, backups: [{ level: 6 }, { level: 5 }] },
  default: {},
  "doubled-ending": { options: { dialect: "fluffos" }, saves: { aria: {}, "aria.o": { level: 8 } } },
  "encoding-big5": { options: { encoding: "big5", dialect: "fluffos" }, saves: { aria: { name: "功勳" } } },
  "encoding-gbk": { options: { encoding: "gbk" }, saves: { aria: { name: "光明" } } },
  "encoding-latin1": { options: { encoding: "latin1", format: 1 } },
  "existing-gz": { options: { backups: 1 }, backups: [{ level: 6 }] },
  fluffos: { options: { dialect: "fluffos" } },
  "format-0": { options: { format: 0 } },
  "format-1": { options: { format: 1 } },
  "format-2": { options: { format: 2 } },
  "format-3": { options: { format: 3 } },
  gzip: { options: { gzip: true, backups: 1 }, backups: [{ level: 6 }] },
  host: { options: { host }, saves: { aria: { rest: [0, greet] } } },
  "keep-form": { options: { keepForm: true }, shares: false },
  "kept-changed": { kept: { "aria.o.changed-20261221T155854Z": { level: 99 } } },
  "kept-failed-restore": { kept: { "aria.o.failed-restore-20261221T155854Z": { level: "high" } } },
  nested: { saves: { "guest.1": { name: "Guest" }, "players/a/aria": {}, "players/b/bob": { name: "Bob" } } },
  "no-sync": { options: { sync: false } },
  "no-type-check": { options: { checkTypes: false }, saves: { aria: { level: "high" } } },
  "other-dialect": { kept: { "aria.o.other-dialect-20261221T170144Z": {} }, shares: false },
  readable: { options: { style: "readable" } },
  "save-zeros": { options: { dialect: "fluffos", saveZeros: true } },
  "unknown-keep": { options: { unknown: "keep" } },
};

const samples = inProject("savefiles/store");
const declared = loadProgram("player.c", { root: samples });

/** A copy, because a store may write to its directory. */
function openCopy(name, options) {
  const folder = scratch();
  fs.cpSync(path.join(samples, name), folder.directory, { recursive: true });
  return { ...folder, store: openStore(folder.directory, options) };
}

test("every frozen store is listed here", () => {
  expect(fs.readdirSync(samples).sort()).toEqual([...Object.keys(STORES), "player.c"].sort());
});

test.each(Object.entries(STORES))("the store %s opens whole", async (name, sample) => {
  const {
    options = {},
    saves = { aria: {} },
    backups = [],
    kept = {},
    shares = options.dialect !== "fluffos",
  } = sample;
  const { store, at, list } = openCopy(name, options);
  const expectRestored = async (saved, differences, restoreOptions) => {
    const state = declared.create();
    expect(await store.restore(saved, declared, state, restoreOptions)).toMatchObject({ ignored: [] });
    expect(state).toEqual({ ...ARIA, ...differences });
    expect(state.wielded === state.inventory[0]).toBe(shares);
  };

  expect(await store.list()).toEqual(Object.keys(saves));
  expect(list().filter((entry) => fs.statSync(at(entry)).isFile())).toHaveLength(
    Object.keys({ ...saves, ...kept }).length + backups.length,
  );
  for (const [saved, differences] of Object.entries(saves)) await expectRestored(saved, differences);
  for (const [index, differences] of backups.entries())
    await expectRestored("aria", differences, { backup: index + 1 });
  for (const [keptAs, differences] of Object.entries(kept)) {
    fs.renameSync(at(keptAs), at("aria.o"));
    await expectRestored("aria", differences, { checkTypes: false });
  }
});

test("what a store kept for newer code is all there", async () => {
  const source = readText("savefiles/store/player.c").replace("int weight;", "int weight; string colour;");
  const newer = parseProgram(`${source} string pet;`, { name: "player.c" });
  const state = newer.create();
  await openCopy("unknown-keep").store.restore("aria", newer, state);
  const wielded = { ...SWORD, colour: "grey" };
  expect(state).toEqual({
    ...ARIA,
    inventory: [wielded, { name: "lamp", weight: 1, colour: "brass" }],
    wielded,
    pet: "Rex",
  });
});

test("a commit that a release left interrupted is finished", async () => {
  const { store, list, read } = openCopy("../interrupted-commit");
  expect((await store.list()).map((name) => levelIn(store, name))).toEqual([2, 2, 2]);
  const kept = list().find((name) => name.startsWith("guild/cato.o.changed-"));
  expect([read(kept), list().filter((name) => name.includes(".lpcsave-"))]).toEqual([savefile(9), []]);
});
