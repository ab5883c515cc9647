import fs from "node:fs";
import zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { issuesOf } from "../../support/savefiles.ts";
import { savefile, setUpStore } from "../../support/store.ts";

describe("an autosave after a failed restore", () => {
  const corruptGzip = zlib.gzipSync(savefile(5));
  corruptGzip[corruptGzip.length - 6] ^= 1;

  test.each([
    ["damaged", "#3:2\nlevel ({"],
    ["ill-typed", savefile('"high"')],
    ["empty", ""],
    ["corrupt gzip", corruptGzip],
  ])("keeps the %s file aside, once", async (_, content) => {
    const { save, levelOf, keptAside, list, read, at } = setUpStore({ "aria.o": content });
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
      const { save, levelOf, keptAside, write, at } = setUpStore({ "aria.o": savefile(1) });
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
    const { save, levelOf, keptAside, write } = setUpStore();
    levelOf("aria");
    write("aria.o", savefile(9));
    await save(1);
    write("aria.o", savefile(8));
    levelOf("aria");
    await save(2);
    expect(keptAside).toHaveLength(1);
  });
});

test("a stale .o does not stand in for an .o.gz whose link points nowhere", () => {
  const { at, levelOf } = setUpStore({ "aria.o": savefile(1) });
  fs.symlinkSync(at("unmounted/aria.o.gz"), at("aria.o.gz"));
  expect(() => levelOf("aria")).toThrow(/points nowhere/);
});
