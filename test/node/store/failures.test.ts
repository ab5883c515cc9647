// How the host hears of a save that failed, and what becomes of a listener that fails itself.
import { describe, expect, test, vi } from "vitest";
import { defineProgram, parseProgram, SavefileError, t } from "../../../src/index.ts";
import { player, refuse, savefile, setUpStore } from "../../support/store.ts";

const codesOf = (report) => report.warnings.map(({ code }) => code);
const flushed = (store) =>
  store.flush().then(
    () => [],
    ({ issues }) => issues.map(({ code }) => code),
  );

describe("onError", () => {
  test("is told at once, though a later save makes the failure good", async () => {
    const onError = vi.fn();
    const { store, save } = setUpStore({}, { onError });
    save(1.5);
    expect(onError.mock.calls).toEqual([[expect.any(SavefileError), "aria"]]);
    await save(1);
    expect([await flushed(store), onError.mock.calls.length]).toEqual([[], 1]);
  });

  test("is told of every kind of failure, once for each save", async () => {
    const told = [];
    const { store, save } = setUpStore({}, { onError: ({ issues }, name) => told.push(`${name} ${issues[0].code}`) });
    refuse("write", "ENOSPC");
    save(1, "../out");
    expect(() => store.saveSync("bob", player, { level: 1 })).toThrow(/full/);
    for (const level of [1, 2, 3]) save(level);
    await store.close().catch(() => {});
    save(1, "late");
    expect(told).toEqual(["../out bad-name", "bob io", "aria io", "aria io", "aria io", "late io"]);
  });

  test("may make a save that fails too", async () => {
    const onError = vi.fn(() => void save(1.5, "rescue"));
    const { store, save } = setUpStore({}, { onError });
    save(1.5);
    expect([await flushed(store), onError.mock.calls.length]).toEqual([["type-mismatch", "type-mismatch"], 1]);
  });
});

describe.each(["restore", "restoreSync", "peek", "peekSync"])("%s", (method) => {
  test("warns from when the newest save fails until one succeeds, under any spelling of the name", async () => {
    const { store, save } = setUpStore({ "aria.o": savefile(1), "bob.o": savefile(1) });
    const warnings = async (name = "aria") => codesOf(await store[method](name, player, {}));
    save(2);
    save(1.5, "/aria.c");
    expect([await warnings(), await warnings("bob")]).toEqual([["save-failed"], []]);
    expect([await flushed(store), await warnings()]).toEqual([["type-mismatch"], ["save-failed"]]);
    save(3);
    expect(await warnings()).toEqual([]);
    expect(() => store.saveSync("aria", player, { level: 1.5 })).toThrow();
    expect([await flushed(store), await warnings()]).toEqual([[], ["save-failed"]]);
  });

  test("tells onWarning if that save was to make the file", async () => {
    const onWarning = vi.fn();
    const { store, save } = setUpStore({}, { onWarning });
    save(1.5);
    expect(await store[method]("aria", player, {})).toBeUndefined();
    expect(onWarning.mock.calls).toMatchObject([[{ code: "save-failed" }]]);
  });
});

test("a restore waits for the outcome of a save that it cannot finish, and a synchronous one throws", async () => {
  const { store, save, levelOf } = setUpStore({ "aria.o": savefile(1) });
  refuse("write", "ENOSPC");
  save(2);
  expect(() => levelOf("aria")).toThrow(/disk is full/);
  expect((await store.restore("aria", player, {})).warnings).toMatchObject([
    { message: expect.stringMatching(/disk is full/) },
  ]);
});

test("the warning follows a rename, and ends with a removal", async () => {
  const { store, save, write } = setUpStore({ "aria.o": savefile(1) });
  save(1.5);
  await store.rename("aria", "bob");
  expect(codesOf(await store.peek("bob", player, {}))).toEqual(["save-failed"]);
  await store.remove("bob");
  for (const name of ["aria", "bob"]) {
    write(`${name}.o`, savefile(1));
    expect(codesOf(await store.peek(name, player, {}))).toEqual([]);
  }
});

test("a synchronous save that fails hides no earlier failure from flush", async () => {
  const { store, save } = setUpStore();
  refuse("write", "ENOSPC");
  save(1);
  expect(() => store.saveSync("aria", player, { level: 1.5 })).toThrow();
  expect(await flushed(store)).toEqual(["io"]);
});

const throwing = () => {
  throw new Error("no");
};
const rejecting = async () => throwing();

describe.each([throwing, rejecting])("a listener that fails (%#) harms no save, and flush tells of it", (listener) => {
  test("onKeptAside", async () => {
    const { store, save, write, read } = setUpStore({}, { onKeptAside: listener });
    await save(1);
    write("aria.o", savefile(9));
    await save(2);
    expect([read("aria.o"), await flushed(store), await flushed(store)]).toEqual([savefile(2), ["hook-failed"], []]);
  });

  test("onError", async () => {
    const { store, save } = setUpStore({}, { onError: listener });
    await expect(save(1.5)).rejects.toMatchObject({ issues: [{ code: "type-mismatch" }] });
    await save(1);
    await expect(store.flush()).rejects.toThrow("onError failed: no");
  });
});

test.each([
  [throwing, []],
  [rejecting, ["a.o"]],
])("onWarning stops a save only by throwing (%#)", async (onWarning, files) => {
  const { store, list } = setUpStore({}, { dialect: "fluffos", acceptLoss: true, onWarning });
  store.save("a", parseProgram("float luck;"), { luck: 1e-9 });
  expect([await flushed(store), list()]).toEqual([["hook-failed"], files]);
});

describe.each(["save", "saveSync"])("a %s inside afterRestore", (method) => {
  function setUp(afterwards, options) {
    const folder = setUpStore({ "aria.o": savefile(1) }, options);
    const afterRestore = () => {
      folder.store[method]("aria", player, { level: 2 });
      afterwards();
    };
    const program = defineProgram("player.c", { level: t.int }, { afterRestore });
    return { ...folder, restore: () => folder.store.restoreSync("aria", program, {}) };
  }

  test.each([{}, { keepForm: true }, { gzip: true }])("raises no alarm under %j", async (options) => {
    const { store, restore, save, list, levelOf } = setUp(() => {}, options);
    restore();
    await Promise.all([save(5), store.flush()]);
    expect([list(), levelOf("aria")]).toEqual([["aria.o"], 5]);
  });

  test("does not lose the file if the restore then fails", async () => {
    const { store, restore, contents, keptAside } = setUp(throwing);
    expect(restore).toThrow(/no/);
    await store.flush();
    expect(Object.values(contents())).toEqual([savefile(2), savefile(1)]);
    expect(keptAside).toMatchObject([{ reason: "failed-restore" }]);
  });
});
