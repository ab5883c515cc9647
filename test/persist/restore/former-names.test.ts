import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { t } from "../../../src/index.ts";
import { item, TWO_ITEMS } from "../../support/samples.ts";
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

describe.each([
  ["before", (heir, owner) => ({ ...heir, ...owner })],
  ["after", (heir, owner) => ({ ...owner, ...heir })],
])("a present name wins over a former one that is declared %s it", (_, inOrder) => {
  const slots = inOrder({ title: t.int.formerly("rank") }, { rank: t.int });

  test("among variables", () => {
    expect(restore(program(slots), file("rank 2")).state).toEqual({ title: 0, rank: 2 });
  });

  test("among members", () => {
    const declared = program({ v: t.struct("s", slots) });
    expect(restore(declared, file('v (<"s player.c #0 rank",2,>)')).state.v).toEqual({ title: 0, rank: 2 });
  });

  test("among structs", () => {
    const structs = inOrder({ thing: t.struct("thing", { name: t.string }, { formerly: ["item"] }) }, { item: item() });
    const declared = program({ v: t.mixed }, { structs: Object.values(structs) });
    const { state, report } = restore(declared, file('v (<"item player.c #0 name","axe",>)'));
    expect([lpc.structInfo(state.v).name, report.renamed]).toEqual(["item", []]);
  });
});

test.each(['title,rank",1,2', 'rank,title",2,1'])(
  "a member's present name wins over its own former one: %s",
  (members) => {
    const declared = program({ v: t.struct("s", { title: t.int.formerly("rank") }) });
    expect(restore(declared, file(`v (<"s player.c #0 ${members},>)`)).state.v).toEqual({ title: 1 });
  },
);

test("a file with both a name and its former one gets a warning", () => {
  const { report } = restore(program({ coins: t.int.formerly("gold") }), file("gold 77", "coins 50"));
  expect(report.warnings).not.toEqual([]);
});
