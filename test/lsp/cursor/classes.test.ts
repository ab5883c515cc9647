import { expect, test } from "vitest";
import { startAsking } from "../../support/cursor.ts";
import { applyEdits, startServer } from "../../support/lsp.ts";

const BOARD = `class vote { int yes; int no; }
class post { string title; string text; class vote poll; }
mapping drafts; // @holds post
mixed both; // @holds post, vote
mixed other;
`;

test("names the members of classes under @holds, with paths that get takes", async () => {
  const { hover, accept, ask } = await startAsking({ files: { "board.c": BOARD }, args: ["--program", "board.c"] });
  for (const [line, text] of [
    ['drafts (["a":({(/"t",¦"x",0,/),}),])', 'Path: drafts["a"][0][1]\nType: string\nMember: text'],
    ['drafts (["a":(/"t","x",(/1,¦2,/),/),])', 'Path: drafts["a"][2][1]\nType: int\nMember: no'],
    ["both (/¦1,2,/)", "Path: both[0]\nType: int\nMember: yes"],
    ["both (/¦1,/)", "Path: both[0]"],
    ["other (/¦1,2,/)", "Path: other[0]"],
  ])
    expect.soft(await hover(`#/board.c\n${line}\n`), line).toBe(text);
  expect(await accept('#/board.c\ndrafts (["a":¦])\n', "post")).toBe('#/board.c\ndrafts (["a":(/0,0,0,/),])\n');
  expect((await ask("definition", "#/board.c\nboth (/1,¦2,/)\n")).answer.range.start).toEqual({
    line: 0,
    character: 26,
  });
});

test.each([
  ["gbk", [0xd6, 0xd0, 0xce, 0xc4], "中文"],
  ["big5", [0xa4, 0xa4, 0xa4, 0xe5], "中文"],
  ["windows-1252", [0xe9, 0x80], "é€"],
])("counts the editor's characters after text in %s", async (encoding, bytes, characters) => {
  const stored = (text) => Buffer.from(text.replaceAll("§", String.fromCharCode(...bytes)), "latin1");
  const shown = (text) => text.replaceAll("§", characters);
  const saved = '#/board.c\ndrafts (["§":(/"§","x",/),])\n';
  const server = await startServer({
    "lpcsave.json": JSON.stringify({ encoding, dialect: "fluffos", programs: { "**": "from-header" } }),
    "board.c": stored(BOARD.replace("mapping", "/* § */ mapping")),
    "board.o": stored(saved),
  });
  const document = server.open("board.o", shown(saved));
  const at = (method, ...place) => document.request(method, { position: document.positionOf(...place) });
  const { contents, range } = await at("hover", '"x"');
  expect(contents.value).toBe(shown('Path: drafts["§"][1]\nType: string\nMember: text'));
  expect(document.textIn(range)).toBe('"x"');
  const [{ textEdit }] = await at("completion", '"x",', 4);
  expect(applyEdits(document.text, [textEdit])).toBe(shown(saved.replace('"x",', '"x",0,')));
  expect((await at("definition", "drafts")).range.start).toEqual({ line: 2, character: 17 });
});
