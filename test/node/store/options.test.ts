import fs from "node:fs";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { savefile, setUpStore } from "../../support/store.ts";

test("backups rotate, and one can be restored", async () => {
  const { save, levelOf, list } = setUpStore({}, { backups: 2 });
  for (const level of [1, 2, 3, 4]) await save(level);
  expect(list()).toEqual(["aria.o", "aria.o.1", "aria.o.2"]);
  expect([1, 2, 3].map((backup) => levelOf("aria", { backup }))).toEqual([3, 2, undefined]);
});

test.each([
  [{ format: 1 }, "#1:2\nlevel 1\n"],
  [{ style: "readable" }, "#3:2 readable\nlevel 1\n"],
  [{ dialect: "fluffos" }, "#/player.c\nlevel 1\n"],
  [{ gzip: true }, zlib.gzipSync(savefile(1)).toString()],
])("%o is written, and older files still restore", async (options, expected) => {
  const { save, levelOf, read } = setUpStore({ "old.o": savefile(7) }, options);
  await save(1);
  expect([read("aria.o"), levelOf("aria"), levelOf("old")]).toEqual([expected, 1, 7]);
});

test("an .o.gz is preferred, and stays one", async () => {
  const { store, save, levelOf, at, list } = setUpStore({
    "aria.o": savefile(1),
    "aria.o.gz": zlib.gzipSync(savefile(2)),
  });
  expect(levelOf("aria")).toBe(2);
  await save(3);
  expect(zlib.gunzipSync(fs.readFileSync(at("aria.o.gz"))).toString()).toBe(savefile(3));
  await store.remove("aria");
  expect(list()).toEqual([]);
});
