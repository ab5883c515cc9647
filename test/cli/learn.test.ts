import { expect, test } from "vitest";
import { editing, setUp } from "../support/command.ts";
import { startAsking } from "../support/cursor.ts";
import { applyEdits } from "../support/lsp.ts";
import { readText } from "../support/repository.ts";

const SHAPES = "lpcsave.shapes.json";
const player = (n, more = "") => String.raw`#/user.c
dbase (["level":${n + 1},"password":"secret${n}","quest1":1,"friends":(["p0":1,"p1":1,"pal${n}":1,]),"seen":(["/d/inn":1,]),${n % 2 ? '"married":1,' : ""}${more}])
bag ({"([\"count\":2,])",})
`;
const mudOf = (count) => ({
  "lpcsave.json": '{ "dialect": "fluffos", "programs": { "save/*": "user.c" } }',
  "user.c": "mapping dbase; string *bag;",
  ...Object.fromEntries(Array.from({ length: count }, (_, n) => [`save/p${n}.o`, player(n)])),
});

async function learnt(more, count = 20) {
  const at = setUp({ ...mudOf(count), ...more });
  const { status, stdout, stderr } = await at.run("learn --write");
  expect(status).toBe(0);
  const codesOf = async (text) => {
    at.write("save/new.o", text);
    const { results } = JSON.parse((await at.run("check save/new.o --json")).stdout);
    return results.flatMap(({ warnings }) => warnings.map(({ code, path }) => `${code} ${path}`));
  };
  return { ...at, codesOf, report: stdout + stderr };
}

test("learn stores keys and kinds in a stable order, but no value, player or room", async () => {
  const { read, run } = await learnt();
  const first = read(SHAPES);
  expect(first).toContain('"married": { "files": 10, "kinds": { "int": 10 } }');
  expect(first).not.toMatch(/secret|p0|pal|inn/);
  await run("learn --write");
  expect(read(SHAPES)).toBe(first);
});

test("check warns of misspelt keys and other kinds, also in saved strings, and of nothing else", async () => {
  const { codesOf, run } = await learnt();
  expect(await codesOf(player(2, '"maried":1,'))).toEqual(['unusual-key dbase["maried"]']);
  expect(await codesOf(player(2).replace(":3,", ':"3",'))).toEqual(['unusual-type dbase["level"]']);
  expect(await codesOf(player(2).replace("count", "cuont"))).toEqual(['unusual-key bag[0]["cuont"]']);
  expect([(await run("check save")).status, (await run("check save --strict")).status]).toEqual([0, 1]);
  expect(await codesOf(player(77, '"new_quest":1,"quest2":1,').replace('"secret77"', "0"))).toEqual([]);
});

test("two files are no evidence", async () => {
  expect(await (await learnt({}, 2)).codesOf(player(2, '"levle":1,').replace(":3,", ':"3",'))).toEqual([]);
});

test("set and edit warn of what is new, and still write it", async () => {
  const at = await learnt();
  expect((await at.run("set save/p0.o dbase.maried 1")).stderr).toMatch(/warning.*"married"/);
  expect((await at.run("set save/p0.o dbase.level 5")).stderr).not.toContain("warning");
  expect((await editing(at, 's/"level": 5/"level": "5"/', "save/p0.o")).stderr).toMatch(/warning.*usually an int/);
  expect(at.read("save/p0.o")).toMatch(/"level":"5".*"maried":1/);
});

test("learn names the files that stand out, and keeps a key that a keeper has accepted", async () => {
  const { report, read, write, run } = await learnt({ "save/odd.o": player(2, '"levels":1,') });
  expect(report).toMatch(/odd\.o.*did you mean "level"/);
  write(SHAPES, read(SHAPES).replace('"level":', '"levels": {}, "level":'));
  expect((await run("learn --write")).stderr).toBe("");
  expect((await run("check save --strict")).status).toBe(0);
});

test.each(["{", '{ "version": 1, "shapes": { "user.c": { "kyes": {} } } }'])(
  "the damaged shapes %s are named",
  async (text) => {
    const { run } = setUp({ ...mudOf(1), [SHAPES]: text });
    expect(await run("check save")).toMatchObject({ status: 1, stderr: expect.stringContaining(SHAPES) });
    expect((await run("get save/p0.o dbase.level")).stdout).toBe("1\n");
  },
);

test.each([
  ["set a.o m.climbnig 9", '"climbing"'],
  ["set a.o m.Climbing 9", '"climbing"'],
  ['set a.o m["64"] 9', "mean 64"],
  ["get a.o m.CLIMBING", '"climbing"'],
  ['get a.o m["64"]', "mean 64"],
])("with no shapes, %s names the key beside it", async (line, meant) => {
  const { run } = setUp({ "a.o": '#3:2\nm (["climbing":3,64:1,])\n' });
  expect((await run(line)).stderr).toContain(meant);
  expect((await run("check a.o --strict")).status).toBe(0);
});

test("the editor completes keys, says what is usual, and mends a misspelt key", async () => {
  const { read } = await learnt();
  const files = { ...mudOf(0), "lpcsave.json": '{ "programs": { "*.o": "user.c" } }', [SHAPES]: read(SHAPES) };
  const capabilities = {
    textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } } },
  };
  const server = await startAsking({ files, args: [], capabilities });
  const top = "#/user.c readable\ndbase ([ ";
  expect(await server.labels(`${top}"level": 1, "quest1": 1, ¦ ])\n`)).toEqual([
    "friends",
    "password",
    "seen",
    "married",
  ]);
  expect(await server.accept(`${top}"le¦" ])\n`, "level")).toBe(`${top}"level" ])\n`);
  expect(await server.accept(`${top}"le¦\n])\n`, "level")).toBe(`${top}"level": \n])\n`);
  expect(await server.accept(`${top}"le¦x": 1 ])\n`, "level")).toBe(`${top}"level": 1 ])\n`);
  expect(await server.hover(`${top}"married": ¦1 ])\n`)).toContain("int, in 10 files");
  expect(await server.hover(`${top}"born": ¦1700000123 ])\n`)).toContain("2023-11-14");
  const text = `${top}"levle": 1 ])\n`;
  const start = { line: 1, character: 11 };
  const actions = await server
    .open("fix.o", text)
    .request("codeAction", { range: { start, end: start }, context: { diagnostics: [] } });
  expect(applyEdits(text, Object.values(actions[0].edit.changes)[0])).toBe(`${top}"level": 1 ])\n`);
});

test("the frozen shapes still judge a file", async () => {
  const files = Object.fromEntries(
    ["lpcsave.json", SHAPES].map((name) => [name, readText(`savefiles/shapes/${name}`)]),
  );
  const { run } = setUp({ ...files, "a.o": '#/user.c\ndbase (["levle":1,"bag":({5,}),])\n' });
  expect((await run("check a.o")).stderr).toMatch(/did you mean "level".*usually a string/s);
});

test("a damaged shapes file does not stop a change", async () => {
  const at = setUp({ ...mudOf(1), [SHAPES]: "{" });
  const warned = { status: 0, stderr: expect.stringMatching(/warning: lpcsave\.shapes\.json was not used/) };
  expect(await at.run("set save/p0.o dbase.level 5")).toMatchObject(warned);
  expect(await editing(at, 's/"level": 5/"level": 6/', "save/p0.o")).toMatchObject(warned);
  expect(at.read("save/p0.o")).toContain('"level":6');
});

async function shapesOf(bodyOf) {
  const files = Array.from({ length: 10 }, (_, n) => [`save/p${n}.o`, `#3:2\n${bodyOf(n)}\n`]);
  const { read, run } = setUp({ "lpcsave.json": "{}", ...Object.fromEntries(files) });
  expect((await run("learn --write")).status).toBe(0);
  return read(SHAPES);
}

test("a player's name or a path among fixed keys is not stored", async () => {
  const shapes = await shapesOf((n) => `m (["level":1,"gold":1,${n < 4 ? '"P7":1,"d/inn":1,' : ""}])`);
  expect(shapes).toContain('"gold"');
  expect(shapes).not.toMatch(/P7|inn/);
});

test("names are not stored where one file has a saved string in place of the mapping", async () => {
  expect(await shapesOf((n) => (n ? 'm (["p1":1,"p2":1,])' : String.raw`m "#3:2\nx 1\n"`))).not.toMatch(/p1|p2/);
});

test("what one file repeats under keys that are data is no evidence", async () => {
  const own = ["a", "b", "c"].map((key) => `"${key}":(["darling":1,"to":1,]),`).join("");
  const shapes = await shapesOf((n) => `mail ([${n ? `"m${n}":(["to":0,]),` : own}])`);
  expect(shapes).toContain('"to": { "files": 10 }');
  expect(shapes).not.toContain("darling");
});

test.each([
  ["#/user.c\n", '(["名":1,"level":1,"password":0,', "])\n", '"married":'],
  ["#/user.c readable\r\n", '([\r\n  "名": 1,\r\n  ', "\r\n])\r\n", '"married": '],
])("the editor completes and mends a key after the header %j", async (header, before, after, completed) => {
  const { read } = await learnt();
  const project = '{ "encoding": "gbk", "programs": { "*.o": "user.c" } }';
  const files = { ...mudOf(0), "lpcsave.json": project, [SHAPES]: read(SHAPES) };
  const capabilities = {
    textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } } },
  };
  const server = await startAsking({ files, args: [], capabilities });
  const top = `${header}dbase ${before}`;
  for (const typed of ["¦", '"ma¦'])
    expect(await server.accept(top + typed + after, "married")).toBe(top + completed + after);
  expect(await server.accept(`${top}"ma¦"${after}`, "married")).toBe(`${top}"married"${after}`);
  const lines = top.split("\n");
  const start = { line: lines.length - 1, character: lines.at(-1).length + 1 };
  const text = `${top}"maried":1,${after}`;
  const actions = await server
    .open("fix.o", text)
    .request("codeAction", { range: { start, end: start }, context: { diagnostics: [] } });
  expect(applyEdits(text, Object.values(actions[0].edit.changes)[0])).toBe(`${top}"married":1,${after}`);
});

test("script and replace warn of what is unusual, and still write it", async () => {
  const { run, read } = await learnt({ "add.mjs": 'export default ({ dbase }) => { dbase.set("levels", 1); };' });
  const warned = { status: 0, stderr: expect.stringContaining("not usual") };
  expect(await run("script add.mjs save/p0.o --write")).toMatchObject(warned);
  expect(await run("replace married maried save/p1.o --write")).toMatchObject(warned);
  expect(read("save/p0.o") + read("save/p1.o")).toMatch(/"levels":1.*"maried":1/s);
});
