import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { openStore } from "../../../src/node/index.ts";
import { scratch } from "../../support/scratch.ts";
import { age, expectToSurviveKills, player, savefile, setUpStore, systemError } from "../../support/store.ts";

test("a save writes, syncs, renames, and syncs the directory, unless syncing is off", () => {
  const calls = [];
  for (const name of ["writeSync", "fsyncSync", "renameSync"]) {
    const original = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => calls.push(name) && original(...args));
  }
  for (const sync of [true, false]) setUpStore({}, { sync }).store.saveSync("aria", player, { level: 1 });
  expect(calls).toEqual(["writeSync", "fsyncSync", "renameSync", "fsyncSync", "writeSync", "renameSync"]);
});

describe.each(["", "Sync"])("with save%s", (suffix) => {
  /** Replaces one system call, of either kind, by a function that throws or gives its result. */
  function inject(name, behaviour) {
    const isBlocking = suffix === "Sync" || name === "rename";
    const original = fs[`${name}Sync`];
    vi.spyOn(fs, isBlocking ? `${name}Sync` : name).mockImplementation((...args) => {
      if (isBlocking) return behaviour(original, args);
      const callback = args.pop();
      (async () => behaviour(original, args))().then((result) => callback(null, result), callback);
    });
  }
  const failOn = (call, code) => (original, args) => {
    if (--call === 0) throw systemError(code);
    return original(...args);
  };
  const fullAfterFourBytes = (original, [descriptor, bytes, offset]) => {
    if (offset > 0) throw systemError("ENOSPC");
    return original(descriptor, bytes, 0, 4);
  };

  test.each([
    ["open", () => failOn(1, "EACCES"), /permission denied/, 1],
    ["write", () => fullAfterFourBytes, /disk is full/, 1],
    ["write", () => () => 0, /only 0 of/, 1],
    ["fsync", () => failOn(1, "EIO"), /EIO/, 1],
    ["close", () => failOn(1, "EDQUOT"), /quota/, 1],
    ["rename", () => failOn(1, "EROFS"), /read-only/, 1],
    ["fsync", () => failOn(2, "EIO"), /EIO/, 2],
  ])("a fault in %s reaches the caller and leaves a whole file (%#)", async (name, fault, cause, level) => {
    const { store, list, read } = setUpStore({ "aria.o": savefile(1) });
    inject(name, fault());
    await expect((async () => store[`save${suffix}`]("aria", player, { level: 2 }))()).rejects.toMatchObject({
      issues: [{ code: "io", message: expect.stringMatching(cause) }],
    });
    vi.restoreAllMocks();
    expect([list(), read("aria.o")]).toEqual([["aria.o"], savefile(level)]);
  });

  test("a short write is carried on", async () => {
    const { store, read } = setUpStore();
    inject("write", (original, [descriptor, bytes, offset]) => original(descriptor, bytes, offset, 1));
    await store[`save${suffix}`]("aria", player, { level: 2 });
    expect(read("aria.o")).toBe(savefile(2));
  });
});

test("a writer killed at 4 random moments leaves a file no older than its last confirmed save", () =>
  expectToSurviveKills(4));

const NO_SUCH_PROCESS = 2 ** 30;

test.each([
  ["that still runs", process.ppid, true, true],
  ["that may be in another container", NO_SUCH_PROCESS, false, true],
  ["that may be in another container under our id", process.pid, false, true],
  ["that is long gone", NO_SUCH_PROCESS, true, false],
  ["that once had our id", process.pid, true, false],
])("the temporary file of a writer %s", (_, pid, isOld, stays) => {
  const name = `.lpcsave-${pid}-abc.tmp`;
  const { directory, at, list } = scratch({ [name]: "" });
  if (isOld) age(at(name));
  else fs.utimesSync(at(name), new Date(Date.now() - 20_000), new Date(Date.now() - 20_000));
  openStore(directory);
  expect(list()).toEqual(stays ? [name] : []);
});
