import { describe, expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { DRIVER } from "../../support/samples.ts";
import { issuesOf, text } from "../../support/savefiles.ts";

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
