import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { defineProgram, t } from "../../../src/index.ts";
import { lpcsave } from "../../support/in-process.ts";
import { runScript } from "../../support/processes.ts";
import { player, savefile, setUpStore, systemError } from "../../support/store.ts";

const item = t.struct("item", { name: t.string, weight: t.int });
const slots = {
  gold: t.int,
  pvp: t.boolean,
  bag: t.array(item),
  wielded: item.nullable(),
  quests: t.array(t.string),
  titles: t.array(t.string),
  seen: t.set(t.string),
  born: t.date.nullable(),
};
const hero = defineProgram("hero.c", slots);

async function playing(options, program = hero) {
  const folder = setUpStore({}, { followEdits: true, ...options });
  const sword = { name: "sword", weight: 5 };
  const state = {
    ...program.create(),
    gold: 5,
    bag: [sword],
    wielded: sword,
    quests: [],
    titles: [],
    born: new Date(1999),
  };
  await folder.store.save("aria", program, state);
  return {
    ...folder,
    state,
    edit: (from, to) => folder.write("aria.o", folder.read("aria.o").replace(from, to)),
    refresh: () => folder.store.refresh("aria", program, state),
    saveAgain: () => folder.store.save("aria", program, state),
  };
}

describe.each([{}, { style: "readable" }, { dialect: "fluffos" }, { gzip: true }])("refresh under %j", (options) => {
  test("takes a wizard's edit, and keeps what was played meanwhile as the very objects", async () => {
    const { state, directory, refresh, saveAgain, keptAside } = await playing(options);
    state.bag.push({ name: "lamp", weight: 1 });
    const before = { ...state };
    await lpcsave(["set", "aria.o", "gold", "5000"], { cwd: directory });
    expect(await refresh()).toEqual({ changed: ["gold"], conflicts: [] });
    for (const [key, value] of Object.entries({ ...before, gold: 5000 })) expect(state[key]).toBe(value);
    expect(await refresh()).toBeUndefined();
    await saveAgain();
    expect(keptAside).toEqual([]);
  });
});

test.each([{}, { style: "readable" }])(
  "joins two changes to one variable, and keeps what it shares with another, under %j",
  async (options) => {
    const { state, directory, refresh } = await playing(options);
    const { quests, born } = state;
    state.bag.push({ name: "lamp", weight: 1 });
    await lpcsave(["set", "aria.o", "bag[0].weight", "7"], { cwd: directory });
    expect(await refresh()).toEqual({ changed: ["bag[0].weight"], conflicts: [] });
    expect(state.bag.map(({ name, weight }) => `${name} ${weight}`)).toEqual(["sword 7", "lamp 1"]);
    expect([state.wielded === state.bag[0], state.quests === quests, state.born === born]).toEqual([true, true, true]);
  },
);

test("FluffOS's file has a copy for each place of a shared value, so an edit to one of them is a conflict", async () => {
  const { state, edit, refresh } = await playing({ dialect: "fluffos" });
  edit('"sword",5', '"sword",7');
  expect([await refresh(), state.wielded.weight]).toEqual([{ changed: [], conflicts: ["bag[0]"] }, 5]);
});

test("an empty array ties no variables together", async () => {
  const { state, edit, refresh } = await playing();
  const { titles } = state;
  edit("quests ({})", 'quests ({"dragon",})');
  await refresh();
  expect([state.quests, state.titles, state.titles === titles]).toEqual([["dragon"], [], true]);
});

test("a conflict changes nothing, and the next save keeps the edit aside", async () => {
  const { state, edit, refresh, saveAgain, keptAside } = await playing();
  state.gold = 6;
  edit(/gold 5\npvp 0/, "gold 5000\npvp 1");
  expect(await refresh()).toEqual({ changed: [], conflicts: ["gold"] });
  expect([state.gold, state.pvp]).toEqual([6, false]);
  await saveAgain();
  expect(keptAside).toMatchObject([{ reason: "changed" }]);
});

test.each([
  ["ill-typed", 'gold "many"', /aria\.o:2:6.*gold/],
  ["broken", "gold ({", /aria\.o:/],
])("an edit that is %s is refused with its place, and can be mended", async (_, line, message) => {
  const { state, edit, refresh } = await playing();
  edit("gold 5", line);
  await expect(refresh()).rejects.toThrow(message);
  edit(line, "gold 7");
  expect([state.gold, await refresh(), state.gold]).toEqual([5, { changed: ["gold"], conflicts: [] }, 7]);
});

test("afterRestore runs once, on the live state, and may undo the refresh", async () => {
  const seen = [];
  const afterRestore = (state) => {
    if (seen.push(state) && state.gold < 0) throw new Error("in debt");
  };
  const { state, edit, refresh, saveAgain, keptAside } = await playing(
    {},
    defineProgram("hero.c", slots, { afterRestore }),
  );
  edit("gold 5", "gold -1");
  await expect(refresh()).rejects.toThrow(/in debt/);
  await saveAgain();
  expect([seen.length, seen[0] === state, state.gold, keptAside.length]).toEqual([1, true, 5, 1]);
});

test("an edit to a file of older declarations means what a restore makes of it", async () => {
  const program = defineProgram(
    "hero.c",
    { version: t.int, cents: t.int, id: t.float.default(Math.random) },
    { migrations: { variable: "version", steps: { 1: (old) => void Object.assign(old, { cents: 100 * old.gold }) } } },
  );
  const { store, write } = setUpStore({ "aria.o": "#3:2\ngold 0\n" }, { followEdits: true });
  const state = program.create();
  await store.restore("aria", program, state);
  const { id } = state;
  write("aria.o", "#3:2\ngold 3\n");
  expect(await store.refresh("aria", program, state)).toEqual({ changed: ["cents"], conflicts: [] });
  expect(state).toEqual({ version: 1, cents: 300, id });
});

test("a variable whose line was removed gets its default, and a removed file is no edit", async () => {
  const { state, edit, refresh, at } = await playing();
  edit("gold 5\n", "");
  expect([(await refresh()).changed, state.gold]).toEqual([["gold"], 0]);
  fs.unlinkSync(at("aria.o"));
  expect(await refresh()).toBeUndefined();
});

test("an edit is read by the options of the file's restore, and what that kept stays kept", async () => {
  const { store, write, read } = setUpStore({ "aria.o": `${savefile(1)}title 1\nrank 1\n` }, { followEdits: true });
  const state = player.create();
  await store.restore("aria", player, state, { unknown: "keep" });
  await store.rename("aria", "bran");
  write("bran.o", `${savefile(1)}title 2\nrank 1\n`);
  expect((await store.refresh("bran", player, state)).changed).toEqual(["title"]);
  await store.restore("bran", player, player.create());
  write("bran.o", `${savefile(2)}title 2\nrank 1\n`);
  await store.refresh("bran", player, state);
  await store.save("bran", player, state);
  expect(read("bran.o")).toBe(`${savefile(2)}title 2\nrank 1\n`);
});

test("refresh says what it needs", async () => {
  const refreshUnder = (options) =>
    setUpStore({ "aria.o": savefile(1) }, options).store.refresh("aria", player, { level: 1 });
  await expect(refreshUnder({})).rejects.toThrow(/followEdits/);
  await expect(refreshUnder({ followEdits: true })).rejects.toThrow(/has restored/);
});

describe("onEdit", () => {
  test("is told of each outside change once, and never of the store's own saves", async () => {
    const told = [];
    const { store, save, write, directory } = setUpStore({}, { onEdit: (name) => told.push(name), backups: 1 });
    await Promise.all([save(1, "deep/aria"), save(1, "bran")]);
    await save(2, "bran");
    await lpcsave(["set", "deep/aria.o", "level", "9"], { cwd: directory });
    await vi.waitFor(() => expect(told).toEqual(["deep/aria"]), 10_000);
    write("deep/aria.o", savefile(9));
    await store.rename("bran", "cato");
    write("cato.o", savefile(7));
    await vi.waitFor(() => expect(told).toEqual(["deep/aria", "cato"]), 10_000);
    await store.close();
  });

  test("tells the new name of a link that was renamed", async () => {
    const told = [];
    const { store, save, write, at } = setUpStore({ "real.o": savefile(1) }, { onEdit: (name) => told.push(name) });
    fs.symlinkSync("real.o", at("aria.o"));
    await save(2);
    await store.rename("aria", "bran");
    write("real.o", savefile(9));
    await vi.waitFor(() => expect(told).not.toEqual([]), 10_000);
    // The watch looks at files in the order of their events, so this one comes last.
    await save(1, "cato");
    write("cato.o", savefile(9));
    await vi.waitFor(() => expect(told).toContain("cato"), 10_000);
    expect([...new Set(told)]).toEqual(["bran", "cato"]);
    await store.close();
  });

  test("goes on after its directory was made anew", async () => {
    const told = [];
    const { store, save, write, at } = setUpStore({}, { onEdit: (name) => told.push(name) });
    await save(1, "deep/aria");
    fs.rmSync(at("deep"), { recursive: true });
    await save(2, "deep/aria");
    write("deep/aria.o", savefile(9));
    await vi.waitFor(() => expect(told).toEqual(["deep/aria"]), 10_000);
    await store.close();
  });

  test("says so if the system cannot watch, and the save goes ahead", async () => {
    vi.spyOn(fs, "watch").mockImplementation(() => {
      throw systemError("EMFILE");
    });
    const warnings = [];
    const { store, save } = setUpStore({}, { onEdit() {}, onWarning: ({ message }) => warnings.push(message) });
    await save(1);
    expect(warnings).toEqual([expect.stringContaining("cannot watch")]);
    await expect(store.flush()).rejects.toThrow(/cannot watch/);
  });

  test("does not keep the process alive, and neither does exclusive", () => {
    const script = `import { defineProgram } from "lpc-save"; import { openStore } from "lpc-save/node";
      const store = openStore(${JSON.stringify(setUpStore().directory)}, { onEdit() {}, exclusive: true });
      await store.save("aria", defineProgram("p.c", {}), {});
      setTimeout(() => console.log("alive") || process.exit(), 20_000).unref();`;
    expect(runScript([], script)).toBe("");
  });
});
