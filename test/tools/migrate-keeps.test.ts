// What the driver would restore, though the program's declarations do not show it, must outlast a migration.
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { migrateSource, openSource } from "../support/internals.ts";
import { parse } from "../support/lpc.ts";
import { file, text } from "../support/savefiles.ts";

function migrated(savefile, program) {
  const bytes = Buffer.from(savefile);
  return text(migrateSource({ bytes, source: openSource(bytes, {}) }, program, {}).bytes);
}

describe("a struct's former name", () => {
  const THING = "struct thing { string name; };";
  const before = file('held (<"thing o.c #1 name","wand",>)');
  const load = (files, type = "mixed") =>
    parse(`struct item { // @formerly thing\n string name; };\n${type} held;`, files);

  test.each([[{ "o.c": THING }], [{ "o.c": 'inherit "/b";', "b.c": THING }]])(
    "does not take over a struct that the header's program still has: %j",
    (files) => expect(migrated(before, load(files))).toMatch(/"thing [ob].c/),
  );

  test.each([
    [{}, "mixed"],
    [{ "o.c": "int n;" }, "mixed"],
    [{ "o.c": THING }, "struct item"],
  ])("holds where that struct is gone, or cannot be in the slot: %j, %s", (files, type) => {
    expect(migrated(before, load(files, type))).toContain('"item obj/player.c');
  });

  test("is not guessed at where the header's program does not load", () => {
    expect(() => migrated(before, load({ "o.c": '#include "gone.h"\n' }))).toThrow(lpc.SavefileError);
  });
});
