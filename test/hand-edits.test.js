import { describe, expect, test } from "vitest";
import * as lpc from "../src/index.ts";
import { getCodec } from "../src/node/index.ts";
import { issuesOf, latin1, readRows, text, WORKLOADS, workload } from "./helpers.js";

const toDriver = (input, options) => text(lpc.writeSavefile(lpc.readSavefile(input, options), { style: "driver" }));
const toReadable = (input, options) => text(lpc.writeSavefile(lpc.readSavefile(input, options), { style: "readable" }));

const recordings = readRows("ldmud/values.jsonl").flatMap(({ name, text }) =>
  [2, 3].map((format) => [`${name}, format ${format}`, text[format].replace("\n", "\nv ")]),
);

test.each([...recordings, ...WORKLOADS.map((name) => [name, workload(name).savefile])])(
  "%s goes to the readable form and to JSON, and back",
  (_, savefile) => {
    expect(toDriver(toReadable(savefile)) === savefile).toBe(true);
    expect(
      text(lpc.writeSavefile(lpc.savefileFromJson(lpc.savefileToJson(lpc.readSavefile(savefile))))) === savefile,
    ).toBe(true);
  },
);

const CLEAN =
  '#3:2\nname "Gr\\u00f6\\u00dfe"\nluck 0x1.8p+0\nbag ({<1>=(<<2>="item p.c #7 name,weight","axe",31,>),(<<2>,"cap",1,>),})\nheld <1>\n';

describe.each([
  ["driver", CLEAN],
  ["readable", toReadable(CLEAN)],
])("the %s form as an editor leaves it", (_, clean) => {
  const utf16 = (string) => Buffer.from(`\ufeff${string}`, "utf16le");
  test.each([
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR alone", clean.replaceAll("\n", "\r")],
    ["a UTF-8 mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16", utf16(clean)],
    ["big-endian UTF-16", utf16(clean).swap16()],
    ["no final newline", clean.trimEnd()],
    ["blank lines", `\n${clean.replaceAll("\n", "\n\n")}`],
    ["tabs", clean.replace(/^(\w+) /gm, "\t$1\t")],
    ["trailing spaces", clean.replaceAll("\n", "  \n")],
    [
      "comments",
      `// above\n/* the\nheader */\n# too\n${clean.replaceAll("\n", " // note\n").replace("({", "({ /* x */")}`,
    ],
    ["no last comma", clean.replace(",})", "})").replace(",>)", ">)")],
    ["other spellings of numbers", clean.replace(/0x1.8p\+0|1\.5/, "15e-1").replace("31", "0x1F")],
    ["Ctrl-Z at the end", `${clean}\x1a`],
  ])("%s", (_name, variant) => {
    expect(toDriver(variant)).toBe(CLEAN);
    expect(lpc.readSavefile(variant).warnings).toEqual([]);
  });
});

describe("the readable form", () => {
  test("needs no #struct line", () => {
    expect(toDriver('#3:2 readable\nheld (<item> name: "a" +\n "b", weight: 5)\n')).toBe(
      '#3:2\nheld (<"item item.c #0 name,weight","ab",5,>)\n',
    );
  });

  test("lets members move, go and come", () => {
    const edit = (members) => toDriver(`#3:2 readable\n#struct item = "item p.c #7 a,b"\nv (<item> ${members})\n`);
    expect(edit("b: 2, a: 1")).toContain('"item p.c #7 a,b",1,2,');
    expect(edit("1, 2")).toContain('"item p.c #7 a,b",1,2,');
    expect(edit("c: 3, b: 2")).toContain('"item p.c #7 b,c",2,3,');
  });

  test("lets any element be deleted or copied without harm to the others", () => {
    const readable = toReadable(CLEAN);
    expect(toDriver(readable.replace("<1>, ", ""))).toContain(
      'bag ({(<<1>="item p.c #7 name,weight","cap",1,>),})\nheld (<<1>,"axe",31,>)',
    );
    expect(toDriver(readable.replace("<1>, ", "<1>, <1>, "))).toContain('"axe",31,>),<1>,(<<2>,"cap"');
  });

  test("keeps two versions of one struct apart", () => {
    const savefile = '#3:2\nv ({(<"item p.c #1 a",1,>),(<"item q.c #2 a",2,>),(<"item p.c #3",3,>),(<"item",4,>),})\n';
    expect(toReadable(savefile)).toContain("(<item> a: 1), (<item#2> a: 2), (<item#3> 3), (<item#4> 4)");
    expect(toDriver(toReadable(savefile))).toBe(savefile);
  });

  test.each(["[..]", "[,]"])("keeps the operator %s apart from the bracket after it", (operator) => {
    const savefile = `#3:2\nv ({(<"i p.c #1 a",#e:${operator},>),&(#e:${operator},),})\n`;
    expect(toDriver(toReadable(savefile))).toBe(savefile);
  });

  test("breaks a long text at its newlines", () => {
    const line = "x".repeat(70);
    expect(lpc.formatValue(`${line}\n${line}`)).toBe(`"${line}\\n" +\n  "${line}"`);
  });

  test.each([
    'a "x\ry"\n',
    'a ({"x\ry\t\\\\n",})\n',
    'a ({"x\\ny",})\n',
    "#\na 1\n",
    "#0:0\na 1\n",
    "#mudos.py\na 1\n",
  ])("remembers the header of %j", (savefile) => {
    expect(toDriver(toReadable(savefile))).toBe(savefile);
  });

  test("warns of an octal escape, which a savefile does not have", () => {
    expect(lpc.readSavefile('#3:2 readable\na "\\033[0m"\nb "\\e"\n')).toMatchObject({
      warnings: [{ line: 2 }],
      variables: [{}, { value: "\x1b" }],
    });
  });
});

describe("encodings", () => {
  test("text that is not UTF-8 is read as Latin-1, with a warning, and written back to the same bytes", () => {
    const bytes = latin1('#1:0\ns "Gr\xf6\xdfe \x85"\n');
    const file = lpc.readSavefile(bytes);
    expect(file).toMatchObject({
      variables: [{ value: "Größe \x85" }],
      warnings: [{ code: "encoding", line: 2, column: 6 }],
    });
    expect(Buffer.from(lpc.writeSavefile(file))).toEqual(bytes);
    expect(Buffer.from(lpc.writeSavefile(lpc.readSavefile(toReadable(bytes)), { style: "driver" }))).toEqual(bytes);
    expect(Buffer.from(lpc.writeSavefile(file, { format: 3 })).includes(0xf6)).toBe(true);
    expect(text(lpc.writeSavefile(lpc.readSavefile(bytes, { codec: getCodec("latin1") }), { format: 3 }))).toContain(
      "\\u00f6",
    );
  });

  test("a file keeps typed UTF-8 and UTF-16 until the driver style is asked for", () => {
    for (const bytes of [Buffer.from('#3:2\ns "ö"\n'), Buffer.from('\ufeff#3:2\ns "ö"\n', "utf16le")]) {
      expect(Buffer.from(lpc.writeSavefile(lpc.readSavefile(bytes)))).toEqual(bytes);
      expect(toDriver(bytes)).toBe('#3:2\ns "\\u00f6"\n');
    }
  });

  test.each(["#/a.c", "#1:0"])(
    "under %s a backslash in a Big5 character is unescaped first, and stray bytes survive",
    (header) => {
      const bytes = latin1(`${header}\ns ({"\xa5\\\\\xbe\xb1","a\xff\xa5",})\n`);
      const codec = getCodec("big5");
      const file = lpc.readSavefile(bytes, { codec });
      expect(file.variables[0].value[0]).toBe("功勳");
      expect(Buffer.from(lpc.writeSavefile(file))).toEqual(bytes);
      expect(
        Buffer.from(lpc.writeSavefile(lpc.readSavefile(toReadable(bytes, { codec }), { codec }), { style: "driver" })),
      ).toEqual(bytes);
      expect(Buffer.from(lpc.setValue(bytes, "s[1]", '"功"', { codec }))).toEqual(
        latin1(`${header}\ns ({"\xa5\\\\\xbe\xb1","\xa5\\\\",})\n`),
      );
      expect(issuesOf(() => lpc.setValue(bytes, "s", '"🐉"', { codec }))[0].message).toMatch(
        /big5 has no character "🐉"/,
      );
    },
  );

  test.each([
    ["gbk", "天罡梅花桩，华夏地图"],
    ["big5", "戰場功勳，五行迷蹤步"],
    ["windows-1252", "he said “café” twice"],
    ["windows-1251", "Привет, мир приключений"],
  ])("%s is suggested for its text", (encoding, sample) => {
    expect(lpc.readSavefile(getCodec(encoding).encode(`#/a.c\ns "${sample} "\n`)).warnings[0].message).toContain(
      `--encoding ${encoding}`,
    );
  });

  test("any object that decodes and encodes is a codec", () => {
    const { decode, encode } = getCodec("gbk");
    const bytes = latin1('#/a.c\ns "\xb9\xe2"\n');
    const file = lpc.readSavefile(bytes, { codec: { decode, encode } });
    expect([file.variables[0].value, Buffer.from(lpc.writeSavefile(file))]).toEqual(["光", bytes]);
  });

  test.each(["klingon", "utf-16"])("%s is no encoding for a savefile", (name) => {
    expect(issuesOf(() => getCodec(name))[0].code).toBe("bad-option");
  });
});

describe("diagnostics", () => {
  test.each([
    ["a ({ 1,\nb 2", 2, 3, /array opened at line 2, column 3 is not closed/],
    ['a ([ "k": ({ 1 ])', 2, 16, /array opened at line 2, column 11 is not closed/],
    ["a ({\n  (<i> n: 1,\n  (<i> n: 2),\n})", 5, 1, /struct opened at line 3, column 3/],
    ['a "abc\nb 2', 2, 3, /string opened at line 2, column 3 is not closed/],
    ['a ({"abc,"def",})', 2, 11, /string before it is not closed/],
    ["a 1 /* note", 2, 5, /comment opened/],
    ['a ({ "x" "y" })', 2, 10, /comma is missing/],
    ["a (<i> n: 1 m: 2)", 2, 13, /comma is missing before this member/],
    ['a "x" "y"', 2, 7, /join them with \+/],
    ["a “Ann”", 2, 3, /curly quotes/],
    ['a "Ann”', 2, 3, /curly quotes/],
    ["a 'Ann'", 2, 3, /double quotes/],
    ["a Ann", 2, 3, /bare word `Ann`/],
    ["a 0,62", 2, 4, /decimal comma/],
    ['a ([ "k": 0,5 ])', 2, 12, /decimal comma/],
    ["a (<i> n: 0,5)", 2, 12, /decimal comma/],
    ["a\xa01", 2, 2, /no-break space/],
    ["a ({ 1,\u200b2 })", 2, 8, /U\+200B/],
    ["a true", 2, 3, /LPC has no `true`/],
    ["a ({ null })", 2, 6, /LPC has no `null`/],
    ["a [1, 2]", 2, 3, /JSON brackets/],
    ['a {"k": 1}', 2, 3, /JSON brackets/],
    ["<<<<<<< HEAD", 2, 1, /merge-conflict marker/],
    ["a ({\n=======\n})", 3, 1, /merge-conflict marker/],
    ["a ({ <1> })", 2, 6, /definition deleted/],
    ["a = 1", 2, 3, /delete the =/],
    ["a 1;", 2, 4, /delete the ;/],
    ["a", 2, 2, /a has no value/],
    ["a 12abc", 2, 5, /part of a number/],
    ["a 1e999", 2, 3, /infinity/],
    ['a "C:\\users"', 2, 6, /needs 4 hex digits/],
    ["a (<i> n: 1, n: 2)", 2, 17, /given twice/],
    ["a 1\n\0\0\0", 3, 1, /NUL bytes/],
  ])("%j", (body, line, column, cause) => {
    const issues = issuesOf(() => lpc.readSavefile(`#3:2 readable\n${body}\n`));
    expect(issues).toMatchObject([{ line, column, message: expect.stringMatching(cause) }]);
  });

  test.each([
    ['#include <std.h>\ninherit "room";\n', /LPC source/],
    ["int level;\nvoid create() {}\n", /LPC source/],
    ['{"level": 1}\n', /JSON/],
    ["\x7fELF\x02\x01\x01\0\0", /object code/],
    ["\x89PNG\r\n\x1a\n\0\0\0", /binary/],
    ["list ({2|1,2,})\n", /DGD/],
    ["a nil\n", /DGD/],
    ["#3:\na 1\n", /no savefile header/],
    ["#4:2\na 1\n", /format 4/],
  ])("foreign text is named: %j", (foreign, cause) => {
    expect(issuesOf(() => lpc.readSavefile(latin1(foreign)))).toMatchObject([
      { line: 1, message: expect.stringMatching(cause) },
    ]);
  });

  test("each broken variable gets its own fault, and no sound one does", () => {
    const savefile = '#3:2\na ({1 2,(<<1>="i p.c #1 n",1,>),})\nb (<<1>,2,>)\nc "open\nd 4\ne true\n';
    expect(issuesOf(() => lpc.readSavefile(savefile)).map(({ path, line }) => [path, line])).toEqual([
      ["a", 2],
      ["c", 4],
      ["e", 6],
    ]);
  });
});
