import { describe, expect, test } from "vitest";
import { t } from "../../../src/index.ts";
import { TWO_ITEMS } from "../../support/samples.ts";
import { file, program, restore } from "../../support/savefiles.ts";

describe("former names", () => {
  test("of a variable, a member and a struct", () => {
    const thing = t.struct("thing", { name: t.string, hue: t.string.formerly("colour") }, { formerly: ["item"] });
    const { state, report } = restore(program({ pack: t.array(thing).formerly("bag") }), file(TWO_ITEMS));
    expect(state.pack[1]).toEqual({ name: "cap", hue: "blue" });
    expect(report.renamed.map(({ from, name, count }) => `${from} ${name} ${count}`)).toEqual([
      "bag pack 1",
      "item thing 2",
      "colour thing.hue 2",
    ]);
  });

  test.each([file("title 1", "rank 2"), file("rank 2", "title 1")])("lose to the present name", (savefile) => {
    const { state, report } = restore(program({ title: t.int.formerly("rank") }), savefile);
    expect(state.title).toBe(1);
    expect(report.ignored).toMatchObject([{ name: "rank" }]);
  });
});
