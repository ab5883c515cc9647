import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { CURRENT, PROGRAM } from "../support/command.ts";
import { applyEdits, LITERALS, startServer } from "../support/lsp.ts";

const mudlib = (more = {}) => ({
  "lpcsave.json": JSON.stringify({ programs: { "*.o": "player.c", "*.fo": "fluff.c" }, driverCheck: false, ...more }),
  "player.c": `${PROGRAM}string name; mixed v;`,
  "fluff.c": "class item { string name; int weight; } class item *bag; string name; mixed v;",
});
const START = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };
const actionsAt = (document, range, only) =>
  document.request("codeAction", { range, context: { diagnostics: [], only } });
const applied = (document, { edit }) => applyEdits(document.text, edit.changes[document.uri]);

const READABLE = "#3:2 readable\n";
const item = (name = "item", members = "name,weight") => `#struct ${name} = "${name} player.c #7 ${members}"\n`;
const FLUFFOS = '#/fluff.c readable\n#struct item = "item fluff.c #0 name,weight"\n';

/** In each text, `⟦wrong|right⟧` marks what the fix must change. */
const FIXES = {
  "a variable": "#3:2\n⟦levle|level⟧ 3\n",
  "a member, in each literal": `${READABLE}${item()}bag ({ (<item> name: "wieght", /* wieght */ ⟦wieght|weight⟧ /* wieght */: 1), (<item> ⟦wieght|weight⟧: 2) })\n`,
  "a member, also on its #struct line": `${READABLE}${item("item", "⟦nmae|name⟧,weight")}bag ({ (<item> ⟦nmae|name⟧: "a", weight: 1) })\n`,
  "a member, in the driver's header":
    '#3:2\nbag ({(<<1>="item player.c #7 name,⟦wieght|weight⟧","a",1,>),(<<1>,"b",2,>),})\n',
  "a member of a class": `${FLUFFOS}bag ({ (<item> name: "a", ⟦wieght|weight⟧: 1) })\n`,
  "a struct, in each literal": `${READABLE}${item()}bag ({ (<⟦itme|item⟧> name: "a"), (< ⟦itme|item⟧ > name: "b"), (<item> name: "c") })\n`,
  "a struct, also on its #struct line": `${READABLE}${item("⟦itme|item⟧")}bag ({ (<⟦itme|item⟧> name: "a") })\n`,
  "a struct, in the driver's header": '#3:2\nbag ({(<"⟦itme|item⟧ player.c #7 name,weight","a",1,>),})\n',
  "a class": `${FLUFFOS}bag ({ (<⟦itme|item⟧> name: "a") })\n`,
  "a comma": `${READABLE}v ({ "😀", 1⟦|,⟧ 2 })\n`,
  "a comma before a member": `${READABLE}bag ({ (<item> name: "a"⟦|,⟧\n  weight: 1) })\n`,
  "a comma before comments": `${READABLE}v ({\n  "http://a"⟦|,⟧ // one\n  // two\n\n  2\n})\n`,
  "a comma, with CRLF": `#3:2 readable\r\nv ([\r\n  "a": 1⟦|,⟧\r\n  "b": 2\r\n])\r\n`,
  "a + between strings": `${READABLE}name "a"⟦| +⟧ "b"\n`,
  "a bare word": `${READABLE}name ⟦Aria|"Aria"⟧ // her\n`,
  "bare words": `${READABLE}v ({ ⟦the café's end|"the café's end"⟧, 1 })\n`,
  "a bare key": `${READABLE}v ([ ⟦str|"str"⟧: 1 ])\n`,
  "an opening quote": `${READABLE}v ({ ⟦|"⟧the Bold" })\n`,
  "curly quotes": `${READABLE}v ({ ⟦“it’s 😀”|"it’s 😀"⟧, "b" })\n`,
  "a curly closing quote": `${READABLE}name ⟦"Aria”|"Aria"⟧\n`,
  "curly quotes around straight ones": `${READABLE}name ⟦“a "b" c”|"a \\"b\\" c"⟧\n`,
};

test.each(Object.entries(FIXES))("a quick fix mends %s", async (_, marked) => {
  const [wrong, right] = ["$1", "$2"].map((side) => marked.replace(/⟦(.*?)\|(.*?)⟧/g, side));
  const document = (await startServer(mudlib())).open(wrong.startsWith("#/") ? "a.fo" : "a.o", wrong);
  const [diagnostic] = await document.diagnostics();
  const [fix] = await actionsAt(document, diagnostic.range, ["quickfix"]);
  expect(fix).toMatchObject({ kind: "quickfix", diagnostics: [diagnostic] });
  document.setText(applied(document, fix));
  expect(document.text).toBe(right);
  expect(await document.diagnostics()).toEqual([]);
});

test("a fix has the editor's columns in a legacy encoding", async () => {
  const document = (await startServer(mudlib({ encoding: "gbk" }))).open("a.fo", '#/fluff.c\nv ({"张三" 2,})\n');
  const [fix] = await actionsAt(document, (await document.diagnostics())[0].range);
  expect(applied(document, fix)).toBe('#/fluff.c\nv ({"张三", 2,})\n');
});

test.each([
  ["“a” “b”", '"a" “b”'],
  ['“a” 2, "b"', '"a" 2, "b"'],
  ["‘it’s’ ‘b’", '"it’s" ‘b’'],
  ["“a “b” c”", '"a “b” c"'],
])("straight quotes make one string of no more than one in %s", async (wrong, right) => {
  const document = (await startServer()).open("a.o", `${READABLE}v ({ ${wrong} })\n`);
  const [fix] = await actionsAt(document, (await document.diagnostics())[0].range);
  expect(applied(document, fix)).toBe(`${READABLE}v ({ ${right} })\n`);
});

test("curly quotes that are read as bytes do not end up in the string", async () => {
  const server = await startServer({ ...mudlib({ encoding: "gbk" }), "a.fo": "#/fluff.c\nname “张三”\n" });
  const document = server.open("a.fo");
  const [fix] = await actionsAt(document, (await document.diagnostics())[0].range);
  expect(applied(document, fix)).toBe('#/fluff.c\nname "张三"\n');
});

test("no fix gives a variable a second line", async () => {
  const document = (await startServer(mudlib())).open("a.o", "#3:2\nlevel 3\nlevle 4\n");
  expect(await actionsAt(document, (await document.diagnostics())[0].range, ["quickfix"])).toEqual([]);
});

test.each([{ documentChanges: true }, { resourceOperations: ["create"] }])(
  "edits name their version to an editor with %j",
  async (workspaceEdit) => {
    const server = await startServer(mudlib(), {
      capabilities: { textDocument: { codeAction: LITERALS }, workspace: { workspaceEdit } },
    });
    const document = server.open("a.o", "#3:2\nlevel 3\n");
    document.replace("level", "levle");
    const edit = { documentChanges: [{ textDocument: { uri: document.uri, version: 2 } }] };
    expect(await actionsAt(document, (await document.diagnostics())[0].range)).toMatchObject([{ edit }, { edit }]);
  },
);

test("there is no fix for a name like no other, or on another line", async () => {
  const document = (await startServer(mudlib())).open("a.o", "#3:2\nlevle 3\nzzzzz 4\n");
  const start = document.positionOf("zzzzz");
  expect(await actionsAt(document, { start, end: start }, ["quickfix"])).toEqual([]);
});

describe("the other form", () => {
  const CAPABLE = {
    textDocument: { codeAction: { ...LITERALS, disabledSupport: true, resolveSupport: { properties: ["edit"] } } },
  };
  const conversionOf = async (document) => (await actionsAt(document, START, ["refactor"]))[0];

  test.each([
    ["a.o", CURRENT, 'name: "axe"'],
    ["a.fo", '#/fluff.c\nbag ({(/"é😀",9,/),})\n', 'name: "é😀"'],
  ])("of %s leads back to the same text", async (name, text, member) => {
    const document = (await startServer(mudlib())).open(name, text);
    document.setText(applied(document, await conversionOf(document)));
    expect(document.text).toContain(member);
    expect(applied(document, await conversionOf(document))).toBe(text);
  });

  test("of a file in a legacy encoding leads back to the same text", async () => {
    const text = '#/fluff.c\nname "张昞\\"\n';
    const server = await startServer({ ...mudlib({ encoding: "gbk" }), "a.fo": iconv.encode(text, "gbk") });
    const document = server.open("a.fo", text);
    document.setText(applied(document, await conversionOf(document)));
    expect(document.text).toContain('name "张昞"');
    expect(applied(document, await conversionOf(document))).toBe(text);
  });

  test("says that it drops comments", async () => {
    const document = (await startServer()).open("a.o", `${READABLE}level 3 // high\n`);
    expect((await conversionOf(document)).title).toBe("Convert to the driver form, and drop the comments");
    document.setText("v ({1|2,})\n# a note\nw 1\n");
    expect((await conversionOf(document)).title).toBe("Convert to the readable form, and drop the comments");
  });

  test.each([
    ["a key would be dropped", `${READABLE}v ([ 1: 2, 1: 3 ])\n`, /occurs twice/],
    ["the dialect lacks a value", "#/a.c readable\nv 'name\n", /symbol/],
    ["a float would be rounded", "#/a.c readable\nv 0.123456789\n", /rounds 1 float/],
    ["sharing would end", "#/a.c readable\nv <1>=({ 1 })\nw <1>\n", /no sharing/],
    ["the editor would damage a CR", '#/a.c readable\nv "a\\nb"\n', /CR in a string/],
    ["the editor would save another encoding", '#/a.c readable encoding=gbk\nv "张"\n', /gbk/],
  ])("is refused where %s", async (_, text, reason) => {
    const document = (await startServer({ "a.o": text }, { capabilities: CAPABLE })).open("a.o");
    const action = await conversionOf(document);
    expect([action.edit, action.disabled?.reason]).toEqual([undefined, expect.stringMatching(reason)]);
  });

  test.each([
    ["Latin-1, which lacks its characters", { encoding: "gbk" }, "latin1", /would not save it in/],
    ["GBK, which no project names", {}, "gbk", /would not save it in/],
    ["UTF-8, which it is not", {}, "utf-8", /could not decode/],
  ])("is refused for a GBK file that the editor reads as %s", async (_, project, view, reason) => {
    const bytes = iconv.encode('#/fluff.c\nname "张三"\n', "gbk");
    const server = await startServer({ ...mudlib(project), "a.fo": bytes }, { capabilities: CAPABLE });
    const action = await conversionOf(server.open("a.fo", iconv.decode(bytes, view)));
    expect([action.edit, action.disabled?.reason]).toEqual([undefined, expect.stringMatching(reason)]);
  });

  test("puts the members of a class in their declared order", async () => {
    const text = `${FLUFFOS.replace("name,weight", "weight,name")}bag ({ (<item> name: "a", weight: 1) })\n`;
    const document = (await startServer(mudlib(), { capabilities: CAPABLE })).open("a.fo", text);
    expect(applied(document, await conversionOf(document))).toContain('(/"a",1,/)');
  });

  test("is not offered for a text that does not read", async () => {
    expect(await conversionOf((await startServer()).open("a.o", "#3:2\nlevel 3\nv ({\n"))).toBeUndefined();
  });

  test("of a large text is worked out when it is chosen, unless the text has changed", async () => {
    const server = await startServer({}, { capabilities: CAPABLE });
    const document = server.open("a.o", `#3:2\nv ({${"12345678,".repeat(4000)}})\n`);
    const action = await conversionOf(document);
    expect(action.edit).toBeUndefined();
    expect(applied(document, await server.request("codeAction/resolve", action))).toMatch(/^#3:2 readable\n/);
    document.replace("1", "2");
    await expect(server.request("codeAction/resolve", action)).rejects.toThrow(/has changed/);
  });
});
