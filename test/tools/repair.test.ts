import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { leniently } from "../../src/issues/error.ts";
import { getCodec } from "../../src/node/index.ts";
import { repair } from "../../src/tools/repair/repair.ts";
import { SEEDED } from "../support/arbitraries.ts";
import { setUp } from "../support/command.ts";

const POST = '#/board.c\nposts ({"hello\nsigh\nlevel 99\nbye",})\ngold 5\n';
const names = (text, options) => lpc.salvageSavefile(text, options).file.variables.map(({ name }) => name);

async function repaired(text, flags = []) {
  const { run, read } = setUp({ "s/a.o": text });
  const result = await run(["repair", "s", "--write", ...flags]);
  return { ...result, after: read("s/a.o"), run };
}

describe("repair", () => {
  test.each([
    ["line breaks in a string", POST, '#/board.c\nposts ({"hello\rsigh\rlevel 99\rbye",})\ngold 5\n'],
    ["CRLF in a string", '#/b.c\r\nposts ({"one\r\n\r\ntwo",})\r\nn 5\r\n', '#/b.c\nposts ({"one\r\rtwo",})\nn 5\n'],
    ["a string that ends in a newline", '#/b.c\ns "one\n"\nt "x"\n', '#/b.c\ns "one\r"\nt "x"\n'],
    ["LPMud's string", 's "one\ntwo"\nq "a "b" c"\n', 's "one\rtwo"\nq "a "b" c"\n'],
    ["LDMud's string", '#3:2\ns "one\ntwo"\n', '#3:2\ns "one\\ntwo"\n'],
    [
      "spaces, a comma and a blank line",
      '#3:2\na ([ "w": 60 ])\n\nb 0x1.80p+0\n',
      '#3:2\na (["w":60,])\nb 0x1.80p+0\n',
    ],
    ["Ctrl-Z", "#/p.c\nf 1.5\n\x1a", "#/p.c\nf 1.5\n"],
    ["a byte-order mark", "\ufeff#3:2\na 1\n", "#3:2\na 1\n"],
    ["DGD's count", "a ({3|1,2,})\n", "a ({2|1,2,})\n"],
    ["iconv's backslash before a quote", '#/p.c\nm (["f":"內功\\",])\n', '#/p.c\nm (["f":"內功",])\n'],
    ["iconv's backslash in a file that reads", '#/p.c\ns "功\\夫 許\\\\\\"\n', '#/p.c\ns "功夫 許\\\\"\n'],
    ["iconv's backslash behind GBK", '#/p.c\ns "錦\\"\n', '#/p.c\ns "錦"\n'],
    ["iconv's backslash and a line break", '#/p.c\ns "功\\\n功\\"\n', '#/p.c\ns "功\r功"\n'],
  ])("mends %s, and check says so beforehand", async (_, text, expected) => {
    expect((await setUp({ "a.o": text }).run("check a.o")).stderr).toContain("lpcsave repair");
    const { status, after, run } = await repaired(text);
    expect([status, after]).toEqual([0, expected]);
    expect((await run("check s --json")).stdout).not.toMatch(/"driver-mismatch"|"errors": ?\[\{/);
  });

  test.each([
    ["CRLF that FluffOS takes", "#/p.c\r\nf 1.5\r\n"],
    ["a quote behind a Big5 character", '#/p.c\ns "\\"功\\""\n'],
    ["LDMud's newline behind a Big5 character", '#1:0\ns "功\\n"\n'],
    ["the readable form", "#3:2 readable\n\na ({ 1, 2 })\n"],
  ])("leaves a sound file its bytes: %s", async (_, text) => {
    expect(await repaired(text, ["--no-driver-check"])).toMatchObject({ status: 0, after: text });
  });

  test.each([
    ["a cut in a string", '#/p.c\ngold 5\nposts ({"hel'],
    ["a cut in a number", "#3:2\n\ngold 12"],
    ["a missing quote", '#/p.c\nname "Bo\ngold 5\ntitle "Sir"\n'],
    ["a missing quote in LPMud's file", 'name "Bo\ntitle "Sir"\n'],
    ["two missing quotes", '#/p.c\nname "Bo\ntitle "Sir\n'],
    ["a key that occurs twice on a line with a slip", '#3:2\nm ([ "a":1,"a":2,])\n'],
    ["a float that FluffOS would round", "#/p.c\nm ({ 0.12345678,})\n"],
    ["a value that the driver does not have", '#/p.c\nm (["a":1;2,])\n'],
  ])("leaves alone %s", async (_, text) => {
    const { status, after, stdout, run } = await repaired(text);
    expect([status, after]).toEqual([1, text]);
    expect(stdout).toContain("salvage");
    expect((await run("check s")).stderr).not.toContain("only one reading");
  });

  test.each(["Greenhill", "Greenhill\n\n", "Welcome to the inn.\n", '#include <a.h>\nint f() { return "a\nb"; }\n'])(
    "takes %j for no savefile",
    async (text) => {
      const { status, after, stdout, run } = await repaired(text, ["--dialect", "fluffos"]);
      expect([status, after]).toEqual([0, text]);
      expect(stdout).toContain("1 skipped");
      expect((await run("convert s/a.o --to driver --dialect fluffos --write")).status).toBe(1);
    },
  );

  test.each([
    ['#/p.c\r\ns "ö\r\nb"\r\n', '#/p.c\ns "ö\rb"\n'],
    ['#3:2\ns "ö"\n', '#3:2\ns "\\u00f6"\n'],
  ])("takes %j out of UTF-16", async (text, after) => {
    expect(await repaired(Buffer.from(`\ufeff${text}`, "utf16le"))).toMatchObject({ status: 0, after });
  });

  test("is a dry run, tells of every file, and can be undone", async () => {
    const files = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`s/${index}.o`, POST]));
    const { run, read } = setUp({ ...files, "lpcsave.json": '{"backupDir":"bk"}' });
    expect((await run("repair")).stdout.match(/joined strings at 3 line breaks/g)).toHaveLength(12);
    expect(read("s/0.o")).toBe(POST);
    await run("repair --write");
    expect(read("s/0.o")).not.toBe(POST);
    await run("undo --write");
    expect(read("s/0.o")).toBe(POST);
  });
});

describe("salvage", () => {
  test.each([
    ["mends what repair would", POST, ["posts", "gold"]],
    ["mends one string beside other damage", `${POST}bad ({1 2})\nn 1\n`, ["posts", "gold", "n"]],
    ["skips a broken string in a damaged value", POST.replace('bye",', 'bye" 1,'), ["gold"]],
    ["skips a broken string behind a fault", POST.replace('({"', '({?,"'), ["gold"]],
    ["skips a string that is cut off", '#/b.c\nn 1\ns "hello\nlevel 99\n', ["n"]],
    ["goes on behind a missing quote", '#/b.c\ns "hello\nlevel 9\nt "x"\n', ["level", "t"]],
  ])("%s", (_, text, expected) => expect(names(text)).toEqual(expected));

  test("gives the lines of the file as it is", () => {
    expect(lpc.salvageSavefile(`${POST}bad ({1 2})\n`).lost).toMatchObject([{ path: "bad", line: 7 }]);
  });
});

describe("generated damage", () => {
  const pieces = ["\n", "\n", "level 99", "gold 5", '"', "\\", "功", "許", "夫", " ", ",})", "//", "#", "n", 'say "'];
  const strings = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(""));
  const values = fc.oneof(
    fc.integer({ min: 1, max: 9999 }),
    strings,
    fc.array(strings, { maxLength: 3 }),
    fc.array(fc.tuple(strings, strings), { maxLength: 2 }).map((pairs) => new Map(pairs)),
  );
  const files = fc.array(values, { minLength: 1, maxLength: 4 }).map((all) => ({
    ...lpc.readSavefile("#/p.c\n"),
    variables: all.map((value, index) => ({ name: `v${index}`, value })),
  }));
  const written = (file, options) => Buffer.from(lpc.writeSavefile(file, { driverCheck: false, ...options }));
  const throughIconv = (file) => iconv.decode(written(file, { codec: getCodec("big5") }), "big5");
  const DAMAGE = {
    "CR to LF": (file) => `${written(file)}`.replaceAll("\r", "\n"),
    "CR and LF to CRLF": (file) => `${written(file)}`.replace(/[\r\n]/g, "\r\n"),
    iconv: throughIconv,
    "iconv, and CR to LF": (file) => throughIconv(file).replaceAll("\r", "\n"),
    "spaces, blank lines and Ctrl-Z": (file) => `${`${written(file)}`.replace(/\n(v\d)/g, "\n\n$1  ")}\x1a`,
    "a missing last comma": (file) => `${written(file)}`.replace(/,([}\]]\)\n)/g, "$1"),
  };
  const valuesIn = ({ variables }) => variables.map(({ name, value }) => [name, value]);

  test.each(Object.keys(DAMAGE))("%s: repair gives the values back, or leaves the file alone", (kind) => {
    let [damaged, mended] = [0, 0];
    const property = fc.property(files, (file) => {
      const bytes = Buffer.from(DAMAGE[kind](file));
      if (!bytes.equals(written(file))) damaged++;
      const result = leniently(() => repair(bytes, {}));
      if (!result) return;
      if (result.repairs.length === 0) return void expect(Buffer.from(result.file.bytes)).toEqual(bytes);
      mended++;
      expect(valuesIn(lpc.readSavefile(result.file.bytes))).toEqual(valuesIn(file));
    });
    fc.assert(property, { ...SEEDED, numRuns: 400 });
    expect(mended).toBeGreaterThan(damaged / 2);
  });

  test("salvage makes no variable out of a string, wherever the file is cut", () => {
    const property = fc.property(files, fc.nat(), (file, cut) => {
      const text = DAMAGE["CR to LF"](file);
      const found = names(text.slice(0, 6 + (cut % (text.length - 5))));
      expect(found.filter((name) => !name.startsWith("v"))).toEqual([]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});
