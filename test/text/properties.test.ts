import fc from "fast-check";
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { damaged, exactSavefiles, holds, program, savefiles } from "../support/arbitraries.ts";
import { restore, text, toReadable } from "../support/savefiles.ts";

test("driver form to readable form and back gives the same bytes", () => {
  holds(exactSavefiles, (savefile) => {
    expect(text(lpc.writeSavefile(lpc.readSavefile(toReadable(savefile)), { style: "driver" }))).toBe(savefile);
  });
});

test("driver form to JSON and back gives the same bytes", () => {
  holds(exactSavefiles, (savefile) => {
    expect(text(lpc.writeSavefile(lpc.savefileFromJson(lpc.savefileToJson(lpc.readSavefile(savefile)))))).toBe(
      savefile,
    );
  });
});

test("no control or invisible character stands raw in the readable form", () => {
  holds(savefiles, (savefile) => {
    expect(toReadable(savefile)).not.toMatch(/(?![\n ])[\p{C}\p{Z}]/u);
  });
});

test("a file damaged by one character reads, or gives an error with a position", () => {
  holds(
    damaged(
      fc.oneof(
        savefiles,
        savefiles.map((savefile) => toReadable(savefile)),
      ),
    ),
    (savefile) => {
      try {
        restore(program, savefile);
      } catch (error) {
        expect(error).toBeInstanceOf(lpc.SavefileError);
        for (const issue of error.issues)
          expect(issue).toMatchObject({ line: expect.any(Number), column: expect.any(Number) });
      }
    },
    5,
  );
});

test("a file does not differ from its readable form", () => {
  holds(savefiles, (savefile) => {
    expect(lpc.diffSavefiles(lpc.readSavefile(savefile), lpc.readSavefile(toReadable(savefile)))).toEqual([]);
  });
});
