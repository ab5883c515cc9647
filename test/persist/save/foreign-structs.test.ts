// Instances of another declaration than the one that the program has.
import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { defineProgram, t } from "../../../src/index.ts";
import { item } from "../../support/samples.ts";
import { again, program, restore, rightOrRefused } from "../../support/savefiles.ts";

test("an instance from before a reload saves a member that is declared now", () => {
  const before = item();
  program({ held: before });
  const axe = Object.assign(before.create({ name: "axe" }), { charges: 7 });
  expect(again(program({ held: item({ charges: t.int }) }), { held: axe }).held.charges).toBe(7);
});

test("an old instance that lacks a required member restores, if it saves", () => {
  const axe = item({}, { program: "player.c" }).create({ name: "axe" });
  const declared = program({ a: item({ id: t.int.required() }) });
  rightOrRefused(
    () => lpc.saveObject(declared, { a: axe }),
    (saved) => expect(restore(declared, saved).state.a.name).toBe("axe"),
  );
});

test("another program's struct of the same name keeps its members", () => {
  const theirs = t.struct("item", { price: t.int });
  const shop = defineProgram("shop.c", {}, { structs: [theirs] });
  const host = { findStruct: (name, from) => (from === "shop.c" ? shop.findStruct(name) : undefined) };
  const declared = program({ own: item(), any: t.mixed }, { host });
  expect(again(declared, { own: 0, any: theirs.create({ price: 9 }) }).any.price).toBe(9);
});
