import { expect, test } from "vitest";
import { PROGRAM, setUp } from "../support/command.ts";

test.each([
  [PROGRAM.replace("int weight", "int|string weight; int value"), "safe", /item.value is new/],
  [PROGRAM.replace("int level", "float level"), "safe", /was int, and is now float/],
  [PROGRAM.replace("level = 1;", "rank; // @formerly level"), "safe", /former name level/],
  [PROGRAM.replace("weight", "mass"), "drops data", /renamed to mass/],
  [PROGRAM.replace("int level", "nosave int level"), "drops data", /nosave now/],
  [PROGRAM.replace("int weight", "string weight"), "may fail", /item.weight was int/],
  [PROGRAM.replaceAll("item", "thing"), "may fail", /renamed to thing/],
  [PROGRAM.replace("*bag", "bag"), "may fail", /bag was struct item\*/],
])("%j", async (source, verdict, detail) => {
  const { run } = setUp({ "new.c": source });
  expect(await run("compat player.c new.c")).toMatchObject({
    status: verdict === "safe" ? 0 : 1,
    stdout: expect.stringMatching(detail),
  });
  expect(JSON.parse((await run("compat player.c new.c --json")).stdout).verdict).toBe(verdict);
});

test("reads each of two checkouts under its own project file", async () => {
  const checkout = (name, type) => ({
    [`${name}/lpcsave.json`]: "{}",
    [`${name}/obj/p.c`]: 'inherit "/base";',
    [`${name}/base.c`]: `${type} hp;`,
  });
  expect(
    (await setUp({ ...checkout("old", "int"), ...checkout("new", "string") }).run("compat old/obj/p.c new/obj/p.c"))
      .stdout,
  ).toMatch(/hp was int/);
});

test("reordered members are safe for LDMud only", async () => {
  const { run } = setUp({ "new.c": PROGRAM.replace("string name; int weight;", "int weight; string name;") });
  expect([
    (await run("compat player.c new.c")).status,
    (await run("compat player.c new.c --dialect fluffos")).status,
  ]).toEqual([0, 1]);
});

test.each([
  ["int a; int b; int c; int d;", "class it x;", "safe"],
  ["int a; int z; /* @formerly b */ int c;", "mapping m;", "safe"],
  ["int a; int c;", "int n;", "safe"],
  ["int a; int c;", "class other { int y; } mapping m; // @holds other\n", "safe"],
  ["int a; int b;", "class it x;", "drops data"],
  ["int a; int b; int c; int d;", "mapping m;", "may fail"],
  ["int a; int b; int c; int d;", "class box { mixed in; } class it x; class box b;", "may fail"],
  ["int a; int c;", "mixed *m;", "may fail"],
  ["int a; int z; int c;", "class it x;", "may fail"],
  ["int a; int z; /* @formerly c */ int b;", "class it x;", "may fail"],
])("a class that becomes { %s } with %j is %s for FluffOS", async (members, rest, verdict) => {
  const source = (inside) => `class it { ${inside} }\n${rest}`;
  const { run } = setUp({ "old.c": source("int a; int b; int c;"), "new.c": source(members) });
  const { stdout } = await run("compat old.c new.c --dialect fluffos --json");
  expect([JSON.parse(stdout).verdict, stdout.includes("--from")]).toEqual([verdict, verdict !== "safe"]);
});
