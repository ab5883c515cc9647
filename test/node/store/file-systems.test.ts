// File systems that lack something, and systems that refuse for a moment.
import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { player, refuse, savefile, setUpStore, times } from "../../support/store.ts";

describe.each(["save", "saveSync"])("%s", (method) => {
  function setUp(files, options) {
    const folder = setUpStore(files, options);
    return { ...folder, save: async (level) => folder.store[method]("aria", player, { level }) };
  }

  test.each(["EMFILE", "ENFILE"])("takes %s for no edit, and fails if it lasts", async (code) => {
    const { save, at, contents } = setUp();
    await save(1);
    refuse("open", code, (file) => file === at("aria.o"));
    await expect(save(2)).rejects.toThrow(/too many files open/);
    vi.restoreAllMocks();
    expect(contents()).toEqual({ "aria.o": savefile(1) });
  });

  test("outlasts a shortage at each file that it opens, and still sees an edit", async () => {
    const { save, write } = setUp();
    await save(1);
    let calls = 0;
    refuse("open", "EMFILE", () => calls++ % 2 === 0);
    expect((await save(2)).keptAside).toBeUndefined();
    write("aria.o", savefile(9));
    expect((await save(3)).keptAside?.reason).toBe("changed");
  });

  test.each([
    [{ keepForm: true }, ["#/player.c\nlevel 2\n"]],
    [{}, [savefile(2), "#/player.c\nlevel 1\n"]],
  ])("does not overlook another driver's file in a shortage, under %j", async (options, expected) => {
    const { save, at, contents } = setUp({ "aria.o": "#/player.c\nlevel 1\n" }, options);
    const once = times(1);
    refuse("open", "EMFILE", (file) => file === at("aria.o") && once());
    await save(2).catch(() => save(2));
    expect(Object.values(contents())).toEqual(expected);
  });

  test.each(["EPERM", "ENOTSUP", "ENOSYS"])("needs no link, fchmod or fchown (%s)", async (code) => {
    const { save, write, contents, at } = setUp({ "aria.o": savefile(1) }, { backups: 2 });
    for (const call of ["link", "fchmod", "fchown", "futimes", "copyFile"]) refuse(call, code);
    vi.spyOn(process, "geteuid").mockReturnValue(12345);
    for (const level of [2, 3, 4]) await save(level);
    write("aria.o", savefile(9));
    await save(5);
    expect(Object.values(contents())).toEqual([5, 3, 2, 9].map(savefile));
    expect(fs.statSync(at("aria.o")).mode & 0o007).toBe(0);
  });

  test.each([true, false])("that fails again and again pushes out no more backups; links: %s", async (hasLinks) => {
    const { save, at, contents } = setUp({}, { backups: 3 });
    for (const level of [1, 2, 3]) await save(level);
    if (!hasLinks) refuse("link", "EPERM");
    let isBroken = true;
    refuse("rename", "EIO", (_, to) => isBroken && to === at("aria.o"));
    for (const level of [4, 5, 6]) await expect(save(level)).rejects.toThrow(/EIO/);
    isBroken = false;
    await save(7);
    expect(Object.values(contents())).toEqual([7, 3, 2, 1].map(savefile));
  });

  test("loses no backup to a copy that fills the disk", async () => {
    const files = { "aria.o": savefile(2), "aria.o.1": savefile(1) };
    const { save, contents } = setUp(files, { backups: 1 });
    refuse("link", "EPERM");
    let writes = 0;
    refuse("write", "ENOSPC", () => ++writes > 1);
    await expect(save(3)).rejects.toThrow(/full/);
    expect(contents()).toEqual(files);
  });

  test.each(["EPERM", "EBUSY", "EACCES"])("tries each rename again after %s", async (code) => {
    const { save, contents } = setUp({ "aria.o": savefile(2), "aria.o.1": savefile(1) }, { backups: 3 });
    refuse("link", "EPERM");
    let calls = 0;
    refuse("rename", code, () => calls++ % 2 === 0);
    await save(3);
    expect(Object.values(contents())).toEqual([3, 2, 1].map(savefile));
  });

  test("gives up on a rename that stays refused, and leaves nothing behind", async () => {
    const { save, contents, levelOf, keptAside } = setUp({ "aria.o": "level ({" });
    expect(() => levelOf("aria")).toThrow();
    refuse("rename", "EBUSY");
    await expect(save(2)).rejects.toThrow(/in use/);
    expect([contents(), keptAside]).toEqual([{ "aria.o": "level ({" }, []]);
  });

  test("syncs no read-only handle on Windows", async () => {
    const { store, save, list } = setUp({ "aria.o": savefile(1) }, { backups: 1 });
    const platform = Object.getOwnPropertyDescriptor(process, "platform");
    onTestFinished(() => void Object.defineProperty(process, "platform", platform));
    Object.defineProperty(process, "platform", { value: "win32" });
    refuse("link", "EPERM");
    refuse("fsync", "EIO", (descriptor) => {
      try {
        fs.ftruncateSync(descriptor, fs.fstatSync(descriptor).size);
        return false;
      } catch {
        return true;
      }
    });
    await save(2);
    await store.rename("aria", "d/bob");
    expect(list()).toEqual(["d", "d/bob.o", "d/bob.o.1"]);
  });

  test("does without syncing a directory where the system will not", async () => {
    const { save, read } = setUp();
    refuse("fsync", "EPERM", (descriptor) => fs.fstatSync(descriptor).isDirectory());
    await save(2);
    expect(read("aria.o")).toBe(savefile(2));
  });
});

test("a save that waits to rename again gives way to a later one", async () => {
  const { store, save, contents } = setUpStore();
  const once = times(1);
  const refused = new Promise((resolve) => refuse("rename", "EBUSY", () => once() && (resolve() ?? true)));
  save(1);
  await refused;
  store.saveSync("aria", player, { level: 2 });
  await store.flush();
  expect(contents()).toEqual({ "aria.o": savefile(2) });
});
