import { describe, expect, test } from "vitest";
import * as lpc from "../src/index.ts";
import { issuesOf, latin1, text } from "./helpers.js";

const DRIVER =
  '#3:2\nbag ({<1>=(<<2>="item p.c #7 name,weight","axe",9,>),(<<2>,"cap",1,>),})\nheld <1>\nboard (["k":1;2,])\nstats (["str":12,])\n';
const READABLE = `#3:2 readable
// The hero.
level 3 // earned
bag ({
  "axe", // sharp
  "cap",
  "rope"
})
stats ([
  "str": 12
])
`;
const program = lpc.parseProgram(
  "struct item { string name; int weight; int value; }; struct item *bag, held; mapping board, stats; float luck;",
);

describe("get", () => {
  test.each([
    ["bag[1].name", "cap"],
    ["bag[<1].weight", 1],
    ["held.name", "axe"],
    ['board["k", 1]', 2],
    ['board["k"]', 1],
    ['stats[ "str" ]', 12],
    ["bag[0]", { name: "axe", weight: 9 }],
  ])("%s", (path, expected) => expect(lpc.getValue(DRIVER, path)).toEqual(expected));

  test.each([
    ["bga", /did you mean bag/],
    ["bag[2]", /there are 2 elements/],
    ["held.wieght", /did you mean weight/],
    ['stats["dex"]', /not in the file/],
    ["stats.str", /write \["str"\]/],
    ['board["k", 2]', /2 values per key/],
    ["bag[", /at column 5/],
  ])("%s is refused", (path, cause) => {
    expect(issuesOf(() => lpc.getValue(DRIVER, path))).toMatchObject([
      { code: "bad-path", message: expect.stringMatching(cause) },
    ]);
  });

  test("tells namesakes apart", () => {
    expect(["id", "id#1", "id#2"].map((path) => lpc.getValue("#3:2\nid 1\nid 2\n", path))).toEqual([2, 1, 2]);
  });
});

describe("set changes only what it must", () => {
  test.each([
    [DRIVER, "held.weight", "10", '"axe",9', '"axe",10'],
    [DRIVER, "bag[1].name", '"Größe"', '"cap"', '"Gr\\u00f6\\u00dfe"'],
    [DRIVER, 'stats["dex"]', "1.5", '"str":12,', '"str":12,"dex":0x1.8p+0,'],
    [DRIVER, 'board["new", 1]', "({ 1 })", "1;2,", '1;2,"new":0;({1,}),'],
    [DRIVER, "held", '(<item> weight: 2, name: "x")', "held <1>", 'held (<"item p.c #7 name,weight","x",2,>)'],
    [DRIVER, "gold", "-5", /$/, "gold -5\n"],
    ["#3:2\nm ([:2])\n", "m[1]", "5", "[:2", "[1:5;0,"],
    ["#1:0\nf 0\n", "f", "1.5", " 0", " 1.500000000000e+00=1:60000000"],
    ['a "x"\nb ({0,})\n', "a", '"say \\"hi\\"\\n"', '"x"', '"say "hi"\r"'],
    ['a "x"\nb ({0,})\n', "b[0]", '"\\""', "{0", '{"\\""'],
    ["#3:2\r\na 1", "b", "2", /$/, "\r\nb 2\r\n"],
    [READABLE, "level", "4 // ignored", "3 //", "4 //"],
    [READABLE, 'stats["dex"]', "1.5", '"str": 12\n', '"str": 12,\n  "dex": 1.5,\n'],
  ])("%#: %j", (savefile, path, value, before, after) => {
    expect(lpc.setValue(savefile, path, value)).toBe(savefile.replace(before, after));
  });

  test("keeps the encoding and the mark", () => {
    const utf16 = (string) => Buffer.from(`\ufeff${string}`, "utf16le");
    expect(Buffer.from(lpc.setValue(utf16(READABLE), "level", "4"))).toEqual(utf16(READABLE.replace("3 //", "4 //")));
    expect(Buffer.from(lpc.setValue(latin1('#1:0\na "\xf6"\nb 0\n'), "b", '"ß"'))).toEqual(
      latin1('#1:0\na "\xf6"\nb "\xdf"\n'),
    );
  });

  test.each(["1\nlevel 99", '"a" "b"', "", "<1>"])("refuses the value %j", (value) => {
    expect(issuesOf(() => lpc.setValue(DRIVER, "held", value))[0].message).toMatch(/in the new value/);
  });
});

describe("set with a program", () => {
  test("refuses a wrong type and a misspelt name", () => {
    expect(issuesOf(() => lpc.setValue(DRIVER, "bag[1].weight", '"x"', { program }))).toMatchObject([
      { path: "bag[1].weight", expected: "int" },
    ]);
    expect(issuesOf(() => lpc.setValue(DRIVER, "lukc", "1", { program }))[0].message).toMatch(/did you mean luck/);
  });

  test("mends one fault of several", () => {
    expect(lpc.setValue("#3:2\nheld 1\nstats 1\n", "held", "0", { program })).toBe("#3:2\nheld 0\nstats 1\n");
  });

  test("makes a float of an int, and adds a member that the file lacks", () => {
    expect(lpc.setValue(DRIVER, "luck", "1", { program })).toContain("luck 0x1p+0\n");
    expect(lpc.setValue(DRIVER, "held.value", "3", { program })).toContain(
      '({<1>=(<"item p.c #7 name,weight,value","axe",9,3,>),(<<2>="item p.c #7 name,weight","cap",1,>),})',
    );
  });
});

describe("unset", () => {
  test("moves a definition to its next use, and keeps the ids in sequence", () => {
    expect(lpc.unsetValue(DRIVER, "bag[0]")).toContain(
      'bag ({(<<1>="item p.c #7 name,weight","cap",1,>),})\nheld <2>=(<<1>,"axe",9,>)\n',
    );
    expect(lpc.unsetValue(DRIVER, "bag")).toContain('#3:2\nheld <1>=(<<2>="item p.c #7 name,weight","axe",9,>)\n');
  });

  test.each([
    [DRIVER, 'board["k"]', '"k":1;2,', ":2"],
    [DRIVER, 'board["k", 1]', ";2", ";0"],
    [DRIVER, "bag[1].weight", '"cap",1', '"cap",0'],
    [READABLE, "bag[0]", '"axe", ', ""],
    [READABLE, "bag[1]", '  "cap",\n', ""],
    [READABLE, "bag[<1]", '  "rope"\n', ""],
    [READABLE, "level", "level 3 ", ""],
    ['#3:2\nm (["a":1,"a":2,])\n', 'm["a"]', '"a":1,"a":2,', ""],
  ])("%#: %j", (savefile, path, before, after) => {
    expect(lpc.unsetValue(savefile, path)).toBe(savefile.replace(before, after));
  });
});

describe("diff", () => {
  const diff = (a, b) =>
    lpc.diffSavefiles(lpc.readSavefile(`#3:2 readable\n${a}\n`), lpc.readSavefile(`#3:2 readable\n${b}\n`));

  test("is blind to the order of keys, members and variables, and to ids", () => {
    expect(
      diff(
        "a ([ 1: 2, ({ 3 }): <5>=({ 4 }) ])\nb (<i> x: <5>, y: 2)",
        "b (<i> y: 2, x: ({ 4 }))\na ([ ({ 3 }): ({ 4 }), 1: 2 ])",
      ),
    ).toEqual([]);
  });

  test.each([
    ['a ([ "k": (<i> x: 1) ])', 'a ([ "k": (<i> x: 2) ])', [{ path: 'a["k"].x', before: 1, after: 2 }]],
    ["a 1", "a 1.0", [{ path: "a", before: 1, after: new lpc.LpcFloat(1) }]],
    [
      "a 1",
      "b 1",
      [
        { path: "a", before: 1 },
        { path: "b", after: 1 },
      ],
    ],
    [
      "a ({ 1, 2, 3 })",
      "a ({ 2, 3, 4 })",
      [
        { path: "a[0]", before: 1 },
        { path: "a[2]", after: 4 },
      ],
    ],
    ["a ({ 1, 2, 1 })", "a ({ 1, 1, 1 })", [{ path: "a[1]", before: 2, after: 1 }]],
    ["a <1>=({ 0, ({ <1>, 1 }) })", "a <1>=({ 0, ({ <1>, 2 }) })", [{ path: "a[1][1]", before: 1, after: 2 }]],
    ["a ([ 1: 2; 3 ])", "a ([ 1: 2; 4 ])", [{ path: "a[1, 1]", before: 3, after: 4 }]],
    ["a <1>=({ <1>, 1 })", "a <1>=({ <1>, 2 })", [{ path: "a[1]", before: 1, after: 2 }]],
  ])("%s against %s", (a, b, expected) => expect(diff(a, b)).toEqual(expected));
});

describe("JSON", () => {
  test("is natural for plain data", () => {
    const json = JSON.parse(lpc.savefileToJson(lpc.readSavefile(DRIVER)));
    expect(json).toMatchObject({ bag: [{ name: "axe" }, { weight: 1 }], stats: { str: 12 } });
  });

  test("reads plain JSON, and a reference before its definition", () => {
    const file = lpc.savefileFromJson('{"a": {"$ref": 1}, "b": {"$id": 1, "k": [1.5]}}');
    expect(text(lpc.writeSavefile(file))).toBe('#3:2\na <1>=(["k":({0x1.8p+0,}),])\nb <1>\n');
  });

  test.each([
    ['{"a": [true]}', /a\[0\] holds true/],
    ['{"a": 9007199254740993}', /too large to be exact/],
    ['{"a": {"$ref": 3}}', /<3> is not defined/],
    ['{"a": {"$nit": "1"}}', /"\$nit"/],
    ['{"a b": 1}', /name of a variable/],
    ['{"$savefile": {"header": "#3:2\\nlevel 99\\n#3:2"}}', /no valid header/],
    ['{"a": 1,}', /not valid JSON/],
  ])("refuses %s", (json, cause) => expect(issuesOf(() => lpc.savefileFromJson(json))[0].message).toMatch(cause));
});

describe("salvage", () => {
  test("keeps every variable that reads, even where its header stood in a lost one", () => {
    const { file, lost } = lpc.salvageSavefile(
      DRIVER.replace('"axe",9', '"axe" 9').replace("board", 'next (<<2>,"x",1,>)\nboard').slice(0, -5),
    );
    expect(text(lpc.writeSavefile(file))).toBe('#3:2\nnext (<"item p.c #7 name,weight","x",1,>)\nboard (["k":1;2,])\n');
    expect(lost.map(({ path }) => path)).toEqual(["bag", "held", "stats"]);
  });

  test("gets past a damaged header", () => {
    expect(lpc.salvageSavefile("#3;2\na 1\n")).toMatchObject({
      file: { variables: [{ name: "a" }] },
      lost: [{ code: "bad-header" }],
    });
  });
});
