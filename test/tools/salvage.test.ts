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

  describe("counts DGD's repeats", () => {
    const lostBehind = (line) =>
      lpc
        .salvageSavefile(`a ({1|1,})\n${line}\nc ({1|7,})\nd ({1|8,})\ne #0\nf #2\n`)
        .lost.map(({ path }) => path)
        .slice(1);

    test.each(["b XXXXXXXX", "XXXXXXXXXX", "b X", "b ", "b 1|6,", "b (1|6,)", "b ({1|XXXXXXXX,})", "b 1XXXXXXX"])(
      "not past %j, which may have lost a container",
      (line) => expect(lostBehind(line)).toEqual(["f"]),
    );

    test.each(["b 12x", "b #9", 'b ({3|"a long | string" nil,-1.5e-7=be8421f5f40d,})', "b ([1|1:?,])"])(
      "past %j, which cannot have",
      (line) => expect(lostBehind(line)).toEqual([]),
    );
  });

  test("gets past a damaged header", () => {
    expect(lpc.salvageSavefile("#3;2\na 1\n")).toMatchObject({
      file: { variables: [{ name: "a" }] },
      lost: [{ code: "bad-header" }],
    });
  });
});
