// Where the store's features meet each other, and what a wizard does meanwhile.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { defineProgram, t } from "../../../src/index.ts";
import { player, refuse, savefile, setUpStore, times } from "../../support/store.ts";

const keptIn = ({ keptAside }) => keptAside && [keptAside.reason, fs.readFileSync(keptAside.keptAs, "utf8")];

describe("a name that comes to lead to another file", () => {
  function gunzip({ at, write }, text) {
    fs.rmSync(at("aria.o.gz"));
    write("aria.o", text);
  }

  test("keeps the edit of a wizard who unpacked it", async () => {
    const mud = setUpStore({ "aria.o.gz": gzipSync(savefile(1)) });
    await mud.save(2);
    gunzip(mud, savefile(9));
    expect(keptIn(await mud.save(3))).toEqual(["changed", savefile(9)]);
    expect(keptIn(await mud.save(4))).toBeUndefined();
  });

  test("keeps what failed to restore before it was unpacked", async () => {
    const mud = setUpStore({ "aria.o.gz": gzipSync("level (") });
    expect(() => mud.store.restoreSync("aria", player, {})).toThrow();
    gunzip(mud, "level (");
    expect(keptIn(await mud.save(1, "/aria.c"))).toEqual(["failed-restore", "level ("]);
  });

  test("keeps an edit that replaced a link, as sed -i does", async () => {
    const { save, at, write } = setUpStore({ "real.o": savefile(1) });
    fs.symlinkSync("real.o", at("aria.o"));
    await save(2);
    fs.rmSync(at("aria.o"));
    write("aria.o", savefile(9));
    expect(keptIn(await save(3))).toEqual(["changed", savefile(9)]);
  });

  test("keeps a packed file that came back from the archive", async () => {
    const { store, save, write } = setUpStore();
    expect(await store.restore("aria", player, {})).toBeUndefined();
    write("aria.o.gz", gzipSync(savefile(9)));
    expect((await save(1)).keptAside?.reason).toBe("changed");
  });

  test.each(["before", "after"])("keeps an edit made %s a rename", async (when) => {
    const { store, save, at, write } = setUpStore({ "a.o.gz": gzipSync(savefile(1)) });
    const edit = (name) => {
      fs.rmSync(at(`${name}.o.gz`));
      write(`${name}.o`, savefile(9));
    };
    await save(2, "a");
    if (when === "before") edit("a");
    await store.rename("a", "b");
    await save(7, "a");
    if (when === "after") edit("b");
    expect(keptIn(await save(3, "b"))).toEqual(["changed", savefile(9)]);
  });

  test("keeps the edit from a removal", async () => {
    const mud = setUpStore({ "aria.o.gz": gzipSync(savefile(1)) });
    await mud.save(2);
    gunzip(mud, savefile(9));
    await mud.store.remove("aria");
    expect(Object.values(mud.contents())).toEqual([savefile(9)]);
  });

  test("keeps nothing once it has been restored, or if the store itself moved it", async () => {
    const mud = setUpStore({ "aria.o.gz": gzipSync(savefile(1)), "real.o": savefile(1) });
    await mud.save(2);
    gunzip(mud, savefile(9));
    await mud.store.restore("aria", player, {});
    await mud.save(3);
    fs.symlinkSync("real.o", mud.at("link.o"));
    await mud.store.restore("bob", player, {});
    await mud.store.rename("link", "bob");
    await mud.save(4, "bob");
    expect(mud.keptAside).toEqual([]);
  });
});

describe("a restore that fails before it reads", () => {
  test.each(["restore", "restoreSync"])("%s in a directory that is out of reach protects the file", async (method) => {
    const { store, save, at } = setUpStore({ "away/aria.o": savefile(50) });
    fs.symlinkSync("mount", at("players"));
    await expect(async () => store[method]("players/aria", player, {})).rejects.toThrow(/nowhere/);
    fs.renameSync(at("away"), at("mount"));
    expect(keptIn(await save(1, "players/aria"))).toEqual(["failed-restore", savefile(50)]);
  });

  test.each(["queued", "synchronous"])("for a save that it cannot finish, protects from a %s save", async (kind) => {
    const { store, save, contents } = setUpStore({ "aria.o": savefile(49) });
    save(50);
    refuse("write", "ENOSPC", times(1));
    expect(() => store.restoreSync("aria", player, {})).toThrow(/full/);
    if (kind === "queued") await save(1);
    else store.saveSync("aria", player, { level: 1 });
    await store.flush();
    expect(Object.values(contents())).toContain(savefile(kind === "queued" ? 50 : 49));
  });
});

describe("a failed save", () => {
  test("that could not find its file is warned of, and made good by a later one", async () => {
    const { store, save, at } = setUpStore({ "away/aria.o": savefile(1) });
    fs.symlinkSync("mount", at("players"));
    await expect(save(2, "players/aria")).rejects.toThrow(/nowhere/);
    fs.renameSync(at("away"), at("mount"));
    expect((await store.restore("players/aria", player, {})).warnings).toMatchObject([{ code: "save-failed" }]);
    await save(3, "players/aria");
    await store.flush();
  });

  test.each([
    ["b", "resolves"],
    ["a", "rejects"],
  ])("follows a rename from a to b: after a save of %s, flush %s", async (name, outcome) => {
    const { store, save } = setUpStore({ "a.o": savefile(1) });
    save(1.5, "a");
    await store.rename("a", "b");
    await save(2, name);
    const [{ status }] = await Promise.allSettled([store.flush()]);
    expect(status).toBe(outcome === "resolves" ? "fulfilled" : "rejected");
  });

  test("that onError made does not call it again, however late it fails", async () => {
    const onError = vi.fn(() => void (onError.mock.calls.length < 50 && save(1, "rescue/aria")));
    const { store, save } = setUpStore({}, { onError });
    refuse("mkdir", "ENOSPC");
    await save(1, "new/aria").catch(() => {});
    await expect(store.flush()).rejects.toMatchObject({ issues: [{ code: "io" }, { code: "io" }] });
    expect(onError).toHaveBeenCalledTimes(1);
  });
});

describe("the backup that remove leaves", () => {
  test.each([{}, { "aria.o": savefile(1) }])("holds the last save, awaited or not (%j)", async (files) => {
    const { store, save, contents } = setUpStore(files, { backups: 1 });
    await Promise.all([save(2), save(3), store.remove("aria")]);
    expect(contents()).toEqual({ "aria.o.1": savefile(3) });
  });

  test("is not given up for a last save that cannot be written", async () => {
    const { store, save, contents } = setUpStore({ "aria.o": savefile(1) }, { backups: 1 });
    refuse("write", "ENOSPC");
    await Promise.all([save(2), store.remove("aria")]);
    expect(contents()).toEqual({ "aria.o.1": savefile(1) });
  });

  test.each([{}, { "aria.o.1": savefile(1) }])("of an .o.gz can be restored (%j)", async (files) => {
    const { store, at } = setUpStore({ ...files, "aria.o.gz": gzipSync(savefile(5)) }, { backups: 1 });
    for (const old of Object.keys(files)) fs.utimesSync(at(old), 1, 1);
    await store.remove("aria");
    const state = {};
    await store.restore("aria", player, state, { backup: 1 });
    expect(state).toEqual({ level: 5 });
  });
});

test.each([
  ["save", "save"],
  ["save", "saveSync"],
  ["saveSync", "save"],
  ["saveSync", "saveSync"],
])("a %s does not land on top of the %s that its onWarning made", async (outer, inner) => {
  const program = defineProgram("player.c", { level: t.int, tag: t.mixed });
  const shared = [1];
  const onWarning = () => void store[inner]("aria", program, { level: 2, tag: 0 });
  const { store, contents } = setUpStore({}, { dialect: "fluffos", onWarning });
  await store[outer]("aria", program, { level: 1, tag: [shared, shared] });
  await store.flush();
  expect(contents()["aria.o"]).toContain("level 2");
});
