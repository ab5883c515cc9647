import { expect, test } from "vitest";
import { openMudlib } from "../../../src/node/index.ts";
import { GBK_MUDLIB } from "../../support/mudlibs.ts";
import { scratch } from "../../support/scratch.ts";

test("a part of a mudlib is opened under the lpcsave.json above it", () => {
  const folder = scratch({ ...GBK_MUDLIB, "mud/save/poor.o": '#/user.c\ngold "none"\n' });
  const saves = openMudlib(folder.at("mud/save"));
  expect([...saves.files()]).toEqual(["a.o", "poor.o"]);
  expect(saves.read("a.o").variables[0].value).toBe("中文");
  expect(saves.check("poor.o").errors.map(({ path }) => path)).toEqual(["gold"]);
});
