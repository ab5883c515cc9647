import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { item, TWO_ITEMS } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

describe("defaults", () => {
  test("are never shared", () => {
    const player = program({
      bag: t.array(item({ tags: t.array(t.string).default(["new"]), marks: t.set(t.int).default(new Set([1])) })),
    });
    const [first, second] = restore(player, file(TWO_ITEMS)).state.bag;
    expect(first).toEqual({ name: "axe", tags: ["new"], marks: new Set([1]) });
    expect(first.tags).not.toBe(second.tags);
    expect(first.marks).not.toBe(second.marks);
  });

  test("that cannot be copied must be functions", () => {
    expect(issuesOf(() => t.object().default(new URL("file:///")))[0].message).toMatch(/as a function/);
  });

  test("a required slot must be in the file", () => {
    const player = program({ name: t.string.required(), bag: t.array(item({ weight: t.int.required() })) });
    expect(issuesOf(() => restore(player, file(TWO_ITEMS))).map(({ code, path }) => `${code} ${path}`)).toEqual([
      "missing-slot bag[0].weight",
      "missing-slot bag[1].weight",
      "missing-slot name",
    ]);
  });

  test("nonZero rules out 0 in both directions", () => {
    const player = program({ name: t.string.nonZero() });
    expect(player.create()).toEqual({ name: "" });
    expect(issuesOf(() => restore(player, file("name 0")))[0].message).toMatch(/0 ruled out/);
    expect(issuesOf(() => lpc.saveObject(player, { name: null }))[0].path).toBe("name");
    expect(restore(player, "#/player.c\n").state.name).toBe("");
  });

  test("t.int refuses what a number cannot hold", () => {
    expect(issuesOf(() => restore(program({ a: t.int }), file("a 9007199254740993")))[0].message).toMatch(/t.int64/);
  });
});
