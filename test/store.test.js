import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import zlib from "node:zlib";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { defineProgram, t } from "../src/index.ts";
import { openStore } from "../src/node/index.ts";
import { SEEDED } from "./arbitraries.js";
import { inProject, issuesOf, scratch } from "./helpers.js";

const player = defineProgram("player.c", { level: t.int });
const savefile = (level) => `#3:2\nlevel ${level}\n`;
const systemError = (code) => Object.assign(new Error(code), { code });

function setUp(files, options) {
  const folder = scratch(files);
  const keptAside = [];
  const store = openStore(folder.directory, { onKeptAside: (event) => keptAside.push(event), ...options });
  const levelOf = (name, restoreOptions) => {
    const state = player.create();
    return store.restoreSync(name, player, state, restoreOptions) && state.level;
  };
  return { ...folder, store, keptAside, levelOf, save: (level, name = "aria") => store.save(name, player, { level }) };
}

afterEach(() => vi.restoreAllMocks());

describe("names", () => {
  test("follow LPC", async () => {
    const { store, save, list, at, levelOf } = setUp();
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
      const { store, save, at } = setUp();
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
    const { save, at } = setUp({ "aria.o": savefile(1) });
    fs.chmodSync(at("aria.o"), 0o604);
    await save(2);
    expect(fs.statSync(at("aria.o")).mode & 0o777).toBe(0o604);
  });
});

describe("a crash in the middle of a write", () => {
  test("a save writes, syncs, renames, and syncs the directory, unless syncing is off", () => {
    const calls = [];
    for (const name of ["writeSync", "fsyncSync", "renameSync"]) {
      const original = fs[name];
      vi.spyOn(fs, name).mockImplementation((...args) => calls.push(name) && original(...args));
    }
    for (const sync of [true, false]) setUp({}, { sync }).store.saveSync("aria", player, { level: 1 });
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
      const { store, list, read } = setUp({ "aria.o": savefile(1) });
      inject(name, fault());
      await expect((async () => store[`save${suffix}`]("aria", player, { level: 2 }))()).rejects.toMatchObject({
        issues: [{ code: "io", message: expect.stringMatching(cause) }],
      });
      vi.restoreAllMocks();
      expect([list(), read("aria.o")]).toEqual([["aria.o"], savefile(level)]);
    });

    test("a short write is carried on", async () => {
      const { store, read } = setUp();
      inject("write", (original, [descriptor, bytes, offset]) => original(descriptor, bytes, offset, 1));
      await store[`save${suffix}`]("aria", player, { level: 2 });
      expect(read("aria.o")).toBe(savefile(2));
    });
  });

  test("a writer killed at 200 random moments leaves a file no older than its last confirmed save", {
    timeout: 300_000,
  }, async () => {
    const killAgainAndAgain = async (delays) => {
      const { directory, list } = scratch();
      for (const delay of delays) {
        const writer = spawn(process.execPath, [inProject("test/endless-writer.js"), directory], {
          stdio: ["ignore", "pipe", "inherit"],
        });
        let confirmed = "";
        writer.stdout.on("data", (data) => {
          if (confirmed === "") setTimeout(() => writer.kill("SIGKILL"), delay);
          confirmed += data;
        });
        const [, signal] = await once(writer, "close");
        const state = {};
        openStore(directory).restoreSync("aria", player, state);
        expect(signal).toBe("SIGKILL");
        expect(state.level).toBeGreaterThanOrEqual(Number(confirmed.trim().split("\n").at(-1)));
        expect(list().filter((name) => name.endsWith(".tmp"))).toEqual([]);
      }
    };
    const delays = fc.sample(fc.noBias(fc.nat(20)), { ...SEEDED, numRuns: 200 });
    await Promise.all([killAgainAndAgain(delays.slice(0, 100)), killAgainAndAgain(delays.slice(100))]);
  });

  test("the temporary file of a writer that still runs is left alone", () => {
    const name = `.lpcsave-${process.ppid}-abc.tmp`;
    expect(setUp({ [name]: "" }).list()).toEqual([name]);
  });
});

describe("two saves racing", () => {
  test("a save takes its snapshot when called", async () => {
    const { store, read } = setUp();
    const state = { level: 1 };
    const saving = store.save("aria", player, state);
    state.level = 2;
    await saving;
    expect(read("aria.o")).toBe(savefile(1));
  });

  test("queued saves collapse into the newest", async () => {
    const { save, read } = setUp();
    const renames = vi.spyOn(fs, "renameSync");
    await Promise.all(Array.from({ length: 50 }, (_, level) => save(level)));
    expect([renames.mock.calls.length, read("aria.o")]).toEqual([2, savefile(49)]);
  });

  test("a synchronous save is not overwritten by an older one under way", async () => {
    const { store, save, read, list } = setUp();
    const older = [save(1), save(2)];
    store.saveSync("aria", player, { level: 3 });
    await Promise.all([...older, store.flush()]);
    expect([list(), read("aria.o")]).toEqual([["aria.o"], savefile(3)]);
  });

  test("interleaved calls agree with a simple model", { timeout: 60_000 }, async () => {
    const call = fc.tuple(
      fc.constantFrom("save", "save", "saveSync", "restore", "remove", "exists", "list", "tick", "flush"),
      fc.constantFrom("a", "d/b"),
    );
    const property = fc.asyncProperty(fc.array(call, { maxLength: 40, size: "max" }), async (calls) => {
      const { store, keptAside, list, read } = setUp({}, { sync: false });
      const model = new Map();
      const checks = [];
      for (const [level, [method, name]] of calls.entries()) {
        const state = {};
        const expectResult = (promise, expected) => checks.push(expect(promise).resolves.toEqual(expected));
        if (method.startsWith("save")) checks.push(store[method](name, player, { level }), model.set(name, level));
        else if (method === "restore")
          expectResult(
            store.restore(name, player, state).then(() => state.level),
            model.get(name),
          );
        else if (method === "remove") expectResult(store.remove(name), model.delete(name));
        else if (method === "exists") expectResult(store.exists(name), model.has(name));
        else if (method === "list") expectResult(store.list(), [...model.keys()].sort());
        else await (method === "tick" ? new Promise(setImmediate) : store.flush());
      }
      await Promise.all([...checks, store.close()]);
      const onDisk = list().filter((file) => file !== "d");
      expect(new Map(onDisk.map((file) => [file, read(file)]))).toEqual(
        new Map([...model].map(([name, level]) => [`${name}.o`, savefile(level)])),
      );
      expect(keptAside).toEqual([]);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 150 });
  });

  test("10,000 saves at once keep few files open", { timeout: 120_000 }, async () => {
    const { store, save, list } = setUp({}, { sync: false });
    const [opens, closes] = [vi.spyOn(fs, "open"), vi.spyOn(fs, "close")];
    for (let level = 0; level < 10_000; level++) save(level, `p${level}`);
    expect(opens.mock.calls.length - closes.mock.calls.length).toBeLessThanOrEqual(16);
    await store.flush();
    expect(list()).toHaveLength(10_000);
  });
});

describe("a shutdown that does not wait", () => {
  test("close waits for every save, and no signal handler is installed", async () => {
    const handlers = process.listenerCount("SIGINT") + process.listenerCount("SIGTERM");
    const { store, save, list } = setUp();
    for (let level = 0; level < 40; level++) save(level, `p${level}`);
    await store.close();
    expect(list()).toHaveLength(40);
    expect(process.listenerCount("SIGINT") + process.listenerCount("SIGTERM")).toBe(handlers);
    await expect(save(1)).rejects.toThrow(/closed/);
  });

  test("flush reports the saves that nobody awaited, unless a later one made them good", async () => {
    const { store, save } = setUp({ blocked: "" });
    save(1, "bob");
    save("high", "bob");
    save("high", "eve");
    save(2, "eve");
    save(1, "blocked/aria");
    const { issues } = await store.flush().catch((error) => error);
    expect(issues.map(({ code }) => code).sort()).toEqual(["io", "type-mismatch"]);
    await expect(store.flush()).resolves.toBeUndefined();
  });
});

describe("an autosave after a failed restore", () => {
  const corruptGzip = zlib.gzipSync(savefile(5));
  corruptGzip[corruptGzip.length - 6] ^= 1;

  test.each([
    ["damaged", "#3:2\nlevel ({"],
    ["ill-typed", savefile('"high"')],
    ["empty", ""],
    ["corrupt gzip", corruptGzip],
  ])("keeps the %s file aside, once", async (_, content) => {
    const { save, levelOf, keptAside, list, read, at } = setUp({ "aria.o": content });
    expect(issuesOf(() => levelOf("aria"))[0].file).toBe(at("aria.o"));
    const saved = await save(1);
    await save(2);
    expect(keptAside).toEqual([{ file: at("aria.o"), keptAs: saved.keptAside.keptAs, reason: "failed-restore" }]);
    expect(fs.readFileSync(keptAside[0].keptAs)).toEqual(Buffer.from(content));
    expect([list().length, read("aria.o")]).toEqual([2, savefile(2)]);
  });
});

describe("an autosave over a wizard's edit", () => {
  test.each(["restore", "save"])(
    "keeps an edit made after our %s, even one of the same size and time",
    async (last) => {
      const { save, levelOf, keptAside, write, at } = setUp({ "aria.o": savefile(1) });
      await (last === "save" ? save(1) : levelOf("aria"));
      const { atime, mtime } = fs.statSync(at("aria.o"));
      write("aria.o", savefile(9));
      fs.utimesSync(at("aria.o"), atime, mtime);
      await save(2);
      expect(keptAside.map(({ reason, keptAs }) => [reason, fs.readFileSync(keptAs, "utf8")])).toEqual([
        ["changed", savefile(9)],
      ]);
    },
  );

  test("keeps a file that appeared after the restore found none, but not one that it has read since", async () => {
    const { save, levelOf, keptAside, write } = setUp();
    levelOf("aria");
    write("aria.o", savefile(9));
    await save(1);
    write("aria.o", savefile(8));
    levelOf("aria");
    await save(2);
    expect(keptAside).toHaveLength(1);
  });
});

describe("options", () => {
  test("backups rotate, and one can be restored", async () => {
    const { save, levelOf, list } = setUp({}, { backups: 2 });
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
    const { save, levelOf, read } = setUp({ "old.o": savefile(7) }, options);
    await save(1);
    expect([read("aria.o"), levelOf("aria"), levelOf("old")]).toEqual([expected, 1, 7]);
  });

  test("an .o.gz is preferred, and stays one", async () => {
    const { store, save, levelOf, at, list } = setUp({
      "aria.o": savefile(1),
      "aria.o.gz": zlib.gzipSync(savefile(2)),
    });
    expect(levelOf("aria")).toBe(2);
    await save(3);
    expect(zlib.gunzipSync(fs.readFileSync(at("aria.o.gz"))).toString()).toBe(savefile(3));
    await store.remove("aria");
    expect(list()).toEqual([]);
  });
});
