// Renaming and removing.
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { refuse, savefile, setUpStore, times } from "../../support/store.ts";

const TAKEN = { issues: [{ code: "bad-name" }] };

describe.each([true, false])("rename, with hard links: %s", (hasLinks) => {
  function setUp(files, options) {
    if (!hasLinks) refuse("link", "EPERM");
    return setUpStore(files, options);
  }

  test("comes after earlier saves and before later ones, and takes the backups along", async () => {
    const { store, save, contents, keptAside } = setUp({}, { backups: 1 });
    await save(1, "a");
    await Promise.all([save(2, "a"), store.rename("a", "b"), save(7, "a")]);
    expect(contents()).toEqual({ "a.o": savefile(7), "b.o": savefile(2), "b.o.1": savefile(1) });
    await save(3, "b");
    expect(keptAside).toEqual([]);
  });

  test("moves both twins and all their backups, with mode and time", async () => {
    const names = ["a.o", "a.o.1", "a.o.4", "a.o.gz", "a.o.gz.1"];
    const { store, list, at } = setUp(Object.fromEntries([...names, "a.o.bak", "a.o.1.o"].map((name) => [name, ""])));
    fs.chmodSync(at("a.o"), 0o604);
    fs.utimesSync(at("a.o"), 1000, 1000);
    await store.rename("a", "d/a");
    expect(list()).toEqual(["a.o.1.o", "a.o.bak", "d", ...names.map((name) => `d/${name}`)]);
    expect(fs.statSync(at("d/a.o"))).toMatchObject({ mode: 0o100604, mtimeMs: 1_000_000 });
  });

  test.each(["b.o", "b.o.gz"])("does not replace or hide %s", async (taken) => {
    const files = { "a.o": savefile(1), "a.o.1": savefile(0), [taken]: "theirs", "b.o.1": "their backup" };
    const { store, contents } = setUp(files);
    await expect(store.rename("a", "b")).rejects.toMatchObject(TAKEN);
    expect(contents()).toEqual(files);
  });

  test("does not replace a name whose first save is still queued", async () => {
    const { store, save, contents } = setUp({ "a.o": savefile(1) });
    save(2, "b");
    await expect(store.rename("a", "b")).rejects.toMatchObject(TAKEN);
    expect(contents()).toEqual({ "a.o": savefile(1), "b.o": savefile(2) });
  });

  test.each(["b.o", "b.o.gz"])("loses the race against another process that makes %s", async (theirs) => {
    const { store, contents, write } = setUpStore({ "a.o": savefile(1) });
    refuse("link", "EPERM", () => write(theirs, "theirs") ?? !hasLinks);
    await expect(store.rename("a", "b")).rejects.toMatchObject(TAKEN);
    expect(contents()).toEqual({ "a.o": savefile(1), [theirs]: "theirs" });
  });

  test("that fails half way leaves all as it was", async () => {
    const files = { "a.o": savefile(1), "a.o.1": savefile(0) };
    const { store, contents, at } = setUp(files);
    refuse("unlink", "EIO", (file) => file === at("a.o"));
    await expect(store.rename("a", "b")).rejects.toThrow(/EIO/);
    expect(contents()).toEqual(files);
  });
});

describe("rename", () => {
  test("needs a file, and may give it the name that it has", async () => {
    const { store, list } = setUpStore({ "a.o": savefile(1) });
    await expect(store.rename("b", "d/c")).rejects.toThrow(/no such file/);
    await expect(store.rename("a", "../c")).rejects.toMatchObject(TAKEN);
    await store.rename("a", "/a.c");
    expect(list()).toEqual(["a.o"]);
  });

  test("keeps aside the backups of the name's last owner", async () => {
    const { store, contents, keptAside } = setUpStore({ "a.o": "a", "a.o.1": "a1", "b.o": "b" }, { backups: 1 });
    await store.remove("b");
    await store.rename("a", "b");
    expect(keptAside).toMatchObject([{ reason: "orphaned" }]);
    expect(contents()).toEqual({ "b.o": "a", "b.o.1": "a1", [path.basename(keptAside[0].keptAs)]: "b" });
  });

  test("carries over an edit, a failed restore and the form", async () => {
    const files = { "a.o": "#1:2\nlevel 1\n", "bad.o": "level ({" };
    const { store, save, levelOf, write, read } = setUpStore(files, { keepForm: true });
    levelOf("a");
    expect(() => levelOf("bad")).toThrow();
    write("a.o", savefile(9));
    await Promise.all([store.rename("a", "b"), store.rename("bad", "c")]);
    const saved = await Promise.all(["b", "c", "a"].map((name) => save(2, name)));
    expect(saved.map(({ keptAside }) => keptAside?.reason)).toEqual(["changed", "failed-restore", undefined]);
    expect([read("b.o"), read("a.o")]).toEqual(["#1:2\nlevel 2\n", savefile(2)]);
  });

  test("moves a symbolic link, which leads where it did", async () => {
    const { store, at, list } = setUpStore({ "real.o": savefile(1) });
    fs.symlinkSync("real.o", at("alias.o"));
    await store.rename("alias", "d/other");
    await expect(store.rename("real", "d/other")).rejects.toMatchObject(TAKEN);
    expect([list(), fs.readlinkSync(at("d/other.o"))]).toEqual([["d", "d/other.o", "real.o"], "../real.o"]);
  });

  test("tells names of another case apart where the disk does, even two links of one file", async () => {
    const { store, list, at } = setUpStore({ "aria.o": savefile(1) });
    await store.rename("aria", "Aria");
    fs.linkSync(at("Aria.o"), at("ARIA.o"));
    await expect(store.rename("Aria", "ARIA")).rejects.toMatchObject(TAKEN);
    expect(list()).toEqual(["ARIA.o", "Aria.o"]);
  });

  test("changes only the case on a disk that ignores it", async () => {
    const { store, contents, list, at } = setUpStore({ "aria.o": "new", "aria.o.1": "old", "bob.o": "bob" });
    const found = (file) =>
      list()
        .map(at)
        .find((other) => other.toLowerCase() === file.toLowerCase()) ?? file;
    const { lstatSync, linkSync } = fs;
    vi.spyOn(fs, "lstatSync").mockImplementation((file, options) => lstatSync(found(file), options));
    vi.spyOn(fs, "linkSync").mockImplementation((from, to) => linkSync(found(from), found(to)));
    await store.rename("aria", "Aria");
    await expect(store.rename("Aria", "BOB")).rejects.toMatchObject(TAKEN);
    expect(contents()).toEqual({ "Aria.o": "new", "Aria.o.1": "old", "bob.o": "bob" });
  });
});

describe("remove", () => {
  test.each([0, 2])("can take every backup along, of both twins (backups: %i)", async (backups) => {
    const names = ["a.o", "a.o.1", "a.o.2", "a.o.5", "a.o.gz", "a.o.gz.1", "a.o.1.o", "a.o.20240101"];
    const { store, list } = setUpStore(Object.fromEntries(names.map((name) => [name, ""])), { backups });
    expect(await store.remove("a", { backups: true })).toBe(true);
    expect(list()).toEqual(["a.o.1.o", "a.o.20240101"]);
  });

  test("otherwise leaves the file as a backup, which a later call can take", async () => {
    const { store, list } = setUpStore({ "a.o.gz": gzipSync(savefile(1)) }, { backups: 2 });
    await store.remove("a");
    expect(list()).toEqual(["a.o.gz.1"]);
    expect([await store.remove("a", { backups: true }), list()]).toEqual([false, []]);
  });

  test("keeps a wizard's edit aside all the same", async () => {
    const { store, save, write, contents } = setUpStore();
    await save(1);
    write("aria.o", savefile(9));
    await store.remove("aria", { backups: true });
    expect(Object.values(contents())).toEqual([savefile(9)]);
  });

  test.each(["alias.o", "alias.o.gz"])("takes the link %s, and nothing of its target", async (link) => {
    const { store, save, at, list, levelOf } = setUpStore({ "real.o": "", "real.o.gz": savefile(1) }, { backups: 1 });
    fs.symlinkSync("real.o.gz", at(link));
    const saving = save(2, "alias");
    expect(await store.remove("alias", { backups: true })).toBe(true);
    await saving;
    expect([list(), levelOf("real")]).toEqual([["real.o", "real.o.gz", "real.o.gz.1"], 2]);
  });

  test("takes a link whose target it has removed", async () => {
    const { store, at, list } = setUpStore({ "real.o": savefile(1) });
    fs.symlinkSync("real.o", at("alias.o"));
    expect([await store.remove("real"), await store.remove("alias"), list()]).toEqual([true, true, []]);
  });
});

test("both wait for a file that is in use for a moment", async () => {
  const { store, list } = setUpStore({ "a.o": "", "c.o": "" });
  const [first, second] = [times(2), times(2)];
  refuse("unlink", "EBUSY", (file) => (file.endsWith("a.o") ? first() : second()));
  await Promise.all([store.rename("a", "b"), store.remove("c")]);
  expect(list()).toEqual(["b.o"]);
});
