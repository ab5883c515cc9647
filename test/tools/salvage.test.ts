import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { DRIVER } from "../support/samples.ts";
import { text } from "../support/savefiles.ts";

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
