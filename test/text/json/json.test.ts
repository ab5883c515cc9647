import { describe, expect, onTestFinished, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { DRIVER } from "../../support/samples.ts";
import { issuesOf, rightOrRefused, text } from "../../support/savefiles.ts";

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

test("JSON cannot reach Object.prototype", () => {
  onTestFinished(() => {
    delete Object.prototype.lastIndex;
  });
  const json = '{"v":{"$closure":"f","target":"__proto__"}}';
  expect(() => lpc.writeSavefile(lpc.savefileFromJson(json))).toThrow(lpc.SavefileError);
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test("a repeated JSON key is reported", () => {
  rightOrRefused(
    () => lpc.savefileFromJson('{"gold":1,"gold":2}'),
    ({ warnings }) => expect(warnings).not.toEqual([]),
  );
});
