import { EventEmitter } from "node:events";
import vm from "node:vm";
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

let constructed = 0;

class Item {
  constructor(members = {}) {
    constructed++;
    Object.assign(this, members);
  }
}
class Sword extends Item {
  swing() {
    return this.damage * 2;
  }
}
class Bag extends Item {}

function declare() {
  const sword = t.class(Sword, () => ({ damage: t.int, holder: bag.nullable() }));
  const bag = t.class(Bag, () => ({ contents: t.array(t.union(bag, sword)).nonZero() }));
  return { sword, bag, declared: program({ held: bag, wielded: sword.optional(), any: t.mixed }) };
}

function packed() {
  const held = new Bag({ contents: [] });
  const wielded = new Sword({ damage: 3, holder: held });
  held.contents.push(wielded, new Bag({ contents: [new Sword({ damage: 1, holder: null })] }));
  return { held, wielded, any: [wielded] };
}

const messageOf = (work) => issuesOf(work)[0].message;

test.each([{}, { format: 0 }, { style: "readable" }])("methods, kinds, sharing and cycles survive %o", (options) => {
  const [{ declared }, before] = [declare(), packed()];
  const text = lpc.saveObject(declared, before, options);
  const state = declared.create();
  constructed = 0;
  lpc.restoreObject(declared, state, text);
  expect(constructed).toBe(0);
  expect(state).toStrictEqual(before);
  expect(state.wielded.swing()).toBe(6);
  expect([state.held.contents[0], state.any[0]].every((sword) => sword === state.wielded)).toBe(true);
  expect(state.wielded.holder).toBe(state.held);
});

test("an instance is a plain struct in the file, and its other properties are not saved", () => {
  const declared = program({ v: t.class(Sword, { damage: t.int }, { name: "weapon" }) });
  expect(lpc.saveObject(declared, { v: new Sword({ damage: 2, socket: () => {} }) })).toBe(
    file('v (<"weapon player.c #0 damage",2,>)'),
  );
});

test("a struct becomes a class, with its members matched by name", () => {
  const members = { damage: t.int.formerly("power"), runes: t.record(t.int), edge: t.float.nullable() };
  const declared = program({ v: t.class(Sword, members, { formerly: ["weapon"] }) });
  const { state, report } = restore(declared, file('v (<"weapon old.c #3 gone,power","x",7,>)'));
  expect(state.v).toStrictEqual(new Sword({ damage: 7, runes: {}, edge: null }));
  expect(report.ignored.map(({ name }) => name)).toEqual(["Sword.gone"]);
});

test("kept members stay on the instance", () => {
  const declared = program({ v: t.class(Sword, { damage: t.int }) }, { unknown: "keep" });
  const text = file('v (<"Sword player.c #0 damage,curse",7,({1,}),>)');
  expect(restore(declared, text).resave()).toBe(text);
});

test("a derived class fits its base's slot once it is declared", () => {
  const item = t.class(Item, { weight: t.int, seen: t.set(t.int).nonZero().nosave() });
  const v = new Sword({ weight: 1, damage: 2, seen: new Set() });
  expect(messageOf(() => lpc.saveObject(program({ v: item }), { v }))).toMatch(
    /t\.class\(Sword, …\) with the base Item/,
  );
  const structs = [t.class(Sword, { damage: t.int }, { base: item })];
  expect(again(program({ v: item }, { structs }), { v }).v).toStrictEqual(v);
  expect(messageOf(() => t.class(Bag, {}, { base: structs[0] }))).toMatch(/a class that it extends/);
});

test("a class is never 0, and a class in the wrong slot is refused", () => {
  const { declared } = declare();
  expect(issuesOf(() => restore(declared, file("held 0")))[0]).toMatchObject({ code: "type-mismatch", path: "held" });
  expect(messageOf(() => lpc.saveObject(declared, { ...packed(), held: null }))).toMatch(/\.nullable\(\)/);
  expect(messageOf(() => lpc.saveObject(declared, { ...packed(), wielded: packed().held }))).toMatch(/t\.union/);
});

test("a default that leads back to its class ends there", () => {
  const ring = t.class(Item, () => ({ next: ring }));
  const { v } = program({ v: ring }).create();
  expect(v.next).toBe(v);
  const { sword, bag } = declare();
  expect(program({ v: t.union(bag, sword) }).create().v).toStrictEqual(new Bag({ contents: [] }));
});

test("a nosave member is not stored, and starts from its default", () => {
  class Npc extends EventEmitter {}
  const declared = program({ v: t.class(Npc, { hp: t.int, foes: t.array(t.string).nonZero().nosave() }) });
  const v = Object.assign(new Npc(), { hp: 3, foes: ["aria"] });
  expect(lpc.saveObject(declared, { v })).toBe(file('v (<"Npc player.c #0 hp",3,>)'));
  const restored = again(declared, { v }).v;
  expect({ ...restored }).toEqual({ hp: 3, foes: [] });
  expect(restored.once("hit", () => {}).emit("hit")).toBe(true);
});

test("a setter gets each finished value once, and its failure undoes the restore", () => {
  const seen = [];
  class Clock {
    get at() {
      return this.time;
    }
    set at(date) {
      seen.push(date);
      this.time = new Date(date.toISOString());
    }
  }
  const declared = program({ v: t.class(Clock, { at: t.date }).nullable() });
  expect({ ...restore(declared, file('v (<"Clock player.c #0 at",60,>)')).state.v }).toEqual({
    time: new Date(60_000),
  });
  expect(seen).toEqual([new Date(60_000)]);
  expect(issuesOf(() => restore(declared, file('v (<"Clock player.c #0 at",0,>)')))[0].code).toBe("hook-failed");
});

test("what could never be restored is refused when it is declared", () => {
  class Sealed {
    #hp = 1;
    get hp() {
      return this.#hp;
    }
    set hp(hp) {
      this.#hp = hp;
    }
    get dead() {
      return false;
    }
  }
  const declaring = (...args) => messageOf(() => program({ v: t.class(...args) }));
  expect(declaring(Sealed, { hp: t.int })).toMatch(/#private/);
  expect(declaring(Sealed, { dead: t.boolean })).toMatch(/both read and set/);
  expect(declaring(class Inventory extends Map {}, {})).toMatch(/is a Map/);
  expect(declaring(class {}, {})).toMatch(/option name/);
  expect(declaring(() => {}, {})).toMatch(/takes a class/);
});

test("upgrades and steps may give instances or literals", () => {
  const sword = t.class(Sword, { damage: t.int, runes: t.json });
  const made = new Sword({ damage: 4, runes: { lit: true } });
  const steps = { 1: (old) => void Object.assign(old, { b: made, c: { damage: 5, runes: [null] } }) };
  const variables = { version: t.int, a: sword.upgrade(t.int, () => made), b: sword, c: sword };
  const { state } = restore(program(variables, { migrations: { variable: "version", steps } }), file("a 4"));
  expect(state.a).toBe(made);
  expect([state.b, state.c]).toStrictEqual([made, new Sword({ damage: 5, runes: [null] })]);
});

test("a reload carries instances over to the reloaded class", () => {
  const [Old, New] = [1, 2].map(() => vm.runInNewContext("(class Sword {})"));
  const [before, after] = [Old, New].map((maker) => program({ v: t.class(maker, { damage: t.int }) }));
  const state = { v: Object.assign(new Old(), { damage: 2 }) };
  expect(messageOf(() => lpc.saveObject(after, state))).toMatch(/reloadObject/);
  const { v } = lpc.reloadObject(before, state, after).state;
  expect([v instanceof New, v.damage]).toEqual([true, 2]);
});

test("a live object is saved only where a slot asks for its class", () => {
  const host = { isObject: (value) => value instanceof Item };
  const declared = program({ own: t.class(Sword, { damage: t.int }), seen: t.mixed }, { host });
  const own = new Sword({ damage: 1 });
  expect(again(declared, { own, seen: own })).toStrictEqual({ own, seen: 0 });
});

test("FluffOS keeps a class, but cannot tell two apart", () => {
  const { sword, bag } = declare();
  const v = new Sword({ damage: 1, holder: null });
  const options = { dialect: "fluffos" };
  expect(again(program({ v: sword }), { v }, options).v).toStrictEqual(v);
  const either = program({ v: t.union(bag, sword) });
  expect(issuesOf(() => lpc.saveObject(either, { v }, options))[0].code).toBe("loss");
  expect(issuesOf(() => restore(either, "#/player.c\nv (/1,0,/)\n"))[0].code).toBe("type-mismatch");
});

test("a literal in a union of structs is the one whose members it has", () => {
  const kind = (word) => t.enum([word]);
  const choices = [
    t.struct("coin", { worth: t.int }),
    t.struct("key", { kind: kind("key"), note: t.string.optional() }),
    t.struct("map", { kind: kind("map") }),
    t.struct("gem", { worth: t.int }),
  ];
  const declared = program({ v: t.union(...choices) });
  const nameFor = (v) => lpc.structInfo(again(declared, { v }).v).name;
  expect([{ kind: "key" }, { kind: "map" }].map(nameFor)).toEqual(["key", "map"]);
  expect(messageOf(() => nameFor({ worth: 1 }))).toMatch(/create\(\)/);
});

test.each([
  [t.struct("item", {}), new Item(), "t.class(Item, …)"],
  [t.mixed, { a: 1 }, "t.record, t.json"],
  [t.mixed, true, "t.boolean or t.json"],
  [t.mixed, new Date(), "t.date"],
  [t.array(t.int), new Set(), "t.set"],
  [t.string.nonZero(), undefined, ".optional()"],
  [t.record(t.int), new Map(), "t.mapping"],
])("a refusal names the slot that would work: %#", (slot, v, advice) => {
  expect(messageOf(() => lpc.saveObject(program({ v: slot }), { v }))).toContain(advice);
});

test.each([t.int.default(10), t.boolean, t.string])("a member that the instance lacks is refused (%#)", (slot) => {
  const state = { item: new Item({ hitPoints: 4 }) };
  const [issue] = issuesOf(() => lpc.saveObject(program({ item: t.class(Item, { hp: slot }) }), state));
  expect(issue).toMatchObject({ code: "missing-slot", path: "item", message: expect.stringMatching(/no property hp/) });
  expect(again(program({ item: t.class(Item, { hp: slot.optional() }) }), state).item.hp).toBeUndefined();
});

test("an instance that two declarations of its class store gets a struct for each, and a warning", () => {
  const full = t.class(Item, { id: t.int, weight: t.int }, { name: "Full" });
  const declared = program({ brief: t.class(Item, { id: t.int }), full });
  const [item, warnings] = [new Item({ id: 1, weight: 2 }), []];
  const state = again(declared, { brief: item, full: item }, { onWarning: ({ code }) => warnings.push(code) });
  expect(state).toStrictEqual({ brief: new Item({ id: 1 }), full: item });
  expect(warnings).toEqual(["loss"]);
});

test("a reload carries an instance in an object's slot as it is", () => {
  const declared = program({ item: t.class(Item, {}), target: t.object().nosave() });
  const target = new Item({ live: true });
  expect(lpc.reloadObject(declared, { item: new Item(), target }, declared).state.target).toBe(target);
  const saving = program({ item: t.class(Item, {}), target: t.object() });
  expect(messageOf(() => lpc.saveObject(saving, { item: new Item(), target }))).toMatch(/isObject/);
});

test("another program's class that a restore found can be saved again", () => {
  const smithy = lpc.defineProgram("smithy.c", { made: t.class(Sword, { damage: t.int }) });
  const declared = program({ made: t.mixed }, { host: { findStruct: (name) => smithy.findStruct(name) } });
  const text = lpc.saveObject(smithy, { made: new Sword({ damage: 2 }) });
  expect(restore(declared, text).resave()).toBe(text);
  expect(messageOf(() => lpc.saveObject(program({ made: t.mixed }), { made: new Sword() }))).toMatch(/t\.class/);
});

class Copier {
  get held() {
    return this.copy;
  }
  set held(value) {
    this.copy = Array.isArray(value) ? [...value] : typeof value === "object" ? { ...value } : value;
  }
}

test("a setter's default is not converted again in a migration", () => {
  const cents = t.int.convert({ restore: (stored) => stored / 100, save: (held) => held * 100 });
  const copier = t.class(Copier, { held: cents.default(5) });
  const steps = { 1: (old) => void Object.assign(old, { copier: copier.create() }) };
  const declared = program({ version: t.int, copier }, { migrations: { variable: "version", steps } });
  expect(restore(declared, file("version 0")).state.copier.held).toBe(5);
});

test.each([
  [t.record, (a, b) => ({ a, b })],
  [t.array, (a, b) => [a, b]],
])("a setter that copies the collection around its instance gets all of it (%#)", (collectionOf, collect) => {
  const copier = t.class(Copier, () => ({ held: collectionOf(copier) }));
  const [a, b] = [new Copier(), new Copier()];
  const all = collect(a, b);
  a.copy = b.copy = all;
  const state = again(program({ all: collectionOf(copier) }), { all });
  const copiers = Object.values(state.all);
  for (const { held } of copiers) expect(Object.values(held).map((one) => copiers.indexOf(one))).toEqual([0, 1]);
});

test("setters run once and in order, though a cycle leads through a collection", () => {
  const log = [];
  class Shelf {}
  for (const name of ["all", "weight"]) {
    const key = `_${name}`;
    Object.defineProperty(Shelf.prototype, name, {
      get() {
        return this[key];
      },
      set(value) {
        log.push(name);
        this[key] = value;
      },
    });
  }
  const shelf = t.class(Shelf, () => ({ all: t.array(shelf), weight: t.int }));
  const text = file('shelf <1>=(<<3>="Shelf player.c #0 all,weight",<2>=({<1>,(<<3>,<2>,1,>),}),2,>)');
  const { state } = restore(program({ shelf: shelf.nullable() }), text);
  expect(state.shelf.all[1].all).toBe(state.shelf.all);
  expect(log).toEqual(["all", "weight", "all", "weight"]);
});

test("an edit does not warn of a former name that a builder's program knows", () => {
  const declared = program({ level: t.int, item: t.class(Item, { id: t.int }, { formerly: ["Thing"] }) });
  const [text, warnings] = [file("level 1", 'item (<"Thing player.c #0 id",1,>)'), []];
  const printed = lpc.parseProgram(lpc.formatProgram(declared), { name: "player.c" });
  lpc.setValue(text, "level", "2", { program: printed, onWarning: (issue) => warnings.push(issue) });
  expect(warnings).toEqual([]);
});

test("with create, an instance has what its constructor gives it", () => {
  class Axe {
    #secret = 7;
    listeners = new Map();
    durability = 100;
    weight = 3;
    damage = 1;
    tags;
    get secret() {
      return this.#secret;
    }
    set secret(value) {
      this.#secret = value;
    }
  }
  const members = { damage: t.int, durability: t.int, weight: t.int.default(5), secret: t.int, tags: t.record(t.int) };
  const axe = t.class(Axe, { ...members, listeners: t.mapping().nosave() }, { create: () => new Axe() });
  const declared = program({ held: axe });
  const { held } = restore(declared, file('held (<"Axe player.c #0 damage",9,>)')).state;
  expect({ ...held }).toEqual({ listeners: new Map(), durability: 100, weight: 5, damage: 9, tags: {} });
  expect([held.secret, declared.create().held.durability, axe.create({ secret: 2 }).secret]).toEqual([7, 100, 2]);
  held.secret = 8;
  expect(again(declared, { held }).held.secret).toBe(8);
});

test("a create that throws, or gives something else, fails the restore", () => {
  for (const create of [() => ({}), () => new Bag(), () => JSON.parse("")]) {
    const declared = program({ held: t.class(Sword, { damage: t.int }, { create }).nullable() });
    expect(issuesOf(() => restore(declared, file('held (<"Sword player.c #0 damage",9,>)')))[0].code).toBe(
      "hook-failed",
    );
  }
});

test("with is, an instance from before a hot reload can be saved and carried over", () => {
  const [Old, New] = [1, 2].map(
    () =>
      class Axe {
        damage = 1;
      },
  );
  const axe = t.class(New, { damage: t.int }, { is: (value) => value.constructor.name === "Axe" });
  const declared = program({ bag: t.array(axe), any: t.mixed });
  const old = new Old();
  const before = { bag: [old, new New()], any: old };
  for (const { bag, any } of [again(declared, before), lpc.reloadObject(declared, before, declared).state]) {
    expect([bag.map((each) => each instanceof New), any === bag[0]]).toEqual([[true, true], true]);
  }
  expect(issuesOf(() => lpc.saveObject(declared, { bag: [new Bag()], any: 0 }))[0].path).toBe("bag[0]");
});

test("a struct's header names the first program that used it, or the one that it is given", () => {
  const [item, coin] = [t.struct("item", { n: t.int }), t.struct("coin", { n: t.int }, { program: "money.c" })];
  const [, room] = ["player.c", "room.c"].map((name) => lpc.defineProgram(name, { item, coin }));
  const saved = lpc.saveObject(room, { item: { n: 1 }, coin: { n: 2 } });
  expect(saved).toMatch(/"item player\.c .*\n.*"coin money\.c /);
  const alone = lpc.defineProgram("room.c", { item: t.struct("item", { n: t.int }) });
  expect(restore(alone, saved).state.item).toEqual({ n: 1 });
});
