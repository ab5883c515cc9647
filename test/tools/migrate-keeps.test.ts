// What the driver would restore, though the program's declarations do not show it, must outlast a migration.
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { FLUFFOS, resavedBy } from "../support/drivers.ts";
import { BoundFile, migrateSavefile } from "../support/internals.ts";
import { parse } from "../support/lpc.ts";
import { file, text } from "../support/savefiles.ts";

function migrated(savefile, program) {
  const bytes = Buffer.from(savefile);
  return text(migrateSavefile(bytes, program, {}).bytes);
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

describe("restore_lost_variable", () => {
  const HOOK = 'void restore_lost_variable(mixed value, string name) { if (name == "silver") gold = value / 10; }\n';
  const load = (source) => parse(`${source}\nint n;`, { "b.c": `int gold; ${HOOK}` }, { dialect: "fluffos" });
  const before = "#/p.c\nsilver 500\nn 1\n";

  test.each([`int gold; ${HOOK}`, 'inherit "/b";', `#ifdef OLD\n${HOOK}#endif`, '#ifdef OLD\ninherit "/b";\n#endif'])(
    "takes an undeclared line under %j",
    (source) => {
      const program = load(source);
      expect(migrated(before, program)).toBe(before);
      expect(migrated(before, parse(lpc.formatProgram(program)))).toBe(before);
      expect(new BoundFile(before, { program }).check().warnings).toMatchObject([
        { message: "silver is not declared in obj/player.c, so it goes to restore_lost_variable()" },
      ]);
    },
  );

  test.each([
    "void restore_lost_variable(mixed value, string name);",
    'void f(object o) { if (o->restore_lost_variable(1, "x")) { } }',
    `#if 0\n${HOOK}#endif`,
  ])("is not defined by %j", (source) => expect(migrated(before, load(source))).toBe("#/p.c\nn 1\n"));

  test("means nothing to LDMud", () => {
    expect(migrated(file("silver 500", "n 1"), parse(`int gold, n; ${HOOK}`))).toBe(file("n 1"));
  });

  test.skipIf(!FLUFFOS)("is called by the driver", () => {
    expect(text(resavedBy("fluffos", { "p.c": `int gold, n; ${HOOK}` }, [before])[0])).toContain("gold 50\n");
  });
});

describe("a member in a skipped branch is not cut", () => {
  const ITEM = "struct item { string name;\n#ifdef MAGIC\nint charges;\n#endif\n};\n";
  const TWO_ITEMS =
    "#ifdef MAGIC\nstruct item { string name; int charges; };\n#else\nstruct item { string name; };\n#endif\n";
  const WAND = "struct wand (item) { int length; };";
  const wandOf = (program, member) => file(`held (<"wand ${program} #1 name,${member},length","w",7,2,>)`);

  test.each([
    ["from a derived struct", ITEM + WAND, "p.c"],
    ["two bases down", `inherit "/b"; struct stick (item) { }; ${WAND.replace("item", "stick")}`, "p.c"],
    ["where the branch holds the whole struct", TWO_ITEMS + WAND, "p.c"],
    ["from another program's struct", "", "o.c"],
  ])("%s", (_, source, owner) => {
    const program = parse(`${source} mixed held;`, { "b.c": ITEM, "o.c": ITEM + WAND }, { name: "p.c" });
    expect(() => migrated(wandOf(owner, "charges"), program)).toThrow(/wand.charges is declared in a branch/);
    expect(migrated(wandOf(owner, "gone"), program)).toContain('name,length","w",2,');
  });
});
