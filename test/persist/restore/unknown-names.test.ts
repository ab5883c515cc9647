import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { t } from "../../../src/index.ts";
import { item, TWO_ITEMS } from "../../support/samples.ts";
import { file, issuesOf, program, restore } from "../../support/savefiles.ts";

describe("unknown names", () => {
  const savefile = file(TWO_ITEMS.replace("({", "({<9>="), 'pet (<"pet player.c #0 toy,luck",<9>,0x1p+0,>)');

  test("can be refused", () => {
    const player = program({ bag: t.array(item()) }, { unknown: "refuse" });
    expect(issuesOf(() => restore(player, savefile))).toMatchObject([
      { path: "bag[0].colour", line: 2 },
      { path: "pet", line: 3, column: 1 },
    ]);
  });

  test("can be kept for the next save, sharing and all", () => {
    const { state, report, resave } = restore(program({ bag: t.array(item()) }, { unknown: "keep" }), savefile);
    expect(JSON.stringify(state)).toBe('{"bag":[{"name":"axe"},{"name":"cap"}]}');
    expect(report.kept.map(({ name }) => name)).toEqual(["item.colour", "pet"]);
    state.bag[0].name = "club";
    expect(resave()).toBe(savefile.replace("axe", "club").replaceAll("<1>", "<2>").replaceAll("<9>", "<1>"));
  });
});

test.each([
  ["others", file("level 1", 'pet "Rex"')],
  ["none", file("level 1")],
])("kept values are rolled back when afterRestore throws, where the state had %s", (_, before) => {
  const afterRestore = ({ level }) => {
    if (level > 1) throw new Error("too high");
  };
  const declared = program({ level: t.int }, { unknown: "keep", afterRestore });
  const { state, resave } = restore(declared, before);
  expect(issuesOf(() => lpc.restoreObject(declared, state, file("level 2", 'pet "Tom"', "gold 5")))[0].code).toBe(
    "hook-failed",
  );
  expect(resave()).toBe(before);
});
