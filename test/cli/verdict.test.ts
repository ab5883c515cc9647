import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { migrated, setUp } from "../support/command.ts";
import { file, latin1 } from "../support/savefiles.ts";

test.each([
  ["spaces", file('a ({"a", "b"})', "", "luck 1.5")],
  ["a bare header", "#\nn 1\n"],
  ["typed UTF-8", file('s "grüß"')],
  ["typed UTF-8 in format 1", '#1:0\ns "grüß"\n'],
  ["ids out of order", file("a <2>=({1,})", "b <2>")],
  ["sharing for FluffOS", "#/p.c\na <1>=({1,})\nb <1>\n"],
  ["GBK for FluffOS", latin1('#/p.c\ns "\xd6\xd0\xce\xc4\xd7\xd6\xb7\xfb"\n')],
  ["a wrong count for DGD", "a ({3|1,})\r\n"],
])("the command that check names mends %s", async (_, text) => {
  const { run } = setUp({ "a.o": text });
  const { status, stderr } = await run("check a.o --strict");
  expect(status).toBe(1);
  expect((await run("check a.o --no-driver-check")).stderr).not.toMatch(/mends it/);
  expect((await run(/`lpcsave ([^`]+)` mends it/.exec(stderr)[1].replace("FILE", "a.o"))).status).toBe(0);
  expect(await run("check a.o --strict")).toMatchObject({ status: 0, stderr: "" });
});

test("FluffOS reads the .o.gz, and not the .o beside it", async () => {
  const { run } = setUp({ "a.o": "#/p.c\nn 1\n", "a.o.gz": gzipSync("#/p.c\nn 2\n"), "aria.o.gz": gzipSync("#3:2\n") });
  for (const line of ["check a.o", "set a.o n 5"]) expect((await run(line)).stderr).toMatch(/reads a\.o\.gz/);
  expect((await run("check aria.o a.o.gz")).stderr).toBe("");
});

test("convert says what the other driver would not read", async () => {
  const { run } = setUp({
    "long.o": `#/p.c\na ({${"1,".repeat(5001)}})\n`,
    "gbk.o": latin1('#0:0\ns "\xd5\xc5"\n'),
    "twins.o": file("id 1", "id 2"),
    "b.c": "private int id;",
    "p.c": 'inherit "/b"; private int id;',
  });
  expect((await run("convert long.o --to ldmud")).stderr).toMatch(/no more than 5000/);
  expect((await run("convert long.o --to ldmud --no-driver-check")).stderr).toBe("");
  expect((await run("convert gbk.o --to fluffos --encoding gbk")).stderr).toMatch(/only UTF-8/);
  expect(await run("convert gbk.o --to fluffos --encoding gbk --to-encoding utf-8")).toMatchObject({
    stdout: '#/unknown.c\ns "张"\n',
    stderr: "",
  });
  expect((await run("convert twins.o --to fluffos --program p.c")).stderr).toMatch(/named id/);
});

test("--to-encoding undoes escapes first, and loses no byte unasked", async () => {
  const { run } = setUp({
    "a.o": latin1('#/p.c\ns "\xd6\xd0\x81\x5c\x5c"\n'),
    "half.o": latin1('#/p.c\ns "\xd6\xd0\xd6"\n'),
  });
  expect((await run("convert a.o --encoding gbk --to-encoding utf-8")).stdout).toBe('#/p.c\ns "中乗"\n');
  expect(await run("convert a.o --to-encoding utf-8")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--encoding/),
  });
  expect((await run("convert half.o --encoding gbk --to-encoding utf-8")).status).toBe(1);
  expect((await run("convert half.o --encoding gbk --to-encoding utf-8 --accept-loss")).stdout).toBe('#/p.c\ns "中"\n');
});

test("migrate warns of a slip in a file that it leaves alone, and mends it in one that it rewrites", async () => {
  const slip = "a ({1, 2})";
  expect(await migrated("int *a;", file(slip))).toMatchObject({
    after: file(slip),
    stderr: expect.stringMatching(/this space/),
  });
  expect((await migrated("int *a;", file(slip), {}, "--strict")).status).toBe(1);
  expect((await migrated("int *a;", file(slip, "gone 1"))).after).toBe(file("a ({1,2,})"));
});

test("a file from save_variable is shown and checked", async () => {
  const { run } = setUp({ "a.o": "(/1,([]),/)" });
  expect(await run("show a.o")).toMatchObject({ status: 0, stdout: expect.stringContaining("(/ 1, ([]) /)") });
  expect((await run("check a.o --strict")).status).toBe(0);
  expect((await run("get a.o [0]")).stdout).toBe("1\n");
});

test("gzip is for FluffOS alone, once a driver is named", async () => {
  const { run } = setUp({ "a.o": gzipSync(file("n 1")) });
  expect((await run("check a.o --strict")).status).toBe(0);
  expect((await run("check a.o --dialect ldmud")).stderr).toMatch(/does not read gzip/);
});

test("a file that is UTF-8 already is not converted again", async () => {
  const { run } = setUp({ "a.o": '#/p.c\ns "中文"\n' });
  expect((await run("check a.o --encoding gbk")).stderr).toMatch(/the UTF-8 that it also is/);
  expect(await run("convert a.o --encoding gbk --to-encoding utf-8")).toMatchObject({ status: 1, stdout: "" });
});
