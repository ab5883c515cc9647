import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { CURRENT, ILL_TYPED, PROGRAM } from "../support/command.ts";
import { startServer } from "../support/lsp.ts";
import { spawnLpcsave } from "../support/processes.ts";

const project = (more = {}) => JSON.stringify({ programs: { "**/*.o": "player.c" }, ...more });
const MUDLIB = { "lpcsave.json": project(), "player.c": `${PROGRAM}string name; string *titles;\n` };
const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const are =
  (...wanted) =>
  (diagnostics) =>
    `${codes(diagnostics)}` === `${wanted}`;
const marked = async (document) =>
  (await document.diagnostics()).map(({ code, range }) => [code, document.textIn(range)]);

/** The messages that a command printed. */
const printed = ({ stderr }) =>
  Array.from(stderr.matchAll(/^\S+: (?:error|warning): (.*)$/gm), ([, message]) => message);
const messages = async (document) => (await document.diagnostics()).map(({ message }) => message);

describe("while typing", () => {
  test("an error comes and goes, and a closed text has none", async () => {
    const server = await startServer({ ...MUDLIB, "a.o": CURRENT });
    const document = server.open("a.o");
    expect(await document.diagnostics()).toEqual([]);
    document.replace("9,", '"9",');
    expect(await marked(document)).toEqual([["type-mismatch", '"9"']]);
    document.close();
    await expect.poll(() => server.published.at(-1)).toEqual({ uri: document.uri, diagnostics: [] });
  });

  test.each([
    ["a type error and a name", `${ILL_TYPED}levle 3\n`],
    ["a syntax error", "#3:2\ntitles ({1 2})\n"],
    ["a comment, which the driver rejects", "#3:2\nlevel 3 // high\n"],
    ["CRLF", ILL_TYPED.replaceAll("\n", "\r\n")],
    ["a byte-order mark, which the editor hides", `\ufeff${CURRENT}`],
    ["a bad header", "#9:x\nlevel 3\n"],
    ["a stale file beside its gzip", "#/player.c\nlevel 3\n"],
  ])("%s gets what check says", async (_, text) => {
    const server = await startServer({ ...MUDLIB, "a.o": text, "a.o.gz": zlib.gzipSync("#/player.c\n") });
    const expected = printed(spawnLpcsave(["check", server.at("a.o")]));
    expect(expected).not.toEqual([]);
    expect(await messages(server.open("a.o", text.replace("\ufeff", "")))).toEqual(expected);
  });

  test("a broken variable hides no type error in another", async () => {
    const server = await startServer(MUDLIB);
    const document = server.open("a.o", '#3:2 readable\ntitles ({ 1 2 })\nbag <7>\nlevel "x"\n');
    expect(await marked(document)).toEqual([
      ["missing-comma", "2"],
      ["bad-id", "<7>"],
      ["type-mismatch", '"x"'],
    ]);
  });

  test.each(["\n", "\r\n"])("positions follow characters outside the BMP, with %j", async (end) => {
    const server = await startServer(MUDLIB);
    const document = server.open("a.o", `#3:2 readable${end}name "😀"${end}titles ({ "😀😀", "b" })${end}`);
    document.replace('"b"', "42");
    expect(await marked(document)).toEqual([["type-mismatch", "42"]]);
  });

  test("their number is bounded", async () => {
    const server = await startServer(MUDLIB);
    const diagnostics = await server.open("a.o", `#3:2\ntitles ({${"1,".repeat(4000)}})\n`).diagnostics();
    expect(diagnostics).toHaveLength(201);
    expect(diagnostics.at(-1).message).toMatch(/stopped listing/);
  });

  test("a burst of changes ends in the diagnostics of the last", async () => {
    const server = await startServer(MUDLIB);
    const document = server.open("a.o", CURRENT);
    for (let level = 3; level < 300; level++) document.replace(`level ${level}`, `level ${level + 1}`);
    document.replace("300", '"300"');
    expect(await marked(document)).toEqual([["type-mismatch", '"300"']]);
  });
});

describe("a CR in a FluffOS string", () => {
  const TEXT = '#/player.c\nname "a\rb"\nlevel "x"\n';

  test("ends a line, as the protocol has it", async () => {
    const document = (await startServer(MUDLIB)).open("a.o", TEXT);
    expect((await document.diagnostics()).map(({ range }) => range.start)).toEqual([{ line: 3, character: 6 }]);
  });

  test("ends none for an editor that shows it within the line", async () => {
    const server = await startServer(MUDLIB, { clientInfo: { name: "Neovim" } });
    const document = server.open("a.o", TEXT);
    const range = { start: { line: 2, character: 7 }, end: { line: 2, character: 7 } };
    const textDocument = { uri: document.uri, version: ++document.version };
    server.notify("textDocument/didChange", { textDocument, contentChanges: [{ range, text: "y" }] });
    expect(await document.diagnostics()).toMatchObject([
      { range: { start: { line: 2, character: 6 } }, message: expect.stringContaining('"yx"') },
    ]);
  });

  test("is missed if the editor has made a line break of it", async () => {
    const document = (await startServer({ ...MUDLIB, "a.o": TEXT })).open("a.o", TEXT.replace("\r", "\n"));
    expect((await messages(document))[0]).toMatch(/did an editor turn a CR/);
  });
});

describe("a legacy encoding", () => {
  const GBK_PROJECT = project({ encoding: "gbk", driverCheck: false });
  // The second byte of 昞 is a backslash, which the driver doubles.
  const GBK = iconv.encode('#/player.c\ntitles ({"张三昞\\","李",7,})\n', "gbk");

  test.each(["gbk", "latin1"])(
    "has no false warning or shifted column, if the editor reads GBK as %s",
    async (view) => {
      const server = await startServer({ ...MUDLIB, "lpcsave.json": GBK_PROJECT, "a.o": GBK });
      const document = server.open("a.o", iconv.decode(GBK, view));
      expect(await marked(document)).toEqual([["type-mismatch", "7"]]);
      document.replace("7", '"x"');
      expect(await marked(document)).toEqual([]);
    },
  );

  test("is the project's for a file that is not saved yet, and a character that it lacks is marked", async () => {
    const server = await startServer({ ...MUDLIB, "lpcsave.json": GBK_PROJECT });
    expect(await marked(server.open("a.o", '#/player.c\ntitles ({"张昞\\","😀",7,})\n'))).toEqual([
      ["type-mismatch", "7"],
      ["encoding", "😀"],
    ]);
  });

  test("leaves the readable form in UTF-8", async () => {
    const text = '#/player.c readable encoding=gbk\ntitles ({ "张昞", 7 })\n';
    const server = await startServer({ ...MUDLIB, "lpcsave.json": GBK_PROJECT, "a.o": text });
    expect(await marked(server.open("a.o"))).toEqual([["type-mismatch", "7"]]);
  });

  test("that no project names gets check's warning", async () => {
    const text = '#/player.c\ntitles ({"café",7,})\n';
    const server = await startServer({ ...MUDLIB, "a.o": Buffer.from(text, "latin1") });
    const shown = await messages(server.open("a.o", text));
    expect(shown).toEqual(printed(spawnLpcsave(["check", server.at("a.o")])));
    expect(shown).toContainEqual(expect.stringContaining('"encoding": "latin1" in lpcsave.json'));
  });

  test("is missed if the editor could not decode it", async () => {
    const bytes = Buffer.from('#/player.c\nname "café"\n', "latin1");
    const server = await startServer({ ...MUDLIB, "a.o": bytes });
    expect(await marked(server.open("a.o", bytes.toString()))).toEqual([["encoding", "\ufffd"]]);
  });
});

describe("the disk is followed without a keystroke", () => {
  test("a project file that comes, changes, breaks and goes", async () => {
    const server = await startServer({ "player.c": PROGRAM, "save/a.o": ILL_TYPED });
    const document = server.open("save/a.o");
    expect(await document.diagnostics()).toEqual([]);
    server.write("lpcsave.json", project());
    await document.diagnostics(are("type-mismatch"));
    server.write("lpcsave.json", project({ typeCheck: false }));
    await document.diagnostics(are());
    server.write("lpcsave.json", '{\n  "programs": }');
    const [broken] = await document.diagnostics(are("syntax"));
    expect(broken.message).toContain("lpcsave.json");
    expect(broken.relatedInformation).toMatchObject([{ location: { uri: server.uriOf("lpcsave.json") } }]);
    fs.rmSync(server.at("lpcsave.json"));
    await document.diagnostics(are());
  });

  test("the driver's limits", async () => {
    const server = await startServer({ ...MUDLIB, "a.o": '#3:2\ntitles ({"a","b",})\n' });
    const document = server.open("a.o");
    expect(await document.diagnostics()).toEqual([]);
    server.write("lpcsave.json", project({ driverLimits: { arraySize: 1 } }));
    const [warning] = await document.diagnostics(are("driver-mismatch"));
    expect(warning.message).toContain("driverLimits.arraySize");
  });

  test("a program, a base and an include, each missing at first", async () => {
    const server = await startServer({ "lpcsave.json": project(), "a.o": "#3:2\nlevel 3\n" });
    const document = server.open("a.o");
    const says = (pattern) => document.diagnostics((all) => all.length === 1 && pattern.test(all[0].message));
    await says(/player.c does not exist/);
    server.write("player.c", '\ninherit "/std/base";\n');
    const [{ relatedInformation }] = await says(/cannot find the program to inherit/);
    expect(relatedInformation).toMatchObject([
      { location: { uri: server.uriOf("player.c"), range: { start: { line: 1 } } } },
    ]);
    server.write("std/base.c", "#include <level.h>\n");
    await says(/cannot find the include/);
    server.write("sys/level.h", "string level;\n");
    await says(/is declared string/);
    server.write("sys/level.h", "int level;\n");
    await document.diagnostics(are());
  });
});

test("each file goes by its own mudlib", async () => {
  const server = await startServer({
    "one/lpcsave.json": project(),
    "one/player.c": "int level;",
    "two/lpcsave.json": project(),
    "two/player.c": "string level;",
  });
  const documents = ["one/a.o", "two/a.o", "untitled:Untitled-1"].map((name) => server.open(name, "#3:2\nlevel 3\n"));
  expect(await Promise.all(documents.map(marked))).toEqual([[], [["type-mismatch", "3"]], []]);
});

test("the flags of lsp count, also for an untitled text", async () => {
  const args = ["--program", "p.c", "-D", "TYPE=string", "--no-driver-check"];
  const server = await startServer({ "p.c": "TYPE level;" }, { args });
  const document = server.open("untitled:Untitled-1", "#3:2\nlevel 3 // high\n");
  expect(await marked(document)).toEqual([["type-mismatch", "3"]]);
  server.write("p.c", "int level;");
  await document.diagnostics(are());
});

test.each([
  ["object code", `\x7fELF\x02\x01\0\0\xe9\xff\n${"\0\x90\n".repeat(99)}`, [], /compiled object code/],
  ["a file past the size limit", `#3:2\nname "${"x".repeat(2 ** 20)}"\n`, ["--max-size", "1"], /size limit/],
  ["a file past the depth limit", `#3:2\nbag ${"({".repeat(5000)}\n`, [], /depth limit/],
])("%s gets one diagnostic, and the server carries on", async (_, text, args, cause) => {
  const server = await startServer({ ...MUDLIB, "a.o": Buffer.from(text, "latin1") }, { args });
  expect(await messages(server.open("a.o", text))).toEqual([expect.stringMatching(cause)]);
  expect(codes(await server.open("b.o", ILL_TYPED).diagnostics())).toEqual(["type-mismatch"]);
});

describe("the text of an edit", () => {
  /** Runs `edit` with an editor that makes a change and fails, so the text is kept, and again to hear what it says. */
  async function editing(files, flags, [from, to]) {
    const server = await startServer({
      ...files,
      "tmp/.keep": "",
      "change.js": `const fs = require("fs"), file = process.argv.at(-1);
      fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(${JSON.stringify(from)}, ${JSON.stringify(to)}));
      process.exit(1);`,
    });
    const edit = (editor, ...more) =>
      spawnLpcsave(["edit", "save/a.o", ...flags, ...more], {
        cwd: server.directory,
        env: { EDITOR: editor, TMPDIR: server.at("tmp") },
      });
    edit(`"${process.execPath}" change.js`);
    const kept = server.list().find((name) => name.endsWith("a.o.lpcsave"));
    const document = server.open(path.join(server.directory, kept), server.read(kept));
    return { document, found: await messages(document), said: () => printed(edit("true", "--resume")) };
  }

  test.each([
    ["the project's program", MUDLIB, [], ["weight: 9", 'weight: "9"'], /declared int/],
    ["the command's program", { "p.c": PROGRAM }, ["--program", "p.c"], ["level 3", "levle 3"], /did you mean level/],
    ["the file's own names", {}, [], ["level 3", "levle 3"], /had no variable levle/],
    ["the header", {}, [], ["#3:2 readable", "#/a.c readable"], /must stay as it was/],
    ["the driver", MUDLIB, [], ["level 3", `titles ({${'"a",'.repeat(6000)}})`], /LDMud would reject/],
  ])("is held to %s, as edit will hold it", async (_, files, flags, change, expected) => {
    const { found, said } = await editing({ ...files, "save/a.o": CURRENT }, flags, change);
    expect(found).toEqual([expect.stringMatching(expected)]);
    expect(said()).toContain(found[0]);
  });

  test("may give a class's members another order, which moves no value", async () => {
    const files = {
      ...MUDLIB,
      "player.c": "class p { int x; int y; } class p at;",
      "save/a.o": "#/player.c\nat (/1,2,/)\n",
    };
    const { found, said } = await editing(files, [], ["x,y", "y,x"]);
    expect(found).toEqual([]);
    expect(said()).toEqual([]);
  });

  test("may be in the readable form, and is not offered the other", async () => {
    const files = { ...MUDLIB, "lpcsave.json": project({ dialect: "ldmud" }), "save/a.o": CURRENT };
    const { document, found } = await editing(files, [], ["level 3", "level 4"]);
    expect(found).toEqual([]);
    const start = document.positionOf("level");
    expect(
      await document.request("codeAction", { range: { start, end: start }, context: { diagnostics: [] } }),
    ).toEqual([]);
  });
});
