import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../../support/arbitraries.ts";
import { player, savefile, setUpStore } from "../../support/store.ts";

test("interleaved calls agree with a simple model", async () => {
  const call = fc.tuple(
    fc.constantFrom(
      "save",
      "save",
      "saveSync",
      "restore",
      "remove",
      "rename",
      "peek",
      "exists",
      "list",
      "tick",
      "flush",
    ),
    fc.constantFrom("a", "d/b"),
  );
  const property = fc.asyncProperty(fc.array(call, { maxLength: 40, size: "max" }), async (calls) => {
    const { store, keptAside, list, read } = setUpStore({}, { sync: false });
    const model = new Map();
    const checks = [];
    for (const [level, [method, name]] of calls.entries()) {
      const state = {};
      const expectResult = (promise, expected) => checks.push(expect(promise).resolves.toEqual(expected));
      if (method.startsWith("save")) checks.push(store[method](name, player, { level }), model.set(name, level));
      else if (method === "restore" || method === "peek")
        expectResult(
          store[method](name, player, state).then(() => state.level),
          model.get(name),
        );
      else if (method === "remove") expectResult(store.remove(name), model.delete(name));
      else if (method === "rename") {
        const other = name === "a" ? "d/b" : "a";
        const works = model.has(name) && !model.has(other);
        expectResult(
          store.rename(name, other).then(
            () => true,
            () => false,
          ),
          works,
        );
        if (works) model.set(other, model.get(name)).delete(name);
      } else if (method === "exists") expectResult(store.exists(name), model.has(name));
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
  await fc.assert(property, { ...SEEDED, numRuns: Math.ceil(SEEDED.numRuns / 2) });
});
