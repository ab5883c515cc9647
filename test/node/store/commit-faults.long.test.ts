import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { openStore } from "../../../src/node/index.ts";
import { SEEDED } from "../../support/arbitraries.ts";
import { interceptCalls, SimulatedDisk } from "../../support/disk.ts";
import { scratch } from "../../support/scratch.ts";
import { levelIn, player, savefile, systemError, withLevels } from "../../support/store.ts";

const NAMES = ["one/aria", "one/bran", "two/cato"];
const OLD = Object.fromEntries(NAMES.map((name) => [`${name}.o`, savefile(1)]));
const all = (level) => withLevels(Object.fromEntries(NAMES.map((name) => [name, level])));
const levelsIn = (store) => NAMES.map((name) => levelIn(store, name));

const CALLS = {
  saveAll: (store, saves) => store.saveAll(saves),
  saveAllSync: async (store, saves) => store.saveAllSync(saves),
};

describe.each(Object.entries(CALLS))("%s", (_, commit) => {
  /** Runs one commit in which the calls fail that `fails` picks by their numbers. */
  async function commitWithFaults(fails) {
    const { directory } = scratch(OLD);
    const store = openStore(directory, { backups: 1 });
    levelsIn(store);
    let calls = 0;
    interceptCalls((name, _args, call) => {
      if (!fails(++calls)) return call();
      if (name === "close") call();
      throw systemError("EIO");
    });
    const error = await commit(store, all(2)).then(
      () => undefined,
      (failure) => failure,
    );
    vi.restoreAllMocks();
    expect(error?.name ?? "SavefileError").toBe("SavefileError");
    return { directory, store, calls, error };
  }

  test.each([
    ["one system call", (at) => (call) => call === at],
    ["every system call from some point on", (at) => (call) => call >= at],
  ])("leaves all files new or all old after a fault in %s", async (_, faultAt) => {
    const { calls } = await commitWithFaults(() => false);
    const outcomes = new Set();
    for (let at = 1; at <= calls; at++) {
      const { directory, error } = await commitWithFaults(faultAt(at));
      const levels = levelsIn(openStore(directory)).join("");
      expect(error ? ["111", "222"] : ["222"], `call ${at}`).toContain(levels);
      outcomes.add(`${error ? "failed" : "done"} ${levels}`);

      // The process that met the fault sees the same, and its later saves are not undone.
      const same = await commitWithFaults(faultAt(at));
      if (at % 2) expect(levelsIn(same.store).join(""), `call ${at}`).toBe(levels);
      await commit(same.store, all(1));
      expect(levelsIn(openStore(same.directory)), `call ${at}`).toEqual([1, 1, 1]);
    }
    expect([...outcomes].sort()).toEqual(["done 222", "failed 111", "failed 222"]);
  });

  /** What a power cut may leave after each system call of `work`, with the level that had been confirmed by then. */
  async function powerCuts(files, work) {
    const { directory } = scratch(files);
    const disk = new SimulatedDisk(directory, Object.keys(files));
    const coins = fc.sample(fc.noBias(fc.boolean()), { ...SEEDED, numRuns: 9973 });
    let tosses = 0;
    const fates = [() => false, () => true, ...Array(6).fill(() => coins[tosses++ % coins.length])];
    const cuts = new Map();
    const progress = { confirmed: 1 };
    const cut = () => {
      for (const image of fates.map((fate) => disk.afterPowerCut(fate)))
        cuts.set(JSON.stringify([progress, image]), { ...progress, image });
    };
    interceptCalls((name, args, call) => {
      const result = call();
      disk.note(name, args, result);
      cut();
      return result;
    });
    await work(directory, progress);
    cut();
    vi.restoreAllMocks();
    return [...cuts.values()];
  }

  function expectWhole({ image, confirmed }) {
    const { directory } = scratch(image);
    const levels = levelsIn(openStore(directory, { sync: false }));
    expect(levels, Object.keys(image).join()).toEqual(NAMES.map(() => levels[0]));
    expect(levels[0]).toBeGreaterThanOrEqual(confirmed);
  }

  test("leaves all files new or all old after a power cut, and after another during the recovery", async () => {
    const cuts = await powerCuts(OLD, async (directory, progress) => {
      const store = openStore(directory, { backups: 1 });
      for (const level of [2, 3]) {
        await commit(store, all(level));
        progress.confirmed = level;
      }
    });
    cuts.forEach(expectWhole);
    const halfDone = cuts.filter(({ image }) => new Set(NAMES.map((name) => `${image[`${name}.o`]}`)).size > 1);
    expect(halfDone.length).toBeGreaterThan(5);
    for (const { image } of halfDone.slice(0, 12))
      (await powerCuts(image, (directory) => openStore(directory))).forEach(expectWhole);
  });

  test("does not undo a later save when a power cut brings its record back", async () => {
    const cuts = await powerCuts(OLD, async (directory, progress) => {
      const store = openStore(directory);
      await commit(store, all(2));
      store.saveSync("two/cato", player, { level: 1 });
      progress.confirmed = 2;
    });
    const last = cuts.filter(({ confirmed }) => confirmed === 2);
    expect(last.some(({ image }) => Object.keys(image).some((name) => name.endsWith(".json")))).toBe(true);
    for (const { image } of last) expect(levelsIn(openStore(scratch(image).directory))).toEqual([2, 2, 1]);
  });
});

test("a blocking call may take a commit over after any of its system calls", async () => {
  for (let at = 1, isReached = true; isReached; at++) {
    const { directory } = scratch(OLD);
    const store = openStore(directory, { backups: 3 });
    let calls = 0;
    isReached = false;
    interceptCalls((_name, _args, call) => {
      if (++calls === at) {
        isReached = true;
        queueMicrotask(() => store.saveSync("one/bran", player, { level: 3 }));
      }
      return call();
    });
    expect(await store.saveAll(all(2))).toEqual({ written: NAMES, unchanged: [] });
    await store.close();
    vi.restoreAllMocks();
    const after = openStore(directory);
    expect(levelsIn(after), `call ${at}`).toEqual([2, isReached ? 3 : 2, 2]);
    expect([levelIn(after, "one/aria", { backup: 1 }), levelIn(after, "one/aria", { backup: 2 })]).toEqual([
      1,
      undefined,
    ]);
    expect(fs.readdirSync(directory, { recursive: true }).filter((name) => /lpcsave|changed/.test(name))).toEqual([]);
  }
});
