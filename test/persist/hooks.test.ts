import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { defineProgram, t } from "../../src/index.ts";
import { KILOS } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

test("hooks run around a save and a restore, those of a base first", () => {
  const calls = [];
  const base = defineProgram("base.c", { hp: t.int }, { afterRestore: () => calls.push("base") });
  const player = program(
    { half: t.float.nosave() },
    {
      inherits: [base],
      beforeSave: (state) => Object.assign(state, { hp: state.half * 2 }),
      afterRestore: (state) => calls.push(Object.assign(state, { half: state.hp / 2 }).half),
    },
  );
  const { state, resave } = restore(player, file("hp 5"));
  state.half++;
  expect([calls, resave()]).toEqual([["base", 2.5], file("hp 7")]);
});

test("a hook may save and restore while a restore is under way", () => {
  const nested = t.string.convert({
    restore: (saved) => lpc.restoreValue(saved),
    save: (value) => lpc.saveValue(value),
  });
  const player = program({ all: t.array(nested) });
  expect(restore(player, lpc.saveObject(player, { all: [[1], ["two"]] })).state.all).toEqual([[1], ["two"]]);
});

test("a setter or a hook that throws undoes the restore", () => {
  class Player {
    name = "old";
    get level() {
      return 1;
    }
    set level(level) {
      throw new RangeError(`no level ${level}`);
    }
  }
  const state = new Player();
  const variables = { name: t.string, title: t.string, level: t.int };
  expect(
    issuesOf(() => lpc.restoreObject(program(variables), state, file('name "new"', 'title "x"', "level 9")))[0].message,
  ).toMatch(/no level 9/);
  expect({ ...state }).toEqual({ name: "old" });

  const failing = program(variables, { afterRestore: () => JSON.parse("{") });
  const plain = failing.create();
  expect(issuesOf(() => lpc.restoreObject(failing, plain, file("level 9")))[0].code).toBe("hook-failed");
  expect(plain.level).toBe(0);
});

test("a state that is a promise, or none at all, is refused", () => {
  const player = program({ level: t.int });
  expect(issuesOf(() => lpc.saveObject(player, Promise.resolve({})))[0].message).toMatch(/await/);
  expect(issuesOf(() => lpc.restoreObject(player, undefined, KILOS))[0].code).toBe("bad-option");
  expect(issuesOf(() => lpc.saveObject({}, player))[0].code).toBe("bad-option");
});
