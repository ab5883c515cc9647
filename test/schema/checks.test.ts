import { expect, test } from "vitest";
import { LpcFloat, reloadObject, saveObject, t } from "../../src/index.ts";
import { again, file, issuesOf, program, restore } from "../support/savefiles.ts";

const schemaOf = (validate) => ({ "~standard": { version: 1, vendor: "test", validate } });
const positive = schemaOf((value) => (value > 0 ? { value: "not used" } : { issues: [{ message: "too low" }] }));
const tooLow = (path) => [{ code: "type-mismatch", path, message: expect.stringContaining("too low") }];

test.each([
  ["a test", t.int.default(1).check((value) => value > 0, "too low")],
  ["a Standard Schema", t.int.default(1).check(positive)],
])("%s runs on a save, a restore and a reload", (_, level) => {
  const declared = program({ level });
  expect(again(declared, { level: 3 })).toEqual({ level: 3 });
  expect(issuesOf(() => saveObject(declared, { level: -1 }))).toMatchObject(tooLow("level"));
  expect(issuesOf(() => restore(declared, file("level -1")))).toMatchObject(tooLow("level"));
  expect(issuesOf(() => reloadObject(program({ level: t.int }), { level: -1 }, declared))).toMatchObject(
    tooLow("level"),
  );
  // FluffOS has no line for it.
  expect(issuesOf(() => saveObject(declared, { level: 0 }, { dialect: "fluffos" }))).toMatchObject(tooLow("level"));
  expect(issuesOf(() => restore(declared, "#/player.c\n"))).toMatchObject(tooLow("level"));
});

test.each([
  ["v[1]", (slot) => t.array(slot), [1, -1]],
  ["v[1]", (slot) => t.tuple(t.int, slot), [-1, -1]],
  ['v["a"]', (slot) => t.record(slot), { a: -1 }],
  ["v.n", (slot) => t.struct("s", { n: slot }), { n: -1 }],
])("it runs at %s", (path, around, v) => {
  const declared = program({ v: around(t.int.check(positive)) });
  expect(issuesOf(() => saveObject(declared, { v }))).toMatchObject(tooLow(path));
  expect(issuesOf(() => restore(declared, saveObject(program({ v: around(t.int) }), { v })))).toMatchObject(
    tooLow(path),
  );
});

test("it sees the state's value, and neither none, an empty slot nor a value of another type", () => {
  const seen = new Set();
  const noting = (slot) => slot.check((value) => Boolean(seen.add(`${value?.constructor.name}`)), "never");
  const declared = program({ at: noting(t.date), name: noting(t.string), pet: noting(t.string.nullable()) });
  again(declared, { at: new Date(1000), name: 0, pet: null });
  issuesOf(() => saveObject(declared, { at: 0, name: 5, pet: null }));
  issuesOf(() => restore(declared, file("name 5")));
  expect([...seen]).toEqual(["Date"]);
});

test("it sees a value in a cycle whole, and sharing survives it", () => {
  const link = t.struct("link", () => ({
    next: link.check(({ tags }) => tags instanceof Set, "half made"),
    tags: t.set(t.int),
  }));
  const first = link.create({ tags: new Set([1]) });
  first.next = first;
  const { v } = again(program({ v: link }), { v: first });
  expect(v.next).toBe(v);
});

test("a check that throws or is asynchronous is the host's failure", () => {
  for (const v of [t.int.check(() => JSON.parse(""), "never"), t.int.check(schemaOf(async (value) => ({ value })))]) {
    expect(issuesOf(() => saveObject(program({ v }), { v: 1 }))[0].code).toBe("hook-failed");
    expect(issuesOf(() => restore(program({ v }), file("v 1")))[0].code).toBe("hook-failed");
  }
});

test("a test needs a message, and a check goes on a whole union", () => {
  expect(issuesOf(() => t.int.check(() => true))[0].code).toBe("declaration");
  expect(issuesOf(() => t.union(t.int.check(positive), t.string))[0].message).toContain("put it on the union");
});

test("a save checks a value in the form that a restore will give", () => {
  const withDate = t.jsonLike.check((value) => value.at instanceof Date, "no Date");
  const later = t.date.check((date) => +date > 1000, "too early");
  const refusals = (v, value) => issuesOf(() => saveObject(program({ v }), { v: value }));
  expect(refusals(withDate, { at: new Date(0) })).toMatchObject([{ code: "type-mismatch", path: "v" }]);
  expect(refusals(later, new Date(1500))).toMatchObject([{ code: "type-mismatch", path: "v" }]);

  const text = t.jsonLike.check((value) => typeof value.at === "string", "no string");
  const two = t.float.check((value) => value === 2, "not 2");
  expect(again(program({ text, two }), { text: { at: new Date(0) }, two: new LpcFloat(2) })).toEqual({
    text: { at: "1970-01-01T00:00:00.000Z" },
    two: 2,
  });
});
