import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { onDisk } from "../../../src/node/file-names.ts";
import { filesBelow } from "../../../src/node/walk.ts";
import { scratch } from "../../support/scratch.ts";
import { player, savefile, setUpStore } from "../../support/store.ts";

describe("names", () => {
  test("follow LPC", async () => {
    const { store, save, list, at, levelOf } = setUpStore();
    await save(3, "/players/a/aria.c");
    expect(list()).toEqual(["players", "players/a", "players/a/aria.o"]);
    expect(fs.statSync(at("players/a/aria.o")).mode & 0o777).toBe(0o640);
    expect([levelOf("players/a/aria"), levelOf("nobody/here")]).toEqual([3, undefined]);
    expect([await store.list(), await store.list("players/b")]).toEqual([["players/a/aria"], []]);
    expect([
      await store.remove("players/a/aria"),
      await store.remove("gone/aria"),
      await store.exists("players/a/aria"),
    ]).toEqual([true, false, false]);
  });

  test.each(["../out", "a/../../out", "", "a/", "a\0b", "away/aria", "link", "dangling"])(
    "%j leads nowhere outside the root",
    async (name) => {
      const outside = scratch({ "target.o": savefile(1) });
      const { store, save, at } = setUpStore();
      fs.symlinkSync(outside.directory, at("away"));
      fs.symlinkSync(outside.at("target.o"), at("link.o"));
      fs.symlinkSync(outside.at("new.o"), at("dangling.o"));
      for (const call of [save(2, name), store.restore(name, player, {}), store.remove(name)]) {
        await expect(call).rejects.toMatchObject({ issues: [{ code: "bad-name" }] });
      }
      expect([outside.list(), outside.read("target.o")]).toEqual([["target.o"], savefile(1)]);
    },
  );

  test("an existing file keeps its mode", async () => {
    const { save, at } = setUpStore({ "aria.o": savefile(1) });
    fs.chmodSync(at("aria.o"), 0o604);
    await save(2);
    expect(fs.statSync(at("aria.o")).mode & 0o777).toBe(0o604);
  });
});

describe.each([
  ["the longest", "n".repeat(252)],
  ["the longest in UTF-8", "张".repeat(84)],
  ["not UTF-8", "\udcd5\udcc5/\udcd5\udcc5"],
  ["the longest, and not UTF-8", "\udcff".repeat(252)],
  ["GBK with a backslash's byte", "\udcd5\\"],
])("a name that is %s", (_, stem) => {
  const [a, b, c] = ["a", "b", "c"].map((last) => stem + last);

  test("is saved, listed, backed up, renamed and removed", async () => {
    const { store, save, levelOf, directory } = setUpStore({}, { backups: 2 });
    for (const level of [1, 2, 3]) await Promise.all([save(level, a), save(10 * level, b)]);
    await store.rename(a, c);
    const versions = (name) => [undefined, 1, 2].map((backup) => levelOf(name, { backup }));
    expect([await store.list(), await store.exists(c)]).toEqual([[b, c], true]);
    expect([...versions(b), ...versions(c), levelOf(a, { backup: 1 })]).toEqual([30, 20, 10, 3, 2, 1, undefined]);
    for (const name of [b, c]) await store.remove(name, { backups: true });
    expect([...filesBelow(directory, {})]).toEqual([]);
  });

  test("is kept aside, twice in a second", async () => {
    const { store, save } = setUpStore();
    const { file } = await save(1, a);
    const kept = [];
    for (const edit of ["first", "second"]) {
      fs.writeFileSync(onDisk(file), edit);
      kept.push((await save(2, a)).keptAside.keptAs);
    }
    expect(kept.map((name) => fs.readFileSync(onDisk(name), "utf8"))).toEqual(["first", "second"]);
    expect(await store.list()).toEqual([a]);
  });
});

test("a name that is not UTF-8 keeps its bytes, and has one spelling", async () => {
  const { store, save, levelOf, directory } = setUpStore({}, { encoding: "gbk" });
  fs.writeFileSync(Buffer.from(`${directory}/\xd5\xc5.o`, "latin1"), savefile(9));
  const [name] = await store.list();
  expect(levelOf(name)).toBe(9);
  const saves = [save(1, name), save(2, "\udcc3\udca9")];
  expect(levelOf("é")).toBe(2);
  await Promise.all([...saves, store.flush()]);
  expect(fs.readdirSync(directory, "latin1").sort()).toEqual(["\xc3\xa9.o", "\xd5\xc5.o"]);
});

test.each([
  ["n".repeat(254), /too long/],
  ["\ud800", /surrogate/],
  ["a\\b", /backslash/],
])("a name that no file can have is refused (%#)", async (name, reason) => {
  const { save, list } = setUpStore();
  await expect(save(1, name)).rejects.toThrow(reason);
  expect(list()).toEqual([]);
});
