import { describe, expect, test } from "vitest";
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
