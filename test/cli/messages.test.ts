import { describe, expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { workload } from "../support/repository.ts";
import { latin1 } from "../support/savefiles.ts";

test("an error in the middle of a megabyte line is three short lines, with the caret on the fault", async () => {
  const { savefile } = workload("world");
  const at = savefile.indexOf(",>)", 500_000);
  const { status, stderr } = await setUp({ "w.o": `${savefile.slice(0, at)}?${savefile.slice(at)}` }).run("check w.o");
  const [message, excerpt, caret, ...rest] = stderr.trimEnd().split("\n");
  expect([status, rest]).toEqual([1, []]);
  expect(message).toMatch(/^w.o:3:\d+: error: /);
  expect(excerpt.length).toBeLessThanOrEqual(80);
  expect(excerpt[caret.indexOf("^")]).toBe("?");
});

test("no control character of a file or its name is printed raw", async () => {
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
    const { stdout, stderr } = await run(line);
    expect(stdout + stderr).toMatch(/\[2J/);
    expect(stdout + stderr).not.toMatch(/[\x1b\u009b]/);
  }
});

describe("slips that would go unseen", () => {
  test("a header wins over the project's dialect, and a flag that contradicts it warns", async () => {
    const { run } = setUp({ "a.o": '#3:2\ns "a\\nb"\n', "lpcsave.json": '{"dialect": "fluffos"}' });
    expect(await run("get a.o s")).toMatchObject({ stdout: '"a\\nb"\n', stderr: "" });
    expect(await run("get a.o s --dialect fluffos")).toMatchObject({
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
  ])("%j is told", async (line, remark) => {
    const files = {
      "old.o": latin1('#1:0\ns "\xf6"\n'),
      "empty.o": "",
      "typo.c": "itn level;",
      "lpcsave.json": '{"programs": {"saves/**": "player.c"}}',
    };
    const { stdout, stderr } = await setUp(files).run(line);
    expect(stdout + stderr).toMatch(remark);
  });
});

test("the excerpt of a program's source is in the MUD's encoding", async () => {
  const { run } = setUp({ "p.c": Buffer.from("/* \xd6\xd0\xce\xc4 */ int a b;\n", "latin1") });
  expect((await run("types p.c --encoding gbk")).stderr).toContain(`\n  /* 中文 */ int a b;\n${" ".repeat(19)}^\n`);
});
