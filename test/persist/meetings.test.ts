// Where upgrades, migrations, cycles and kept values meet sharing.
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

const { t } = lpc;
const cents = t.int.convert({ restore: (stored) => stored / 100, save: (price) => Math.round(price * 100) });
const migrating = (variables, step, options) =>
  program({ version: t.int, ...variables }, { migrations: { variable: "version", steps: { 1: step } }, ...options });

describe("a step", () => {
  test("gives create() stored values, and its defaults stay host values", () => {
    const ware = t.struct("ware", { price: cents, tax: cents.default(2), tags: t.set(t.int), sold: t.boolean });
    const shop = migrating({ a: ware, b: ware }, (old) => {
      old.a = ware.create({ price: old.price, tags: old.tags, sold: 1 });
      old.b = ware.create({ tags: old.tags, sold: true });
    });
    const { a, b } = restore(shop, file("price 500", "tags ({7,})")).state;
    expect(a).toEqual({ price: 5, tax: 2, tags: new Set([7]), sold: true });
    expect(b).toEqual({ price: 0, tax: 2, tags: new Set([7]), sold: true });
    expect(b.tags).toBe(a.tags);
  });

  test("cannot move a value to a namesake by deleting or adding a line", () => {
    const inherits = [lpc.defineProgram("base.c", { id: t.int })];
    const after = (step) => restore(migrating({ id: t.int }, step, { inherits }), file("id 1", "id 2")).state;
    expect(after((old) => delete old.id)).toMatchObject({ "base.c::id": 0, id: 2 });
    expect(after((old) => delete old.id && Object.assign(old, { id: 3 }))).toMatchObject({ "base.c::id": 3, id: 2 });
  });

  test("cannot have a name kept that no file can hold", () => {
    const player = migrating({}, (old) => Object.assign(old, { "a b": 1 }), { unknown: "keep" });
    expect(issuesOf(() => restore(player, file("version 0")))[0].code).toBe("unsavable");
  });
});

describe("an upgrade", () => {
  const savefile = file("a <1>=({1,})", "b <1>");
  const upgrading = (slot, apply) => program({ a: t.array(t.int), b: slot.upgrade(t.array(t.int), apply) });

  test("that wraps a shared array goes on sharing it", () => {
    const { a, b } = restore(
      upgrading(t.array(t.array(t.int)), (old) => [old]),
      savefile,
    ).state;
    expect(b[0]).toBe(a);
  });

  test("that changes its argument leaves the other slot alone", () => {
    const { state } = restore(
      upgrading(t.array(t.string), (old) => old.fill("x")),
      savefile,
    );
    expect(state).toEqual({ a: [1], b: ["x"] });
  });

  test("puts its very instance into the state", () => {
    const item = t.struct("item", { name: t.string });
    let made: unknown;
    const make = (name) => {
      made = item.create({ name });
      return made;
    };
    expect(restore(program({ held: item.upgrade(t.string, make) }), file('held "axe"')).state.held).toBe(made);
  });

  test("in a cycle sees the containers around it whole", () => {
    const room = t.struct("room", () => ({ items: t.array(item), rent: cents }));
    const item = t.struct("item", { n: t.float.upgrade(room, ({ items, rent }) => items.length + rent) });
    const text = file('r <1>=(<"room p.c #0 items,rent",({(<<2>="item p.c #0 n",<1>,>),(<<2>,0,>),}),50,>)');
    expect(restore(program({ r: room }), text).state.r).toEqual({ items: [{ n: 2.5 }, { n: 0 }], rent: 0.5 });
  });
});

test("a shared array is refused where a union would restore it as another choice", () => {
  const dates = [new Date(5000)];
  const player = program({ a: t.array(t.date), b: t.union(t.array(t.int), t.array(t.date)) });
  expect(issuesOf(() => lpc.saveObject(player, { a: dates, b: dates }))).toMatchObject([{ path: "b" }]);
});

test("JSON is shared whatever rules its slots have", () => {
  const list = [{ lit: true }];
  const { a, b } = again(program({ a: t.json, b: t.json.default(1).formerly("c") }), { a: list, b: list });
  expect(b).toBe(a);
  const lists = again(program({ a: t.array(t.json), b: t.array(t.json.default(1)) }), { a: list, b: list });
  expect(lists.b).toBe(lists.a);
});

test("a record is not taken for a class beside it, nor an empty one for a struct", () => {
  const members = { n: t.int.optional() };
  const [a, b] = [t.class(class Lamp {}, members), t.struct("box", members)].map((it) => t.union(it, t.record(t.int)));
  expect(again(program({ a, b }), { a: { n: 1 }, b: {} })).toStrictEqual({ a: { n: 1 }, b: {} });
});

test("zeros fit any choice of a union", () => {
  expect(again(program({ a: t.union(t.array(t.date), t.array(t.set(t.string))) }), { a: [0] }).a).toEqual([0]);
});

test("an instance from before its struct had a program saves under that program", () => {
  const item = t.struct("item", { n: t.int });
  const base = lpc.defineProgram("base.c", { a: item.default(item.create({ n: 5 })) });
  const player = program({ b: t.struct("item", { m: t.int }) }, { inherits: [base] });
  expect(again(player, player.create()).a).toEqual({ n: 5 });
});

test("an instance from before a member got a converter still saves", () => {
  const lamp = t.struct("lamp", { lit: t.int }, { program: "player.c" }).create({ lit: 1 });
  expect(again(program({ a: t.struct("lamp", { lit: t.boolean }) }), { a: lamp }).a.lit).toBe(true);
});

test("a reload drops a nosave variable that is gone, and does not keep it", () => {
  const newer = program({ a: t.int }, { unknown: "keep" });
  const { state } = lpc.reloadObject(
    program({ a: t.int, password: t.string.nosave() }),
    { a: 1, password: "x" },
    newer,
  );
  expect(lpc.saveObject(newer, state)).toBe(file("a 1"));
});

test("kept floats stay floats when the slot that shared them lets go", () => {
  const { state, resave } = restore(
    program({ a: t.array(t.float) }, { unknown: "keep" }),
    file("a <1>=({0x1p+0,})", "k <1>"),
  );
  state.a = 0;
  expect(resave()).toBe(file("a 0", "k ({0x1p+0,})"));
});

test("a thousand levels of plain objects and of converted ones fit the stack", () => {
  const link = t.struct("link", () => ({ next: link }));
  const box = t
    .struct("box", () => ({ next: box }))
    .convert({ restore: ({ next }) => [next], save: ([next]) => ({ next }) });
  const levels = Array.from({ length: 999 });
  const player = program({ link, box });
  const state = { link: levels.reduce((next) => ({ next }), 0), box: levels.reduce((next) => [next], 0) };
  const text = lpc.saveObject(player, state);
  expect(lpc.saveObject(player, lpc.reloadObject(player, restore(player, text).state, player).state) === text).toBe(
    true,
  );
});

test("a getter's own RangeError is the host's fault", () => {
  const held = Object.defineProperty([], 0, { get: () => (1).toFixed(-1) });
  expect(issuesOf(() => lpc.saveValue(held))[0].code).toBe("hook-failed");
});
