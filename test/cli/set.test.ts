import fs from "node:fs";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, inTurn, setUp } from "../support/command.ts";
import { DRIVERS, resavedBy } from "../support/drivers.ts";

test("set and unset change the file, and keep its mode, its gzip and a link to it", async () => {
  const { run, at, list } = setUp({ "z.o": zlib.gzipSync(CURRENT) });
  fs.chmodSync(at("z.o"), 0o600);
  fs.symlinkSync("z.o", at("link.o"));
  expect([
    (await run("set link.o level -5")).status,
    (await run("unset link.o bag[0]")).status,
    (await run("set z.o bag 1 --program player.c")).status,
  ]).toEqual([0, 0, 1]);
  expect(zlib.gunzipSync(fs.readFileSync(at("z.o"))).toString()).toBe("#3:2\nlevel -5\nbag ({})\n");
  expect([fs.statSync(at("z.o")).mode & 0o777, fs.readlinkSync(at("link.o")), list().length]).toEqual([
    0o600,
    "z.o",
    4,
  ]);
});

const ARIA = '#3:2\nname "Aria"\ngold 5\nbag ({(<"item obj/player.c #2 name,weight","lamp",1,>),})\n';

/** What a command leaves in a.o. */
async function after(line, files) {
  const { run, read } = setUp({ "a.o": ARIA, ...files });
  const { status, stderr } = await run(line);
  return { status, stderr, text: read("a.o"), bytes: read("a.o", null) };
}

test.each([
  ["set a.o gold +100", "~ gold: 5 -> 100\n"],
  ["set a.o bag[0]->weight 2", "~ bag[0].weight: 1 -> 2\n"],
  ["set a.o title 1", "+ title: 1\n"],
  ["set a.o gold 5", "a.o: unchanged\n"],
  ["unset a.o bag[0]", '- bag[0]: (<item> name: "lamp", weight: 1)\n'],
  ["unset a.o bag[0].weight", "~ bag[0].weight: 1 -> 0\n"],
  ["add a.o bag 7", "+ bag[1]: 7\n"],
  ["copy a.o name a.o gold", '~ gold: 5 -> "Aria"\n'],
])("%s says what it did", async (line, said) => expect(await after(line)).toMatchObject({ status: 0, stderr: said }));

test.each([
  ["set a.o gold -0x1F", "-31"],
  ["set a.o gold -1E3 --accept-loss", "-1000.0"],
  ["set --accept-loss a.o gold -.5", "-0.5"],
  ["--dialect ldmud set a.o gold --accept-loss -0b1 --max-depth 9", "-1"],
  ["set a.o gold -- -0o7", "-7"],
  ["add a.o bag -0x1F", "-31"],
])("%s takes a negative number", async (line, value) => expect((await after(line)).stderr).toContain(` ${value}\n`));

test("an unknown option is still wrong usage", async () =>
  expect((await after("set a.o gold -0x1 --nope")).status).toBe(2));

test.each([
  ["set", "name", '"\\033[31mA"'],
  ["add", "bag", '"C:\\dos"'],
  ["set", 'stats["\\033"]', "1"],
])("%s %s %s is refused for its escape", async (command, path, value) => {
  const text = `${ARIA}stats ([])\n`;
  expect(await after([command, "a.o", path, value], { "a.o": text })).toMatchObject({ status: 1, text });
});

test.each([
  [
    ARIA,
    '(<item> name: "axe", weight: 9)',
    ARIA.replace(">),})", '>),(<"item obj/player.c #2 name,weight","axe",9,>),})'),
  ],
  ["#3:2\nbag 0\n", "1", "#3:2\nbag ({1,})\n"],
  ["#3:2\nbag <1>=({1,})\nb <1>\n", "2", "#3:2\nbag <1>=({1,2,})\nb <1>\n"],
  ["#3:2\nbag <1>=({})\nb <1>\n", "2", "#3:2\nbag ({2,})\nb <1>=({})\n"],
  ["#3:2 readable\r\nbag ({\r\n  1 // one\r\n})\r\n", "2", "#3:2 readable\r\nbag ({\r\n  1, // one\r\n  2,\r\n})\r\n"],
  ["#/p.c\ngold 1\n", '"a"', '#/p.c\ngold 1\nbag ({"a",})\n'],
  ["bag ({1|1})\nb ({0|})\nc #1\n", "({})", "bag ({2|1,({0|})})\nb ({0|})\nc #2\n"],
  ["b ({1|1})\nc #0\n", "({1})", "b ({1|1})\nc #0\nbag ({1|({1|1,}),})\n"],
])("add to %j", async (before, value, text) => {
  expect(await after(["add", "a.o", "bag", value], { "a.o": before })).toMatchObject({ status: 0, text });
});

test("add refuses what is no array, and an element of the wrong type", async () => {
  expect((await after("add a.o gold 1")).stderr).toMatch(/gold holds .*5, and only an array/);
  expect(await after("add a.o bag 1 --program player.c", { "a.o": CURRENT })).toMatchObject({
    status: 1,
    text: CURRENT,
  });
});

const SWORD = '#3:2\nv (<"item obj/sword.c #4 name","axe",>)\n';
const READABLE = '#3:2 readable\n#struct item = "item obj/player.c #2 name"\nheld 0\n';

test.each([
  ["a header", SWORD, "#3:2\nheld 0\n", SWORD.replace("v ", "held ")],
  [
    "a namesake into the readable form",
    SWORD,
    READABLE,
    READABLE.replace("\n", '\n#struct item#2 = "item obj/sword.c #4 name"\n').replace(
      "held 0",
      'held (<item#2> name: "axe")',
    ),
  ],
  [
    "a struct that the file has",
    SWORD.replace("sword", "player"),
    READABLE,
    READABLE.replace("held 0", 'held (<item> name: "axe")'),
  ],
  [
    "shared and cyclic parts",
    "#3:2\nw <1>=({1,})\nv <2>=({<1>,<1>,<2>,})\n",
    "#3:2\nheld 0\nx <1>=([])\ny <1>\n",
    "#3:2\nheld <1>=({<2>=({1,}),<2>,<1>,})\nx <3>=([])\ny <3>\n",
  ],
  ["Latin-1 into escapes", Buffer.from('#1:0\nv "Bj\xf6rn"\n', "latin1"), "#3:2\n", '#3:2\nheld "Bj\\u00f6rn"\n'],
  ["text into FluffOS", '#3:2\nv "\\u00f6\\n"\n', "#/p.c\n", '#/p.c\nheld "ö\r"\n'],
  ["counts into DGD", '#3:2\nv ({(["a":1,]),})\n', "b ({0|})\n", 'b ({0|})\nheld ({1|([1|"a":1,]),})\n'],
])("copy takes along %s", async (_, from, to, text) => {
  expect(await after("copy b.o v a.o held", { "b.o": from, "a.o": to })).toMatchObject({ status: 0, text });
});

test.each(["#/p.c\n", "#/p.c readable\n"])("copy refuses what %j cannot hold", async (text) => {
  const files = { "a.o": text, "b.o": "#3:2\nv ([1:2;3,])\n" };
  expect(await after("copy b.o v a.o held", files)).toMatchObject({
    status: 1,
    text,
    stderr: expect.stringMatching(/width 2/),
  });
});

test("copy reads each file under its own project", async () => {
  const { run, read } = setUp({
    "old/lpcsave.json": '{ "encoding": "gbk", "programs": { "*.o": "p.c" } }',
    "old/p.c": "class item { string name; int weight; } class item v; int zero;",
    "old/b.o": Buffer.from('#/p.c\nv (/"\xd6\xd0",3,/)\n', "latin1"),
    "new/lpcsave.json": '{ "programs": { "*.o": "q.c" } }',
    "new/q.c": "class item { int weight; int worth; string name; } class item held; float luck;",
    "new/a.o": "#/q.c\nluck 1.500000\n",
  });
  expect([
    (await run("copy old/b.o v new/a.o held")).status,
    (await run("copy old/b.o zero new/a.o luck")).status,
  ]).toEqual([0, 0]);
  expect(read("new/a.o")).toMatch(/^#\/q.c\nluck 0\.0+\nheld \(\/3,0,"中",\/\)\n$/);
});

test("copy does not garble text of an unknown encoding", async () => {
  const from = Buffer.from('#/p.c\nv "\xd6\xd0\xce\xc4\xd7\xd6\xb7\xfb\xb4\xae"\n', "latin1");
  const files = { "b.o": from, "a.o": "#/p.c\n" };
  expect(await after("copy b.o v a.o v", files)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--encoding/),
  });
  expect((await after("copy b.o v a.o v --encoding gbk", files)).bytes).toEqual(from);
});

for (const [dialect, empty] of Object.entries({ ldmud: "#3:2\n", fluffos: "#/p.c\n", dgd: "" })) {
  test.skipIf(!DRIVERS[dialect].binary)(`${dialect} restores what add and copy wrote`, async () => {
    const { run, read } = setUp({ "a.o": `${empty}n 1\n`, "b.o": '#3:2\nv ({<1>=(["k":"a\\n",]),<1>,1.5,})\n' });
    const on = (line) => run(`${line} ${line.startsWith("copy") ? "" : `--dialect ${dialect}`}`.trim());
    for (const line of ["add a.o bag ({1})", "copy b.o v a.o held", "add a.o bag -0x1F"])
      expect((await on(line)).status).toBe(0);
    const [resaved] = resavedBy(dialect, { "p.c": "int n; mixed *bag; mixed *held;\n" }, [read("a.o", null)]);
    const values = await inTurn(
      ["bag", "held[1]"],
      async (path) => (await run(`get - ${path} --dialect ${dialect}`, { input: resaved })).stdout,
    );
    expect(values).toEqual(["({ ({ 1 }), -31 })\n", '([ "k": "a\\n" ])\n']);
  });
}

test.each([
  ["set a.o a[0][0] 5", "~ a[0][0]: <1>=({ <1> }) -> 5\n", "<1>=({5,})"],
  ["add a.o a[<1] 5", "+ a[0][1]: 5\n", "<1>=({<1>,5,})"],
])("%s changes the cycle that its path runs through", async (line, stderr, value) => {
  expect(await after(line, { "a.o": "#3:2\na <1>=({<1>,})\n" })).toMatchObject({ stderr, text: `#3:2\na ${value}\n` });
});

const BACKWARDS = '#3:2\nv (<"item q.c #4 weight,name",9,"axe",>)\n';

test("copy orders a class by the file's #struct line, and warns where nothing gives the order", async () => {
  const copyTo = (text) => after("copy b.o v a.o held", { "b.o": BACKWARDS, "a.o": text });
  const readable = '#/p.c readable\n#struct item = "item p.c #0 name,weight"\n';
  expect((await copyTo(readable)).text).toBe(`${readable}held (/ "axe", 9 /)\n`);
  expect((await copyTo("#/p.c\n")).stderr).toMatch(/warning: .*by position.*item \(weight, name\)/);
});

for (const [dialect, empty, keyword, end] of [
  ["ldmud", "#3:2\n", "struct", ";"],
  ["fluffos", "#/p.c\n", "class", ""],
]) {
  test.skipIf(!DRIVERS[dialect].binary)(
    `${dialect} restores the ${keyword} that add, copy and edit wrote`,
    async () => {
      const item = `${keyword} item`;
      const sources = { "p.c": `${item} { string name; int weight; }${end}\n${item} *bag; ${item} held; int n;\n` };
      const from = dialect === "ldmud" ? BACKWARDS.replace("q.c", "p.c") : BACKWARDS;
      const { run, read, at } = setUp({ ...sources, "a.o": `${empty}n 1\n`, "b.o": from, "tmp/.keep": "" });
      const env = { EDITOR: "sed -i.orig s/lamp/torch/", TMPDIR: at("tmp") };
      const on = (args, input) => run([...args, "--program", "p.c"], { env, input });
      for (const args of [
        ["add", "a.o", "bag", '(<item> weight: 1, name: "lamp")'],
        ["copy", "b.o", "v", "a.o", "held"],
        ["add", "a.o", "bag", "0"],
        ["copy", "a.o", "held", "a.o", "bag[1]"],
        ["edit", "a.o"],
      ])
        expect((await on(args)).status).toBe(0);
      const [resaved] = resavedBy(dialect, sources, [read("a.o", null)]);
      expect(await inTurn(["bag", "held"], async (path) => (await on(["get", "-", path], resaved)).stdout)).toEqual([
        '({ (<item> name: "torch", weight: 1), (<item> name: "axe", weight: 9) })\n',
        '(<item> name: "axe", weight: 9)\n',
      ]);
    },
  );
}

test.each([
  ["v ({ <1>, <1> })\r\n<1> = ({ <2>, <1> })\r\n<2> = ({ 1 }) // c\r\n", "// c\r\n"],
  ["v <1>\nw <2>\n<1> = ({ <2>=({ 1 }) })\n", "w <2>=({ 1 })\n"],
  ["v <1>\n<1> = ({ 1 })\n<2> = ({ <1> })\n", "<1> = ({ 1 })\n<2> = ({ <1> })\n"],
])("a definition goes with its last use, in %j", async (before, left) => {
  const header = "#3:2 readable\n";
  expect(await after("unset a.o v", { "a.o": header + before })).toMatchObject({ status: 0, text: header + left });
});
