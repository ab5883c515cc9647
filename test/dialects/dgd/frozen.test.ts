// DGD's files, in each form that a release stored them in, must open whole in every later one.

import fs from "node:fs";
import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";
import { inProject, readText } from "../../support/repository.ts";
import { restore } from "../../support/savefiles.ts";

const DGD = { dialect: "dgd" };

test.each(["sample.o", "readable.o", "sample.json"])("%s opens whole", (name) => {
  const stored = fs.readFileSync(inProject("savefiles/dgd", name));
  const savefile = name.endsWith(".json") ? lpc.writeSavefile(lpc.savefileFromJson(stored)) : stored;
  const declared = lpc.parseProgram(readText("savefiles/dgd/sample.c"), { name: "sample.c", ...DGD });
  const { state, resave } = restore(declared, savefile);
  expect(state).toMatchObject({
    name: "Größe",
    plan: 'Find the "key".\nOpen C:\\gate.',
    title: 0,
    luck: 0.625,
    friends: ["Tam", 0],
    bag: [["axe", 9], lpc.NIL, 0, new lpc.LpcFloat(2), []],
  });
  expect(state.bag[0]).toBe(state.wielded);
  expect(state.best.get(7)).toBe(state.bag[4]);
  expect(resave(DGD)).toBe(readText("savefiles/dgd/sample.o"));
});
