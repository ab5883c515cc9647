import { expect, test } from "vitest";
import { CURRENT, ILL_TYPED, migrated, OLD, setUp } from "../support/command.ts";
import { lpcsave } from "../support/in-process.ts";
import { inProject, readText } from "../support/repository.ts";
import { file, latin1, withoutProgramNumbers } from "../support/savefiles.ts";

test("prints one file's result and changes nothing", async () => {
  const { run, read } = setUp({ "aria.o": OLD });
  const { stdout, stderr } = await run("migrate aria.o --program player.c");
  expect([stdout, read("aria.o")]).toEqual([withoutProgramNumbers(CURRENT), OLD]);
  expect(stderr).toMatch(/hunger is not declared.*colour is not a member/s);
});

test("over a tree is a dry run, until --write replaces only what changes", async () => {
  const { run, read, list } = setUp({ "old.o": OLD, "bad.o": ILL_TYPED, "old.o.bak": "earlier" });
  const before = list();
  expect((await run("migrate . --program player.c")).stdout).toMatch(
    /old.o: would change.*1 changed, 1 unchanged.*`hunger`.*--write/s,
  );
  expect(list()).toEqual(before);
  expect((await run("migrate . --program player.c --write")).status).toBe(1);
  expect(list()).toEqual([...before, "old.o.bak.2"].sort());
  expect(["old.o", "old.o.bak.2", "aria.o", "bad.o"].map((name) => read(name))).toEqual([
    withoutProgramNumbers(CURRENT),
    OLD,
    CURRENT,
    ILL_TYPED,
  ]);
});

test.each([
  ['#1:0\nname "\xf6"\nold 1\n', '#1:0\nname "\xf6"\n'],
  ['name "a\rb"\nold 1\n', 'name "a\rb"\n'],
  ["#/obj/p.c\nname 0\nold 1\n", "#/obj/p.c\nname 0\n"],
  ["#2:2 readable\nname 0\nold 1\n", "#2:2 readable\nname 0\n"],
])("keeps the dialect, format, form and encoding of %j", async (before, after) => {
  expect(
    (await setUp({ "p.c": "string name;", "a.o": latin1(before) }).run("migrate a.o --program p.c")).bytes,
  ).toEqual(latin1(after));
});

test("gives LDMud's own bytes for a program with includes and inherits", async () => {
  const cwd = inProject("test/recordings/ldmud/mudlib");
  const expected = readText("test/recordings/ldmud/mudlib/obj/player.o");
  expect((await lpcsave(["migrate", "obj/player.o", "--program", "obj/player.c", "-I", "sys"], { cwd })).stdout).toBe(
    expected,
  );
  const fromAbove = [
    "migrate",
    "mudlib/obj/player.o",
    "--program",
    "mudlib/obj/player.c",
    "--root",
    "mudlib",
    "-I",
    "mudlib/sys",
  ];
  expect((await lpcsave(fromAbove, { cwd: `${cwd}/..` })).stdout).toBe(expected);
});

const ITEM = "struct item { string name; int weight; int value; }; mixed v; int n;";

test.each([
  [
    "an absent variable, whose line would override create()",
    "int level; mapping kills; int hp = 9; int *slots = allocate(3);",
    file("level 7"),
  ],
  ["empty slots and CRLF", "mixed *a; object env;", "#/p.c\r\na ({1,,})\r\nenv \r\n"],
  [
    "a variable of a skipped branch",
    "int level;\n#ifdef __MY_PATCH__\nint extra;\n#endif\n",
    file("level 7", "extra 1"),
  ],
  [
    "a struct of a skipped branch",
    "#ifdef X\nstruct s { int a; }; struct s v;\n#endif\n",
    file('v (<"s p.c #1 a",1,>)'),
  ],
  ["the order of lines", "int a; int b;", file("b 1", "a 2")],
  ["0 in a float slot", "float f; float *g;", file("f 0", "g ({0,})")],
  ["a line that a later one overrides", "int a;", file("a 1", "a 2")],
  ["members in another order, or absent", ITEM, file('v (<"item old.c #9 weight,name",1,"a",>)')],
  ["a slip", "int *a;", file("a ({1, 2})", "")],
  ["a FluffOS file of zeros", "int hp = 9;", "#/p.c\n"],
])("leaves alone %s", async (_, source, text) => {
  expect(await migrated(source, text)).toMatchObject({ status: 0, after: text, hasBackup: false });
});

test.each([
  ["adds no variable", "int level; mapping kills; int hp = 9;", file("level 7", "gone 1"), file("level 7")],
  ["keeps the order", "int a; int b; // @formerly c\n", file("c 1", "gone 1", "a 2"), file("b 1", "a 2")],
  ["keeps 0 in a float slot", "float f; float *g;", file("f 0", "g ({0,2,})"), file("f 0", "g ({0,0x1p+1,})")],
  ["keeps the spelling", "mixed a; float f;", "#/p.c\na ({,})\ngone 1\nf 1e-07\n", "#/p.c\na ({,})\nf 1e-07\n"],
  ["keeps the spelling of classes", "mixed a;", "#/p.c\na ({(/,/),(/,/),})\ngone 1\n", "#/p.c\na ({(/,/),(/,/),})\n"],
  [
    "renumbers DGD's repeats",
    "int *bag; mixed held;",
    "old ({1|1,})\nbag ({1|2,})\nheld #1\n",
    "bag ({1|2,})\nheld #0\n",
  ],
  ["keeps DGD's nil", "mixed e; float n;", "e ({2|nil,0,})\nn 1\n", "e ({2|nil,0,})\nn 1=3ff000000000\n"],
  [
    "keeps both halves of an old float",
    "struct s { float a; }; mixed v;",
    '#1:2\nv (<"s p.c #1 a,b",6.985999997705e+00=3:6fc6a7ef,1,>)\n',
    '#1:2\nv (<"s p.c #0 a",6.985999997705e+00=3:6fc6a7ef,>)\n',
  ],
  ["keeps CRLF", "int a; float f;", "#/p.c\r\na 1\r\nf 2\r\n", "#/p.c\r\na 1\r\nf 2.000000\r\n"],
  [
    "keeps a variable of a skipped branch",
    "int a;\n#ifdef X\nint b;\n#endif\n",
    file("b 1", "c 1", "a 1"),
    file("b 1", "a 1"),
  ],
  [
    "renumbers ids",
    "mixed a, b;",
    file("gone ({<1>=({1,}),<2>=({2,}),<1>,})", "a <2>", "b <2>"),
    file("a <1>=({2,})", "b <1>"),
  ],
  [
    "respells only the structs that changed",
    ITEM,
    file('v ({(<"item p.c #9 name","a #1",>),(<"item p.c #9 name,x","b",1,>),})'),
    file('v ({(<"item p.c #9 name","a #1",>),(<"item p.c #0 name,weight,value","b",0,0,>),})'),
  ],
  [
    "fills a class that has grown",
    "class c { int a; float b; } class c v;",
    "#/p.c\nv (/1,/)\n",
    "#/p.c\nv (/1,0,/)\n",
  ],
])("%s", async (_, source, before, after) => {
  expect(await migrated(source, before)).toMatchObject({ status: 0, after, hasBackup: true });
});

test.each([
  ["string name; int level;", file('messages ({"hello",})', 'owner "x"'), /another program's/],
  ["string name; int gold;", '#3:2\nname "a"\ngold 12', /cut off/],
  ["int gold;", "#3:2\n", /cut off/],
  ["class it { int a; int c; } class it x;", "#/p.c\nx (/1,2,3,/)\n", /a\.o:2:9: error: .*--from/],
])("fails under %j the file %j", async (source, text, message) => {
  expect(await migrated(source, text)).toMatchObject({
    status: 1,
    after: text,
    stderr: expect.stringMatching(message),
  });
});

test("--strict fails a file with a warning, and neither writes nor prints it", async () => {
  const text = file("a 1", "gone 1");
  const { status, after, run } = await migrated("int a;", text, {}, "--strict");
  expect([status, after]).toEqual([1, text]);
  expect(await run("migrate a.o --program p.c --strict")).toMatchObject({ status: 1, stdout: "" });
});

test("convert writes the zeros that FluffOS left out, and not the initialisers", async () => {
  const { run } = setUp({ "p.c": "int hp = 9; int n;", "a.o": "#/p.c\nn 1\n" });
  expect((await run("convert a.o --to ldmud --program p.c")).stdout).toBe(file("hp 0", "n 1"));
});

test("keeps a line that FluffOS restores under a nosave inherit", async () => {
  const text = "#/p.c\nq 5\nz 1\n";
  expect(await migrated('nosave inherit "/b"; int z;', text, { "b.c": "int q;" })).toMatchObject({
    status: 0,
    after: text,
  });
});

test("tells of a slip, and mends it only in a file that changes", async () => {
  const source = "int *a; int n;";
  expect((await migrated(source, file("a ({1, 2})"))).stderr).toMatch(/a\.o:2:\d+: warning: LDMud/);
  expect((await migrated(source, file("a ({1, 2})"), {}, "--no-driver-check --strict")).status).toBe(0);
  expect(await migrated(source, file("a ({1, 2})", "", "n 007", "gone 1"))).toMatchObject({
    after: file("a ({1,2,})", "n 007"),
    stderr: expect.stringMatching(/misread a; its line is written anew/),
  });
});

test("says so if the driver would still misread what it writes", async () => {
  const { stderr } = await migrated('inherit "/b"; private int id;', "#/p.c\nid 1\nid 2\ngone 1\n", {
    "b.c": "private int id;",
  });
  expect(stderr).toMatch(/warning: in id: FluffOS/);
});

test.each([
  ["string name; private int count;", ['name "a"', "count 9", "gone 1"], ['name "a"', "count 9"]],
  ["string name; /* @formerly nick */ private int count;", ['nick "a"', "count 9"], ['name "a"', "count 9"]],
  ["string name; nosave int t; private int count;", ['name "a"', "t 1", "count 9"], ["count 9", 'name "a"']],
  ["private int count; // @formerly total", ["total 9", "count 1"], ["count 1", "count 9"]],
])("a line still reaches its namesake under %j", async (source, before, after) => {
  expect((await migrated(`inherit "/b"; ${source}`, file(...before), { "b.c": "private int count;" })).after).toBe(
    file(...after),
  );
});

test.each(["#/p.c", "#3:2"])("namesakes that a rename tells apart each keep their value, under %s", async (header) => {
  const base = { "b.c": "private int y; // @formerly x\n" };
  expect((await migrated('inherit "/b"; int x;', `${header}\nx 1\nx 2\n`, base)).after).toBe(`${header}\ny 1\nx 2\n`);
});

test.each([
  ['#ifdef X\n#define B "/b"\ninherit B;\n#endif\nint h;', "v 1"],
  ["int h\n#ifdef X\n, v\n#endif\n;", "v 1"],
  ["int h;\n#ifdef X\nint v\n#else\nint c\n#endif\n;", "v 1"],
  ["int h;\n#ifdef X\nint w; // @formerly v\n#endif\n", "v 1"],
  ["struct s { int a;\n#ifdef X\nint b;\n#endif\n}; int h; struct s v;", 'v (<"s p.c #1 a,b",1,2,>)'],
])("nothing is dropped that a skipped branch declares: %j", async (source, line) => {
  const text = `#3:2\nh 1\n${line}\n`;
  expect((await migrated(source, text, { "b.c": "int v;" })).after).toBe(text);
});
