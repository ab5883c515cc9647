import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { migrated, setUp } from "../support/command.ts";

const file = (...lines) => `#/p.c\n${lines.join("\n")}\n`;
const it = (members, rest = "class it x; mapping m;") =>
  `class it { ${Array.from(members, (name) => `int ${name};`).join(" ")} }\n${rest}\n`;
const from = (older, newer, text) => migrated(newer, text, { "old.c": older }, "--from old.c");
const OTHER = "class other { int y; int z; }\n";

test.each([
  [
    "by name, in a mapping too",
    it("abc"),
    it("cda"),
    ["x (/1,2,3,/)", 'm (["k":(/4,5,6,/),])'],
    ["x (/3,0,1,/)", 'm (["k":(/6,0,4,/),])'],
  ],
  [
    "in keys and arrays",
    it("ab", "mapping m; class it *l;"),
    it("b", "mapping m; class it *l;"),
    ["m ([(/1,2,/):({(/3,4,/),}),])", "l ({(/5,6,/),0,})"],
    ["m ([(/2,/):({(/4,/),}),])", "l ({(/6,/),0,})"],
  ],
  [
    "under former names",
    it("ab"),
    "class thing { // @formerly it\n int b;\n int z; // @formerly a\n}\nclass thing y; // @formerly x\n",
    ["x (/1,2,/)"],
    ["y (/2,1,/)"],
  ],
  [
    "inside another",
    OTHER + it("ab", "class box { class it i; class other o; } mixed v;"),
    OTHER + it("ba", "class box { class other o; class it i; } mixed v;"),
    ["v (/(/1,2,/),(/3,4,/),/)"],
    ["v (/(/3,4,/),(/2,1,/),/)"],
  ],
  [
    "told apart by their types",
    `class other { string y; int z; } ${it("ab")}`,
    `class other { string y; int z; } ${it("ba")}`,
    ['m ([1:(/"s",2,/),2:(/1,2,/),])'],
    ['m ([1:(/"s",2,/),2:(/2,1,/),])'],
  ],
  [
    "that the new @holds names",
    OTHER + it("ab"),
    OTHER + it("ba", "mapping m; // @holds it"),
    ["m ([1:({(/1,2,/),}),])"],
    ["m ([1:({(/2,1,/),}),])"],
  ],
  [
    "that the old @holds names",
    OTHER + it("ab", "mapping m; // @holds it"),
    OTHER + it("ba"),
    ["m ([1:(/1,2,/),])"],
    ["m ([1:(/2,1,/),])"],
  ],
  ["from before the old class grew", it("abc"), it("cba"), ["x (/1,2,/)"], ["x (/0,2,1,/)"]],
  [
    "but not in a line that goes",
    OTHER + it("ab"),
    OTHER + it("ba", "class it x;"),
    ["x (/1,2,/)", "m ([1:(/1,2,/),])"],
    ["x (/2,1,/)"],
  ],
])("moves the values of classes %s", async (_, older, newer, before, after) => {
  expect(await from(older, newer, file(...before))).toMatchObject({ status: 0, after: file(...after) });
});

test.each([
  ["two fit, and neither has changed", OTHER + it("ab"), OTHER + it("ab"), "m ([1:(/1,2,/),])", /^$/],
  ["it is another program's", it("ab"), it("ba"), "m ([1:(/1,2,3,/),])", /warning: .*another program's/],
  ["it is in its new form", it("abc"), it("ac"), "x (/1,3,/)\nm ([1:(/1,3,/),])", /^$/],
  ["a member was only renamed", it("ab"), it("az").replace("z;", "z; /* @formerly b */"), "x (/1,,/)", /^$/],
])("leaves a class alone when %s", async (_, older, newer, line, message) => {
  const stderr = expect.stringMatching(message);
  expect(await from(older, newer, file(line))).toMatchObject({ status: 0, after: file(line), stderr });
});

test.each([
  ["two fit", OTHER + it("ab"), OTHER + it("ba"), "m ([1:(/1,2,/),])", /2:7: error: m\[1\] .*other or it.*@holds/],
  ["only its count fits", it("ab"), it("ba"), 'm ([1:(/"s",2,/),])', /class it, but of other types/],
  ["it is gone", it("ab"), it("ab").replaceAll("it", "thing"), "x (/1,2,/)", /@formerly it/],
  ["it has too many values", it("ab"), it("a"), "x (/1,2,3,/)", /has 3 values/],
  ["@holds names no class", it("ab"), it("ba", "mapping m; // @holds ti"), "m ([1:(/1,2,/),])", /hold ti/],
  ["the file looks migrated", it("ab"), it("ba", "class it x; int n;"), "x (/1,2,/)\nn 1", /migrated already/],
])("fails a class when %s", async (_, older, newer, line, message) => {
  const stderr = expect.stringMatching(message);
  expect(await from(older, newer, file(line))).toMatchObject({ status: 1, after: file(line), stderr });
});

test("a second run does not swap two members back", async () => {
  const { run, read } = await from(it("ab"), it("ba"), file("x (/1,2,/)"));
  expect((await run("migrate a.o --program p.c --from old.c --write")).stderr).toMatch(/second time/);
  expect(read("a.o")).toBe(file("x (/2,1,/)"));
});

test("names the values of an LDMud struct whose header lists no members", async () => {
  const struct = (members) => `struct s { ${members} }; mixed v;`;
  const { after } = await from(struct("int a; int b;"), struct("int b;"), '#1:0\nv (<"s p.c #4",1,2,>)\n');
  expect(after).toBe('#1:0\nv (<"s p.c #4",2,>)\n');
});

test.each([
  ["its own settings", { "old/lpcsave.json": '{ "includeDirs": ["h"] }', "old/h/it.h": it("ab") }],
  ["today's settings", { "old/headers/it.h": it("ab") }],
])("reads an old mudlib under %s", async (_, files) => {
  const { run, read, at } = setUp({
    ...files,
    "old/p.c": "#include <it.h>\n",
    "lib/p.c": "#include <it.h>\n",
    "lib/headers/it.h": it("b"),
    "lib/lpcsave.json": '{ "includeDirs": ["headers"], "programs": { "**": "from-header" } }',
    "lib/a.o": file("x (/1,2,/)"),
  });
  expect([(await run("migrate lib --from old --write")).status, read("lib/a.o")]).toEqual([0, file("x (/2,/)")]);
  fs.rmSync(at("old/p.c"));
  expect(await run("migrate lib --from old")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not exist in old/),
  });
  expect((await run("migrate lib --from nowhere")).status).toBe(2);
});

describe("where --from meets the rest", () => {
  const PROJECT = JSON.stringify({ dialect: "fluffos", programs: { "*.o": "p.c" } });

  test("a class from a header that two bases include is one class", async () => {
    const tree = (root, members) => ({
      [`${root}/k.h`]: `class k { ${members} }`,
      [`${root}/b1.c`]: '#include "k.h"\n',
      [`${root}/b2.c`]: '#include "k.h"\n',
      [`${root}/p.c`]: 'inherit "/b1"; inherit "/b2"; mapping m;',
    });
    const { run } = setUp({
      ...tree("old", "string a; int b;"),
      ...tree("new", "int b; string a;"),
      "new/lpcsave.json": PROJECT,
      "new/a.o": '#/p.c\nm (["k":(/"A",3,/),])\n',
    });
    // The old program alone is read with the headers of its own tree.
    for (const from of ["old", "old/p.c"])
      expect((await run(`migrate new/a.o --from ${from}`)).stdout).toBe('#/p.c\nm (["k":(/3,"A",/),])\n');
  });

  test("an old program that needs today's headers gets a warning", async () => {
    const source = '#include "k.h"\nclass k v;';
    const more = { "k.h": "class k { int a; }", "old.c": source };
    expect((await migrated(source, "#/p.c\nv (/1,/)\n", more, "--from old.c")).stderr).toMatch(/no class differs/);
  });

  test("an edit between two runs does not swap the members back", async () => {
    const source = (members) => `class k { ${members} } class k v; int h;`;
    const old = { "old.c": source("int a; int b;") };
    const { run, read } = await migrated(source("int b; int a;"), "#/p.c\nv (/1,2,/)\nh 1\n", old, "--from old.c");
    await run("set a.o h 5");
    await run("migrate a.o --program p.c --from old.c --write");
    expect(read("a.o")).toBe("#/p.c\nv (/2,1,/)\nh 5\n");
  });

  test("a file with one class in two forms gets a warning", async () => {
    const source = (first) => `class k { ${first} int n; int z; } class k *v;`;
    const old = { "old.c": source("int id;") };
    expect((await migrated(source(""), "#/p.c\nv ({(/9,1,2,/),(/8,7,/),})\n", old, "--from old.c")).stderr).toMatch(
      /two forms/,
    );
  });
});
