// Changes of the builder's slots, between the programs themselves and between their printed sources.
import { expect, test } from "vitest";
import { comparePrograms, formatProgram, parseProgram, t } from "../../src/index.ts";
import { printTypes } from "../../src/lpc/typescript.ts";
import { program } from "../support/savefiles.ts";

const direct = (v) => program({ v });
const printed = (v) => parseProgram(formatProgram(direct(v)), { name: "player.c" });
const verdicts = (before, after) => [direct, printed].map((of) => comparePrograms(of(before), of(after)).safe);
const guilds = t.enum(["warrior", "bard"]);
const pair = t.tuple(t.int, t.string);

test.each([
  ["a dropped enum word", guilds, t.enum(["warrior"])],
  ["string to enum", t.string, guilds],
  ["nullable to nonZero", t.string.nullable(), t.string.nonZero()],
  ["a number that is no longer nullable", t.int.nullable(), t.int],
  ["int64 to int", t.int64, t.int],
  ["bigint to int", t.bigint, t.int],
  ["booleans to JSON", t.record(t.boolean), t.record(t.json)],
  ["seconds to milliseconds", t.date, t.timestamp],
  ["a none that becomes the number", t.string.nullable(), t.json],
  ["a longer tuple", pair, t.tuple(t.int, t.string, t.int)],
  ["a tuple in another order", pair, t.tuple(t.string, t.int)],
  ["an array to a tuple", t.array(t.int).nonZero(), t.tuple(t.int)],
])("%s is not safe", (_, before, after) => {
  expect(verdicts(before, after)).toEqual([false, false]);
});

test.each([
  ["an added enum word", t.enum(["warrior"]), guilds],
  ["enum to string", guilds, t.string],
  ["int to bigint", t.int, t.bigint],
  ["JSON to jsonLike", t.json, t.jsonLike],
  ["jsonLike to JSON", t.jsonLike, t.json],
  ["a tuple to an array", pair, t.array(t.union(t.int, t.string))],
  ["a dropped word with an upgrade", guilds, t.enum(["warrior"]).upgrade(t.string, () => "warrior")],
  ["an upgrade of 0", t.int, guilds.nullable().upgrade(t.int, () => "bard", { zero: true })],
])("%s is safe", (_, before, after) => {
  expect(verdicts(before, after)).toEqual([true, true]);
});

test.each([
  t.timestamp,
  t.date.nullable(),
  t.jsonLike.optional(),
  pair.nullable(),
  t.int.check((level) => level > 0, "too low"),
  guilds.nullable().upgrade(t.int, () => "bard", { zero: true }),
])("a slot that stays as it is has no changes: %#", (slot) => {
  for (const of of [direct, printed]) expect(comparePrograms(of(slot), of(slot)).changes).toEqual([]);
});

test("a new check may fail, though a printed source does not have it", () => {
  const checked = t.int.check((level) => level > 0, "too low");
  expect([verdicts(t.int, checked), verdicts(checked, t.int)]).toEqual([
    [false, true],
    [true, true],
  ]);
});

test("an upgrade that would not see the number 0 is not safe", () => {
  const upgraded = guilds.nullable().upgrade(t.int, () => "bard");
  expect(comparePrograms(direct(t.int), direct(upgraded)).safe).toBe(false);
});

test.each([
  [t.date, t.timestamp.upgrade(t.date, (date) => date || new Date(0))],
  [t.array(t.date), t.array(t.timestamp).upgrade(t.array(t.date), () => [])],
  [t.boolean, t.json.upgrade(t.boolean, (old) => old)],
])("an upgrade that never runs, since the stored int still fits, is not safe: %#", (before, after) => {
  expect(comparePrograms(direct(before), direct(after)).safe).toBe(false);
});

test.each([
  [guilds.nullable(), guilds.nullable().upgrade(t.int, () => "bard", { zero: true })],
  [guilds.nullable(), guilds.upgrade(t.int, () => "bard")],
  [t.string, t.string.upgrade(t.int, String, { zero: true })],
])("an upgrade that would take an old none or empty slot for the number 0 is not safe: %#", (before, after) => {
  expect(comparePrograms(direct(before), direct(after)).safe).toBe(false);
});

test("a change that LPC spells alike is told in exact types", () => {
  const { changes } = comparePrograms(printed(t.record(t.int)), printed(t.record(t.string)));
  expect(changes).toMatchObject([
    { message: "was ([ nonzero string: int53 ]), and is now ([ nonzero string: string ])" },
  ]);
});

test("a printed tuple has a tuple's type", () => {
  expect(printTypes(printed(pair))).toMatch(/v: \[number.*, string \| 0\]/);
});
