// The general way gives the same results as the typed read and write, so only a spy can tell that those still run.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Judge } from "../../src/dialects/judge.ts";
import { LdmudWriter } from "../../src/dialects/ldmud/writer.ts";
import { checkSavefile, parseProgram, readSavefile, saveObject, t, writeSavefile } from "../../src/index.ts";
import { getCodec } from "../../src/node/index.ts";
import { Restoration } from "../../src/persist/restore/restore.ts";
import { Lower } from "../../src/persist/save/lower.ts";
import { inProject, readText } from "../support/repository.ts";
import { issuesOf, program, restore } from "../support/savefiles.ts";
import { expectWaysToAgree } from "../support/ways.ts";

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
    restore(player, saved.replace("level 3", "level +3"));
    expect(general).toHaveBeenCalled();
  });
});

describe.each([
  ["evolved/player", "player"],
  ["evolved/world", "world"],
  ...["player", "board", "world"].flatMap((name) => [
    [name, name],
    [`fluffos/${name}`, `fluffos/${name}`],
  ]),
  ["fluffos/hero", "fluffos/hero"],
])("the workload %s", (source, file) => {
  const dialect = source.startsWith("fluffos") ? "fluffos" : "ldmud";
  const declared = parseProgram(readText(`bench/workloads/${source}.c`), {
    name: `${path.basename(source)}.c`,
    dialect,
  });
  const bytes = fs.readFileSync(inProject(`bench/workloads/${file}.o`));

  test("takes the fast way, also after an edit by hand, and gives what the general way gives", () => {
    const readable = `${Buffer.from(writeSavefile(readSavefile(bytes), { style: "readable" }))}`;
    const named =
      dialect === "ldmud"
        ? readable
        : saveObject(declared, restore(declared, bytes).state, { dialect, style: "readable" });
    const edited = `// above\n${named}`.replaceAll(",\n", ", // grüß\n").replaceAll("\n", "\r\n");
    for (const input of [bytes, Buffer.from(edited)]) expect(expectWaysToAgree(declared, input)).toBeDefined();
  });

  test("is judged as it is written, with the verdict that its text gets", () => {
    const { state } = restore(declared, bytes);
    const [warnings, rereads] = [[], vi.spyOn(Judge.prototype, "elements")];
    const text = saveObject(declared, state, { dialect, onWarning: ({ message }) => warnings.push(message) });
    expect(rereads).not.toHaveBeenCalled();
    const verdict = checkSavefile(text, { program: declared }).warnings;
    const problemOf = (message) => message.split(";")[0];
    expect(warnings.map(problemOf)).toEqual(
      verdict.map(({ path: name, message }) => `in ${name}: ${problemOf(message)}`),
    );
  });
});

test.each(["gbk", "big5", "shift_jis"])(
  "a file in %s takes the fast way, unless a byte does not decode",
  (encoding) => {
    const codec = getCodec(encoding);
    const notes = ["功表", '許 "功" \\', "中".repeat(200), "中\n文"];
    const bytes = writeSavefile(readSavefile(saveObject(player, { ...state, notes })), { dialect: "fluffos", codec });
    expect(expectWaysToAgree(player, bytes, { codec }).state.notes).toEqual(notes);
    const half = Buffer.concat([Buffer.from('#/p.c\nnotes "'), codec.encode("中").subarray(0, 1), Buffer.from('"\n')]);
    expect(expectWaysToAgree(player, half, { codec })).toBeUndefined();
  },
);

test.each(["c0af", "e08080", "eda080", "e4b8", "80", "f09f9880", "efbfbd", "c3a4e4b8ad"])(
  "the bytes %s in a string are read as the engine reads them",
  (hex) => {
    const [text, bytes] = [Buffer.from(hex, "hex").toString(), Buffer.from(hex, "hex")];
    const file = Buffer.concat([Buffer.from('#/p.c\nnotes "'), bytes, Buffer.from('"\n')]);
    expect(expectWaysToAgree(player, file)?.state.notes).toBe(Buffer.from(text).equals(bytes) ? text : undefined);
  },
);

describe("under changed declarations", () => {
  const header = '"item p.c #0 gone,name"';

  test.each([
    ["a dropped value defines a header", `old (<<1>=${header},1,"a",>)\nbag ({(<<1>,2,"b",>),})`, true],
    ["a dropped value uses an id", `notes <1>=({1,})\nbag ({(<${header},<1>,"b",>),})`, true],
    ["a dropped value holds a struct that is gone", 'old (<"lost p.c #0 a",1,>)\nlevel 2', true],
    ["a dropped value defines an id that is used", `bag ({(<${header},<1>=({1,}),"b",>),})\nnotes <1>`, false],
    ["the first instance is a key", `notes ([(<${header},1,"a",>):1,])`, false],
    ["the first instance is in a wide mapping", `notes ([1:(<${header},1,"a",>);2,])`, false],
    ["the first instance is in a closure", `notes #c:f:1:({(<${header},1,"a",>),})`, false],
  ])("the ways agree where %s", (_, lines, isFast) => {
    expect(expectWaysToAgree(player, `#3:2\n${lines}\n`) !== undefined).toBe(isFast);
  });

  test("a default runs once for each instance, even if the reader gives up later", () => {
    let count = 0;
    const counted = program({ bag: t.array(t.struct("item", { name: t.string, id: t.int.default(() => ++count) })) });
    const text = `#3:2\nbag ({(<<1>=${header},1,"a",>),(<<1>,1,"b",>),})\n`;
    const ids = [text, `${text}\n`].flatMap((input) => restore(counted, input).state.bag.map(({ id }) => id));
    expect(ids).toEqual([1, 2, 3, 4]);
  });

  test.each(["variable", "member"])("a default runs only once where a required %s is missing", (kind) => {
    const makeId = vi.fn(() => 1);
    const needed = { needed: t.int.required() };
    const held = t.struct("item", { name: t.string, id: t.int.default(makeId), ...(kind === "member" && needed) });
    const strict = program({ held, ...(kind === "variable" && needed) });
    expect(issuesOf(() => restore(strict, `#3:2\nheld (<${header},1,"a",>)\n`))).toMatchObject([
      { code: "missing-slot" },
    ]);
    expect(makeId).toHaveBeenCalledTimes(1);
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
