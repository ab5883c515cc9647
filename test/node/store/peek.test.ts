import { describe, expect, test } from "vitest";
import { player, savefile, setUpStore } from "../../support/store.ts";

describe.each(["peek", "peekSync"])("%s", (method) => {
  test("sees earlier saves and backups, and leaves a wizard's edit protected", async () => {
    const { store, save, write } = setUpStore({ "aria.o": savefile(1) }, { backups: 1 });
    const peek = async (name, options, state = {}) =>
      (await store[method](name, player, state, options)) && state.level;
    save(2);
    expect([await peek("aria"), await peek("aria", { backup: 1 }), await peek("bob")]).toEqual([2, 1, undefined]);
    write("aria.o", savefile(9));
    expect(await peek("aria")).toBe(9);
    expect((await save(3)).keptAside?.reason).toBe("changed");
  });

  test("that fails is no failed restore, and one that succeeds makes none good", async () => {
    const { store, save, levelOf } = setUpStore({ "aria.o": savefile('"a"'), "bob.o": savefile('"b"') });
    await expect((async () => store[method]("aria", player, {}))()).rejects.toThrow(/aria.o/);
    expect(() => levelOf("bob")).toThrow();
    await store[method]("bob", player, {}, { checkTypes: false });
    expect([(await save(1)).keptAside, (await save(1, "bob")).keptAside?.reason]).toEqual([
      undefined,
      "failed-restore",
    ]);
  });

  test("does not settle the form to keep", async () => {
    const { store, save, levelOf, write, read } = setUpStore({ "aria.o": "#1:2\nlevel 1\n" }, { keepForm: true });
    levelOf("aria");
    write("aria.o", savefile(9));
    await store[method]("aria", player, {});
    await save(2);
    expect(read("aria.o")).toBe("#1:2\nlevel 2\n");
  });
});
