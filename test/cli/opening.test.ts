// Every command opens a file in the same way.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { editing, inTurn, setUp } from "../support/command.ts";
import { GBK_MUDLIB } from "../support/mudlibs.ts";
import { file } from "../support/savefiles.ts";

const fluff = (...lines) => `#/user.c\n${lines.join("\n")}\n`;
const PROJECT = JSON.stringify({ dialect: "fluffos", programs: { "**": "from-header" } });
const statusesOf = (run, lines) => inTurn(lines, async (line) => (await run(line)).status);

describe("a backup outside the mudlib", () => {
  async function afterSet(change) {
    const folder = setUp(GBK_MUDLIB);
    const run = (line) => folder.run(line, { cwd: folder.at("mud") });
    expect(await run(`set ${change}`)).toMatchObject({ status: 0 });
    return run;
  }

  test("diff BACKUP LIVE reads the live file under its lpcsave.json", async () => {
    const run = await afterSet("save/a.o gold 6");
    const { stdout, stderr } = await run("diff ../backups/1/save/a.o.bak save/a.o");
    expect(stderr).not.toMatch(/save\/a\.o:\d.*Latin-1/);
    expect(stdout).toContain("~ gold: 5 -> 6");
  });

  test("copy takes GBK text back from it", async () => {
    const run = await afterSet('save/a.o name "oops"');
    expect(await run("copy ../backups/1/save/a.o.bak name save/a.o name")).toMatchObject({ status: 0 });
    expect((await run("get save/a.o name")).stdout).toBe('"中文"\n');
  });

  test("copy takes back from it a zero that FluffOS left out", async () => {
    const run = await afterSet("save/poor.o gold 9000");
    expect(await run("copy ../backups/1/save/poor.o.bak gold save/poor.o gold")).toMatchObject({ status: 0 });
    expect((await run("get save/poor.o gold")).stdout).toBe("0\n");
  });
});

describe("a backup has the program of its file", () => {
  const BY_PATTERN = {
    ...GBK_MUDLIB,
    "mud/lpcsave.json": JSON.stringify({ programs: { "save/*.o": "user.c" }, backupDir: "../backups" }),
    "mud/save/a.o": fluff('bag ({(/"axe",3,/),})'),
  };
  const powerIn = async (run, file) => (await run(`get ${file} bag[0].power`)).stdout;

  test("that lies behind a symbolic link", async () => {
    const { run, at } = setUp(BY_PATTERN);
    fs.renameSync(at("mud/save"), at("data"));
    fs.symlinkSync(at("data"), at("mud/save"), "junction");
    await run("set mud/save/a.o bag[0].power 4");
    expect(await powerIn(run, "backups/1/a.o.bak")).toBe("3\n");
  });

  test("under a --root that is a copy of its mudlib", async () => {
    const { run, at } = setUp(BY_PATTERN);
    await run("set mud/save/a.o bag[0].power 4");
    fs.cpSync(at("mud"), at("copy"), { recursive: true });
    expect(await powerIn(run, "--root copy backups/1/save/a.o.bak")).toBe("3\n");
  });

  test("when it is a copy of a copy", async () => {
    const { run } = setUp({ ...BY_PATTERN, "mud/save/a.o.1.bak": BY_PATTERN["mud/save/a.o"] });
    expect(await powerIn(run, "mud/save/a.o.1.bak")).toBe("3\n");
  });
});

test("a directory whose name ends in .bak is read under its own lpcsave.json", async () => {
  const { run } = setUp({
    "mud/lpcsave.json": "{}",
    "mud.bak/lpcsave.json": PROJECT,
    "mud.bak/user.c": "string gold;",
    "mud.bak/a.o": fluff("gold 5"),
  });
  const { status, stderr } = await run("check mud.bak");
  expect([status, stderr]).toEqual([1, expect.stringContaining("declared string")]);
});

test("get counts a program that does not load as one cause, and under --quiet does not warn of it", async () => {
  const saves = { "save/a.o": fluff("gold 5"), "save/b.o": fluff("gold 6") };
  const { run } = setUp({ "lpcsave.json": PROJECT, "user.c": "#include <gone.h>\nint gold;", ...saves });
  expect((await run("get save gold --quiet")).stderr).toContain("2 files: user.c: cannot find the include");
  expect(await run("get save/a.o gold --quiet")).toMatchObject({ stdout: "5\n", stderr: "" });
});

test("show, get and diff read a sound file while its program does not load", async () => {
  const { run } = setUp({ "lpcsave.json": PROJECT, "user.c": "#include <gone.h>\nint gold;", "a.o": fluff("gold 5") });
  expect(await statusesOf(run, ["show a.o", "get a.o gold", "diff a.o a.o"])).toEqual([0, 0, 0]);
});

test("show reads a sound file whose header names a program that has moved", async () => {
  const { run } = setUp({ "lpcsave.json": PROJECT, "std/user.c": "int gold;", "a.o": fluff("gold 5") });
  expect((await run("show a.o")).stdout).toMatch(/gold 5/);
});

describe("a wrong type that was there before", () => {
  const untidy = () =>
    setUp({
      "lpcsave.json": PROJECT,
      "user.c": "string *log; int gold;",
      "a.o": fluff('log ({17,"hello",})', "gold 5"),
    });

  test("does not keep edit from saving another change, as it does not keep set", async () => {
    const folder = untidy();
    await editing(folder, "s/gold 5/gold 6/", "a.o");
    expect((await folder.run("get a.o gold")).stdout).toBe("6\n");
  });

  test("is passed by set, add and copy under --no-type-check", async () => {
    const lines = ["set a.o log[0] 18", "add a.o log 19", "copy a.o gold a.o log[1]"].map(
      (line) => `${line} --no-type-check`,
    );
    expect(await statusesOf(untidy().run, lines)).toEqual([0, 0, 0]);
  });
});

test("check and migrate give one verdict", async () => {
  const { run } = setUp({
    "b.c": '// @fromBuilder\nint id; // @fromBase "base.c"\nint id;\n',
    "n.o": "#/b.c\nid 1\nid 2\n",
  });
  const checked = await run("check n.o --program b.c --strict");
  expect((await run("migrate n.o --program b.c --strict")).status).toBe(checked.status);
});

test("get shows no more than a file's first 20 warnings", async () => {
  const { run } = setUp({ "a.o": file("g 1", `v ([${"0:1,".repeat(300)}])`) });
  expect((await run("get a.o g")).stderr.match(/: warning:/g).length).toBeLessThanOrEqual(20);
});
