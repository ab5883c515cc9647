import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { TWO_ITEMS } from "../support/samples.ts";
import { file, issuesOf, restore } from "../support/savefiles.ts";

describe("a program from LPC text", () => {
  const source =
    "struct item { string name; string hue; int weight; };\nstruct item *bag;\nint born = 60;\nnosave int idle;\nint version;";

  test("takes the same rules", () => {
    const evolution = {
      variables: {
        born: () => t.date,
        idle: () => t.boolean,
        bag: (slot) => slot.upgrade(t.string, (name) => [{ name }]),
      },
      structs: { item: { members: { hue: (slot) => slot.formerly("colour"), weight: (slot) => slot.default(1) } } },
      migrations: { variable: "version", steps: { 1() {} } },
    };
    const player = lpc.parseProgram(source, { name: "player.c", evolution });
    expect(restore(player, file(TWO_ITEMS)).state).toMatchObject({
      bag: [{ hue: "red", weight: 1 }, {}],
      born: new Date(60_000),
      idle: false,
    });
    expect(restore(player, file('bag "axe"')).resave()).toBe(
      file('bag ({(<"item player.c #0 name,hue,weight","axe",0,1,>),})', "born 60", "version 1"),
    );
  });

  test.each([
    [{ variables: { bron: (slot) => slot } }, /names bron/],
    [{ structs: { item: { members: { colour: (slot) => slot } } } }, /item.colour/],
    [{ variables: { born: () => t.string } }, /declared int/],
  ])("refuses a rule that does not fit: %#", (evolution, cause) => {
    expect(issuesOf(() => lpc.parseProgram(source, { evolution }))[0].message).toMatch(cause);
  });

  test("takes former names and required slots from comments", () => {
    const annotated = "int a /* @formerly x */, b; // @formerly y, z\n// @required\nint c;\nint d;";
    expect(restore(annotated, file("x 1", "z 2", "c 3")).state).toEqual({ a: 1, b: 2, c: 3, d: 0 });
    expect(issuesOf(() => restore(annotated, file("a 1")))).toMatchObject([{ path: "c" }]);
  });
});
