import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { DRIVER } from "../support/samples.ts";
import { issuesOf } from "../support/savefiles.ts";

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
    ["stats.stt", /did you mean "str"/],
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
