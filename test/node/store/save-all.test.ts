import fs from "node:fs";
import zlib from "node:zlib";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { defineProgram } from "../../../src/index.ts";
import { openStore } from "../../../src/node/index.ts";
import { SEEDED } from "../../support/arbitraries.ts";
import { lpcsave } from "../../support/in-process.ts";
import { scratch } from "../../support/scratch.ts";
import { age, levelIn, player, refuse, savefile, setUpStore, withLevels } from "../../support/store.ts";

const BOTH = { "aria.o": savefile(1), "bran.o": savefile(1) };

describe.each(["saveAll", "saveAllSync"])("%s", (method) => {
  const commit = async (store, levels) => store[method](withLevels(levels));

  test("writes only the files that have changed, and leaves nothing else", async () => {
    const { store, at, contents } = setUpStore(BOTH);
    const { ino } = fs.statSync(at("bran.o"));
    expect(await commit(store, { aria: 2, bran: 1, cato: 3 })).toEqual({
      written: ["aria", "cato"],
      unchanged: ["bran"],
    });
    expect(contents()).toEqual({ "aria.o": savefile(2), "bran.o": savefile(1), "cato.o": savefile(3) });
    expect(fs.statSync(at("bran.o")).ino).toBe(ino);
    expect(await commit(store, {})).toEqual({ written: [], unchanged: [] });
  });

  test("writes an unchanged state whose file was removed or edited, and keeps the edit", async () => {
    const { store, at, write, levelOf, keptAside } = setUpStore();
    await commit(store, { aria: 1, bran: 1 });
    fs.unlinkSync(at("aria.o"));
    write("bran.o", savefile(9));
    expect((await commit(store, { aria: 1, bran: 1 })).written).toEqual(["aria", "bran"]);
    expect([levelOf("aria"), levelOf("bran")]).toEqual([1, 1]);
    expect(keptAside.map(({ keptAs }) => fs.readFileSync(keptAs, "utf8"))).toEqual([savefile(9)]);
  });

  test("writes nothing if one state is refused, and tells of each name", async () => {
    const failed = [];
    const { store, contents } = setUpStore(BOTH, { onError: (_, name) => failed.push(name) });
    await expect(commit(store, { aria: 2, bran: 2.5 })).rejects.toThrow(/bran\.o.*level/);
    expect([contents(), failed]).toEqual([BOTH, ["aria", "bran"]]);
    expect(store.restoreSync("aria", player, player.create()).warnings[0].code).toBe("save-failed");
    await commit(store, { aria: 1, bran: 1 });
    await store.flush();
  });

  test("refuses two names of one file, a bad name, and what is no list of saves", async () => {
    const { store, contents } = setUpStore(BOTH);
    await expect(commit(store, { aria: 2, "aria.c": 3 })).rejects.toThrow(/one file/);
    await expect(commit(store, { aria: 2, "../out": 3 })).rejects.toThrow(/cannot name/);
    await expect((async () => store[method]({ name: "aria" }))()).rejects.toThrow(/takes an array/);
    expect(contents()).toEqual(BOTH);
  });

  test("writes nothing if a directory stands in the place of a file", async () => {
    const { store, at, directory } = setUpStore(BOTH);
    fs.mkdirSync(at("cato.o"));
    await expect(commit(store, { aria: 2, cato: 2 })).rejects.toThrow(/cato\.o.*is a directory/);
    expect(levelIn(openStore(directory), "aria")).toBe(1);
  });

  test("makes backups, and compresses", async () => {
    const { store, at, levelOf } = setUpStore(BOTH, { backups: 1, gzip: true });
    await commit(store, { aria: 2, bran: 1 });
    expect((await commit(store, { aria: 2, bran: 1 })).written).toEqual([]);
    expect(`${zlib.gunzipSync(fs.readFileSync(at("bran.o")))}`).toBe(savefile(1));
    expect([levelOf("aria"), levelOf("aria", { backup: 1 })]).toEqual([2, 1]);
  });

  test("leaves the old files when the disk is full", async () => {
    const { store, contents } = setUpStore(BOTH);
    refuse("write", "ENOSPC", (_, bytes) => `${Buffer.from(bytes)}` === savefile(3));
    await expect(commit(store, { aria: 2, bran: 3 })).rejects.toThrow(/bran\.o.*disk is full/);
    expect(contents()).toEqual(BOTH);
  });
});

test("a long list of names follows links and .o.gz as a short one does", async () => {
  const rooms = Object.fromEntries(Array.from({ length: 300 }, (_, number) => [`r${number}`, 1]));
  const { store, at, write, read } = setUpStore({ "target.o": savefile(1), "packed.o": savefile(2) }, { sync: false });
  write("packed.o.gz", zlib.gzipSync(savefile(1)));
  fs.symlinkSync("target.o", at("link.o"));
  await store.saveAll(withLevels(rooms));
  expect((await store.saveAll(withLevels({ ...rooms, r299: 2, link: 2, packed: 2 }))).written).toEqual([
    "r299",
    "link",
    "packed",
  ]);
  expect([read("target.o"), `${zlib.gunzipSync(fs.readFileSync(at("packed.o.gz")))}`]).toEqual([
    savefile(2),
    savefile(2),
  ]);
});

test("flush throws the error of a commit that nobody awaited, once", async () => {
  const { store } = setUpStore();
  store.saveAll(withLevels({ aria: 2, bran: 2.5 }));
  await expect(store.flush()).rejects.toMatchObject({ issues: [{ code: "type-mismatch" }] });
});

test.each([
  ["an entry without a name", [...withLevels({ aria: 1 }), { program: player, state: { level: 1 } }], ["aria", ""]],
  ["an iterator", withLevels({ aria: 1 }).values(), [""]],
])("a commit of %s that nobody awaited is told to onError and flush", async (_, saves, names) => {
  const failed = [];
  const { store } = setUpStore({}, { onError: (_error, name) => failed.push(name) });
  store.saveAll(saves);
  expect(failed).toEqual(names);
  await expect(store.close()).rejects.toThrow(/takes an array/);
  await expect(store.saveAll([])).rejects.toThrow(/closed/);
});

test("a save that a hook makes during a commit is the later one", async () => {
  const { store, levelOf } = setUpStore();
  const meddler = defineProgram("p.c", {}, { beforeSave: () => void store.saveSync("aria", player, { level: 5 }) });
  await store.saveAll([...withLevels({ aria: 1 }), { name: "bran", program: meddler, state: {} }]);
  expect(levelOf("aria")).toBe(5);
});

test("calls of every kind, on two stores of one directory, take effect in call order", async () => {
  const names = fc.subarray(["a", "b", "c", "d"], { minLength: 1 });
  const kinds = fc.constantFrom("save", "saveSync", "saveAll", "saveAllSync", "restore", "remove", "pause");
  const calls = fc.array(fc.tuple(kinds, names, fc.nat(2), fc.nat(1)), { maxLength: 20, size: "max" });
  const property = fc.asyncProperty(calls, async (list) => {
    const { directory, list: files } = scratch();
    const stores = [0, 1].map(() => openStore(directory, { sync: false }));
    const model = {};
    for (const [kind, [name, ...others], level, which] of list) {
      const store = stores[which];
      const levels = Object.fromEntries([name, ...(kind.includes("All") ? others : [])].map((each) => [each, level]));
      if (kind === "pause") await new Promise(setImmediate);
      else if (kind === "restore") expect(levelIn(store, name)).toBe(model[name]);
      else if (kind === "remove") store.remove(name);
      else if (kind.includes("All")) store[kind](withLevels(levels));
      else store[kind](name, player, { level });
      if (kind === "remove") delete model[name];
      else if (kind.startsWith("save")) Object.assign(model, levels);
    }
    await Promise.all(stores.map((store) => store.close()));
    const after = openStore(directory);
    expect(Object.fromEntries((await after.list()).map((name) => [name, levelIn(after, name)]))).toEqual(model);
    expect(files().filter((file) => file.startsWith("."))).toEqual([]);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});

describe("an interrupted commit", () => {
  /** The disk fails for good when the file of `name` is to be replaced. */
  function interruptedAt(name, prepare = () => {}) {
    const folder = setUpStore(BOTH, { backups: 1 });
    prepare(folder);
    refuse("rename", "EIO", (_, to) => to.endsWith(`/${name}.o`));
    refuse("unlink", "EIO");
    expect(() => folder.store.saveAllSync(withLevels({ aria: 2, bran: 2 }))).toThrow(/next openStore/);
    vi.restoreAllMocks();
    const keptAside = [];
    const reopen = () => openStore(folder.directory, { onKeptAside: (event) => keptAside.push(event) });
    return { ...folder, keptAside, reopen };
  }
  const levels = (store) => [levelIn(store, "aria"), levelIn(store, "bran")];

  test("is finished by the next openStore, however old it is", () => {
    const { reopen, list, at } = interruptedAt("bran");
    for (const file of list()) age(at(file));
    expect(levels(reopen())).toEqual([2, 2]);
    expect(list()).toEqual(["aria.o", "aria.o.1", "bran.o", "bran.o.1"]);
  });

  test("never overwrites a file that was edited since", async () => {
    const { reopen, write, keptAside } = interruptedAt("bran");
    write("bran.o", savefile(9));
    const store = reopen();
    await store.flush();
    expect(levels(store)).toEqual([2, 9]);
    expect(keptAside.map(({ reason, keptAs }) => [reason, fs.readFileSync(keptAs, "utf8")])).toEqual([
      ["uncommitted", savefile(2)],
    ]);
  });

  test("is given up if a file was edited and none is new yet", () => {
    const { reopen, write, list } = interruptedAt("aria");
    write("bran.o", savefile(9));
    expect(levels(reopen())).toEqual([1, 9]);
    expect(list().filter((file) => file.startsWith("."))).toEqual([]);
  });

  test.each([
    ["bran", [2, 9]],
    ["aria", [1, 9]],
  ])("that stopped at %s spares an edit too when its own store finishes it", (name, expected) => {
    const { store, write, list } = interruptedAt(name);
    write("bran.o", savefile(9));
    expect(levels(store)).toEqual(expected);
    expect(list().filter((file) => file.startsWith("."))).toEqual([]);
  });

  test("is not given up because its writer renames the first file while another store opens", () => {
    const { reopen, list, at } = interruptedAt("aria");
    const staged = at(list().find((file) => file.endsWith(".0.new")));
    const { openSync } = fs;
    vi.spyOn(fs, "openSync").mockImplementation((file, ...rest) => {
      if (`${file}`.endsWith("aria.o") && fs.existsSync(staged)) fs.renameSync(staged, file);
      return openSync(file, ...rest);
    });
    expect(levels(reopen())).toEqual([2, 2]);
  });

  test("still keeps aside an edit from before it", async () => {
    const { reopen, keptAside } = interruptedAt(
      "bran",
      ({ levelOf, write }) => levelOf("bran") && write("bran.o", savefile(9)),
    );
    await reopen().flush();
    expect(fs.readFileSync(keptAside[0].keptAs, "utf8")).toBe(savefile(9));
  });

  test.each([
    ["cut off", (text) => text.slice(0, 20)],
    ["that leads outside", (text) => text.replace("bran.o", "../bran.o")],
  ])("with a record %s keeps the store from opening, and says what to do", (_, spoil) => {
    const { reopen, list, read, write } = interruptedAt("bran");
    const record = list().find((file) => file.endsWith(".json"));
    write(record, spoil(read(record)));
    expect(reopen).toThrow(/lpcsave-commit.*damaged.*remove it/);
  });

  test("gets a warning from the command", async () => {
    const { directory, reopen } = interruptedAt("bran");
    for (const args of [
      ["check", "."],
      ["get", "bran.o", "level"],
      ["show", "aria.o"],
    ])
      expect((await lpcsave(args, { cwd: directory })).stderr).toMatch(/warning.*unfinished commit/);
    reopen();
    expect((await lpcsave(["check", "."], { cwd: directory })).stderr).toBe("");
  });
});

test("saves that change nothing do not push out the backups, and still renew the file's time", async () => {
  const { save, levelOf, at } = setUpStore({}, { backups: 2 });
  for (const level of [500, 0, 0]) await save(level);
  age(at("aria.o"));
  await save(0);
  expect([levelOf("aria", { backup: 1 }), levelOf("aria", { backup: 2 })]).toEqual([0, 500]);
  expect(fs.statSync(at("aria.o")).mtimeMs).toBeGreaterThan(Date.now() - 600_000);
});
