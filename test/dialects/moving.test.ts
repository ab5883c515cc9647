// Values on their way from one dialect or encoding to another.
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { getCodec } from "../../src/node/index.ts";
import { file, issuesOf, program, text } from "../support/savefiles.ts";

const moved = (savefile, options) => text(lpc.writeSavefile(lpc.readSavefile(savefile), options));

test("FluffOS gets the value behind a reference", () => {
  expect(moved(file("a <1>=&(10,)", "b <1>"), { dialect: "fluffos" })).toBe("#/unknown.c\na 10\nb 10\n");
});

test("the readable form of a dialect holds only what that dialect reads", () => {
  const toLdmud = { dialect: "ldmud", style: "readable" };
  expect(issuesOf(() => moved("#/p.c\na (/1,/)\n", toLdmud))[0].code).toBe("loss");
  expect(moved("#/p.c\na (/1,/)\n", { ...toLdmud, acceptLoss: true })).toContain("a ({ 1 })");
  const readable = moved(file('a (<"anonymous anonymous #0 hp",1,>)'), { dialect: "fluffos", style: "readable" });
  expect(lpc.readSavefile(readable).variables[0].value).toEqual({ hp: 1 });
});

test.each([{}, { onWarning() {} }])("floats that an untyped slot shares are floats in FluffOS: %#", (options) => {
  const both = [2];
  const player = program({ a: lpc.t.mixed, b: lpc.t.array(lpc.t.float) });
  expect(lpc.saveObject(player, { a: both, b: both }, { dialect: "fluffos", ...options })).toContain("a ({2.000000,})");
});

test.each(['#/p.c\na "x"\n', '#3:2\na "x"\n', Buffer.from('\ufeff#/p.c\na "x"\n')])(
  "set keeps Unicode text Unicode, whatever the MUD's encoding: %#",
  (savefile) => {
    const options = { codec: getCodec("big5") };
    expect(lpc.getValue(lpc.setValue(savefile, "a", '"功a"', options), "a", options)).toBe("功a");
  },
);

test("set spells a string for the format of its own line", () => {
  expect(lpc.setValue('a "x"\n#3:2\nb "y"\n', "a", '"p\\n"')).toBe('a "p\r"\n#3:2\nb "y"\n');
  expect(lpc.setValue('a "x"\n#3:2\nb "y"\n', "b", '"p\\n"')).toBe('a "x"\n#3:2\nb "p\\n"\n');
});
