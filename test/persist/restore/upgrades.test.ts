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
