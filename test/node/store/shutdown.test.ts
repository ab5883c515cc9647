import { expect, test } from "vitest";
import { setUpStore } from "../../support/store.ts";

test("close waits for every save, and no signal handler is installed", async () => {
  const handlers = process.listenerCount("SIGINT") + process.listenerCount("SIGTERM");
  const { store, save, list } = setUpStore();
  for (let level = 0; level < 40; level++) save(level, `p${level}`);
  await store.close();
  expect(list()).toHaveLength(40);
  expect(process.listenerCount("SIGINT") + process.listenerCount("SIGTERM")).toBe(handlers);
  await expect(save(1)).rejects.toThrow(/closed/);
});

test("flush reports the saves that nobody awaited, unless a later one made them good", async () => {
  const { store, save } = setUpStore({ blocked: "" });
  save(1, "bob");
  save("high", "bob");
  save("high", "eve");
  save(2, "eve");
  save(1, "blocked/aria");
  const { issues } = await store.flush().catch((error) => error);
  expect(issues.map(({ code }) => code).sort()).toEqual(["io", "type-mismatch"]);
  await expect(store.flush()).resolves.toBeUndefined();
});
