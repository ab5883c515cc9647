// The store on a directory that a real driver has written to.
import fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseProgram } from "../../../src/index.ts";
import { player, savefile, setUpStore } from "../../support/store.ts";

const FLUFFOS = "#/player.c\nlevel 1\n";
const named = parseProgram("string name; int level;", { name: "player.c" });
const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");

describe("a file of another dialect", () => {
  test.each([true, false])("is kept aside once; restored first: %s", async (restores) => {
    const { save, levelOf, read, keptAside, list } = setUpStore({ "aria.o": FLUFFOS });
    if (restores) levelOf("aria");
    const first = (await save(2)).keptAside;
    expect(first?.reason).toBe("other-dialect");
    expect((await save(3)).keptAside).toBeUndefined();
    expect([keptAside, list().length, read("aria.o")]).toEqual([[first], 2, savefile(3)]);
    expect(fs.readFileSync(first.keptAs, "utf8")).toBe(FLUFFOS);
  });

  test.each([
    [savefile(1), { dialect: "fluffos" }, "other-dialect"],
    [gzipSync(FLUFFOS), {}, "other-dialect"],
    ["#1:0\nlevel 1\n", {}, undefined],
    ["#/other.c\nlevel 1\n", { dialect: "fluffos" }, undefined],
    ['name "Aria"\n', {}, undefined],
    ['name "a\\"b"\n', {}, "other-dialect"],
    ['name "a\\"b"\n', { dialect: "ldmud" }, undefined],
    ['name "a\\"b"\n', { dialect: "fluffos" }, undefined],
    ["bag ({1|2,})\n", {}, "other-dialect"],
    ["bag ({1|2,})\n", { dialect: "fluffos" }, "other-dialect"],
    ["bag ({1|2,})\n", { dialect: "dgd" }, undefined],
    ["bag ({2,})\n", { dialect: "dgd" }, "other-dialect"],
    [savefile(1), { dialect: "dgd" }, "other-dialect"],
    ["Not a savefile at all.\n", {}, undefined],
  ])("%j under %j: %s", async (old, options, reason) => {
    expect((await setUpStore({ "aria.o": old }, options).save(2)).keptAside?.reason).toBe(reason);
  });

  test("is removed like any other", async () => {
    const { store, list } = setUpStore({ "aria.o": FLUFFOS });
    await store.remove("aria");
    expect(list()).toEqual([]);
  });
});

describe("keepForm", () => {
  const FORMS: [string, object?][] = [
    ['#/obj/old.c\nname "a\rb"\nlevel 1\n'],
    ['#1:0\nname "a"\nlevel 1\n'],
    ['#\nname "a"\nlevel 1\n'],
    ['name "a"b"\nlevel 1\n'],
    ['#3:2\nname "\\u00f6"\nlevel 1\n', { encoding: "gbk", dialect: "fluffos", gzip: true }],
    ['#0:0\nname "Gr\xf6\xdfe"\nlevel 1\n'],
    ['#/p.c\nname "Gr\xf6\xdfe"\nlevel 1\n'],
    ['#/p.c\nname "\xc3\xb6"\nlevel 1\n', { style: "readable" }],
    ['#/p.c\nname "\xa5\\\\"\nlevel 1\n', { encoding: "big5" }],
    ['name "a\\n\xf6"\nlevel 1\n', { dialect: "dgd" }],
    ['#3:2 readable\nname "\xc3\xb6"\nlevel 1\n'],
  ];

  test.each(FORMS)("writes %j as it came", async (text, options = {}) => {
    const { store, at, list } = setUpStore(
      { "a.o": latin1(text), "b.o": gzipSync(latin1(text)), "c.o": latin1(text) },
      { keepForm: true, ...options },
    );
    const state = named.create();
    for (const name of ["a", "b"]) await store.restore(name, named, state);
    for (const name of ["a", "b", "c", "a"]) await store.save(name, named, { ...state, level: 2 });
    const [a, b, c] = list().map((file) => fs.readFileSync(at(file)));
    const expected = text.replace("level 1", "level 2");
    expect([a, gunzipSync(b), c].map((bytes) => bytes.toString("latin1"))).toEqual([expected, expected, expected]);
    expect(list()).toHaveLength(3);
  });

  test("a new file follows the options, as does one that was removed or is no savefile", async () => {
    const { store, save, read, levelOf } = setUpStore(
      { "old.o": FLUFFOS, "bad.o": "?" },
      { keepForm: true, format: 2 },
    );
    levelOf("old");
    await store.remove("old");
    for (const name of ["new", "old", "bad"]) {
      await save(2, name);
      expect(read(`${name}.o`)).toBe("#2:2\nlevel 2\n");
    }
  });

  test("the form is that of the restore, and not of a later edit", async () => {
    const { save, read, at, levelOf } = setUpStore({ "aria.o": FLUFFOS }, { keepForm: true });
    levelOf("aria");
    fs.writeFileSync(at("aria.o"), savefile(9));
    expect((await save(1)).keptAside?.reason).toBe("changed");
    expect(read("aria.o")).toBe(FLUFFOS);
  });

  test("the save's warnings reach onWarning", async () => {
    const warnings: unknown[] = [];
    const onWarning = (warning: unknown): number => warnings.push(warning);
    const { store } = setUpStore({ "a.o": FLUFFOS }, { keepForm: true, acceptLoss: true, onWarning });
    await store.save("a", parseProgram("float luck;"), { luck: 1e-9 });
    expect(warnings).toHaveLength(1);
  });
});

describe("save names", () => {
  test.each(["tam.o", "tam.lpc", "tam.c", "tam.o.gz"])("FluffOS takes %s for tam", (name) => {
    expect(setUpStore({ "tam.o": FLUFFOS }, { dialect: "fluffos" }).levelOf(name)).toBe(1);
  });

  test("a DGD name has its .o already", () => {
    expect(setUpStore({ "tam.o": "level 1\n" }, { dialect: "dgd" }).levelOf("tam.o")).toBe(1);
  });

  test("LDMud drops only .c", async () => {
    const { save, list } = setUpStore();
    await Promise.all(["a.o", "b.lpc", "c.c"].map((name) => save(1, name)));
    expect(list()).toEqual(["a.o.o", "b.lpc.o", "c.o"]);
  });

  test("a file of release 0.1.0 keeps its name, and every listed name leads to its own file", async () => {
    const files = ["aria.o", "aria.o.o", "aria.lpc.o", "aria.c.o"].map((file, level) => [file, savefile(level)]);
    const { store, save, levelOf } = setUpStore(Object.fromEntries(files), { dialect: "fluffos" });
    const saving = save(7, "new.o.c");
    const names = await store.list();
    expect(names).toEqual(["aria", "aria.c.c", "aria.lpc", "aria.o", "new.o.o"]);
    expect(names.map((name) => levelOf(name))).toEqual([0, 3, 2, 1, 7]);
    await saving;
  });

  test("an .o.gz stands for the .o that it hides", async () => {
    const files = { "a.o": "#/player.c\nlevel 9\n", "a.o.gz": gzipSync(FLUFFOS) };
    const { store, levelOf, list } = setUpStore(files, { dialect: "fluffos", keepForm: true });
    expect([await store.list(), levelOf("a.o")]).toEqual([["a"], 1]);
    await store.save("a.o", player, { level: 2 });
    expect(levelOf("a")).toBe(2);
    await store.remove("a.o");
    expect(list()).toEqual([]);
  });
});
