import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { defineProgram, t } from "../../src/index.ts";
import { host, item, migrating, Room } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

test("a hot reload carries the state over, live objects and nosave variables too", () => {
  const older = program(
    { home: t.object(), idle: t.int.nosave(), born: t.date, bag: t.array(item({ colour: t.string })), luck: t.float },
    { host },
  );
  const newer = program(
    {
      home: t.object(),
      idle: t.int.nosave(),
      born: t.date,
      pack: t.array(item({ weight: t.int })).formerly("bag"),
      luck: t.mixed,
    },
    { host },
  );
  const before = { home: new Room(), idle: 4, born: new Date(5000), bag: [{ name: "axe", colour: "red" }], luck: 2 };
  const { state, report } = lpc.reloadObject(older, before, newer);
  expect(state).toEqual({
    home: before.home,
    idle: 4,
    born: before.born,
    pack: [{ name: "axe", weight: 0 }],
    luck: new lpc.LpcFloat(2),
  });
  expect(state.home).toBe(before.home);
  expect(report.ignored).toMatchObject([{ name: "item.colour" }]);
  expect(before.bag).toStrictEqual([{ name: "axe", colour: "red" }]);
  expect(issuesOf(() => lpc.reloadObject(older, before, program({ idle: t.string })))[0].path).toBe("idle");
});

test("a reload keeps what the restore kept", () => {
  const player = migrating(() => {});
  const newer = file("version 3", "held 0", 'pet "Rex"');
  const { state } = restore(player, newer, { unknown: "keep", allowNewer: true });
  expect(lpc.saveObject(player, lpc.reloadObject(player, state, player).state)).toBe(newer);
});

test("a reload gives a namesake its own value", () => {
  const heir = (base) => program({ count: t.int }, { inherits: [defineProgram("base.c", base)] });
  expect(lpc.reloadObject(heir({}), { count: 7 }, heir({ count: t.int.nosave() })).state).toStrictEqual({
    "base.c::count": 0,
    count: 7,
  });
});

test("a reload leaves the old state alone", () => {
  const old = { cache: { f: [1] } };
  const cache = t.struct("cache", { f: t.array(t.union(t.float, t.string)) });
  lpc.reloadObject(program({ cache: t.mixed.nosave() }), old, program({ cache: cache.nosave() }));
  expect(old).toStrictEqual({ cache: { f: [1] } });
});

test("a nosave Date keeps its milliseconds, and a saved one is rounded as in a file", () => {
  const declared = program({ hit: t.date.nosave(), hits: t.array(t.date).nosave(), born: t.date });
  const before = { hit: new Date(1999), hits: [new Date(2500)], born: new Date(1999) };
  expect(lpc.reloadObject(declared, before, declared).state).toEqual({ ...before, born: new Date(1000) });
  const alone = program({ hit: t.date.nosave() });
  expect(lpc.reloadObject(alone, { hit: new Date(1999) }, alone).state.hit).toEqual(new Date(1999));
});
