import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { ITEMS } from "../../support/samples.ts";
import { issuesOf } from "../../support/savefiles.ts";

describe("saving", () => {
  const program = lpc.parseProgram(`${ITEMS} mixed any; nosave mixed cache;`, { name: "player.c" });
  const save = (changes, options) => lpc.saveObject(program, { ...program.create(), ...changes }, options);

  test("takes a plain object where a struct is declared, and leaves it as it is", () => {
    const axe = { name: "axe" };
    expect(save({ bag: [axe, axe], cache: new Date() })).toContain(
      'bag ({<1>=(<"item player.c #0 name,weight","axe",0,>),<1>,})',
    );
    expect(axe).toStrictEqual({ name: "axe" });
  });

  test("writes null, undefined and holes as 0", () => {
    expect(save({ level: null, any: [undefined, ...new Array(1), 2n] })).toContain("level 0\nany ({0,0,2,})");
  });

  test.each([
    [{ any: [true] }, "any[0]", "boolean"],
    [{ any: new Map([["k", new Date()]]) }, 'any["k"]', "Date"],
    [{ any: new Set() }, "any", "Set"],
    [{ any() {} }, "any", "function"],
    [{ any: Number.NaN }, "any", "NaN"],
    [{ any: new lpc.LpcFloat(1 / 0) }, "any", "Infinity"],
    [{ any: 2n ** 63n }, "any", "int past 64 bits"],
    [{ any: { name: "axe" } }, "any", "plain object"],
    [{ level: 1.5 }, "level", "float"],
    [{ bag: [{ name: 3 }] }, "bag[0].name", "int"],
    [{ any: lpc.t.struct("other", {}).create() }, "any", "struct other"],
    [{ any: new lpc.LpcClosure("efun", "x\nlevel 99") }, "any", "closure"],
  ])("refuses %o with its path", (changes, path, found) => {
    expect(issuesOf(() => save(changes))).toMatchObject([{ path, found }]);
  });

  test.each([
    [{ bag: [{ wieght: 1 }] }, /"wieght", which is no member/],
    [
      {
        any: new Map([
          [1, 0],
          [1n, 0],
        ]),
      },
      /two keys/,
    ],
    [{ any: new lpc.WideMapping(2, [["k", [1]]]) }, /array of 2 values/],
  ])("refuses what would be lost: %o", (changes, cause) => {
    expect(issuesOf(() => save(changes))[0].message).toMatch(cause);
  });

  test("checks a struct from an older program against today's", () => {
    const older = lpc.parseProgram("struct item { int name; };", { name: "player.c" }).structs[0];
    expect(issuesOf(() => save({ bag: [older.create({ name: 1 })] }))[0].path).toBe("bag[0].name");
  });

  test("tells what an older format loses", () => {
    const warnings = [];
    const any = [new lpc.LpcClosure("efun", "sizeof"), new lpc.LpcReference(1), Math.PI];
    expect(save({ any }, { format: 0, onWarning: ({ message }) => warnings.push(message) })).toContain("({0,1,3.14");
    expect(warnings).toEqual(
      [/any\[0\] is a closure/, /any\[1\] is a reference/, /rounds 1 float/].map((cause) =>
        expect.stringMatching(cause),
      ),
    );
  });

  test("rounds a tie in an old float as C does", () => {
    expect(lpc.saveValue(2 ** -20, { format: 1 })).toBe("#1:2\n9.536743164062e-07=ffed:40000000\n");
  });

  test("refuses a format that does not exist", () => {
    expect(issuesOf(() => save({}, { format: 4 }))[0].code).toBe("bad-option");
  });
});
