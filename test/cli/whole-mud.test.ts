// Paths that fit real data, questions, and bulk changes.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as lpc from "../../src/index.ts";
import { getCodec } from "../../src/node/index.ts";
import { TreeBuilder } from "../../src/text/grammar/tree-builder.ts";
import { setUp } from "../support/command.ts";
import { file, latin1 } from "../support/savefiles.ts";

const fluff = (...lines) => `#/user.c\n${lines.join("\n")}\n`;
const saved = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;
const PLAYERS = {
  "save/ada.o": fluff(
    'name "Ada"',
    'dbase (["level":60,"home":"/d/old/inn","title":"=SUM(1)","karma":-5,])',
    "gold 5",
    `bag ({${saved('(["file":"/d/old/axe","n":2,])')},"rope",})`,
    "gone 1",
  ),
  "save/ben.o": fluff('name "Ben, \\"Bold\\""', 'dbase (["level":9,"seen":(["/d/old/inn":3,]),])', "gone 1"),
  "save/cat.o": fluff('name "李小龍"', 'dbase (["level":100,])', "gold 70", "gone 1"),
};

function mud(more) {
  const at = setUp({
    "lpcsave.json": JSON.stringify({ dialect: "fluffos", programs: { "save/*": "user.c" }, backupDir: "bk" }),
    "user.c": "string name; mapping dbase; int gold; string *bag;",
    "aria.o": fluff("n 1"),
    ...PLAYERS,
    ...more,
  });
  const changed = () => Object.keys(PLAYERS).filter((name) => at.read(name) !== PLAYERS[name]);
  const lines = async (args) => (await at.run(args)).stdout.split("\n").filter(Boolean).map(JSON.parse);
  return { ...at, changed, lines };
}

describe("paths", () => {
  test.each([
    ["a plain key", file('m (["a":(["b":2,]),])'), "m.a.b", "7", file('m (["a":(["b":7,]),])')],
    ["every element", file("a ({({1,}),5,({2,}),})"), "a[*][0]", "7", file("a ({({7,}),5,({7,}),})")],
    ["a shared array, once", file("a ({<1>=({1,}),<1>,})"), "a[*][0]", "7", file("a ({<1>=({7,}),<1>,})")],
    ["a key of keys only", file('m (["a",])'), "m.b", "1", file('m (["a","b",])')],
    ["the first key of keys only", file("m ([:0])"), "m.b", "1", file('m (["b",])')],
    ["a key itself", file('m (["a":1,])'), 'm[key "a"]', '"b"', file('m (["b":1,])')],
    ["a key that is an array", file("m ([({1,}):1,({2,}):2,])"), "m[#1]", "7", file("m ([({1,}):1,({2,}):7,])")],
    ["one value", '(["hp":({4,5,}),])', '["hp"][1]', "7", '(["hp":({4,7,}),])'],
    ["one value, by a plain key", '#3:2\n(["hp":4,])\n', "hp", "7", '#3:2\n(["hp":7,])\n'],
    ["save_value", file(String.raw`s "#3:2\n({1,})\n"`), "s[0]", '"a\\n"', file(String.raw`s "#3:2\n({\"a\\n\",})\n"`)],
    ["save_object", file(String.raw`s "#3:2\nhp 1\n"`), "s.hp", "7", file(String.raw`s "#3:2\nhp 7\n"`)],
    ["save_variable", fluff('s "({1,})"'), "s[0]", "1.5", fluff('s "({1.500000,})"')],
    ["FluffOS's value in LDMud's file", file('s "({(/1,/),})"'), "s[0][0]", "2.5", file('s "({(/2.500000,/),})"')],
    ["DGD's value", 'a ({1|"({1|1,})",})\n', "a[0][0]", "nil", 'a ({1|"({1|nil,})",})\n'],
    [
      "a string in a string",
      fluff(`s ${saved(`({${saved('(["n":1,])')},})`)}`),
      "s[0].n",
      '"x"',
      fluff(`s ${saved(`({${saved('(["n":"x",])')},})`)}`),
    ],
  ])("set and get reach %s", (_, before, path, value, after) => {
    expect(lpc.setValue(before, path, value)).toBe(after);
    const found = lpc.getValues(after, path.replace('"a"', '"b"'));
    expect(found.length).toBeGreaterThan(0);
    for (const one of found) expect(lpc.getValue(after, one.path)).toEqual(one.value);
  });

  test("a saved string in Big5 is read as bytes, whose backslashes the driver doubled", () => {
    const options = { codec: getCodec("big5"), driverCheck: false };
    const before = latin1(fluff(`s ${saved(`({${saved("\xa5\\")},1,})`)}`));
    expect(lpc.getValue(before, "s[0]", options)).toBe("功");
    expect(Buffer.from(lpc.setValue(before, "s[1]", "2", options))).toEqual(
      latin1(before.toString("latin1").replace(",1,", ",2,")),
    );
  });

  test("diff looks into saved strings", async () => {
    const { run } = mud({ "night/ada.o": PLAYERS["save/ada.o"].replace(":2,", ":1,") });
    expect((await run("diff night/ada.o save/ada.o")).stdout).toBe('~ bag[0]["n"]: 1 -> 2\n');
  });

  test("a saved string whose line break was saved as a bare CR is still a value", async () => {
    const holding = (room) => fluff(`s ${saved(`({${saved(room)},"one\rtwo",})`)}`);
    const { run, read } = setUp({ "a.o": holding("/d/old") });
    expect((await run("find --whole /d/old a.o")).stdout).toBe('a.o: s[0]: "/d/old"\n');
    await run(["replace", "old", 'n"w', "a.o", "--write"]);
    expect(read("a.o")).toBe(holding('/d/n"w'));
  });

  test("add and unset --value reach the array that a saved string holds", async () => {
    const { run, read } = setUp({ "d/a.o": fluff('s "({1,2,})"') });
    expect((await run("add d/a.o s 3")).stderr).toBe("+ s[2]: 3\n");
    await run("unset d s --value 1 --write");
    expect(read("d/a.o")).toBe(fluff('s "({2,3,})"'));
  });

  test("namesakes in a saved object each have a path", async () => {
    const holding = (first) => file(String.raw`s "#3:2\nhp \"${first}\"\nhp \"ab\"\n"`);
    const { run } = setUp({ "a.o": holding("a"), "b.o": holding("b") });
    expect((await run("find a a.o")).stdout).toBe('a.o: s."hp#1": "a"\na.o: s."hp#2": "ab"\n');
    expect((await run(["get", "a.o", 's."hp#1"'])).stdout).toBe('"a"\n');
    expect((await run("diff a.o b.o")).stdout).toBe('~ s."hp#1": "a" -> "b"\n');
  });

  test("renaming a key in a tree skips the files that lack it", async () => {
    const { run, changed } = mud();
    expect((await run(["set", "save", 'dbase[key "home"]', '"start"', "--write"])).status).toBe(0);
    expect(changed()).toEqual(["save/ada.o"]);
  });

  test.each(["get none.o a[[", "set none.o a[[ 1", "unset none.o a[[", "copy none.o a[[ b.o a"])(
    "%s is wrong usage before the file is read",
    async (command) => {
      const { status, stderr } = await setUp({}).run(command);
      expect([status, stderr]).toEqual([2, expect.stringContaining("column 3")]);
    },
  );

  test("getValue refuses a path that stands for many", () => {
    expect(() => lpc.getValue(file("a ({1,})"), "a[*]")).toThrow(/many values/);
  });

  test("--string and --raw take and give plain text", async () => {
    const { run } = mud();
    await run(["set", "save/ada.o", "dbase.title", "--string", 'the "Bold"']);
    expect((await run("get save/ada.o dbase.title --raw")).stdout).toBe('the "Bold"\n');
  });

  test.each([
    ['v ({"a","b","a",})', 'v ({"b",})'],
    ['v (["x":"a","a":"b",])', 'v (["a":"b",])'],
    ['v (["a","b",])', 'v (["b",])'],
  ])("unset --value takes a value out of %s", async (before, after) => {
    const { run, read } = setUp({ "a.o": file(before) });
    await run("unset a.o v --value a --string");
    expect(read("a.o")).toBe(file(after));
    expect((await run("unset a.o v --value a --string")).status).toBe(1);
  });

  test("get lists each match of [*]", async () => {
    expect(await mud().lines("get save dbase.seen[*] --json")).toEqual([
      { file: "save/ben.o", path: 'dbase["seen"]["/d/old/inn"]', value: 3 },
    ]);
    expect((await mud().run("get save/ada.o bag[*].n")).stdout).toBe('bag[0]["n"]: 2\n');
  });
});

describe("find", () => {
  test("gives keys and strings, also in saved strings, with paths that get takes", async () => {
    const odd = fluff(`dbase (["${"k".repeat(300)}/d/old/":1,({"/d/old/",}):(/"/d/old/",/),])`);
    const { run, lines } = mud({ "save/odd.o": odd });
    const found = await lines("find /d/old/ save --json");
    expect(found.map(({ value }) => value)).toEqual(["/d/old/inn", "/d/old/axe", 3, 1, "/d/old/", "/d/old/"]);
    for (const { file, path, value } of found)
      expect(JSON.parse((await run(["get", file, path, "--json"])).stdout)).toEqual(value);
    expect((await run("find nowhere")).status).toBe(1);
  });

  test.each([
    ["/d/old/ --under bag", 1],
    ["/d/old/ --whole", 0],
    ["/d/old/inn --whole", 2],
    ["old/(axe|inn)$ --regex --where gold", 2],
    ["小", 1],
  ])("find %s", async (words, count) => expect(await mud().lines(`find ${words} --json`)).toHaveLength(count));

  test("sees through escapes, and searches in the MUD's encoding", async () => {
    const { run } = setUp({ "a.o": file(String.raw`s "\x61xe"`), "b.o": latin1(fluff('s "\xd6\xd0\xce\xc4"')) });
    expect((await run("find axe a.o")).stdout).toBe('a.o: s: "axe"\n');
    expect((await run("find 文 b.o --encoding gbk")).stdout).toBe('b.o: s: "中文"\n');
  });

  test("names and counts a damaged file, and goes on", async () => {
    const { status, stdout, stderr } = await mud({ "save/bad.o": fluff("x ({") }).run("find inn");
    expect([status, stdout.split("\n").length]).toEqual([1, 3]);
    expect(stderr).toMatch(/bad\.o.*1 failed/s);
  });
});

describe("table", () => {
  test.each([
    [["dbase.level < 100"], ["ada", "ben"]],
    [["dbase.level>=60", 'name != "Ada"'], ["cat"]],
    [["gold"], ["ada", "cat"]],
    [["gold == 0"], ["ben"]],
    [["gold > 5.5"], ["cat"]],
    [["name != 5"], []],
    [["name =~ ^[AB]\\w+$"], ["ada"]],
    [['bag[*].file =~ "axe$"'], ["ada"]],
    [['dbase.seen == (["/d/old/inn": 3])'], ["ben"]],
  ])("--where %j", async (conditions, names) => {
    const rows = await mud().lines(["table", "save", "--json", ...conditions.flatMap((one) => ["--where", one])]);
    expect(rows).toEqual(names.map((name) => ({ file: `save/${name}.o` })));
  });

  test("sorts, with the files that lack the value last, and aligns Chinese text", async () => {
    const { stdout } = await mud({ "save/abe.o": fluff('name "Abe"') }).run(
      "table save -c name -c gold --sort dbase.level --reverse",
    );
    expect(stdout.split("\n")).toEqual([
      "file        name         gold",
      "save/cat.o  李小龍         70",
      "save/ada.o  Ada             5",
      'save/ben.o  Ben, "Bold"     0',
      "save/abe.o  Abe             0",
      "",
    ]);
  });

  test("CSV is quoted, text is no formula, and a negative number stays one", async () => {
    expect((await mud().run("table save -c name -c dbase.title -c dbase.karma --csv")).stdout).toBe(
      'file,name,dbase.title,dbase.karma\nsave/ada.o,Ada,\'=SUM(1),-5\nsave/ben.o,"Ben, ""Bold""",,\nsave/cat.o,李小龍,,\n',
    );
  });

  test("a column that no file has gets a warning, with the nearest name", async () => {
    const { status, stderr } = await mud().run("table save -c dbase.levle -c glod -c dbase.title");
    expect([status, stderr.match(/no file has \S+|did you mean \S+/g)]).toEqual([
      0,
      ["no file has dbase.levle.", 'did you mean "level"?', "no file has glod.", "did you mean gold?"],
    ]);
  });
});

describe("bulk changes", () => {
  test.each([
    [["set", "save", "gold", "1", "--where", "gold >"], "gold >"],
    [["set", "save", "gold", "1", "--where", "name == Ada"], "quotes"],
    [["set", "save", "gold", "1", "--where", "gold = 5"], "gold = 5"],
    [["set", "save", "gold[", "1"], "gold["],
    [["set", "save", "gold", "({"], "({"],
    [["replace", "(", "x", "--regex"], "no pattern"],
    [["replace", "", "x"], "empty"],
  ])("%j is wrong usage", async (args, said) => {
    const { run, changed } = mud();
    const { status, stderr } = await run([...args, "--write"]);
    expect([status, changed()]).toEqual([2, []]);
    expect(stderr).toContain(said);
  });

  test("set is a dry run, changes only the files that match, and can be undone", async () => {
    const { run, read, changed } = mud();
    const args = ["set", "save", "gold", "1", "--where", "dbase.level <= 60"];
    expect((await run(args)).stdout).toContain("save/ada.o: would change\n  ~ gold: 5 -> 1\n");
    expect(changed()).toEqual([]);
    await run([...args, "--write"]);
    expect(changed().map((name) => read(name))).toEqual([
      PLAYERS["save/ada.o"].replace("gold 5", "gold 1"),
      `${PLAYERS["save/ben.o"]}gold 1\n`,
    ]);
    await run("undo --write");
    expect(changed()).toEqual([]);
  });

  test("a file without the place is skipped, and one with a wrong type fails", async () => {
    const { run, read } = mud();
    expect((await run("set . gold 1 --write")).stdout).toContain("3 changed, 0 unchanged, 1 skipped");
    expect(read("aria.o")).toBe(fluff("n 1"));
    expect((await run("unset save dbase.seen --write")).stdout).toContain("1 changed, 0 unchanged, 2 skipped");
    expect((await run("add save bag x --string --write")).stdout).toContain("3 changed");
    expect((await run("add save bag 5 --write")).stdout).toContain("3 failed");
  });

  test("no positions are parsed in a file that does not change", async () => {
    const { run } = mud({ "user.c": "string name; mapping dbase; int gold, gone; string *bag;" });
    const parse = vi.spyOn(TreeBuilder.prototype, "beginVariable");
    onTestFinished(() => parse.mockRestore());
    const parsedLines = async (line) => {
      parse.mockClear();
      await run(line);
      return parse.mock.calls.length;
    };
    for (const line of ["set save gone 1", "unset save dbase.none", "replace none x"])
      expect(await parsedLines(line), line).toBe(0);
    expect(await parsedLines("set save dbase.level 2")).toBeGreaterThan(0);
  });

  test("replace changes strings, keys and saved strings, and no other byte", async () => {
    const { run, read } = mud();
    await run("replace /d/old/ /d/$&/ --write");
    for (const [name, text] of Object.entries(PLAYERS)) expect(read(name)).toBe(text.split("/d/old/").join("/d/$&/"));
  });

  test.each([
    ["a b --whole", 1, '(["a":1,"b":2,"aa":3,])'],
    ["^a aa --regex", 0, '(["aa":1,"b":2,"aaa":3,])'],
    ["(b) <$1> --regex", 0, '(["a":1,"<b>":2,"aa":3,])'],
  ])("replace %s fails only where two keys would become one", async (words, status, after) => {
    const { run, read } = setUp({ "a.o": file('m (["a":1,"b":2,"aa":3,])') });
    expect([(await run(`replace ${words} a.o --write`)).status, read("a.o")]).toEqual([status, file(`m ${after}`)]);
  });

  test("script changes what the script changes, and drops nothing", async () => {
    const { run, read, changed } = mud({ "s.mjs": "export default (old) => { if (old.gold > 50) old.gold = 50; };" });
    await run("script s.mjs save --write");
    expect(changed().map((name) => read(name))).toEqual([PLAYERS["save/cat.o"].replace("70", "50")]);
  });

  test("a script reads and writes saved strings", async () => {
    const script = `export default (old, file, saved) => {
      const axe = saved.read(old.bag[0]);
      old.bag = [saved.write(axe.set("n", 3), old.bag[0]), saved.read("rope") ?? saved.write(["new"])];
    };`;
    const { run, read } = mud({ "s.mjs": script });
    await run("script s.mjs save --where bag --write");
    expect(read("save/ada.o")).toBe(PLAYERS["save/ada.o"].replace(":2,", ":3,").replace('"rope"', saved('({"new",})')));
  });

  test("a script that sets a name which is not declared fails the file", async () => {
    const { run, changed } = mud({ "s.mjs": "export default (old) => { old.glod = 1; };" });
    expect([(await run("script s.mjs save --write")).status, changed()]).toEqual([1, []]);
  });
});
