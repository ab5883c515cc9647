import fs from "node:fs";
import { expect, test } from "vitest";
import { readProject } from "../../../src/node/mudlib/project.ts";
import { setUp } from "../../support/command.ts";

test("lpcsave.json names more efuns", async () => {
  const { run } = setUp({
    "lpcsave.json": '{ "efuns": ["db_connect"] }',
    "p.c": "#if __EFUN_DEFINED__(db_connect)\nint handle;\n#endif\n",
  });
  expect((await run("types p.c")).stdout).toContain("handle");
});

test.each([
  ['{ "dialect": "dgd", "autoInherit": "/auto" }', "types p.c"],
  ["{}", "types p.c --dialect dgd --auto-inherit auto.c"],
])("the auto object comes from %s and %s", async (settings, line) => {
  const { run } = setUp({ "lpcsave.json": settings, "auto.c": "int created;", "p.c": "int own;" });
  expect((await run(line)).stdout).toMatch(/created.*own/s);
});

test("aliases stand for paths that the master resolves", async () => {
  const aliases = { "%room": "/std/room", "~": "/players/", "~god": "/secure" };
  const { run } = setUp({
    "lpcsave.json": JSON.stringify({ programs: { "a.o": "~bob/p" }, aliases }),
    "std/room.c": "int lit;",
    "std/roomy.c": "int wrong;",
    "%roomy.c": "int wide;",
    "secure/x.h": "int secret;",
    "players/bob/p.c": 'inherit "%room";\ninherit "%roomy";\n#include "/~god/x.h"\n',
    "a.o": "#3:2\nlit 1\nwide 1\nsecret 1\n",
  });
  expect(await run("check a.o --strict")).toMatchObject({ status: 0, stdout: expect.not.stringMatching(/No pattern/) });
});

test("the first pattern that matches counts, however deep it starts", () => {
  const programs = { "a/b/x.o": null, "**/y.o": "1", "/a/b/*": "2", "a/{b,c}/**": "3", "d/e.o|f.o": "4", "./g/*": "5" };
  const { programFor } = readProject(setUp({ "lpcsave.json": JSON.stringify({ programs }) }).directory);
  const files = ["a/b/x.o", "a/b/y.o", "a/b/z.o", "a/b/c/z.o", "f.o", "g/z.o", "z.o"];
  expect(files.map(programFor)).toEqual([undefined, "1", "2", "3", "4", "5", undefined]);
});

test.skipIf(process.platform !== "linux")("source names a file in the MUD's encoding, as the disk does", async () => {
  const { run, at } = setUp({ "p.c": Buffer.from('inherit "/\xd5\xc5";', "latin1") });
  fs.writeFileSync(Buffer.from(at("\xd5\xc5.c"), "latin1"), "int inherited;");
  for (const flags of ["", " --encoding gbk"]) expect((await run(`types p.c${flags}`)).stdout).toContain("inherited");
});
