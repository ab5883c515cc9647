import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { expectFewOpenFiles, player, savefile, setUpStore } from "../../support/store.ts";

test("a save takes its snapshot when called", async () => {
  const { store, read } = setUpStore();
  const state = { level: 1 };
  const saving = store.save("aria", player, state);
  state.level = 2;
  await saving;
  expect(read("aria.o")).toBe(savefile(1));
});

test("queued saves collapse into the newest", async () => {
  const { save, read } = setUpStore();
  const renames = vi.spyOn(fs, "renameSync");
  await Promise.all(Array.from({ length: 50 }, (_, level) => save(level)));
  expect([renames.mock.calls.length, read("aria.o")]).toEqual([2, savefile(49)]);
});

test("a synchronous save is not overwritten by an older one under way", async () => {
  const { store, save, read, list } = setUpStore();
  const older = [save(1), save(2)];
  store.saveSync("aria", player, { level: 3 });
  await Promise.all([...older, store.flush()]);
  expect([list(), read("aria.o")]).toEqual([["aria.o"], savefile(3)]);
});

test("200 saves at once keep few files open", () => expectFewOpenFiles(200));
