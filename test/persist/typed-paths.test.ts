// The general way gives the same results as the typed read and write, so only a spy can tell that those still run.
import { describe, expect, test, vi } from "vitest";
import { LdmudWriter } from "../../src/dialects/ldmud/writer.ts";
import { saveObject, t } from "../../src/index.ts";
import { Restoration } from "../../src/persist/restore/restore.ts";
import { Lower } from "../../src/persist/save/lower.ts";
import { issuesOf, program, restore } from "../support/savefiles.ts";

const item = t.struct("item", { name: t.string, weight: t.float });
const player = program({ level: t.int, bag: t.array(item), skills: t.mapping(t.string, t.int), notes: t.mixed });
const state = {
  level: 3,
  bag: [item.create({ name: "axe", weight: 1.5 })],
  skills: new Map([["climb", 12]]),
  notes: ["grüß", [1]],
};

describe.each(["ldmud", "fluffos"])("a plain state for %s", (dialect) => {
  test("is saved by the typed writer", () => {
    const general = vi.spyOn(Lower.prototype, "variable");
    saveObject(player, state, { dialect });
    saveObject(player, state, { dialect, onWarning: () => {} });
    expect(general).not.toHaveBeenCalled();
    saveObject(player, state, { dialect, style: "readable" });
    expect(general).toHaveBeenCalled();
  });

  test("is restored by the typed reader", () => {
    const general = vi.spyOn(Restoration.prototype, "bind");
    const saved = saveObject(player, state, { dialect });
    for (const input of [saved, Buffer.from(saved)]) expect(restore(player, input).state).toEqual(state);
    expect(general).not.toHaveBeenCalled();
    restore(player, saveObject(player, state, { dialect, style: "readable" }));
    expect(general).toHaveBeenCalled();
  });
});

test("a bug in the typed writer fails the save", () => {
  vi.spyOn(LdmudWriter.prototype, "string").mockImplementationOnce(() => {
    throw new TypeError("a bug");
  });
  expect(() => saveObject(player, state)).toThrow(/a bug/);
});

test("a getter that fails in the typed writer is reported with its path", () => {
  const broken = {
    name: "axe",
    get weight() {
      throw new TypeError("no scales");
    },
  };
  expect(issuesOf(() => saveObject(player, { ...state, bag: [broken] }))).toMatchObject([
    { code: "hook-failed", path: expect.stringMatching(/^bag\[0\]/), message: expect.stringMatching(/no scales/) },
  ]);
});
