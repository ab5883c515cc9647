import fs from "node:fs";
import zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { inProject, latin1, lpcsave, readText, scratch, withoutProgramNumbers, workload } from "./helpers.js";

const PROGRAM = "struct item { string name; int weight; };\nint level = 1;\nstruct item *bag;\n";
const CURRENT = '#3:2\nlevel 3\nbag ({(<"item player.c #7 name,weight","axe",9,>),})\n';
const OLD = '#3:2\nlevel 3\nhunger 5\nbag ({(<"item player.c #7 weight,name,colour",9,"axe","red",>),})\n';
const ILL_TYPED = CURRENT.replace("9,", '"9",');

function setUp(files) {
  const folder = scratch({ "player.c": PROGRAM, "aria.o": CURRENT, ...files });
  const run = (line, options) =>
    lpcsave(Array.isArray(line) ? line : line.split(" "), { cwd: folder.directory, ...options });
  return { ...folder, run };
}

describe("usage", () => {
  test("--help and --version", () => {
    expect(lpcsave(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("migrate") });
    expect(lpcsave(["--version"]).stdout.trim()).toBe(JSON.parse(readText("package.json")).version);
  });

  test.each([
    "chekc",
    "show",
    "check",
    "check aria.o --nope",
    "migrate aria.o",
    "convert aria.o",
    "convert aria.o --to yaml",
    "convert aria.o --to driver --format 7",
    "show aria.o --encoding klingon",
    "check aria.o -D =",
  ])("%s is wrong usage", (line) => {
    expect(setUp().run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/error: /) });
  });

  test.each(["show gone.o", "show .", "check aria.o --program gone.c", "types aria.o", "get aria.o nope"])(
    "%s is a fault of the input",
    (line) => {
      const { status, stderr } = setUp().run(line);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^\S+: error: /)]);
      expect(stderr).not.toMatch(/^\s+at /m);
    },
  );
});

describe("messages", () => {
  test("an error in the middle of a megabyte line is three short lines, with the caret on the fault", () => {
    const { savefile } = workload("world");
    const at = savefile.indexOf(",>)", 500_000);
    const { status, stderr } = setUp({ "w.o": `${savefile.slice(0, at)}?${savefile.slice(at)}` }).run("check w.o");
    const [message, excerpt, caret, ...rest] = stderr.trimEnd().split("\n");
    expect([status, rest]).toEqual([1, []]);
    expect(message).toMatch(/^w.o:3:\d+: error: /);
    expect(excerpt.length).toBeLessThanOrEqual(80);
    expect(excerpt[caret.indexOf("^")]).toBe("?");
  });

  test("no control character of a file or its name is printed raw", () => {
    const { run } = setUp({ "\x1b[2J.o": '#3:2\na "\x1b[2J\u009b" x\n', "b.o": '#3:2\nlevel "\x1b[2J\u009b"\n' });
    for (const line of [
      "check .",
      "check . --json",
      "check b.o --program player.c",
      "show b.o",
      "show b.o --json",
      "get b.o level",
      "diff aria.o b.o",
    ]) {
      const { stdout, stderr } = run(line);
      expect(stdout + stderr).toMatch(/\[2J/);
      expect(stdout + stderr).not.toMatch(/[\x1b\u009b]/);
    }
  });
});

describe("check", () => {
  test("warns of a misspelt name, and fails on it under --strict", () => {
    const { run } = setUp({ "aria.o": CURRENT.replace("level", "levle").replace("weight", "wieght") });
    const { status, stderr } = run("check aria.o --program player.c");
    expect(status).toBe(0);
    expect(stderr).toMatch(/aria.o:2:1: warning: levle .* did you mean level\?/);
    expect(stderr).toMatch(/aria.o:3:\d+: warning: bag\[0\].wieght .* did you mean weight\?/);
    expect(run("check aria.o --program player.c --strict").status).toBe(1);
  });

  test("reads standard input and gzip", () => {
    expect(setUp().run("check - --program player.c", { input: zlib.gzipSync(ILL_TYPED) }).stderr).toMatch(
      /^<stdin>:3:\d+: error: bag\[0\].weight/,
    );
  });

  const tree = {
    "save/a.o": ILL_TYPED,
    "save/deep/b.o.gz": zlib.gzipSync(ILL_TYPED),
    "save/c.o": OLD,
    "save/notes.txt": "x",
    "build/main.o": "\x7fELF\0\0",
    "junk/d.o": "(",
    "lpcsave.json": JSON.stringify({ programs: { "save/**": "player.c" }, ignore: ["junk"] }),
  };

  test("alone does the whole MUD, and sums up by cause", () => {
    const { status, stdout } = setUp(tree).run("check");
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /^checked 5 files: 3 failed, 1 with warnings\n {2}2 files: `item.weight` holds a string\n {2}1 file: .*object code/,
    );
  });

  test("gives the same as JSON", () => {
    const json = JSON.parse(setUp(tree).run("check --json").stdout);
    expect(json).toMatchObject({ files: 5, failed: 3, warned: 1 });
    expect(json.causes[0]).toMatchObject({ files: 2, examples: ["save/a.o", "save/deep/b.o.gz"] });
    expect(json.results.find(({ file }) => file === "save/a.o").errors).toMatchObject([
      { line: 3, path: "bag[0].weight" },
    ]);
    expect(JSON.parse(setUp().run("check aria.o --json").stdout)).toMatchObject({ results: [], files: 1 });
  });

  test("names a mistake in the project file", () => {
    expect(setUp({ "lpcsave.json": '{"program": {}}' }).run("check").stderr).toMatch(
      /lpcsave.json: error: .*did you mean programs/,
    );
  });

  test("takes a FluffOS file's program from its header on request", () => {
    const { run } = setUp({
      "aria.o": '#/player.c\nlevel "3"\n',
      "lpcsave.json": '{"programs": {"**": "from-header"}}',
    });
    expect(run("check").stderr).toMatch(/level holds the string/);
  });
});

describe("migrate", () => {
  test("prints one file's result and changes nothing", () => {
    const { run, read } = setUp({ "aria.o": OLD });
    const { stdout, stderr } = run("migrate aria.o --program player.c");
    expect([stdout, read("aria.o")]).toEqual([withoutProgramNumbers(CURRENT), OLD]);
    expect(stderr).toMatch(/hunger is not declared.*colour is not a member/s);
  });

  test("over a tree is a dry run, until --write replaces only what changes", () => {
    const { run, read, list } = setUp({ "old.o": OLD, "bad.o": ILL_TYPED, "old.o.bak": "earlier" });
    const before = list();
    expect(run("migrate . --program player.c").stdout).toMatch(
      /old.o: would change.*1 changed, 1 unchanged.*`hunger`.*--write/s,
    );
    expect(list()).toEqual(before);
    expect(run("migrate . --program player.c --write").status).toBe(1);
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
    ["#2:2 readable\nold 1\n", "#2:2 readable\nname 0\n"],
  ])("keeps the dialect, format, form and encoding of %j", (before, after) => {
    expect(setUp({ "p.c": "string name;", "a.o": latin1(before) }).run("migrate a.o --program p.c").bytes).toEqual(
      latin1(after),
    );
  });

  test("gives LDMud's own bytes for a program with includes and inherits", () => {
    const cwd = inProject("test/recordings/ldmud/mudlib");
    const expected = withoutProgramNumbers(readText("test/recordings/ldmud/mudlib/obj/player.o"));
    expect(lpcsave(["migrate", "obj/player.o", "--program", "obj/player.c", "-I", "sys"], { cwd }).stdout).toBe(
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
    expect(lpcsave(fromAbove, { cwd: `${cwd}/..` }).stdout).toBe(expected);
  });

  test("warns where it writes 0 for an initialiser that only the driver can work out", () => {
    expect(setUp({ "p.c": "int born = time();" }).run("migrate aria.o --program p.c").stderr).toMatch(
      /born .* not a constant/,
    );
  });
});

describe("convert", () => {
  test.each(["readable", "json"])("goes to %s and back, and remembers the encoding", (form) => {
    const gbk = latin1('#/a.c\nname "\xb9\xe2"\n');
    const { run } = setUp({ "g.o": gbk });
    const { stdout } = run(`convert g.o --to ${form} --encoding gbk`);
    expect(stdout).toContain("光");
    expect(run("convert - --to driver", { input: stdout }).bytes).toEqual(gbk);
  });

  test("warns of what an older format loses, and of comments", () => {
    const { run, read } = setUp({ "a.o": "#3:2 readable\ncall #e:sizeof // note\n" });
    expect(run("convert a.o --to driver --format 0 --write").stderr).toMatch(/comments.*closure/s);
    expect([read("a.o"), read("a.o.bak")]).toEqual(["#0:2\ncall 0\n", "#3:2 readable\ncall #e:sizeof // note\n"]);
  });

  test("moves a file between drivers, by the program's member order", () => {
    const { run } = setUp({ "old.o": OLD.replace(",colour", "").replace('"red",', "") });
    const { stdout } = run("convert old.o --to fluffos --program player.c");
    expect(stdout).toBe('#/player.c\nlevel 3\nbag ({(/"axe",9,/),})\nhunger 5\n');
    expect(run("convert - --to ldmud --program player.c", { input: stdout }).stdout).toBe(
      `${withoutProgramNumbers(CURRENT)}hunger 5\n`,
    );
    expect(run("convert - --to ldmud", { input: stdout })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/--accept-loss/),
    });
  });
});

test("set and unset change the file, and keep its mode, its gzip and a link to it", () => {
  const { run, at, list } = setUp({ "z.o": zlib.gzipSync(CURRENT) });
  fs.chmodSync(at("z.o"), 0o600);
  fs.symlinkSync("z.o", at("link.o"));
  expect([
    run("set link.o level -5").status,
    run("unset link.o bag[0]").status,
    run("set z.o bag 1 --program player.c").status,
  ]).toEqual([0, 0, 1]);
  expect(zlib.gunzipSync(fs.readFileSync(at("z.o"))).toString()).toBe("#3:2\nlevel -5\nbag ({})\n");
  expect([fs.statSync(at("z.o")).mode & 0o777, fs.readlinkSync(at("link.o")), list().length]).toEqual([
    0o600,
    "z.o",
    4,
  ]);
});

test("get and diff print readable LPC", () => {
  const { run } = setUp({ "old.o": OLD });
  expect(run("get aria.o bag[<1]").stdout).toBe('(<item> name: "axe", weight: 9)\n');
  expect(run("diff old.o aria.o")).toMatchObject({ status: 1, stdout: '- hunger: 5\n- bag[0].colour: "red"\n' });
  expect(run("diff aria.o -", { input: run("show aria.o").stdout })).toMatchObject({ status: 0, stdout: "" });
});

test("salvage prints what reads, also from cut gzip, and leaves the original", () => {
  const cut = zlib.gzipSync(CURRENT, { level: 0 }).subarray(0, -20);
  const { run, read } = setUp({ "cut.o": cut });
  expect(run("salvage cut.o")).toMatchObject({
    status: 1,
    stdout: "#3:2\nlevel 3\n",
    stderr: expect.stringMatching(/lost: .*bag/),
  });
  expect(read("cut.o", null)).toEqual(cut);
});

describe("compat", () => {
  test.each([
    [PROGRAM.replace("int weight", "int|string weight; int value"), "safe", /item.value is new/],
    [PROGRAM.replace("int level", "float level"), "safe", /was int, and is now float/],
    [PROGRAM.replace("level = 1;", "rank; // @formerly level"), "safe", /former name level/],
    [PROGRAM.replace("weight", "mass"), "drops data", /renamed to mass/],
    [PROGRAM.replace("int level", "nosave int level"), "drops data", /nosave now/],
    [PROGRAM.replace("int weight", "string weight"), "may fail", /item.weight was int/],
    [PROGRAM.replaceAll("item", "thing"), "may fail", /renamed to thing/],
    [PROGRAM.replace("*bag", "bag"), "may fail", /bag was struct item\*/],
  ])("%j", (source, verdict, detail) => {
    const { run } = setUp({ "new.c": source });
    expect(run("compat player.c new.c")).toMatchObject({
      status: verdict === "safe" ? 0 : 1,
      stdout: expect.stringMatching(detail),
    });
    expect(JSON.parse(run("compat player.c new.c --json").stdout).verdict).toBe(verdict);
  });

  test("reads each of two checkouts under its own project file", () => {
    const checkout = (name, type) => ({
      [`${name}/lpcsave.json`]: "{}",
      [`${name}/obj/p.c`]: 'inherit "/base";',
      [`${name}/base.c`]: `${type} hp;`,
    });
    expect(
      setUp({ ...checkout("old", "int"), ...checkout("new", "string") }).run("compat old/obj/p.c new/obj/p.c").stdout,
    ).toMatch(/hp was int/);
  });

  test("reordered members are safe for LDMud only", () => {
    const { run } = setUp({ "new.c": PROGRAM.replace("string name; int weight;", "int weight; string name;") });
    expect([run("compat player.c new.c").status, run("compat player.c new.c --dialect fluffos").status]).toEqual([
      0, 1,
    ]);
  });
});

describe("edit", () => {
  /** The editor runs one shell command each time that it is opened, with the file as $1. */
  function edit(commands, { files, input = "", name = "aria.o", flags = [] } = {}) {
    const cases = commands.map((command, index) => `${index + 1}) ${command};;`).join("\n");
    const folder = setUp({
      ...files,
      "tmp/.keep": "",
      "my editor": `echo >> calls\ncase $(($(wc -l < calls))) in\n${cases}\nesac\n`,
    });
    const result = folder.run(["edit", name, ...flags], {
      input,
      env: { EDITOR: 'sh "my editor"', TMPDIR: folder.at("tmp") },
    });
    const kept = /text is kept in (.*)/.exec(result.stderr)?.[1];
    return { ...folder, ...result, kept: kept && fs.readFileSync(kept, "utf8") };
  }
  const replace = (before, after) => `sed 's/${before}/${after}/' "$1" > edited && cat edited > "$1"`;

  test("replaces the file in its own form, and keeps a backup", () => {
    const name = "it's $(a) name.o";
    const old = latin1('#1:0\nname "\xf6"\nlevel 3\n');
    const { status, read, list } = edit([replace("level 3", "level 4")], { name, files: { [name]: old } });
    expect([status, read(name, null), read(`${name}.bak`, null)]).toEqual([
      0,
      latin1('#1:0\nname "\xf6"\nlevel 4\n'),
      old,
    ]);
    expect(list().filter((file) => file.startsWith("tmp/"))).toEqual(["tmp/.keep"]);
  });

  test("offers to reopen after a mistake", () => {
    const { status, stderr, read } = edit([replace("9)", '"ten")'), replace('"ten"', "10")], {
      input: "y\n",
      flags: ["--program", "player.c"],
    });
    expect([status, read("aria.o")]).toEqual([0, CURRENT.replace("9,", "10,")]);
    expect(stderr).toMatch(/declared int.*Edit again at line 5\?/s);
  });

  test.each([
    ["the mistake stays", [replace("level 3", "level three")], "level three", CURRENT],
    ["the editor fails", [`${replace("level 3", "level 4")}; exit 1`], "level 4", CURRENT],
    ["the header is gone", [replace("^#3.*", "")], "level 3", CURRENT],
    [
      "the file changed meanwhile",
      [`${replace("level 3", "level 4")}; echo "gold 1" >> aria.o`],
      "level 4",
      `${CURRENT}gold 1\n`,
    ],
  ])("keeps the text when %s", (_, commands, typed, onDisk) => {
    const { status, kept, read } = edit(commands);
    expect([status, kept, read("aria.o")]).toEqual([1, expect.stringContaining(typed), onDisk]);
  });

  test.each(["true", replace("level 3", "level   0x3")])("does not write when nothing changed: %s", (command) => {
    const { status, list } = edit([command]);
    expect([status, list().includes("aria.o.bak")]).toEqual([0, false]);
  });

  test("says so when comments cannot be kept, and keeps them in a readable file", () => {
    const comment = replace("level 3", "level 4 \\/\\/ earned");
    expect(edit([comment])).toMatchObject({
      stderr: expect.stringMatching(/comments/),
      kept: expect.stringContaining("earned"),
    });
    expect(edit([comment], { files: { "aria.o": "#3:2 readable\nlevel 3\n" } }).read("aria.o")).toBe(
      "#3:2 readable\nlevel 4 // earned\n",
    );
  });

  test("opens a broken file as it is, to be mended", () => {
    expect(
      edit([replace("three", "3")], { files: { "aria.o": CURRENT.replace("level 3", "level three") } }).read("aria.o"),
    ).toBe(CURRENT);
  });
});

describe("slips that would go unseen", () => {
  test("a header wins over the project's dialect, and a flag that contradicts it warns", () => {
    const { run } = setUp({ "a.o": '#3:2\ns "a\\nb"\n', "lpcsave.json": '{"dialect": "fluffos"}' });
    expect(run("get a.o s")).toMatchObject({ stdout: '"a\\nb"\n', stderr: "" });
    expect(run("get a.o s --dialect fluffos")).toMatchObject({
      stdout: '"anb"\n',
      stderr: expect.stringMatching(/warning: the header/),
    });
  });

  test.each([
    [["set", "aria.o", "level", '"C:\\dir"'], /backslash is dropped/],
    [["set", "aria.o", "levle", "1"], /did you mean level/],
    [["set", "aria.o", "bag[0]", "(<itme> name: 1)"], /did you mean item/],
    [["set", "aria.o", "bag[0]", "(<item> wieght: 1)"], /did you mean weight/],
    ["check old.o --encoding utf-8", /not utf-8/],
    ["check empty.o --program player.c", /error: the file is empty/],
    ["check", /No pattern .* matched 3 files/],
    ["types aria.o", /this is a savefile/],
    ["types typo.c", /typo.c:1:1: error: `itn` is no type.*\n {2}itn level;\n {2}\^/],
  ])("%j is told", (line, remark) => {
    const files = {
      "old.o": latin1('#1:0\ns "\xf6"\n'),
      "empty.o": "",
      "typo.c": "itn level;",
      "lpcsave.json": '{"programs": {"saves/**": "player.c"}}',
    };
    const { stdout, stderr } = setUp(files).run(line);
    expect(stdout + stderr).toMatch(remark);
  });
});
