import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { FLUFFOS, LDMUD, resavedBy } from "../support/drivers.ts";

const ld = (...lines) => `#3:2\n${lines.map((line) => `${line}\n`).join("")}`;
const fluff = (...lines) => ld(...lines).replace("#3:2", "#/p.c");

/** Runs a function's body on one file, under --write. */
async function scripted(body, text, program, flags = "", more = {}) {
  const folder = setUp({
    "a.o": text,
    "p.c": program ?? "",
    "s.mjs": `export default (old, file) => { ${body} };`,
    ...more,
  });
  const line = `migrate a.o --script s.mjs --write ${program ? "--program p.c" : ""} ${flags}`.trim().split(/ +/);
  const again = () => folder.run(line);
  return { ...folder, ...(await again()), again, after: folder.read("a.o", "latin1") };
}

const ITEM = "struct item { string name; int weight; }; struct item *bag; struct item held;";
const LAMP = '(<"item p.c #7 name,weight","lamp",1,>)';
const POST = "class post { string author; int views; } class post *posts; int gold; float luck;";

test("a dry run shows the old and the new values, and --write makes them", async () => {
  const { run, read } = setUp({
    "save/a.o": ld("level 5"),
    "save/b.o": ld("level 0"),
    "s.mjs": "export default (old) => { old.level *= 100; };",
  });
  expect((await run("migrate save --script s.mjs")).stdout).toMatch(
    /^save\/a.o: would change\n {2}~ level: 5 -> 500\ndry run over 2 files: 1 changed/,
  );
  expect(JSON.parse((await run("migrate save --script s.mjs --json")).stdout).results[0].differences).toEqual([
    { path: "level", before: 5, after: 500 },
  ]);
  expect(await run("migrate save/a.o --script s.mjs")).toMatchObject({
    stdout: ld("level 500"),
    stderr: "~ level: 5 -> 500\n",
  });
  expect(read("save/a.o")).toBe(ld("level 5"));
  expect((await run("migrate save --script s.mjs --program player.c --write")).status).toBe(0);
  expect(read("save/a.o")).toBe(ld("level 500"));
});

describe("the result", () => {
  test.each([
    [
      "other lines keep their bytes",
      "old.a++",
      ld("a 1", "f 0x1.80p+0", 's "\\u0041"'),
      ld("a 2", "f 0x1.80p+0", 's "\\u0041"'),
    ],
    ["an equal value is no change", "old.a = old.a.slice()", ld("a ({1.5,})"), ld("a ({1.5,})")],
    ["the file's name", "old.a = file", ld("a 1"), ld('a "a.o"')],
    ["a rename", "old.c = old.a; delete old.a", ld("a 1", "b 2"), ld("b 2", "c 1")],
    ["a float stays a float", "old.a *= 2; old.b *= 2", fluff("a 1.500000", "b 2.000000"), /a 3\.0+\nb 4\.0+\n/],
    [
      "also in containers",
      'old.a = old.a.map((x) => x * 2); old.m.set("k", old.m.get("k") * 2)',
      fluff("a ({1.5,3,})", 'm (["k":0.5,])'),
      /\(\{3\.0+,6,\}\)\nm \(\["k":1\.0+,/,
    ],
    [
      "an int that moves stays an int",
      "old.a.reverse(); old.b.shift()",
      fluff("a ({1.5,2,})", "b ({1.5,2,})"),
      /a \(\{2,1\.50*,\}\)\nb \(\{2,\}\)/,
    ],
    [
      "a bigint is an int",
      "old.a = 3n; old.b += 1n",
      ld("a 1.5", "b 9007199254740993"),
      ld("a 3", "b 9007199254740994"),
    ],
    ["namesakes", 'old["id#2"] = 9', ld("id 1", "id 2"), ld("id 1", "id 9")],
    ["sharing stays", "old.a.push(2)", ld("a <1>=({1,})", "b <1>"), ld("a <1>=({1,2,})", "b <1>")],
    ["sharing is made", "old.b = old.a", ld("a ({1,})", "b ({1,})"), ld("a <1>=({1,})", "b <1>")],
    ["a cycle", "", "#3:2\na <7>=({<7>,})\n", "#3:2\na <7>=({<7>,})\n"],
    [
      "a member's name",
      "old.held.mass = old.held.weight; delete old.held.weight",
      ld(`held ${LAMP}`),
      ld(`held ${LAMP.replace("weight", "mass")}`),
    ],
    ["a member", "old.held.weight++", ld(`held ${LAMP}`), ld(`held ${LAMP.replace("1,>", "2,>")}`)],
  ])("with no program: %s", async (_, body, before, wanted) => {
    const { status, after } = await scripted(body, before);
    expect(status).toBe(0);
    if (typeof wanted === "string") expect(after).toBe(wanted);
    else expect(after).toMatch(wanted);
  });

  test.each([
    ["a type that is no longer accepted", "old.a = Number(old.a)", "int a;", ld('a "12"'), /a 12\n/],
    ["a float that is now an int", "old.a = Math.round(old.a)", "int a;", ld("a 0x1.8p+0"), /a 2\n/],
    [
      "a plain object as a struct",
      "old.held = { name: old.held }",
      ITEM,
      ld('held "axe"'),
      /held \(<"item p.c #\d+ name,weight","axe",0,>\)/,
    ],
    [
      "a member's type",
      "old.held.weight = +old.held.weight",
      ITEM,
      ld(`held ${LAMP.replace("1,>", '"4",>')}`),
      /"lamp",4,/,
    ],
    [
      "classes have names",
      "old.posts[0].views++",
      POST,
      fluff('posts ({(/"a",1,/),})'),
      /^#\/p.c\nposts \(\{\(\/"a",2,\/\),\}\)\n$/,
    ],
    [
      "a member's name",
      "old.held.weight = old.held.mass; delete old.held.mass",
      ITEM,
      ld(`held ${LAMP.replace("weight", "mass")}`),
      /name,weight","lamp",1,/,
    ],
    [
      "a plain object as a class",
      'old.posts.push({ views: 3, author: "b" })',
      POST,
      fluff("posts ({})"),
      /\(\/"b",3,\/\)/,
    ],
    ["omitted zeros are 0", "old.gold += 5; old.luck += 1", POST, fluff("posts ({})"), /\ngold 5\nluck 1\.0+\n$/],
    [
      "and get no line for nothing",
      "old.gold *= 5; old.luck *= 2",
      POST,
      fluff("posts ({})"),
      /^#\/p.c\nposts \(\{\}\)\n$/,
    ],
  ])("with a program: %s", async (_, body, program, before, wanted) => {
    expect(await scripted(body, before, program)).toMatchObject({
      status: 0,
      stderr: "",
      after: expect.stringMatching(wanted),
    });
  });

  test("is in the file's encoding", async () => {
    const before = Buffer.from(fluff('s "\xd6\xd0"', 'half "\xd6"'), "latin1");
    expect((await scripted('old.s += "文"', before, undefined, "--encoding gbk")).after).toBe(
      fluff('s "\xd6\xd0\xce\xc4"', 'half "\xd6"'),
    );
    expect(await scripted('old.s += "文"', before)).toMatchObject({ status: 1, after: before.toString("latin1") });
  });

  test("under --from the script sees the old names, and a second run is refused", async () => {
    const newer = "class post { string views; string author; int hot; } class post *posts;";
    const body = "for (const post of old.posts) { post.hot = +(post.views > 9); post.views = String(post.views); }";
    const moved = await scripted(body, fluff('posts ({(/"a",12,/),})'), newer, "--from old.c", { "old.c": POST });
    expect(moved).toMatchObject({ status: 0, after: fluff('posts ({(/"12","a",1,/),})') });

    const pair = (members) => `class pair { ${members} } class pair p;`;
    const swapped = await scripted("old.p.x++", fluff("p (/1,5,/)"), pair("int y; int x;"), "--from old.c", {
      "old.c": pair("int x; int y;"),
    });
    expect([swapped.after, (await swapped.again()).status, swapped.read("a.o")]).toEqual([
      fluff("p (/5,2,/)"),
      1,
      fluff("p (/5,2,/)"),
    ]);
  });

  test.skipIf(!LDMUD)("is restored by LDMud", async () => {
    const { after } = await scripted(
      'old.bag.push({ name: "axe", weight: 9 }); old.held = old.bag[0]',
      ld(`bag ({${LAMP},})`),
      ITEM,
    );
    expect(String(resavedBy("ldmud", { "p.c": ITEM }, [after])[0])).toMatch(/"lamp",1,.*"axe",9,.*\nheld <\d>\n/);
  });

  test.skipIf(!FLUFFOS)("is restored by FluffOS", async () => {
    const { after } = await scripted(
      'old.posts.push({ author: "b" }); old.luck += 2',
      fluff('posts ({(/"a",1,/),})'),
      POST,
    );
    expect(String(resavedBy("fluffos", { "p.c": POST }, [after])[0])).toMatch(
      /\(\/"a",1,\/\),\(\/"b",0,\/\).*\nluck 2\.0/,
    );
  });
});

test.each([
  ['throw new Error("no")', ld("a 1"), /the script failed: no/],
  ["return Promise.reject(1)", ld("a 1"), /synchronously/],
  ["return { ...old }", ld("a 1"), /new object/],
  ["old.gold += 1", fluff("a 1"), /gold is NaN.*saves no zeros/],
  ["old.a[2] = 1", ld("a ({})"), /a\[0\] is undefined/],
  ["old.a = true", ld("a 1"), /a is a boolean/],
  ["old.a *= 1000", ld("a 9007199254740991"), /a is past 2\^53/],
  ["old.a *= 2n", ld("a 9223372036854775807"), /past 64 bits/],
  ["old.m.str = 1", ld("m ([])"), /m is a Map.*set\("str"/],
  ["old.c.views = 1", fluff("c (/1,/)"), /c has no member names/],
  ["delete old.id", ld("id 1", "id 2"), /id#2 would go to a namesake/],
  ["old.a = { b: 1 }", ld("a 1"), /plain object/],
  ['old.a = "x"', ld("b 1", "a 1"), /a.o: error: a holds the string "x"/, "int a, b;"],
  ["delete old.b", ld("b 1", 'a "x"'), /a.o:3:3: error: a holds/, "int a, b;"],
  ["old.glod = old.gold", ld("gold 1"), /glod is not declared.*script sets it.*gold/, "int gold;"],
  ["old.held.wieght = 2", ld(`held ${LAMP}`), /wieght is not a member.*script sets it/, ITEM],
  ["old.version = 1", ld("title 1"), /another program's/, "int version;"],
])("%s fails the file", async (body, before, message, program = undefined) => {
  expect(await scripted(body, before, program)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
    after: before,
  });
});

test("one file's failure stops no other, and a file with several names is changed once", async () => {
  const { run, read, at } = setUp({
    "save/a.o": ld("b 1"),
    "save/b.o": ld("a 1"),
    "s.cjs": "module.exports = (old) => { old.a++; };",
  });
  fs.symlinkSync("b.o", at("save/alias.o"));
  fs.symlinkSync("save", at("again"));
  const { status, stdout } = await run("migrate save ./save/b.o again --script s.cjs --write");
  expect([status, read("save/b.o")]).toEqual([1, ld("a 2")]);
  expect(stdout).toMatch(/migrated 2 files: 1 changed, 0 unchanged, 0 skipped, 1 failed/);
});

test.each([
  ["none.mjs", /does not exist/],
  ["broken.mjs", /does not load/],
  ["bare.mjs", /default export/],
])("%s is wrong usage", async (name, message) => {
  const { run } = setUp({ "broken.mjs": "export default (", "bare.mjs": "export const a = 1;" });
  expect(await run(`migrate aria.o --script ${name}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("a script's run can be undone, and the walk keeps out of its backups", async () => {
  const { run, read } = setUp({
    "lpcsave.json": '{ "backupDir": "backups" }',
    "s.mjs": "export default (old) => { old.level *= 100; };",
  });
  const before = read("aria.o");
  await run("migrate --script s.mjs --write");
  expect((await run("get . level")).stdout).toBe("aria.o: 300\n");
  await run("undo --write");
  expect(read("aria.o")).toBe(before);
});

test.each([
  ['(["a":1;2,"b":3;4,])', 'new Map([...old.m].filter(([key]) => key !== "a"))', '(["b":3;4,])'],
  ['(["a":1;2.5,])', "new Map([...old.m].map(([key, [n, f]]) => [key, [n * 2, f * 2]]))", '(["a":2;0x1.4p+2,])'],
  ['(["a","b",])', 'new Map([...old.m].filter(([key]) => key !== "a"))', '(["b",])'],
  ['(["a":1;2,])', "new Map()", "([:2])"],
  ['(["a":1;2,])', "new Map([...old.m].map(([key, [first]]) => [key, first]))", '(["a":1,])'],
  ['(["a":1;2,])', "Object.assign(new Map(old.m), { width: 1 })", '(["a":({1,2,}),])'],
])("the wide mapping %s, rebuilt as %s, is %s", async (before, expression, after) => {
  expect(await scripted(`old.m = ${expression}`, ld(`m ${before}`))).toMatchObject({
    status: 0,
    after: ld(`m ${after}`),
  });
});

test("a plain object where no struct is declared gets advice that a script can take", async () => {
  const { status, stderr } = await scripted("old.held = { ...old.held, weight: 2 }", ld(`held ${LAMP}`));
  expect([status, stderr]).toEqual([1, expect.stringContaining("no struct is declared; use a Map")]);
});

test("what a script logs stays out of the savefile and the JSON", async () => {
  const { run } = setUp({
    "a.o": ld("level 1"),
    "s.mjs": 'console.log("loaded"); export default (old) => { console.log("seen"); old.level++; };',
  });
  expect(await run("migrate a.o --script s.mjs")).toMatchObject({
    stdout: ld("level 2"),
    stderr: expect.stringContaining("loaded\nseen\n"),
  });
  expect(JSON.parse((await run("migrate a.o --script s.mjs --json")).stdout).changed).toBe(1);
});

test.each([
  ["old.b = [...old.b]", ["a <1>=({1,})", "b <1>", "c <1>"], ["a <1>=({1,})", "b ({1,})", "c <1>"]],
  ["old.c = old.a; old.b = [1]", ["a <1>=({1,})", "b <1>", "c ({1,})"], ["a <1>=({1,})", "b ({1,})", "c <1>"]],
  ["", ["a <7>=({1,})", "b <7>"], ["a <7>=({1,})", "b <7>"]],
])("a change of sharing alone is written: %s", async (body, before, after) => {
  expect(await scripted(body, ld(...before))).toMatchObject({ status: 0, after: ld(...after) });
});

describe("keys that are containers", () => {
  test.each([
    ["", "m ([({1,}):1,({1,}):2,])", "m ([({1,}):1,({1,}):2,])"],
    ["", "m ([([]):1,([]):2,])", "m ([([]):1,([]):2,])"],
    ["old.m.set([...old.m.keys()][0], 3)", "m ([({1,}):1,({1,}):2,])", "m ([({1,}):3,({1,}):2,])"],
    ["old.m.delete([...old.m.keys()][0])", "m ([({1,}):1,({1,}):2,])", "m ([({1,}):2,])"],
    ["old.m = new Map([[[5], 3], ...old.m])", 'm ([({1,}):1,"a":2,])', 'm ([({5,}):3,"a":2,({1,}):1,])'],
    ['old.m.delete("a"); old.m.set([5], 3)', 'm (["a":2,({1,}):1,])', "m ([({1,}):1,({5,}):3,])"],
  ])("each keep their own value under %s on %s", async (body, before, line) => {
    const { status, after } = await scripted(`old.n = 2; ${body}`, ld(before, "n 1"));
    expect([status, after]).toEqual([0, ld(line, "n 2")]);
  });

  test("leave the line that shares one alone, when another makes way for a new one", async () => {
    const shared = "k <1>=({0x1.80p+0,})";
    const body = "old.m.delete([...old.m.keys()][0]); old.m.set([5], 3)";
    const { after } = await scripted(body, ld(shared, "m ([({1,}):1,<1>:2,])"));
    expect(after).toBe(ld(shared, "m ([<1>:2,({5,}):3,])"));
  });
});

describe("a key that occurs twice", () => {
  test("does not come back when it is renamed", async () => {
    const { after } = await scripted('old.m = new Map([["c", 3], ["b", 2]])', ld('m (["a":1,"b":2,"a":3,])'));
    expect(after).toBe(ld('m (["b":2,"c":3,])'));
  });

  test("can be removed from the last row while another is added", async () => {
    const before = '#3:2 readable\nm ([ "a": 1, "b": 2, "c": 4, "a": 3 ]) // kept\n';
    const { after } = await scripted('old.m.delete("a"); old.m.set("x", 5)', before);
    expect(after).toBe('#3:2 readable\nm ([ "b": 2, "c": 4, "x": 5, ]) // kept\n');
  });
});
