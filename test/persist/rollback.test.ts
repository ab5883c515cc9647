// What older code makes of a newer release's files, and what the newer code finds when it returns.
import { describe, expect, test } from "vitest";
import { reloadObject, saveObject, t } from "../../src/index.ts";
import { file, issuesOf, program, restore } from "../support/savefiles.ts";

const toCopper = (old) => {
  old.money *= 100;
};
const versioned = (steps) => program({ version: t.int, money: t.int }, { migrations: { variable: "version", steps } });
const [unversioned, older, newer] = [program({ money: t.int }), versioned({}), versioned({ 1: toCopper })];
const MIGRATED = file("version 1", "money 500");
const KEEP = { unknown: "keep" };

describe("after a step", () => {
  test.each([
    ["no migrations", unversioned, {}, file("money 500"), 50_000],
    ["no migrations, keeping", unversioned, KEEP, file("money 500", "version 1"), 500],
    ["allowNewer", older, { allowNewer: true }, file("version 0", "money 500"), 50_000],
    ["allowNewer, keeping", older, { allowNewer: true, ...KEEP }, MIGRATED, 500],
  ])("older code with %s", (_, earlier, options, saved, money) => {
    const { state, resave } = restore(earlier, MIGRATED, options);
    expect([state.money, resave()]).toEqual([500, saved]);
    expect(restore(newer, saved).state.money).toBe(money);

    const back = reloadObject(newer, restore(newer, MIGRATED).state, earlier, options).state;
    expect(reloadObject(earlier, back, newer).state.money).toBe(money);
  });

  test.each([
    ["migrations with no steps", older, {}, "newer-version"],
    ["migrations, keeping", older, KEEP, "newer-version"],
    ["no migrations, refusing", unversioned, { unknown: "refuse" }, "unknown-name"],
  ])("older code with %s refuses the file", (_, earlier, options, code) => {
    expect(issuesOf(() => restore(earlier, MIGRATED, options))).toMatchObject([{ code }]);
    const { state } = restore(newer, MIGRATED);
    expect(issuesOf(() => reloadObject(newer, state, earlier, options))).toMatchObject([{ code }]);
  });

  test("a restore warns if its save will make a step run again", () => {
    const codesWith = (options) => restore(older, MIGRATED, options).report.warnings.map(({ code }) => code);
    expect([codesWith({ allowNewer: true }), codesWith({ allowNewer: true, ...KEEP })]).toEqual([
      ["newer-version"],
      [],
    ]);
  });

  test("a copy of the state loses a version that was only kept", () => {
    expect(saveObject(unversioned, { ...restore(unversioned, MIGRATED, KEEP).state })).toBe(file("money 500"));
  });

  test("a save never lowers the version in the state", () => {
    expect(saveObject(older, { version: 1, money: 5 })).toBe(file("version 1", "money 5"));
  });

  test.each([
    ["with", older, { version: 0 }],
    ["without", unversioned, {}],
  ])("undoing it for code %s a version is safe, even twice", (_, earlier, version) => {
    const rollBack = (text) => saveObject(earlier, { ...version, money: restore(newer, text).state.money / 100 });
    const rolledBack = rollBack(rollBack(MIGRATED));
    expect([earlier, newer].map((each) => restore(each, rolledBack).state.money)).toEqual([5, 500]);
  });
});

describe("keeping the unknown", () => {
  test("carries added variables, members and structs there and back", () => {
    const before = program({ held: t.struct("item", { name: t.string }) });
    const after = program({
      held: t.struct("item", { name: t.string, mass: t.int }),
      pet: t.struct("pet", { age: t.int }),
    });
    const text = saveObject(after, { held: { name: "axe", mass: 3 }, pet: { age: 2 } });
    expect(restore(before, text, KEEP).resave()).toBe(text);
  });

  test("does not undo a rename, and what the older code then earns is lost", () => {
    const { state, resave } = restore(unversioned, file("coins 5"), KEEP);
    expect(state.money).toBe(0);
    state.money = 7;
    const forward = restore(program({ coins: t.int.formerly("money") }), resave());
    expect(forward).toMatchObject({ state: { coins: 5 }, report: { warnings: [{ code: "duplicate" }] } });
  });

  test("does not let in a value of a widened type, or a new struct in a declared slot", () => {
    const codeOf = (earlier, line) => issuesOf(() => restore(earlier, file(line), KEEP))[0].code;
    expect(codeOf(unversioned, 'money "much"')).toBe("type-mismatch");
    expect(codeOf(program({ any: t.mixed }), 'any (<"pet player.c #0 age",2,>)')).toBe("unknown-struct");
  });

  test("does not keep a variable that the older code declares nosave", () => {
    const earlier = program({ money: t.int, mood: t.int.nosave() });
    expect(restore(earlier, file("money 1", "mood 2"), KEEP).resave()).toBe(file("money 1"));
  });
});
