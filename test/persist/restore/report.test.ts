import { describe, expect, test } from "vitest";
import { ITEMS } from "../../support/samples.ts";
import { issuesOf, restore } from "../../support/savefiles.ts";

describe("the report", () => {
  test("lists what was ignored and defaulted, once for all instances", () => {
    const { report } = restore(
      ITEMS,
      '#3:2\nold 1\nbag ({(<<1>="item p.c #1 name,colour","a","red",>),(<<1>,"b","blue",>),})\n',
    );
    expect(report.ignored).toEqual([
      { kind: "variable", name: "old", path: "old", count: 1 },
      { kind: "member", name: "item.colour", path: "bag[0].colour", count: 2 },
    ]);
    expect(report.defaulted.map(({ name }) => name)).toEqual(["item.weight", "stats", "level"]);
  });

  test("warns of whatever is overwritten", () => {
    const { state, report } = restore("int a; mapping m;", "#3:2\na 1\na 2\nm ([0x1p+0:1,0x1p+0:2,])\n");
    expect([state.a, ...state.m.values()]).toEqual([2, 2]);
    expect(report.warnings.map(({ code, line }) => [code, line])).toEqual([
      ["duplicate", 4],
      ["duplicate", 2],
    ]);
  });

  test("warns that a file which stops in a number may have been cut", () => {
    expect(restore(ITEMS, "#3:2\nlevel 12").report.warnings).toMatchObject([{ code: "maybe-truncated", line: 2 }]);
    expect(restore(ITEMS, "#3:2\nbag ({})").report.warnings).toEqual([]);
    expect(issuesOf(() => restore(ITEMS, ""))[0].message).toMatch(/empty/);
  });

  test("warns of an old float whose halves differ", () => {
    expect(restore("float f;", "#1:0\nf 2.500000000000e+00=1:60000000\n").report.warnings[0].code).toBe("float-edited");
    expect(restore("float f;", "#0:0\nf 3.999999999069e-01=ffff:66666666\n").report.warnings).toEqual([]);
  });
});
