import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { expect, vi } from "vitest";
import { defineProgram, t } from "../../src/index.ts";
import { openStore } from "../../src/node/index.ts";
import { SEEDED } from "./arbitraries.ts";
import { root } from "./repository.ts";
import { scratch } from "./scratch.ts";

export const player = defineProgram("player.c", { level: t.int });

export const savefile = (level) => `#3:2\nlevel ${level}\n`;

export const systemError = (code) => Object.assign(new Error(code), { code });

/** Makes a file look as if it was last written an hour ago. */
export function age(file) {
  const then = new Date(Date.now() - 3_600_000);
  fs.utimesSync(file, then, then);
}

/** Makes a system call of either kind fail whenever `when` holds of its arguments. */
export function refuse(name, code, when = () => true) {
  const [blocking, background] = [fs[`${name}Sync`], fs[name]];
  vi.spyOn(fs, `${name}Sync`).mockImplementation((...args) => {
    if (when(...args)) throw systemError(code);
    return blocking(...args);
  });
  vi.spyOn(fs, name).mockImplementation((...args) =>
    when(...args) ? setImmediate(args.at(-1), systemError(code)) : background(...args),
  );
}

/** Holds the first `count` times. */
export const times = (count) => () => count-- > 0;

export function levelIn(store, name, options) {
  const state = player.create();
  return store.restoreSync(name, player, state, options) && state.level;
}

/** The entries of a `saveAll`, from the level of each name. */
export const withLevels = (levels) =>
  Object.entries(levels).map(([name, level]) => ({ name, program: player, state: { level } }));

export function setUpStore(files, options) {
  const folder = scratch(files);
  const keptAside = [];
  const store = openStore(folder.directory, { onKeptAside: (event) => keptAside.push(event), ...options });
  const levelOf = (name, restoreOptions) => levelIn(store, name, restoreOptions);
  const contents = () => Object.fromEntries(folder.list().map((file) => [file, folder.read(file)]));
  return {
    ...folder,
    contents,
    store,
    keptAside,
    levelOf,
    save: (level, name = "aria") => store.save(name, player, { level }),
  };
}

/** Gives the last number that the writer confirmed. */
async function killAfter(delay, args) {
  const writer = spawn(process.execPath, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  let confirmed = "";
  writer.stdout.on("data", (data) => {
    if (confirmed === "") setTimeout(() => writer.kill("SIGKILL"), delay);
    confirmed += data;
  });
  const [, signal] = await once(writer, "close");
  expect(signal).toBe("SIGKILL");
  return Number(confirmed.trim().split("\n").at(-1));
}

const WRITERS = {
  save: { script: "test/support/endless-writer.ts", names: ["aria"] },
  saveAll: { script: "test/support/endless-trader.js", names: ["aria", "bran", "guild/cato"] },
};

async function killAgainAndAgain(delays, { script, names }) {
  // One file starts several times as fast as the modules that it is made of.
  const outfile = scratch().at("writer.mjs");
  buildSync({ entryPoints: [script], absWorkingDir: root, bundle: true, platform: "node", format: "esm", outfile });
  const { directory, at } = scratch();
  const leftovers = () => fs.readdirSync(directory, { recursive: true }).filter((name) => name.includes(".lpcsave-"));
  let interrupted = 0;
  for (const delay of delays) {
    const confirmed = await killAfter(delay, [outfile, directory]);
    if (leftovers().some((name) => name.endsWith(".json"))) interrupted++;
    for (const name of leftovers()) age(at(name));
    const store = openStore(directory, { exclusive: true });
    const levels = names.map((name) => levelIn(store, name));
    await store.close();
    expect(levels).toEqual(names.map(() => levels[0]));
    expect(levels[0]).toBeGreaterThanOrEqual(confirmed);
    expect(leftovers()).toEqual([]);
  }
  return interrupted;
}

/**
 * Kills a writer at `count` random moments, and expects its last confirmed save, or a later one, in all its files.
 * Gives how many of the kills left a commit to be finished.
 */
export async function expectToSurviveKills(count, method = "save") {
  const delays = fc.sample(fc.noBias(fc.nat(20)), { ...SEEDED, numRuns: count });
  const halves = [delays.slice(0, count / 2), delays.slice(count / 2)];
  const [first, second] = await Promise.all(halves.map((half) => killAgainAndAgain(half, WRITERS[method])));
  return first + second;
}

export async function expectFewOpenFiles(saves) {
  const { store, save, list } = setUpStore({}, { sync: false });
  const [opens, closes] = [vi.spyOn(fs, "open"), vi.spyOn(fs, "close")];
  for (let level = 0; level < saves; level++) save(level, `p${level}`);
  expect(opens.mock.calls.length - closes.mock.calls.length).toBeLessThanOrEqual(16);
  await store.flush();
  expect(list()).toHaveLength(saves);
}
