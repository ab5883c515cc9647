// A command changes what it was asked to, and nothing else. What a driver does was recorded from it.
import { describe, expect, test } from "vitest";
import { readSavefile } from "../../src/index.ts";
import { editing, setUp } from "../support/command.ts";
import { file } from "../support/savefiles.ts";

const fluff = (...lines) => `#/p.c\n${lines.join("\n")}\n`;
const project = (more) => JSON.stringify({ dialect: "fluffos", programs: { "**": "from-header" }, ...more });
const REFUSED = { status: 1, stderr: expect.stringMatching(/error/) };

describe("a value goes into the file as its declaration says", () => {
  test("add writes an int as a float into a float member, or LDMud would reject the whole file", async () => {
    const { run, read } = setUp({
      "p.c": "struct item { string name; float weight; }; struct item *inv;",
      "a.o": file("inv ({})"),
    });
    const { status } = await run(["add", "a.o", "inv", '(<item> name: "axe", weight: 5)', "--program", "p.c"]);
    expect([status, read("a.o")]).toEqual([0, expect.stringContaining('"axe",0x1.4p+2,')]);
  });

  test("edit writes the float that it says the int became", async () => {
    const folder = setUp({ "p.c": "float luck;", "a.o": file("luck 0x1.8p+0") });
    const { status } = await editing(folder, "s/1.5/2/", "a.o --program p.c");
    expect([status, folder.read("a.o")]).toEqual([0, file("luck 0x1p+1")]);
  });

  test("set orders a struct with a header by the class's declaration", async () => {
    const { run, read } = setUp({
      "p.c": "class item { string name; string owner; } class item held;",
      "a.o": "#/p.c\n",
    });
    const { status } = await run([
      "set",
      "a.o",
      "held",
      '(<"item p.c #1 owner,name","bob","axe",>)',
      "--program",
      "p.c",
    ]);
    expect([status, read("a.o")]).toEqual([0, fluff('held (/"axe","bob",/)')]);
  });

  test("edit knows a class from --program, though the file has none of it yet", async () => {
    const { run, read, directory } = setUp({
      "p.c": "class item { string name; int weight; } class item *inv;",
      "a.o": fluff("inv ({})"),
      "new.txt": '#/p.c readable\ninv ({ (<item> weight: 9, name: "axe") })\n',
    });
    const { status } = await run("edit a.o --program p.c", { env: { EDITOR: "cp new.txt", TMPDIR: directory } });
    expect([status, read("a.o")]).toEqual([0, fluff('inv ({(/"axe",9,/),})')]);
  });

  test("add warns of a class with too few values, as check then does", async () => {
    const { run } = setUp({
      "p.c": "class note { string who; string text; int time; }\nclass note *notes;\nmapping pinned;\nint gold;\n",
      "lpcsave.json": project({ programs: { "*.o": "p.c" } }),
      "a.o": fluff('notes ({(/"ann","hello",5,/),})', 'pinned (["top":(/"bo","rules",7,/),])', "gold 5"),
    });
    expect((await run(["add", "a.o", "notes", '(/ "cy" /)'])).stderr).toMatch(/3 members/);
  });

  test("set gives a first key to a declared mapping that FluffOS left out, as add does for an array", async () => {
    const { run } = setUp({
      "lpcsave.json": project(),
      "p.c": "string name; mapping skills; string *bag;",
      "a.o": fluff('name "a"'),
    });
    expect(await run('add a.o bag "axe"')).toMatchObject({ status: 0 });
    expect(await run('set a.o skills["sword"] 50')).toMatchObject({ status: 0 });
    expect((await run('get a.o skills["sword"]')).stdout).toBe("50\n");
  });

  test("set checks the new value, also where typeCheck is off for the old ones", async () => {
    const { run } = setUp({
      "p.c": "int gold;",
      "lpcsave.json": project({ typeCheck: false }),
      "a.o": fluff("gold 5"),
    });
    expect((await run('set a.o gold "lots"')).stderr).toMatch(/declared int/);
  });

  test("set takes the type of the variable that the driver gives the line to", async () => {
    const { run, read } = setUp({
      "base.c": "private float id;",
      "heir.c": 'inherit "/base"; int a; int id;',
      "a.o": file("a 1", "id 7"),
    });
    const { status } = await run("set a.o id 5 --program heir.c");
    expect([status, read("a.o")]).toEqual([0, file("a 1", "id 5")]);
  });
});

describe("nothing else changes", () => {
  test("copy keeps a cycle that runs through the copied value", async () => {
    const { run, read } = setUp({
      "a.o": file('pack <1>=(<"bag p.c #1 contents",({(<"sword p.c #1 holder",<1>,>),}),>)', "spare 0"),
    });
    expect((await run("copy a.o pack.contents[0] a.o spare")).status).toBe(0);
    const spare = readSavefile(read("a.o")).variables.find(({ name }) => name === "spare").value;
    expect(spare.holder.contents[0]).toBe(spare);
  });

  test.each([
    // DGD skips the private line without counting its array, and so makes c the array of b.
    [
      "dgd",
      "a private variable",
      {
        "p.c": "private int *secret; int *a; int *b; int *c;",
        "a.o": file("secret ({1,})", "a <1>=({2,})", "b ({3,})", "c <1>"),
      },
    ],
    [
      "fluffos",
      "an undeclared member",
      {
        "p.c": "struct item { string name; int weight; }; struct item held;",
        "a.o": file('held (<"item p.c #1 name,charges,weight","wand",7,2,>)'),
      },
    ],
    [
      "ldmud",
      "a namesake whose value it would leave out",
      { "b.c": "int x;", "p.c": 'inherit "/b"; int x;', "a.o": fluff("x 5", "x 6") },
    ],
  ])("convert --to %s refuses %s", async (dialect, _, files) => {
    const { run, read } = setUp(files);
    const line = `convert a.o --to ${dialect} --program p.c`;
    expect(await run(line)).toMatchObject({ ...REFUSED, stdout: "" });
    expect(await run(`${line} --write`)).toMatchObject(REFUSED);
    expect(read("a.o")).toBe(files["a.o"]);
  });

  test("unset does not hand one namesake's value to another", async () => {
    // LDMud gives a lone `id 2` to the base, and leaves the heir's at 0.
    const before = file("id 1", "id 2");
    const { run, read } = setUp({ "b.c": "private int id;", "p.c": 'inherit "/b"; private int id;', "a.o": before });
    expect(await run("unset a.o id#1 --program p.c")).toMatchObject(REFUSED);
    expect(read("a.o")).toBe(before);
  });

  test("an index into a reference to an array does not replace the array", async () => {
    // This is how LDMud saves `a = ({1,2}); r = &a;`.
    const { run, read } = setUp({ "a.o": file("a <1>=&(({1,2,}),)", "r <1>") });
    const { status } = await run("set a.o a[0] 7");
    expect([status, read("a.o")]).toEqual([0, file("a <1>=&(({7,2,}),)", "r <1>")]);
  });

  test("a script that leaves undefined in a lightweight object fails the file", async () => {
    const before = file('pet (*"/pet.c hp",7,*)');
    const { run, read } = setUp({
      "s.mjs": "export default (old) => { old.pet.values[0] = old.missing; };",
      "a.o": before,
    });
    const { status } = await run("migrate a.o --script s.mjs --write");
    expect([status, read("a.o")]).toEqual([1, before]);
  });

  test("a script is not blamed for a \\u that LDMud wrote in another line", async () => {
    // LDMud 3.6.8 writes this for `save_object(1)`.
    const { run, read } = setUp({
      "s.mjs": "export default (old) => { old.n = 2; };",
      "a.o": '#1:2\ns "\\u00e9"\nn 1\n',
    });
    const { status } = await run("migrate a.o --script s.mjs --write");
    expect([status, read("a.o")]).toEqual([0, '#1:2\ns "\\u00e9"\nn 2\n']);
  });

  test("a line that the dialect cannot hold leaves no `undefined` behind", async () => {
    const { run, read } = setUp({
      "a.o": fluff("a 1"),
      "s.mjs": 'export default (old) => { old["x".repeat(120)] = 5; old.z = 7; };',
    });
    const { status } = await run("migrate a.o --script s.mjs --accept-loss --write");
    expect([status, read("a.o")]).toEqual([0, fluff("a 1", "z 7")]);
  });

  // MudOS writes floats with %g, and nothing at all for an object.
  test.each(["a ({,})", "a 0.00123457", "a 1.5e-07"])(
    "edit of another variable keeps the bytes of %s",
    async (line) => {
      const folder = setUp({ "a.o": fluff(line, "gold 5") });
      const { status } = await editing(folder, "s/gold 5/gold 6/", "a.o");
      expect([status, folder.read("a.o")]).toEqual([0, fluff(line, "gold 6")]);
    },
  );

  test("edit does not save a misspelt variable without asking", async () => {
    const folder = setUp({ "p.c": "int gold;", "a.o": file("gold 5") });
    const { stderr } = await editing(folder, "s/^gold/glod/", "a.o --program p.c");
    expect([stderr, folder.read("a.o")]).toEqual([expect.stringContaining("glod"), file("gold 5")]);
  });

  test("edit does not save \\033 as a NUL without asking, as set does not", async () => {
    const folder = setUp({ "a.o": file('title "plain"') });
    await editing(folder, String.raw`s/plain/\\033[1mbold/`, "a.o");
    const { status, stdout } = await folder.run("get a.o title --json");
    expect([status, stdout]).toEqual([0, expect.not.stringContaining("\\u0000")]);
  });
});
