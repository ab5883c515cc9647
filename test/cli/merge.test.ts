import fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withoutValues } from "../../src/cli/secrets.ts";
import { mergeSavefiles } from "../../src/index.ts";
import { deltaOf, withDelta } from "../../src/node/undo/delta.ts";
import { SEEDED } from "../support/arbitraries.ts";
import { setUp } from "../support/command.ts";

const ldmud = (body) => `#3:2\n${body}\n`;
const bytesOf = (text) => Buffer.from(text, "latin1");
const merged = (texts, options) => {
  const { bytes, conflicts } = mergeSavefiles(...texts.map(bytesOf), options);
  return { text: bytes && Buffer.from(bytes).toString("latin1"), conflicts };
};

test.each([
  ["a new line", ...["a 1\nc 1", "a 1\nc 2", "a 1\nb 1\nc 1", "a 1\nb 1\nc 2"].map(ldmud)],
  ["namesakes", ...["a 1\na 2", "a 3\na 2", "a 1\na 4", "a 3\na 4"].map(ldmud)],
  ["classes", "#/u.c\nc (/1,2,/)\n", "#/u.c\nc (/3,2,/)\n", "#/u.c\nc (/1,4,/)\n", "#/u.c\nc (/3,4,/)\n"],
  ["unknown encodings", "#/u.c\na 1\n", "#/u.c\na 2\n", '#/u.c\na 1\nb "\xb0\xa1"\n', '#/u.c\na 2\nb "\xb0\xa1"\n'],
  ["single values", "({1,2,})\n", "({3,2,})\n", "({1,4,})\n", "({3,4,})\n"],
  ["an empty base", "", "#/u.c\na 1\n", "#/u.c\na 1\nb 2\n", "#/u.c\na 1\nb 2\n"],
])("merges %s", (_, base, ours, theirs, text) => {
  expect(merged([base, ours, theirs])).toEqual({ text, conflicts: [] });
});

test.each([
  ["a 1", "a 2", "a 3"],
  ["a 1\nb 1", "b 1", "a 3\nb 1"],
  ['m (["k":(["j":({1,}),]),])', "m ([])", 'm (["k":(["j":({1,2,}),]),])'],
  ['a ({"x",(["k":1,"j":1,]),})', 'a ({"x",})', 'a ({"x",(["k":2,"j":1,]),})'],
  ['a ({"a","b",})', 'a ({"x","y","z",})', 'a ({"p",})'],
  ["a 1\na 2", "a 2", "a 5\na 2"],
])("either side can win a conflict in %j", (...bodies) => {
  const [base, one, other] = bodies.map((body) => ldmud(body));
  for (const texts of [
    [base, one, other],
    [base, other, one],
  ]) {
    expect(merged(texts).text).toBeUndefined();
    expect(["ours", "theirs"].map((prefer) => merged(texts, { prefer }).text)).toEqual(texts.slice(1));
  }
});

test("merge prints, names a conflict, and writes gzip as gzip", async () => {
  const points = (hp, sp) => ldmud(`points (["hp":${hp},"sp":${sp},])`);
  const { run, at } = setUp({ b: points(1, 1), o: gzipSync(points(2, 1)), t: points(1, 3), c: points(4, 5) });
  const ours = () => `${gunzipSync(fs.readFileSync(at("o")))}`;
  expect((await run("merge b o t")).stdout).toBe(points(2, 3));
  expect(await run("merge b o c --write")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('points["hp"]'),
  });
  expect([(await run("merge b o c --ours --theirs")).status, ours()]).toEqual([2, points(2, 1)]);
  expect([(await run("merge b o c --ours --write")).status, ours()]).toEqual([0, points(2, 5)]);
});

const mud = () => setUp({ "lpcsave.json": '{"backupDir":"bk"}', "a.o": ldmud('pw "old"\nxp 1') });

test.each([6, 5000])("undo --merge takes back a value of %i bytes from a file saved since", async (length) => {
  const { run, read, write } = mud();
  await run(`set a.o pw "${"s".repeat(length)}"`);
  write("a.o", read("a.o").replace("xp 1", "xp 2"));
  expect([(await run("undo --write")).status, (await run("undo --merge")).status]).toEqual([1, 0]);
  expect([(await run("undo --merge --write")).status, read("a.o")]).toEqual([0, ldmud('pw "old"\nxp 2')]);
});

test("undo --merge spares a conflict, and says what an older journal lacks", async () => {
  const { run, read, write } = mud();
  await run("set a.o xp 5");
  write("a.o", ldmud("xp 6"));
  expect(await run("undo --merge --write")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/xp has changed/),
  });
  write("bk/1/run.jsonl", read("bk/1/run.jsonl").replace(/,"written":.*/, "}"));
  expect([(await run("undo --merge --write")).stderr, read("a.o")]).toEqual([
    expect.stringMatching(/older lpcsave/),
    ldmud("xp 6"),
  ]);
});

test("undo prints no value", async () => {
  const { run } = mud();
  await run('set a.o pw "secret"');
  for (const line of ["undo", "undo --list", "undo --list --json"])
    expect((await run(line)).stdout).toMatch(/^(?!.*secret).*pw/s);
});

test.each([
  "--root set set a.o --encoding gbk pw S",
  "add a.o --string list -- -S",
  "set a.o n -5S --json",
  "unset save list --value S --value=S",
  'replace --under m S S save --whole --where m["a<b"][<1]->x>=S --where=pw=~S --where gold',
])("the values are left out of %s", (line) => {
  expect(withoutValues(line.split(" ")).words.join(" ")).toBe(line.replace(/-?5?S/g, "..."));
});

test("a delta gives the new bytes", () => {
  const parts = fc.array(fc.uint8Array({ maxLength: 40, max: 3 }), { maxLength: 12 });
  fc.assert(
    fc.property(parts, (all) => {
      const [before, after] = [1, 2].map((gap) => Buffer.concat(all.filter((_, index) => index % 4 !== gap)));
      expect(withDelta(before, deltaOf(before, after))).toEqual(after);
    }),
    SEEDED,
  );
});

const saved = (text) => JSON.stringify(text);
const item = (name, wc, hp) => saved(`(["name":"${name}","wc":${wc},"hp":${hp},])`);
const object = (program, wc, hp) => saved(`#/${program}.c\nname "axe"\nwc ${wc}\nhp ${hp}\n`).replaceAll("\\n", "\r");
const fluff = (value) => `#/u.c\nv ${value}\n`;

test.each([
  ["a variable", (wc, hp) => fluff(item("axe", wc, hp)), 'v["wc"]'],
  ["an element", (wc, hp) => fluff(`({1,${item("axe", wc, hp)},})`), 'v[1]["wc"]'],
  ["a saved string", (wc, hp) => fluff(saved(`(["k":${item("axe", wc, hp)},])`)), 'v["k"]["wc"]'],
  ["an object's string", (wc, hp) => fluff(`({${object("axe", wc, hp)},})`), "v[0].wc"],
  ["an unknown encoding", (wc, hp) => fluff(item("\xb0\xa1", wc, hp)), 'v["wc"]'],
  ["LDMud's value", (wc, hp) => ldmud(`v ${saved(`#3:2\n(["wc":${wc},"hp":${hp},])\n`)}`), 'v["wc"]'],
])("merges inside the saved value of %s", (_, file, path) => {
  expect(merged([file(1, 1), file(2, 1), file(1, 3)])).toEqual({ text: file(2, 3), conflicts: [] });
  const texts = [file(1, 1), file(2, 1), file(4, 3)];
  expect(merged(texts)).toEqual({ text: undefined, conflicts: [path] });
  expect(["ours", "theirs"].map((prefer) => merged(texts, { prefer }).text)).toEqual([file(2, 3), file(4, 3)]);
});

test.each([
  [item("axe", 1, 1), item("axe", 2, 1), item("lamp", 1, 1)],
  [object("axe", 1, 1), object("axe", 2, 1), object("lamp", 1, 1)],
])("a change to %s does not go to another item in its place", (...items) => {
  expect(merged(items.map((one) => fluff(`({${one},})`)))).toEqual({ text: undefined, conflicts: ["v[0]"] });
});

test("undo --merge takes a change back only once, unless that was undone", async () => {
  const { run, read, write } = mud();
  write("a.o", ldmud('bag ({"a","x",})'));
  await run("unset a.o bag[1]");
  write("a.o", ldmud('bag ({"a","y",})'));
  for (const line of ["undo 1", "undo 1", "undo 2", "undo 1"]) {
    expect((await run(`${line} --merge --write`)).status).toBe(0);
    expect(read("a.o")).toBe(ldmud(line === "undo 2" ? 'bag ({"a","y",})' : 'bag ({"a","y","x",})'));
  }
});
