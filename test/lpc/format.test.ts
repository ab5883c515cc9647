import { describe, expect, test } from "vitest";
import {
  defineProgram,
  formatProgram,
  LpcFloat,
  LpcSymbol,
  parseProgram,
  saveObject,
  setValue,
  t,
} from "../../src/index.ts";
import { inTurn, migrated, setUp } from "../support/command.ts";
import { LDMUD, resavedBy } from "../support/drivers.ts";
import { parse } from "../support/lpc.ts";
import { file, issuesOf, program, restore, text } from "../support/savefiles.ts";

const printed = (declared, options = {}) => parseProgram(formatProgram(declared), { name: "p.c", ...options });
const keysOf = ({ variables }) => variables.map(({ name, nosave }) => `${nosave ? "nosave " : ""}${name}`);
const DIALECTS = ["ldmud", "fluffos", "dgd"];

function verdict(declared, savefile) {
  try {
    restore(declared, savefile);
    return "fits";
  } catch (error) {
    return error.issues[0].code;
  }
}

describe("the command", () => {
  const declared = program({ level: t.int, held: t.struct("item", { mass: t.int.formerly("weight") }) });
  const OLD = file('held (<"item p.c #0 weight",1,>)');

  test("checks, sets and migrates by a builder's declarations", async () => {
    const files = { "p.c": formatProgram(declared), "old.o": OLD, "bad.o": file('level "5"') };
    const { run, read } = setUp(files);
    const statusOf = async (line) => (await run(`${line} --program p.c`)).status;
    expect(await inTurn(["old.o", "bad.o"], (name) => statusOf(`check ${name} --strict`))).toEqual([0, 1]);
    expect([await statusOf('set old.o level "x"'), await statusOf("migrate old.o --write")]).toEqual([1, 0]);
    expect(read("old.o")).toBe(file('held (<"item player.c #0 mass",1,>)'));
  });

  test("warns of a former name only where a driver runs the program", async () => {
    const original = parse("int level; // @formerly rank");
    const { run } = setUp({ "p.c": formatProgram(original), "a.o": file("rank 1") });
    expect((await run("check a.o --program p.c")).stderr).toContain("would drop rank");
  });

  test("leaves alone a file that needs a numbered migration", async () => {
    const migrations = { variable: "version", steps: { 2() {} } };
    const source = formatProgram(program({ version: t.int, health: t.int }, { migrations }));
    for (const old of [file("hp 5", "health 0"), file("version 1", "hp 5")]) {
      const { status, stderr, after, run } = await migrated(source, old);
      expect([status, after, (await run("check a.o --program p.c")).status]).toEqual([1, old, 1]);
      expect(stderr).toContain("only the program's own code has the steps");
    }
    expect((await migrated(source, file("version 3"))).stderr).toContain("from newer code");
    expect((await migrated(source, file("version 2", "hp 5"))).after).toBe(file("version 2"));
  });

  test("leaves an absent member to its default", async () => {
    const item = t.struct("item", { name: t.string.nonZero("axe"), mass: t.int.formerly("weight") });
    const later = program({ held: item, spare: item });
    const { after } = await migrated(formatProgram(later), `${OLD}spare (<"item p.c #0 colour",1,>)\n`);
    expect(after).not.toMatch(/weight|colour/);
    expect(restore(later, after).state).toEqual({ held: { name: "axe", mass: 1 }, spare: { name: "axe", mass: 0 } });
  });

  test("leaves a value to its upgrade", async () => {
    const source = formatProgram(program({ share: t.float.upgrade(t.int, (percent) => percent / 100) }));
    expect(await migrated(source, file("share 50"))).toMatchObject({ status: 0, after: file("share 50") });
  });

  test("keeps the lines of a branch that was skipped", async () => {
    const original = parse("struct s { int a;\n#ifdef X\nint b;\n#endif\n};\nint c;\n#ifdef X\nint d;\n#endif\n");
    expect([...printed(original).skippedNames]).toEqual(["s.b", "d"]);
    expect((await migrated(formatProgram(original), file("c 1", "d 2"))).after).toBe(file("c 1", "d 2"));
  });
});

test.each([
  [t.int, "5", "9007199254740993"],
  [t.int64, "9007199254740993", '"5"'],
  [t.boolean, "1", '"yes"'],
  [t.string.nonZero(), '""', "0"],
  [t.set(t.string).nonZero(), '({"a",})', "0"],
  [t.array(t.string.nonZero()), "0", "({0,})"],
  [t.mixed.nonZero(1), '"a"', "0"],
  [t.union(t.string, t.bytes).nonZero(""), '"a"', "0"],
  [t.array(t.union(t.array(t.union(t.int, t.string)), t.bytes)), '({({1,"a",}),})', "({1,})"],
  [t.mapping(t.string, t.mapping(t.int, t.array(t.int))), '(["a":([1:({2,}),]),])', '(["a":([1:2,]),])'],
  [t.mapping(t.anyStruct, t.object()), "([])", "([1:0,])"],
  [t.union(t.mapping(t.int, t.int), t.mapping(t.string, t.string)), '(["a":"b",])', '(["a":1,])'],
  [t.array(t.quotedArray), "({#1:({}),})", "({1,})"],
  [t.array(t.int.upgrade(t.string, Number)), '({"1",2,})', "({({}),})"],
  [t.enum(["elf", "orc"]), '"orc"', '"imp"'],
  [t.enum(["elf"]), '"elf"', "0"],
  [t.array(t.enum(["elf"]).nullable()), '({"elf",0,})', '({"imp",})'],
  [t.union(t.enum(["elf"]), t.array(t.enum(["orc"]))), '({"orc",})', '"orc"'],
  [t.enum(["elf"]).upgrade(t.enum(["alf"]), () => "elf"), '"alf"', '"imp"'],
  [t.record(t.int), "0", "([0:1,])"],
  [t.union(t.record(t.int), t.enum(["elf"])), '(["a":1,])', "0"],
  [t.json, '(["a":({#1:"true",#1:"null",0,}),])', '({#1:"undefined",})'],
  [t.json.optional(), '#1:"undefined"', "([1:2,])"],
  [t.union(t.json, t.bytes), '#1:"false"', '#1:"other"'],
  [t.int.nullable(), '#1:"null"', '#1:"true"'],
  [t.int.nonZero(1).optional(), '#1:"null"', "0"],
  [t.date.nullable(), "0", '#2:"null"'],
  [t.string.optional().nullable(), '#1:"null"', '#1:"other"'],
  [t.class(class Sword {}, { mass: t.int }), '(<"Sword p.c #0 mass",1,>)', "0"],
  [t.string.upgrade(t.int, String).convert({ restore: String, save: String }), "5", "({})"],
])("slot %# takes and refuses what the builder's does", (v, good, bad) => {
  for (const declared of [program({ v }), printed(program({ v }))])
    expect([good, bad].map((value) => verdict(declared, file(`v ${value}`)))).toEqual(["fits", "type-mismatch"]);
});

test("required slots, and refusing the unknown", () => {
  const item = t.struct("item", { name: t.string.required() });
  const declared = printed(program({ v: item.required() }, { unknown: "refuse" }));
  const files = [file("v 0"), file(), file('v (<"item p.c #0",>)'), file("v 0", "w 1")];
  expect(files.map((each) => verdict(declared, each))).toEqual([
    "fits",
    "missing-slot",
    "missing-slot",
    "unknown-name",
  ]);
});

test.each(DIALECTS)("keywords and macros are names, read as %s", (dialect) => {
  const names = `status string int in struct class array object inherit default private nosave static atomic operator
    mixed void function new b nonzero int53 größe __FILE__ __EFUN_DEFINED__ LPC3 MAX_INT __DGD__ __proto__`.split(
    /\s+/,
  );
  const structs = names.map((name) => t.struct(name, { [name]: t.object(), also: t.array(t.int) }));
  const slots = names.map((name, index) => [name, t.union(structs[index], t.mapping(t.int, structs[index]))]);
  const declared = program({ ...Object.fromEntries(slots), unsaved: t.int.nosave() });
  const spell = ({ variables }) =>
    variables.map(({ name, type }) => `${type} ${name} ${type.alternatives[0].struct?.members[0].name}`);
  expect(spell(printed(declared, { dialect }))).toEqual(spell(declared));
  expect(keysOf(printed(declared, { dialect }))).toEqual(keysOf(declared));
});

test("a user's text stays text", () => {
  const texts = ["größe", "a b, c", '*/ "\\', "x\nint stray; // @required", "\0\x1b1\u2028\u{10ffff}", "", "9"];
  const home = 'a "b" @required\\';
  const item = t.struct("item", { m: t.array(t.string).default(texts) }, { formerly: texts, program: home });
  const base = defineProgram(home, {
    v: t
      .array(t.string)
      .formerly(...texts)
      .default(texts),
  });
  const declared = printed(defineProgram("@refusesUnknown\\", { item }, { inherits: [base] }));
  const [{ type, program: owner }] = declared.variables;
  const [struct] = declared.structs;
  expect([type.spec.formerNames, struct.formerNames, declared.create().v, struct.create().m]).toEqual(
    Array(4).fill(texts),
  );
  expect([keysOf(declared), owner, struct.program]).toEqual([["v", "item"], home, home]);
  expect(verdict(declared, file("other 1"))).toBe("fits");
});

test("an enum's words stay text", () => {
  const words = ["null", 'a"|"b', "\\", "*/", "x\nint stray; // @required", "@formerly w", "\0\x1b1\u2028😀", ""];
  const declared = printed(program({ v: t.enum(words), all: t.array(t.enum(words).optional()) }));
  const [v, all] = declared.variables.map(({ type }) => type);
  expect([[...v.words], [...all.element.words], keysOf(declared)]).toEqual([words, words, ["v", "all"]]);
  expect([v.spec.required, v.spec.formerNames]).toEqual([undefined, undefined]);
});

test("lpcsave set and types know enums, JSON and none", async () => {
  const declared = program({ race: t.enum(["elf", "orc"]), bag: t.json, age: t.int.nullable() });
  const { run, read } = setUp({ "p.c": formatProgram(declared), "a.o": saveObject(declared, declared.create()) });
  const statusOf = async (line) => (await run(`set a.o ${line} --program p.c`)).status;
  expect(await inTurn(['race "imp"', "race 0", "bag 'maybe", "age 'true"], statusOf)).toEqual([1, 1, 1, 1]);
  expect(await inTurn(['race "orc"', `bag (["lit":'true])`, "age 5", "age 'null"], statusOf)).toEqual([0, 0, 0, 0]);
  expect(restore(declared, read("a.o")).state).toEqual({ race: "orc", bag: { lit: true }, age: null });
  expect((await run("types p.c")).stdout).toMatch(/race: "elf" \| "orc".*bag: lpc.JsonValue.*age: number.* \| null;/s);
});

test("structs of one name from two programs stay apart", () => {
  const [a, b] = [t.int, t.string].map((m, index) => t.struct("item", { m }, { program: `std/${index}.c` }));
  const declared = program({ a, b, item_2: t.struct("item_2", {}) });
  const saved = saveObject(declared, { a: { m: 1 }, b: { m: "x" }, item_2: {} });
  expect(restore(printed(declared), saved).resave()).toBe(saved);
  expect(() => setValue(saved, "a.m", '"x"', { program: printed(declared) })).toThrow(/int/);
});

describe("bases", () => {
  test("namesakes keep their keys and their order, also of a base that is there twice", () => {
    const thing = defineProgram("thing.c", { id: t.string });
    const once = defineProgram("once.c", { id: t.bytes });
    const twin = defineProgram("player.c", { id: t.float });
    const inherits = [thing, thing, { program: once, virtual: true }, { program: thing, nosave: true }, twin];
    const declared = program({ id: t.int }, { inherits });
    const spell = ({ variables }) => variables.map(({ key, type, nosave }) => [key, `${type}`, nosave]);
    expect(spell(printed(declared, { name: "player.c" }))).toEqual(spell(declared));
  });

  test("a variable that LDMud does not save stays so", () => {
    const files = { "a.c": "int id = 1;", "b.c": "int id = 2; private int x = 3;" };
    const original = parse('inherit "a"; inherit "b"; int x = 4; int x = 5;', files);
    const saved = (declared) => DIALECTS.map((dialect) => saveObject(declared, declared.create(), { dialect }));
    expect(saved(printed(original, { name: original.name }))).toEqual(saved(original));
  });

  test("each keeps its version", () => {
    const versioned = (variable, last) => ({ migrations: { variable, steps: { [last]() {} } } });
    const base = defineProgram("base.c", { a: t.int, b: t.int }, versioned("a", 1));
    const declared = printed(program({}, { inherits: [base], ...versioned("b", 2) }));
    const files = [file("a 1", "b 2"), file("a 0", "b 2"), file("a 1", "b 3")];
    expect(files.map((each) => verdict(declared, each))).toEqual(["fits", "hook-failed", "newer-version"]);
  });
});

describe("defaults", () => {
  const slots = {
    least: t.int64.default(-(2n ** 63n)),
    huge: t.float.default(1e21),
    on: t.boolean.default(true),
    born: t.date.default(new Date(5000)),
    data: t.bytes.default(new Uint8Array([0, 255])),
    words: t.set(t.string).default(new Set(['"\\\n\x1bface é€😀'])),
    race: t.enum(["elf", "orc"]),
    skills: t.record(t.int).default({ axe: 1 }),
    bag: t.json.default({ lit: true, all: [null, 0.5] }),
    age: t.int.nullable(),
    count: t.int.nullable().default(0),
    title: t.string.optional(),
    mate: t.string.nullable().optional(),
    table: t.mixed.default(new Map([["a", [new LpcFloat(-2), [], new Map()]]])),
  };
  const declared = program({ ...slots, held: t.struct("item", slots) });
  const fresh = (each) => saveObject(each, { ...each.create(), held: each.structs[0].create() });

  test("constants are carried over", () => expect(fresh(printed(declared))).toBe(fresh(declared)));

  test.skipIf(!LDMUD)("and LDMud reads them alike", () => {
    const [saved] = resavedBy("ldmud", { "p.c": formatProgram(declared) }, [file("held 0")]);
    expect(restore(declared, text(saved)).state).toEqual(declared.create());
  });

  test.skipIf(!LDMUD)("and so it does those of tuples, times, bigints, checks and upgrades of 0", () => {
    const others = program({
      spot: t.tuple(t.float, t.boolean, t.tuple(t.string.nullable(), t.json)),
      path: t.array(t.tuple(t.int, t.int)).default([[1, 2]]),
      last: t.tuple(t.int, t.string).nullable(),
      seen: t.timestamp.default(new Date(1500)),
      left: t.timestamp.nullable(),
      gold: t.bigint.default(2n ** 62n),
      data: t.jsonLike.default({ on: true, list: [1.5, null] }),
      level: t.int.default(1).check((level) => level > 0, "too low"),
      guild: t
        .enum(["mage"])
        .nullable()
        .upgrade(t.int, () => "mage", { zero: true }),
    });
    const state = { ...others.create(), last: [1, "a"], left: new Date(0), guild: "mage" };
    const saved = resavedBy("ldmud", { "p.c": formatProgram(others) }, [file("level 1"), saveObject(others, state)]);
    expect(saved.map((each) => restore(others, text(each)).state)).toEqual([others.create(), state]);
  });

  test("any other counts as computed", () => {
    const cycle = [];
    cycle.push(cycle);
    const others = {
      now: t.int.default(() => Date.now()),
      converted: t.int.default(() => 1).convert({ restore: String, save: Number }),
      choice: t.union(
        t.string.nonZero(() => "a"),
        t.enum(["b"]),
      ),
      loop: t.mixed.default(cycle),
      held: t.struct("item", {}).nonZero(),
      broken: t.int.default(() => JSON.parse("")),
    };
    expect(printed(program(others)).variables.filter(({ computed }) => !computed)).toEqual([]);
  });
});

test.each([
  ["int a; // @exactType string", /1:5: a is declared int, but its @exactType is string/],
  ["int a; // @exactType null", /1:\d+: this is no type/],
  ["int a; // @exactType ([ int", /1:\d+: this is no type/],
  ["\nmixed a; // @exactType struct b", /2:7: struct b is not declared/],
  ["struct s { int a; // @memberDefault time()\n};", /1:16: the default of a must be a constant/],
  ['struct s { // @structHeader "s"\n};', /1:8: the header of struct s needs/],
  ["int a; // @lastMigration 1\nint b; // @lastMigration 1", /2:5: b cannot hold the version/],
])("a faulty comment is an error with its place: %j", (source, message) =>
  expect(() => parse(source)).toThrow(message),
);

test.each([
  ["json|mixed", new LpcSymbol("null")],
  ["<string|null>*|mixed", new LpcSymbol("null")],
  ["json|<string|null>|mixed", null],
])("the exact type %s is mixed", (type, b) => {
  const declared = parse(`mixed a; // @exactType ${type}\nmixed b; // @exactType ${type}`);
  expect(restore(declared, file('a (["k":1,])\nb #1:"null"')).state).toEqual({ a: new Map([["k", 1]]), b });
});

test("an evolution's own steps take the place of the refusal", () => {
  const evolution = { migrations: { variable: "version", steps: { 1() {} } } };
  expect(verdict(parse("int version; // @lastMigration 1", {}, { evolution }), file("version 0"))).toBe("fits");
});

test("only a program is printed", () => expect(issuesOf(() => formatProgram({}))[0].code).toBe("bad-option"));
