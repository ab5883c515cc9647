import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { DRIVER } from "../support/samples.ts";
import { issuesOf, latin1 } from "../support/savefiles.ts";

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
    ['#3:2\nm (["k",])\n', 'm["k"]', '"k",', ":0"],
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

test.each([
  ["env \nhp 5", "env", "env 42\nhp 5"],
  ["env\nhp 5", "env", "env 42\nhp 5"],
  ["env \r\nhp 5", "env", "env 42\r\nhp 5"],
  ["a ({,,})", "a[0]", "a ({42,,})"],
  ["a ({,,})", "a[1]", "a ({,42,})"],
  ['m (["k":,])', 'm["k"]', 'm (["k":42,])'],
  ["m ([:,])", "m[0]", "m ([:42,])"],
  ["c (/,1,/)", "c[0]", "c (/42,1,/)"],
])("set on FluffOS's empty value in %j", (before, path, after) => {
  expect(lpc.setValue(`#/p.c\n${before}\n`, path, "42")).toBe(`#/p.c\n${after}\n`);
});
