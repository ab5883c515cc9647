import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { CLEAN } from "../../support/samples.ts";
import { toDriver, toReadable } from "../../support/savefiles.ts";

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
