// A program can do the command's work through the package's exports.
import { expect, test } from "vitest";
import { checkSavefile, comparePrograms, getValue, migrateSavefile, parseProgram } from "../../src/index.ts";
import { openMudlib } from "../../src/node/index.ts";
import { GBK_MUDLIB } from "../support/mudlibs.ts";
import { file } from "../support/savefiles.ts";
import { scratch } from "../support/scratch.ts";

const item = (members) => parseProgram(`struct item { ${members} }; struct item held;`, { name: "p.c" });
const HELD = file('held (<"item p.c #1 name,weight","axe",9,>)');

test("checkSavefile gives errors and warnings", () => {
  const { errors } = checkSavefile(HELD, { program: item("string name, weight;") });
  expect(errors.map(({ path }) => path)).toEqual(["held.weight"]);
  expect(checkSavefile(file("a ({1, 2})")).warnings.map(({ code }) => code)).toEqual(["driver-mismatch"]);
});

test("migrateSavefile follows a renamed member", () => {
  const { bytes, changed } = migrateSavefile(HELD, item("string name; int mass; /* @formerly weight */"));
  expect([changed, getValue(bytes, "held.mass")]).toEqual([true, 9]);
});

test("comparePrograms tells whether a change is safe", () => {
  const isSafe = (members) => comparePrograms(item("string name; int weight;"), item(members)).safe;
  expect([isSafe("int weight, value; string name;"), isSafe("string name;")]).toEqual([true, false]);
});

test("openMudlib lists, reads and checks files under the mudlib's settings", () => {
  const mudlib = openMudlib(scratch(GBK_MUDLIB).at("mud"));
  expect([...mudlib.files()]).toEqual(["save/a.o", "save/poor.o"]);
  expect([mudlib.read("save/a.o").variables[0].value, mudlib.check("save/a.o").errors]).toEqual(["中文", []]);
});
