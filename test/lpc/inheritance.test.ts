import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";

import { declared, parse } from "../support/lpc.ts";

const files = {
  "a.c": "int a;",
  "v.c": "int v;",
  "p.c": "private int id;",
  "obj/near.c": "int near;",
  "x.c": "int id;",
};

test.each([
  ['inherit "/" + "a" ".c"; inherit ("./near"); int own;', "int a; int near; int own"],
  ['inherit "a"; virtual inherit "v"; virtual inherit "v";', "int v; int a"],
  ['private functions nosave variables inherit "a"; static functions inherit "v";', "nosave int a; int v"],
  ['static inherit "a";', "nosave int a"],
  ['inherit "p"; inherit "p"; string id;', "int p.c::id#2; int p.c::id; string id"],
])("%s", (source, expected) => expect(declared(source, files)).toBe(expected));

test("LDMud saves only one of two namesakes in plain sight, and FluffOS both", () => {
  const program = parse('inherit "x"; int id;', files);
  const state = { "x.c::id": 1, id: 2 };
  expect(lpc.saveObject(program, state)).toBe("#3:2\nid 2\n");
  expect(lpc.saveObject(program, state, { dialect: "fluffos" })).toBe("#/obj/player.c\nid 1\nid 2\n");
});

test("reads each program once", () => {
  const reads = [];
  const diamond = { "l.c": 'inherit "a";', "r.c": 'inherit "a";', "a.c": "private int a;" };
  parse('inherit "l"; inherit "r";', {}, { readFile: (path) => reads.push(path) && diamond[path] });
  expect(reads).toEqual(["l.c", "a.c", "r.c"]);
});
