// What a release stored must open, whole, in every later one.

import fs from "node:fs";
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { loadProgram } from "../../src/node/index.ts";
import { unpack } from "../support/internals.ts";
import { inProject, readText } from "../support/repository.ts";
import { restore } from "../support/savefiles.ts";

const REST = {
  all: '({b"\\x00\\xff",(["k":1;2,]),([:0]),#1:"name",#1:({1,}),#e:sizeof,#c:inner:1:({5,}),(*"/imp.c hp",7,*),[int|string],(%"decimal","1.5",%),<1>=&(10,),<1>,(<"anonymous anonymous #0 hp",5,>),<2>=({<2>,}),})',
};
REST.beforeReferences = REST.all.replace("<1>=&(10,),<1>", "10,10").replaceAll("<2>", "<1>");
REST.beforeClosures = REST.beforeReferences.replace("#e:sizeof,#c:inner:1:({5,})", "0,0");

const SAMPLES = {
  "fluffos-readable.o": "0",
  "fluffos.o": "0",
  "format-0.o": REST.beforeClosures,
  "format-1-latin1-readable.o": "0",
  "format-1-latin1.o": "0",
  "format-1.o": REST.beforeReferences,
  "format-2.o": REST.beforeReferences,
  "format-3-gzip.o": REST.all,
  "format-3.json": REST.all,
  "format-3.o": REST.all,
  "lpmud.o": "0",
  "readable.o": REST.all,
};

test.each(fs.readdirSync(inProject("savefiles/forms")).filter((name) => !name.endsWith(".c")))(
  "%s opens whole",
  (name) => {
    const stored = unpack(fs.readFileSync(inProject("savefiles/forms", name)));
    const savefile = name.endsWith(".json") ? lpc.writeSavefile(lpc.savefileFromJson(stored)) : stored;
    const { rest, ...state } = restore(loadProgram("sample.c", { root: inProject("savefiles/forms") }), savefile).state;
    expect(state).toEqual({
      name: "Größe",
      plan: 'Find the "key".\nOpen the gate.',
      gold: 9007199254740993n,
      luck: 0.625,
      inventory: [
        { name: "sword", weight: 5 },
        { name: "lamp", weight: 1 },
      ],
      wielded: { name: "sword", weight: 5 },
      skills: new Map([
        ["sword", 80],
        [7, [1, new lpc.LpcFloat(2)]],
      ]),
    });
    expect(state.wielded === state.inventory[0]).toBe(name !== "fluffos.o");
    expect(lpc.saveValue(rest)).toBe(`#3:2\n${SAMPLES[name]}\n`);
  },
);

test.each([
  [1, ["tutorial"], { name: "sword", value: 0, weight: 5 }],
  [2, ["tutorial"], { name: "sword", value: 120, weight: 5 }],
  [3, ["tutorial", "lighthouse"], { name: "sword", value: 120, weight: 5, damage: 11 }],
])("the player of version %i restores under the newest program", (version, quests, wielded) => {
  const newest = loadProgram("player-v3.c", { root: inProject("savefiles/evolution") });
  const { state } = restore(newest, readText(`savefiles/evolution/aria-v${version}.o`));
  expect(state).toEqual({
    name: "Aria",
    title: "the Wayfarer",
    level: 7,
    luck: 2,
    quests,
    wielded,
    inventory: [wielded, expect.objectContaining({ name: "lamp", weight: 1 })],
  });
  expect(state.inventory[0]).toBe(state.wielded);
});

test("what the slots for JavaScript's values stored opens whole", () => {
  const { t } = lpc;
  class Bag {}
  const bag = t.class(Bag, () => ({ holder: bag.nullable(), contents: t.array(bag).nonZero() }));
  const declared = lpc.defineProgram("player.c", {
    bag,
    guild: t.enum(["warrior", "mage"]),
    stats: t.record(t.float),
    extra: t.json,
    age: t.int.nullable(),
    ghost: t.boolean.optional(),
    title: t.string.nullable().optional(),
  });
  const outer = Object.assign(new Bag(), { holder: null, contents: [] });
  outer.contents.push(Object.assign(new Bag(), { holder: outer, contents: [] }));
  const extra = { on: true, list: [false, null, 0, 1.5] };
  const expected = {
    bag: outer,
    guild: "mage",
    stats: { str: 12 },
    extra,
    age: null,
    ghost: undefined,
    title: undefined,
  };
  expect(restore(declared, readText("savefiles/builder/player.o")).state).toStrictEqual(expected);
});
