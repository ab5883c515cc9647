import { describe, expect, test } from "vitest";
import { setUp } from "../support/command.ts";

const fluff = (...lines) => `#/user.c\n${lines.join("\n")}\n`;
const under = (directory, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${directory}/${name}`, text]));
const lines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe("diff DIR DIR", () => {
  test("lists what differs, is new or is missing, and is blind to order", async () => {
    const { run } = setUp({
      ...under("a", { "x/kit.o": fluff("hp 1"), "gone.o": fluff("hp 1"), "same.o": fluff("hp 1", "sp 2") }),
      ...under("b", { "x/kit.o": fluff("hp 2"), "new.o": fluff("hp 1"), "same.o": fluff("sp 2", "hp 1") }),
    });
    expect(await run("diff a b")).toMatchObject({
      status: 1,
      stdout: "gone.o: missing, only in a\nnew.o: new, only in b\nx/kit.o: changed\n  ~ hp: 1 -> 2\n",
      stderr: expect.stringContaining("1 changed, 1 new, 1 missing, 1 same, 0 failed"),
    });
    expect(lines((await run("diff a b --json")).stdout)).toEqual([
      { file: "gone.o", status: "missing" },
      { file: "new.o", status: "new" },
      { file: "x/kit.o", status: "changed", differences: [{ path: "hp", before: 1, after: 2 }] },
    ]);
    expect(await run("diff a a")).toMatchObject({ status: 0, stdout: "" });
    expect((await run("diff a aria.o")).status).toBe(2);
  });

  test.each([
    ["#/axe.c\rwc 1\r", "#/lamp.c\rwc 1\r"],
    ["#/axe.c\rwc 1\rwc 2\r", "#/axe.c\rwc 3\rwc 2\r"],
  ])("sees a saved string change from %j to %j", async (old, now) => {
    const { run } = setUp({ "a/k.o": fluff(`v "${old}"`), "b/k.o": fluff(`v "${now}"`) });
    expect(await run("diff a b")).toMatchObject({ status: 1, stdout: expect.stringContaining("~ v") });
  });

  test("names every damaged file, goes on, and does not parse equal bytes", async () => {
    const many = (text) => Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.o`, text]));
    const { run } = setUp({
      ...under("a", { ...many(fluff("hp ({")), "equal.o": fluff("hp (["), "z.o": fluff("hp 1") }),
      ...under("b", { ...many(fluff("hp 2")), "equal.o": fluff("hp (["), "z.o": fluff("hp 2") }),
    });
    const { status, stdout, stderr } = await run("diff a b");
    expect([status, stdout.match(/not compared/g).length]).toEqual([1, 30]);
    expect(stdout).toContain("z.o: changed");
    expect(stderr).toMatch(/a\/0\.o:\d.*error[\s\S]*1 same, 30 failed/);
  });

  test.each(["night", "mud/night"])("reads the copy %s as the live tree, in either order", async (copy) => {
    const post = (text) => Buffer.from(fluff(`last (/"${text}",/)`), "latin1");
    const { run } = setUp({
      "mud/lpcsave.json": JSON.stringify({
        dialect: "fluffos",
        encoding: "gbk",
        programs: { "save/*.dat": "user.c" },
        ignore: ["night/**", "save/tmp*"],
      }),
      "mud/user.c": "class post { string author; } class post last;",
      "mud/save/a.dat": post("\xce\xc4"),
      ...under(copy, { "a.dat": post("\xd6\xd0"), "tmp.o": fluff("hp 1") }),
    });
    expect((await run(`diff ${copy} mud/save`)).stdout).toBe('a.dat: changed\n  ~ last.author: "中" -> "文"\n');
    expect((await run(`diff mud/save ${copy}`)).stdout).toBe('a.dat: changed\n  ~ last.author: "文" -> "中"\n');
  });
});

describe("compat DIR DIR", () => {
  const project = (programs) => ({ "lpcsave.json": JSON.stringify({ dialect: "fluffos", programs }) });
  const OLD = { ...project({ "save/**": "user.c" }), "user.c": "int hp; int coins;" };
  const compat = (before, after, flags = "") =>
    setUp({ ...under("a", before), ...under("b", after) }).run(`compat a b${flags}`);
  const DROPS = { status: 1, stdout: expect.stringMatching(/drops data: user\.c.*: coins is gone/) };

  test("needs no savefiles, and settings on one side only", async () => {
    expect(await compat(OLD, OLD)).toMatchObject({ status: 0, stdout: expect.stringContaining("Compared 1 program.") });
    expect(await compat(OLD, { "user.c": "int hp;" })).toMatchObject(DROPS);
    expect(await compat({ "user.c": OLD["user.c"] }, { ...OLD, "user.c": "int hp;" })).toMatchObject(DROPS);
    expect((await compat(OLD, { "user.c": "int hp;" }, " --allow-drops")).status).toBe(0);
    expect((await compat({ "user.c": "" }, { "user.c": "" })).status).toBe(2);
  });

  test.each([
    ["dialect", "fluffos", "ldmud", 1],
    ["encoding", "gbk", "utf-8", 1],
    ["encoding", "gbk", "GBK", 0],
  ])("judges a change of %s from %s to %s", async (name, was, is, status) => {
    const [before, after] = [was, is].map((value) => ({
      ...OLD,
      "lpcsave.json": JSON.stringify({ ...JSON.parse(OLD["lpcsave.json"]), [name]: value }),
    }));
    const stdout = expect.stringContaining(status ? `the ${name} changes` : "Safe");
    expect(await compat(before, after)).toMatchObject({ status, stdout });
  });

  test("follows files to the program of a changed pattern", async () => {
    const split = { ...OLD, ...project({ "save/wiz/*": "wiz.c", "save/**": "user.c" }), "wiz.c": "int hp;" };
    expect(JSON.parse((await compat(OLD, split, " --json")).stdout)).toMatchObject({
      verdict: "drops data",
      consequences: [{ program: "user.c", newProgram: "wiz.c", name: "coins" }],
    });
    expect((await compat(OLD, { ...project({ "save/**/*.o": "body.c" }), "body.c": OLD["user.c"] })).status).toBe(0);
  });

  test("takes programs from headers, or else those that save", async () => {
    const byHeader = project({ "**": "from-header" });
    const checkout = (variables, more) => ({
      ...byHeader,
      "base.c": 'void save() { save_object("x"); }',
      "user.c": `inherit "/base"; ${variables}`,
      "room.c": variables,
      ...more,
    });
    for (const more of [{}, { "save/a.o": fluff("coins 1") }]) {
      const result = await compat(checkout("int hp; int coins;", more), checkout("int hp;"));
      expect(result).toMatchObject(DROPS);
      expect(result.stdout).not.toContain("room.c");
    }
  });

  test("needs a savefile to follow files from their headers to a named program", async () => {
    const before = { ...OLD, ...project({ "save/**": "from-header" }) };
    expect((await compat(before, OLD)).stdout).toMatch(/may fail: +user\.c takes over/);
    expect((await compat({ ...before, "save/a.o": fluff("hp 1") }, OLD)).status).toBe(0);
  });

  test("tells of a program that is gone or does not load", async () => {
    expect((await compat(OLD, project({ "save/**": "user.c" }))).stdout).toMatch(/may fail: +user\.c does not exist/);
    expect((await compat(OLD, project({}))).stdout).toMatch(/drops data: user\.c is gone/);
    expect((await compat(OLD, { "user.c": "#include <no.h>\n" })).stdout).toMatch(
      /may fail: +user\.c does not load: user\.c:1/,
    );
  });
});
