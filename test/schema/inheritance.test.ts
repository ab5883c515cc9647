import { expect, test } from "vitest";
import { defineProgram, t } from "../../src/index.ts";
import { file, program, restore } from "../support/savefiles.ts";

test("programs inherit with LDMud's order, namesakes, virtual and nosave", () => {
  const thing = defineProgram("thing.c", { id: t.string.default("thing") });
  const [living, bag] = ["living.c", "bag.c"].map((name) =>
    defineProgram(name, { id: t.int }, { inherits: [{ program: thing, virtual: true }] }),
  );
  const link = defineProgram("link.c", { idle: t.int });
  const player = program({ level: t.int }, { inherits: [living, bag, { program: link, nosave: true }] });
  const { state, resave } = restore(player, file('id "aria"', "id 1", "id 2", "idle 3"));
  expect(state).toEqual({ "thing.c::id": "aria", "living.c::id": 1, id: 2, idle: 0, level: 0 });
  expect(resave()).toBe(file('id "aria"', "id 1", "id 2", "level 0"));
});
