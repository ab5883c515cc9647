import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { onDisk, spell } from "../../src/node/file-names.ts";
import { readLimited } from "../../src/node/read-file.ts";
import { keepBeside, lastBackupOf, rewriteFile } from "../../src/node/rewrite.ts";
import { filesBelow } from "../../src/node/walk.ts";
import { SEEDED } from "../support/arbitraries.ts";
import { scratch } from "../support/scratch.ts";
import { refuse, times } from "../support/store.ts";

test("any bytes have a spelling that leads back to them, and UTF-8 is spelt as itself", () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.string({ unit: "binary" }), (stray, text) => {
      const bytes = Buffer.concat([stray, Buffer.from(`\ufffd${text}`), stray]);
      expect(Buffer.from(onDisk(spell(bytes)))).toEqual(bytes);
      expect(spell(Buffer.from(text))).toBe(text);
    }),
    SEEDED,
  );
});

test.each(["\xd5\xc5.o", "n".repeat(255)])(
  "a file that a walk finds can be rewritten, with one backup (%#)",
  (name) => {
    const { directory } = scratch();
    fs.writeFileSync(Buffer.from(`${directory}/${name}`, "latin1"), "old");
    const [file] = filesBelow(directory, {});
    refuse("rename", "EBUSY", times(2));
    const { backup } = rewriteFile(file, readLimited(file), Buffer.from("new"), keepBeside);
    expect([file, backup].map((each) => readLimited(each).toString())).toEqual(["new", "old"]);
    expect([lastBackupOf(file), fs.readdirSync(directory).length]).toEqual([backup, 2]);
  },
);
