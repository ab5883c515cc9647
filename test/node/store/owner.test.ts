import { spawnSync } from "node:child_process";
import { expect, test, vi } from "vitest";
import { openStore } from "../../../src/node/index.ts";
import { lpcsave } from "../../support/in-process.ts";
import { root } from "../../support/repository.ts";
import { scratch } from "../../support/scratch.ts";
import { player, savefile, setUpStore } from "../../support/store.ts";

test("an exclusive store refuses a second one until it is closed, and lets the command in", async () => {
  const { store, directory, list } = setUpStore({ "aria.o": savefile(1) }, { exclusive: true });
  expect(() => openStore(directory, { exclusive: true })).toThrow(`has it open, in process ${process.pid}`);
  expect((await lpcsave(["set", "aria.o", "level", "2"], { cwd: directory })).status).toBe(0);
  await store.close();
  await openStore(directory, { exclusive: true }).close();
  expect(list().filter((file) => file.startsWith("."))).toEqual([]);
});

test("an exclusive store keeps another process out, but not once it has crashed", async () => {
  const { directory, list } = scratch();
  const script = `require("lpc-save/node").openStore(process.argv[1], { exclusive: true }); process.kill(process.pid, 9)`;
  const crash = () => spawnSync(process.execPath, ["-e", script, directory], { cwd: root, encoding: "utf8" });
  expect([crash().signal, list().length]).toEqual(["SIGKILL", 1]);
  const store = openStore(directory, { exclusive: true });
  expect(crash().stderr).toContain("another exclusive store");
  await store.close();
});

test("of two stores of one process on one directory, the later save wins", async () => {
  const { directory, save, read } = setUpStore();
  const older = save(1);
  openStore(directory).saveSync("aria", player, { level: 2 });
  await older;
  expect(read("aria.o")).toBe(savefile(2));
});

test.each(["restore", "peek"])("a loop that awaits %s lets timers run", async (method) => {
  const { store } = setUpStore({ "aria.o": savefile(1) });
  let hasFired = false;
  setTimeout(() => (hasFired = true));
  for (let calls = 0; calls < 50_000 && !hasFired; calls++) await store[method]("aria", player, player.create());
  expect(hasFired).toBe(true);
});

test("an error that is awaited after a call that was held back does not count as unhandled", async () => {
  const { store } = setUpStore();
  let now = performance.now();
  vi.spyOn(performance, "now").mockImplementation(() => now);
  await new Promise(setImmediate);
  const refused = store.exists("../out");
  await store.exists("aria");
  now += 100;
  await store.exists("aria");
  await expect(refused).rejects.toThrow(/cannot name/);
});
