import { describe, expect, test } from "vitest";
import * as lpc from "../src/index.ts";
import { issuesOf, restore } from "./helpers.js";

const { t, defineProgram } = lpc;
const program = (variables, options) => defineProgram("player.c", variables, options);
const file = (...lines) => `#3:2\n${lines.join("\n")}\n`;
const item = (members, options) => t.struct("item", { name: t.string, ...members }, options);
const TWO_ITEMS = 'bag ({(<<1>="item player.c #0 name,colour","axe","red",>),(<<1>,"cap","blue",>),})';

describe("defaults", () => {
  test("are never shared", () => {
    const player = program({
      bag: t.array(item({ tags: t.array(t.string).default(["new"]), marks: t.set(t.int).default(new Set([1])) })),
    });
    const [first, second] = restore(player, file(TWO_ITEMS)).state.bag;
    expect(first).toEqual({ name: "axe", tags: ["new"], marks: new Set([1]) });
    expect(first.tags).not.toBe(second.tags);
    expect(first.marks).not.toBe(second.marks);
  });

  test("that cannot be copied must be functions", () => {
    expect(issuesOf(() => t.object().default(new URL("file:///")))[0].message).toMatch(/as a function/);
  });

  test("a required slot must be in the file", () => {
    const player = program({ name: t.string.required(), bag: t.array(item({ weight: t.int.required() })) });
    expect(issuesOf(() => restore(player, file(TWO_ITEMS))).map(({ code, path }) => `${code} ${path}`)).toEqual([
      "missing-slot bag[0].weight",
      "missing-slot bag[1].weight",
      "missing-slot name",
    ]);
  });

  test("nonZero rules out 0 in both directions", () => {
    const player = program({ name: t.string.nonZero() });
    expect(player.create()).toEqual({ name: "" });
    expect(issuesOf(() => restore(player, file("name 0")))[0].message).toMatch(/0 ruled out/);
    expect(issuesOf(() => lpc.saveObject(player, { name: null }))[0].path).toBe("name");
    expect(restore(player, "#/player.c\n").state.name).toBe("");
  });

  test("t.int refuses what a number cannot hold", () => {
    expect(issuesOf(() => restore(program({ a: t.int }), file("a 9007199254740993")))[0].message).toMatch(/t.int64/);
  });
});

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

describe("converters", () => {
  class Purse {
    constructor(coins) {
      this.coins = coins;
    }
  }
  const purse = t
    .struct("purse", { coins: t.int })
    .convert({ restore: ({ coins }) => new Purse(coins), save: ({ coins }) => ({ coins }) });

  test("take host types, also inside arrays and mappings", () => {
    const player = program({
      ghost: t.boolean,
      visits: t.array(t.date),
      quests: t.mapping(t.string, t.set(t.boolean)),
      purse,
      spare: purse,
      none: purse,
    });
    const savefile = file(
      "ghost 0",
      "visits ({86400,0,})",
      'quests (["a":({1,0,}),])',
      'purse <1>=(<"purse player.c #0 coins",3,>)',
      "spare <1>",
      "none 0",
    );
    const { state, report, resave } = restore(player, savefile);
    expect(state).toStrictEqual({
      ghost: false,
      visits: [new Date(86_400_000), 0],
      quests: new Map([["a", new Set([true, false])]]),
      purse: new Purse(3),
      spare: new Purse(3),
      none: 0,
    });
    expect(state.spare).toBe(state.purse);
    expect(report.converted.map(({ name }) => name)).toEqual(["ghost", "visits", "quests", "purse"]);
    expect(resave()).toBe(savefile);
  });

  test("leave the stored values to an untyped slot that shares their array", () => {
    expect(restore(program({ a: t.array(t.boolean), b: t.mixed }), file("a <1>=({1,})", "b <1>")).state).toEqual({
      a: [true],
      b: [1],
    });
  });

  test("that fail give an error with the path", () => {
    expect(issuesOf(() => lpc.saveObject(program({ at: t.array(t.date) }), { at: ["noon"] }))).toMatchObject([
      { code: "hook-failed", path: "at[0]" },
    ]);
    expect(issuesOf(() => restore(program({ at: t.date }), file("at 9000000000000000")))).toMatchObject([
      { code: "hook-failed", line: 2 },
    ]);
  });

  test("refuse a value that contains itself", () => {
    const node = t.struct("node", () => ({ next: link }));
    const link = node.convert({ restore: (stored) => stored, save: (value) => ({ next: value.next }) });
    const loop = {};
    loop.next = loop;
    expect(issuesOf(() => lpc.saveObject(program({ link }), { link: loop }))[0].message).toMatch(/contains itself/);
    expect(issuesOf(() => restore(program({ link }), file('link <1>=(<"node p.c #0 next",<1>,>)')))[0].message).toMatch(
      /contains itself/,
    );
  });

  test("a typed mapping checks its keys, its values and its width", () => {
    const player = program({ m: t.mapping(t.string, t.float) });
    expect(restore(player, file('m (["k":0x1p+0,])')).state.m.get("k")).toBe(1);
    expect(issuesOf(() => restore(player, file('m ([1:0,"k":"x",])'))).map(({ path }) => path)).toEqual([
      "m[key 1]",
      'm["k"]',
    ]);
    expect(issuesOf(() => restore(player, file("m ([:2])")))[0].message).toMatch(/one value per key/);
  });
});

describe("numbered migrations", () => {
  const steps = {
    1(old) {
      old.stats = { hp: old.hp };
      delete old.hp;
    },
    2(old) {
      old.stats.hp *= 10;
    },
  };
  const player = program(
    { version: t.int, stats: t.struct("stats", { hp: t.int }) },
    { migrations: { variable: "version", steps } },
  );
  const current = file("version 2", 'stats (<"stats player.c #0 hp",50,>)');

  test.each([
    [file("hp 5"), [1, 2]],
    [file("version 1", 'stats (<"stats player.c #0 hp",5,>)'), [2]],
    [current, []],
  ])("bring %j up to date", (savefile, ran) => {
    const { report, resave } = restore(player, savefile);
    expect(report.migrations.map(({ version }) => version)).toEqual(ran);
    expect(resave()).toBe(current);
  });

  test("a save writes the current version", () => {
    expect(player.create().version).toBe(2);
    expect(lpc.saveObject(player, { version: 0, stats: 0 })).toContain("version 2");
  });

  test("a newer file is refused unless the caller allows it", () => {
    const newer = file("version 3", "pets 1");
    expect(issuesOf(() => restore(player, newer))[0].code).toBe("newer-version");
    expect(restore(player, newer, { allowNewer: true }).resave()).toBe(file("version 2", "stats 0"));
    expect(restore(player, newer, { allowNewer: true, unknown: "keep" }).resave()).toBe(
      file("version 3", "stats 0", "pets 1"),
    );
  });

  test("a step that throws fails the restore", () => {
    expect(issuesOf(() => restore(player, file("version 1")))[0].message).toMatch(/migration to version 2 failed/);
  });
});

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

describe("the host's side", () => {
  test("hooks run around a save and a restore, those of a base first", () => {
    const calls = [];
    const base = defineProgram("base.c", { hp: t.int }, { afterRestore: () => calls.push("base") });
    const player = program(
      { half: t.float.nosave() },
      {
        inherits: [base],
        beforeSave: (state) => Object.assign(state, { hp: state.half * 2 }),
        afterRestore: (state) => calls.push(Object.assign(state, { half: state.hp / 2 }).half),
      },
    );
    const { state, resave } = restore(player, file("hp 5"));
    state.half++;
    expect([calls, resave()]).toEqual([["base", 2.5], file("hp 7")]);
  });

  test("a hook may save and restore while a restore is under way", () => {
    const nested = t.string.convert({
      restore: (saved) => lpc.restoreValue(saved),
      save: (value) => lpc.saveValue(value),
    });
    const player = program({ all: t.array(nested) });
    expect(restore(player, lpc.saveObject(player, { all: [[1], ["two"]] })).state.all).toEqual([[1], ["two"]]);
  });

  test("a setter or a hook that throws undoes the restore", () => {
    class Player {
      name = "old";
      get level() {
        return 1;
      }
      set level(level) {
        throw new RangeError(`no level ${level}`);
      }
    }
    const state = new Player();
    const variables = { name: t.string, title: t.string, level: t.int };
    expect(
      issuesOf(() => lpc.restoreObject(program(variables), state, file('name "new"', 'title "x"', "level 9")))[0]
        .message,
    ).toMatch(/no level 9/);
    expect({ ...state }).toEqual({ name: "old" });

    const failing = program(variables, { afterRestore: () => JSON.parse("{") });
    const plain = failing.create();
    expect(issuesOf(() => lpc.restoreObject(failing, plain, file("level 9")))[0].code).toBe("hook-failed");
    expect(plain.level).toBe(0);
  });

  class Room {}
  const greet = () => "hello";
  const foreign = defineProgram("shop.c", {}, { structs: [t.struct("ware", { price: t.int })] });
  const host = {
    isObject: (value) => value instanceof Room,
    save: (value) => (value === greet ? new lpc.LpcClosure("lfun", "greet") : undefined),
    restore: (value) => (value.kind === "closure" && value.name === "greet" ? greet : undefined),
    findStruct: (name) => foreign.findStruct(name),
  };

  test("live objects, closures and other programs' structs pass through one seam", () => {
    const player = program(
      { home: t.object(), seen: t.mapping(), call: t.closure(), any: t.mixed, n: t.int },
      { host },
    );
    const state = {
      home: new Room(),
      seen: new Map([
        [new Room(), 1],
        ["k", new Room()],
      ]),
      call: greet,
      any: foreign.structs[0].create(),
      n: 0,
    };
    const savefile = lpc.saveObject(player, state);
    expect(savefile).toBe(
      file("home 0", 'seen (["k":0,])', "call #l:greet", 'any (<"ware shop.c #0 price",0,>)', "n 0"),
    );
    expect(restore(player, savefile).state.call).toBe(greet);
    expect(issuesOf(() => lpc.saveObject(player, { ...state, n: new Room() }))[0]).toMatchObject({
      path: "n",
      found: "Room",
    });
  });

  test("programs inherit with LDMud's order, namesakes, virtual and nosave", () => {
    const thing = defineProgram("thing.c", { id: t.string.default("thing") });
    const [living, bag] = ["living.c", "bag.c"].map((name) =>
      defineProgram(name, { id: t.int }, { inherits: [{ program: thing, virtual: true }] }),
    );
    const link = defineProgram("link.c", { idle: t.int });
    const player = program({ level: t.int }, { inherits: [living, bag, { program: link, nosave: true }] });
    const { state, resave } = restore(player, file('id "aria"', "id 1", "id 2", "idle 3"));
    expect(state).toEqual({ "thing.c::id": "aria", "living.c::id": 1, id: 2, idle: 0, level: 0 });
    expect(resave()).toBe(file('id "aria"', "id 1", "id 2", "level 0"));
  });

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
});

describe("a program from LPC text", () => {
  const source =
    "struct item { string name; string hue; int weight; };\nstruct item *bag;\nint born = 60;\nnosave int idle;\nint version;";

  test("takes the same rules", () => {
    const evolution = {
      variables: {
        born: () => t.date,
        idle: () => t.boolean,
        bag: (slot) => slot.upgrade(t.string, (name) => [{ name }]),
      },
      structs: { item: { members: { hue: (slot) => slot.formerly("colour"), weight: (slot) => slot.default(1) } } },
      migrations: { variable: "version", steps: { 1() {} } },
    };
    const player = lpc.parseProgram(source, { name: "player.c", evolution });
    expect(restore(player, file(TWO_ITEMS)).state).toMatchObject({
      bag: [{ hue: "red", weight: 1 }, {}],
      born: new Date(60_000),
      idle: false,
    });
    expect(restore(player, file('bag "axe"')).resave()).toBe(
      file('bag ({(<"item player.c #0 name,hue,weight","axe",0,1,>),})', "born 60", "version 1"),
    );
  });

  test.each([
    [{ variables: { bron: (slot) => slot } }, /names bron/],
    [{ structs: { item: { members: { colour: (slot) => slot } } } }, /item.colour/],
    [{ variables: { born: () => t.string } }, /declared int/],
  ])("refuses a rule that does not fit: %#", (evolution, cause) => {
    expect(issuesOf(() => lpc.parseProgram(source, { evolution }))[0].message).toMatch(cause);
  });

  test("takes former names and required slots from comments", () => {
    const annotated = "int a /* @formerly x */, b; // @formerly y, z\n// @required\nint c;\nint d;";
    expect(restore(annotated, file("x 1", "z 2", "c 3")).state).toEqual({ a: 1, b: 2, c: 3, d: 0 });
    expect(issuesOf(() => restore(annotated, file("a 1")))).toMatchObject([{ path: "c" }]);
  });
});

describe("slips that would lose data unseen", () => {
  const migrating = (step, options) =>
    program(
      { version: t.int, held: item({ grams: t.int }) },
      { migrations: { variable: "version", steps: { 1: step } }, ...options },
    );
  const savefile = file('held (<"item p.c #1 name,kilos","axe",2,>)');

  test("a step may add and delete a struct's members in place", () => {
    const step = ({ held }) => {
      held.grams = 1000 * held.kilos;
      delete held.kilos;
    };
    expect(restore(migrating(step, { unknown: "keep" }), savefile).resave()).toBe(
      file("version 1", 'held (<"item player.c #0 name,grams","axe",2000,>)'),
    );
  });

  test("so may a tool, in a record", () => {
    const read = lpc.readSavefile(savefile);
    read.variables[0].value.colour = "red";
    expect(Buffer.from(lpc.writeSavefile(read)).toString()).toContain('"item p.c #1 name,kilos,colour","axe",2,"red",');
  });

  test("a step or a hook that is asynchronous, or returns a new object, is refused", () => {
    expect(
      issuesOf(() =>
        restore(
          migrating(async () => {}),
          savefile,
        ),
      )[0].message,
    ).toMatch(/promise/);
    expect(
      issuesOf(() =>
        restore(
          migrating((old) => ({ ...old })),
          savefile,
        ),
      )[0].message,
    ).toMatch(/new object/);
    expect(issuesOf(() => lpc.saveObject(program({}, { async beforeSave() {} }), {}))[0].message).toMatch(/promise/);
  });

  test("a state that is a promise, or none at all, is refused", () => {
    const player = program({ level: t.int });
    expect(issuesOf(() => lpc.saveObject(player, Promise.resolve({})))[0].message).toMatch(/await/);
    expect(issuesOf(() => lpc.restoreObject(player, undefined, savefile))[0].code).toBe("bad-option");
    expect(issuesOf(() => lpc.saveObject({}, player))[0].code).toBe("bad-option");
  });

  test("a reload keeps what the restore kept", () => {
    const player = migrating(() => {});
    const newer = file("version 3", "held 0", 'pet "Rex"');
    const { state } = restore(player, newer, { unknown: "keep", allowNewer: true });
    expect(lpc.saveObject(player, lpc.reloadObject(player, state, player).state)).toBe(newer);
  });
});
