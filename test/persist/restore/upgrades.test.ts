import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { t } from "../../../src/index.ts";
import { item } from "../../support/samples.ts";
import { again, file, issuesOf, program, restore, rightOrRefused } from "../../support/savefiles.ts";

describe("upgrades", () => {
  const thing = item({ weight: t.int.default(1) });
  const upgraded = thing.upgrade(t.string, (name) => ({ name }));

  test("turn an old string into a struct, also in an array", () => {
    const { state, report, resave } = restore(
      program({ held: upgraded, bag: t.array(upgraded) }),
      file('held "axe"', 'bag ({"cap",0,})'),
    );
    expect(state).toEqual({ held: { name: "axe", weight: 1 }, bag: [{ name: "cap", weight: 1 }, 0] });
    expect(lpc.structInfo(state.held).name).toBe("item");
    expect(report.upgraded).toMatchObject([{ name: "held", from: "string" }, { name: "bag" }]);
    expect(restore(program({ held: upgraded }), resave()).report.upgraded).toEqual([]);
  });

  test("are checked like any other value", () => {
    const player = program({ held: thing.upgrade(t.string, () => ({ name: 5 })) });
    expect(issuesOf(() => restore(player, file('held "axe"')))).toMatchObject([{ path: "held.name", line: 2 }]);
    expect(issuesOf(() => restore(player, file("held 5")))[0].code).toBe("type-mismatch");
  });

  test("keep sharing", () => {
    const list = t.mapping().upgrade(t.array(t.string), (keys) => new Map(keys.map((key) => [key, 1])));
    const { state } = restore(program({ a: list, b: list }), file('a <1>=({"k",})', "b <1>"));
    expect(state.a).toEqual(new Map([["k", 1]]));
    expect(state.b).toBe(state.a);
  });
});

test("a shared array that fits is not upgraded", () => {
  const prices = () => t.array(t.float).upgrade(t.array(t.int), (old) => old.map((price) => price / 100));
  const both = [500];
  expect(again(program({ a: prices(), b: prices() }), { a: both, b: both })).toStrictEqual({ a: [500], b: [500] });
});

test.each([
  ["unknown names kept", {}, { unknown: "keep" }],
  ["a new member", { size: t.int }, {}],
])("an upgrade through a cycle sees the old value or is refused, with %s", (_, extra, options) => {
  const room = t.struct("room", () => ({ name: t.string, owner: t.string.upgrade(room, (old) => old.name), ...extra }));
  const savefile = file('r <1>=(<"room player.c #0 name,owner","hall",<1>,>)');
  rightOrRefused(
    () => restore(program({ r: room }, options), savefile),
    ({ state }) => expect(state.r.owner).toBe("hall"),
  );
});

test("an upgrade's result is checked under a converter", () => {
  const declared = program({ a: t.date.upgrade(t.string, (old) => old) });
  expect(() => restore(declared, file('a "x"'))).toThrow(lpc.SavefileError);
});

describe("an upgrade and a stored 0", () => {
  class Purse {}
  const evolved = (slot, savefile) => restore(program({ v: slot }), savefile).state.v;
  const toPurse = (gold) => Object.assign(new Purse(), { gold });

  test.each([
    ["a record", t.record(t.int), (gold) => ({ gold })],
    ["an enum", t.enum(["on", "off"]), (old) => (old ? "on" : "off")],
    ["a class", t.class(Purse, { gold: t.int.default(9) }), toPurse],
    ["a tuple", t.tuple(t.int, t.int), (x) => [x, 7]],
    ["nonZero", t.string.nonZero(), (old) => `no. ${old}`],
  ])("it runs for %s, also where FluffOS left the line out", (_, slot, apply) => {
    for (const savefile of [file("v 0"), "#/player.c\nv 0\n", "#/player.c\n"]) {
      expect(evolved(slot.upgrade(t.int, apply), savefile)).toEqual(apply(0));
    }
    expect(evolved(t.array(slot.upgrade(t.int, apply)), file("v ({0,})"))).toEqual([apply(0)]);
  });

  test("a record takes the 0 of an old slot that was only empty as {}", () => {
    const slot = t.record(t.int).upgrade(t.array(t.string), (list) => ({ count: list.length }));
    expect(evolved(slot, file("v 0"))).toEqual({});
  });

  const guilds = t.enum(["warrior", "mage"]);
  const toGuild = (index) => ["warrior", "mage"][index];

  test("a nullable slot takes it as none", () => {
    expect(evolved(guilds.nullable().upgrade(t.int, toGuild), file("v 0"))).toBe(null);
  });

  test.each([
    [guilds.nullable().upgrade(t.int, toGuild, { zero: true }), null, "warrior"],
    [guilds.upgrade(t.int, toGuild, { zero: true }).nullable(), null, "warrior"],
    [t.string.optional().upgrade(t.int, toGuild, { zero: true }), undefined, "warrior"],
    [t.date.nullable().upgrade(t.string, () => new Date(5000), { zero: true }), null, new Date(5000)],
  ])("with zero: true it runs, and none is stored apart: %#", (slot, none, upgraded) => {
    const declared = program({ v: slot });
    expect([evolved(slot, file("v 0")), evolved(slot, "#/player.c\n")]).toEqual([upgraded, upgraded]);
    expect(lpc.saveObject(declared, declared.create())).toBe(file('v #1:"null"'));
    expect(again(declared, { v: none }).v).toBe(none);
  });

  test("zero: true is refused where the slot saves the number, or the old type has no 0", () => {
    for (const [slot, from] of [
      [t.float.nullable(), t.string],
      [guilds.nullable(), t.string.nonZero()],
    ]) {
      expect(issuesOf(() => slot.upgrade(from, () => null, { zero: true }))[0].code).toBe("declaration");
    }
  });
});
