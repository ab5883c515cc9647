import fs from "node:fs";
import { describe, expect, test } from "vitest";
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
