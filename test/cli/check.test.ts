import zlib from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, ILL_TYPED, OLD, setUp } from "../support/command.ts";

test("warns of a misspelt name, and fails on it under --strict", async () => {
  const { run } = setUp({ "aria.o": CURRENT.replace("level", "levle").replace("weight", "wieght") });
  const { status, stderr } = await run("check aria.o --program player.c");
  expect(status).toBe(0);
  expect(stderr).toMatch(/aria.o:2:1: warning: levle .* did you mean level\?/);
  expect(stderr).toMatch(/aria.o:3:\d+: warning: bag\[0\].wieght .* did you mean weight\?/);
  expect((await run("check aria.o --program player.c --strict")).status).toBe(1);
});

test("reads standard input and gzip", async () => {
  expect((await setUp().run("check - --program player.c", { input: zlib.gzipSync(ILL_TYPED) })).stderr).toMatch(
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

test("alone does the whole MUD, and sums up by cause", async () => {
  const { status, stdout } = await setUp(tree).run("check");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^checked 5 files: 3 failed, 1 with warnings\n {2}2 files: `item.weight` holds a string\n {2}1 file: .*object code/,
  );
});

test("gives the same as JSON", async () => {
  const json = JSON.parse((await setUp(tree).run("check --json")).stdout);
  expect(json).toMatchObject({ files: 5, failed: 3, warned: 1 });
  expect(json.causes[0]).toMatchObject({ files: 2, examples: ["save/a.o", "save/deep/b.o.gz"] });
  expect(json.results.find(({ file }) => file === "save/a.o").errors).toMatchObject([
    { line: 3, path: "bag[0].weight" },
  ]);
  expect(JSON.parse((await setUp().run("check aria.o --json")).stdout)).toMatchObject({ results: [], files: 1 });
});

test("names a mistake in the project file", async () => {
  expect((await setUp({ "lpcsave.json": '{"program": {}}' }).run("check")).stderr).toMatch(
    /lpcsave.json: error: .*did you mean programs/,
  );
});

test("takes a FluffOS file's program from its header on request", async () => {
  const { run } = setUp({
    "aria.o": '#/player.c\nlevel "3"\n',
    "lpcsave.json": '{"programs": {"**": "from-header"}}',
  });
  expect((await run("check")).stderr).toMatch(/level holds the string/);
});
