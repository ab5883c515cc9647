import { describe, expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { t } from "../../src/index.ts";
import { KILOS, migrating } from "../support/samples.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

describe("numbered migrations", () => {
  const steps = {
    1(old) {
      old.stats = { hp: old.hp };
      delete old.hp;
    },
    2(old) {
      old.stats.hp *= 10;
    },
  };
  const player = program(
    { version: t.int, stats: t.struct("stats", { hp: t.int }) },
    { migrations: { variable: "version", steps } },
  );
  const current = file("version 2", 'stats (<"stats player.c #0 hp",50,>)');

  test.each([
    [file("hp 5"), [1, 2]],
    [file("version 1", 'stats (<"stats player.c #0 hp",5,>)'), [2]],
    [current, []],
  ])("bring %j up to date", (savefile, ran) => {
    const { report, resave } = restore(player, savefile);
    expect(report.migrations.map(({ version }) => version)).toEqual(ran);
    expect(resave()).toBe(current);
  });

  test("a save writes the current version", () => {
    expect(player.create().version).toBe(2);
    expect(lpc.saveObject(player, { version: 0, stats: 0 })).toContain("version 2");
  });

  test("a newer file is refused unless the caller allows it", () => {
    const newer = file("version 3", "pets 1");
    expect(issuesOf(() => restore(player, newer))[0].code).toBe("newer-version");
    expect(restore(player, newer, { allowNewer: true }).resave()).toBe(file("version 2", "stats 0"));
    expect(restore(player, newer, { allowNewer: true, unknown: "keep" }).resave()).toBe(
      file("version 3", "stats 0", "pets 1"),
    );
  });

  test("a step that throws fails the restore", () => {
    expect(issuesOf(() => restore(player, file("version 1")))[0].message).toMatch(/migration to version 2 failed/);
  });
});

test("a step may add and delete a struct's members in place", () => {
  const step = ({ held }) => {
    held.grams = 1000 * held.kilos;
    delete held.kilos;
  };
  expect(restore(migrating(step, { unknown: "keep" }), KILOS).resave()).toBe(
    file("version 1", 'held (<"item player.c #0 name,grams","axe",2000,>)'),
  );
});

test("a step or a hook that is asynchronous, or returns a new object, is refused", () => {
  expect(
    issuesOf(() =>
      restore(
        migrating(async () => {}),
        KILOS,
      ),
    )[0].message,
  ).toMatch(/promise/);
  expect(
    issuesOf(() =>
      restore(
        migrating((old) => ({ ...old })),
        KILOS,
      ),
    )[0].message,
  ).toMatch(/new object/);
  expect(issuesOf(() => lpc.saveObject(program({}, { async beforeSave() {} }), {}))[0].message).toMatch(/promise/);
});

describe("the version variable", () => {
  const migrations = {
    variable: "version",
    steps: {
      1(old) {
        old.gold *= 100;
      },
    },
  };

  test("may be renamed, and no step runs again", () => {
    const declared = program({ version: t.int.formerly("ver"), gold: t.int }, { migrations });
    expect(restore(declared, file("ver 1", "gold 500")).state.gold).toBe(500);
  });

  test("may not be nosave", () => {
    expect(() => program({ version: t.int.nosave(), gold: t.int }, { migrations })).toThrow(lpc.SavefileError);
  });
});

test("a step may use create()", () => {
  const lamp = t.struct("lamp", { lit: t.boolean });
  const migrations = {
    variable: "version",
    steps: {
      1(old) {
        old.a = lamp.create();
      },
    },
  };
  expect(restore(program({ version: t.int, a: lamp }, { migrations }), file("version 0")).state.a.lit).toBe(false);
});

describe("constants in a step", () => {
  const OLD = lpc.saveObject(program({ meta: t.record(t.json) }), { meta: { wizard: false, pet: null } });
  const stepping = (variables, step, constants) =>
    program({ version: t.int, ...variables }, { migrations: { variable: "version", constants, steps: { 1: step } } });
  const promote = (old) => {
    old.wizard = old.meta.get("wizard") ? 1 : 0;
  };

  test("with constants: true it sees false as false", () => {
    const { state, report } = restore(stepping({ wizard: t.boolean }, promote, true), OLD);
    expect([state.wizard, report.warnings]).toEqual([false, []]);
  });

  test("it may write them, and what it leaves alone restores as before", () => {
    const step = (old) => {
      Object.assign(old, { wizard: old.meta.get("wizard"), pet: old.meta.get("pet"), flags: [true, null] });
    };
    const variables = { meta: t.mixed, wizard: t.boolean, pet: t.string.nullable(), flags: t.json };
    const { state } = restore(stepping(variables, step, true), OLD);
    expect(state).toMatchObject({ wizard: false, pet: null, flags: [true, null] });
    expect(state.meta.get("wizard")).toEqual(new lpc.LpcSymbol("false"));
  });

  test("without the option a restore warns, and with false it does not", () => {
    const warningsWith = (constants) =>
      restore(stepping({ wizard: t.boolean }, promote, constants), OLD).report.warnings;
    expect(warningsWith()).toMatchObject([
      { code: "symbol-in-step", path: "meta", message: expect.stringContaining("constants") },
    ]);
    expect(warningsWith(false)).toEqual([]);
  });
});
