import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { foreign, greet, host, Room } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

test("live objects, closures and other programs' structs pass through one seam", () => {
  const player = program({ home: t.object(), seen: t.mapping(), call: t.closure(), any: t.mixed, n: t.int }, { host });
  const state = {
    home: new Room(),
    seen: new Map([
      [new Room(), 1],
      ["k", new Room()],
    ]),
    call: greet,
    any: foreign.structs[0].create(),
    n: 0,
  };
  const savefile = lpc.saveObject(player, state);
  expect(savefile).toBe(file("home 0", 'seen (["k":0,])', "call #l:greet", 'any (<"ware shop.c #0 price",0,>)', "n 0"));
  expect(restore(player, savefile).state.call).toBe(greet);
  expect(issuesOf(() => lpc.saveObject(player, { ...state, n: new Room() }))[0]).toMatchObject({
    path: "n",
    found: "Room",
  });
});

function boom() {
  throw new Error("the host's own error");
}

test.each([
  ["findStruct", () => restore(program({ a: t.mixed }, { host: { findStruct: boom } }), file('a (<"x y.c #0 a",1,>)'))],
  ["isObject", () => lpc.saveValue(new Date(), { host: { isObject: boom } })],
  [
    "the default of a literal's member",
    () => lpc.saveObject(program({ a: t.struct("s", { n: t.int.default(boom) }) }), { a: {} }),
  ],
])("an error from %s becomes our own", (_, work) => {
  expect(work).toThrow(lpc.SavefileError);
});
