import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { FLUFFOS, resavedBy } from "../support/drivers.ts";

const latin1 = (text) => Buffer.from(text, "latin1");
const BROKEN = "#3:2\na ({\n";
const many = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`s/${n}.o`, text(n)]));

describe("get", () => {
  const FILES = { "s/a.o": "#3:2\ngold 5\n", "s/b.o": '#3:2\ngold ({"x",})\n', "s/c.o": "#3:2\nhp 1\n" };

  test("gives a line for each file that has the path", async () => {
    const { run } = setUp(FILES);
    expect(await run("get s gold --json")).toMatchObject({
      status: 0,
      stdout: '{"file":"s/a.o","value":5}\n{"file":"s/b.o","value":["x"]}\n',
      stderr: expect.stringContaining("2 with the path, 1 without it"),
    });
    expect((await run("get s/a.o s/b.o gold")).stdout).toBe('s/a.o: 5\ns/b.o: ({ "x" })\n');
    expect((await run("get s gold --quiet")).stdout).toBe("");
  });

  test("fails for a broken file, a broken path, or a path that no file has", async () => {
    const { run, write } = setUp(FILES);
    expect(await run("get s glod")).toMatchObject({ status: 1, stderr: expect.stringMatching(/glod.*gold/) });
    expect((await run("get s gold[")).stderr.match(/error/g)).toHaveLength(1);
    write("s/0.o", BROKEN);
    expect(await run("get s hp --json")).toMatchObject({ status: 1, stdout: '{"file":"s/c.o","value":1}\n' });
  });
});

describe("convert --to-encoding", () => {
  const HALF = '#/p.c\ns "\xd6\xd0\xd6"\n';
  const FILES = { "s/a.o": latin1('#/p.c\ns "\xd6\xd0\x81\x5c\x5c"\n'), "s/b.o": latin1(HALF) };
  const LINE = "convert s --encoding gbk --to-encoding utf-8";

  test("is a dry run until --write, and leaves a file with half a character", async () => {
    const { run, read, list } = setUp(FILES);
    expect((await run(LINE)).stdout).toMatch(/s\/a.o: would change\n.*--accept-loss.*Nothing was written/s);
    expect(list()).not.toContain("s/a.o.bak");
    expect(JSON.parse((await run(`${LINE} --json`)).stdout)).toMatchObject({ changed: 1, failed: 1 });
    expect([(await run(`${LINE} --write`)).status, read("s/a.o"), read("s/b.o", "latin1")]).toEqual([
      1,
      '#/p.c\ns "中乗"\n',
      HALF,
    ]);
  });

  test.each([true, false])(
    "garbles nothing in a second run that accepts the loss (backups: %s)",
    async (hasBackups) => {
      const { run, read, at } = setUp(FILES);
      await run(`${LINE} --write`);
      if (!hasBackups) fs.rmSync(at("s/a.o.bak"));
      const { status, stderr } = await run(`${LINE} --write --accept-loss`);
      expect([status, read("s/a.o"), read("s/b.o")]).toEqual([0, '#/p.c\ns "中乗"\n', '#/p.c\ns "中"\n']);
      expect(stderr.includes("utf-8 already")).toBe(!hasBackups);
    },
  );

  test("tells short names that are valid UTF-8 by chance, or asks", async () => {
    const named = (bytes) => latin1(`#/p.c\ns "${bytes}"\n`);
    const { run, read } = setUp({ "s/a.o": named("\xd1\xb0\xd4\xb5"), "s/b.o": named("\xd0\xa1\xd0\xa1") });
    expect(await run(`${LINE} --write`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/b.o: error: .*"小小" in gbk/),
    });
    await run("convert s/b.o --encoding gbk --to-encoding utf-8 --write --accept-loss");
    expect([read("s/a.o"), read("s/b.o")]).toEqual(['#/p.c\ns "寻缘"\n', '#/p.c\ns "小小"\n']);
  });

  test("changes no line that is all ASCII", async () => {
    const { run, read } = setUp({ "s/a.o": latin1('#/p.c\nob \ns "\xd6\xd0"\n'), "s/b.o": "#/p.c\nob \nn 1" });
    await run(`${LINE} --write`);
    expect([read("s/a.o"), read("s/b.o")]).toEqual(['#/p.c\nob \ns "中"\n', "#/p.c\nob \nn 1"]);
  });

  test.skipIf(!FLUFFOS)("makes files that FluffOS restores", async () => {
    const { run, read } = setUp(FILES);
    await run(`${LINE} --write`);
    const [before, after] = resavedBy("fluffos", { "p.c": "string s;" }, [FILES["s/a.o"], read("s/a.o")]);
    expect([before, String(after)]).toEqual([undefined, expect.stringContaining('s "中乗"')]);
  });

  test("knows its own work between two legacy encodings", async () => {
    const { run, read } = setUp({ "s/a.o": latin1('#/p.c\ns "\xd6\xd0"\n') });
    for (const path of ["s", "s", "s/a.o"]) await run(`convert ${path} --encoding gbk --to-encoding big5 --write`);
    expect(read("s/a.o", "latin1")).toBe('#/p.c\ns "\xa4\xa4"\n');
  });

  test("points out a project file that names the old encoding", async () => {
    const { run } = setUp({ ...FILES, "lpcsave.json": '{ "encoding": "gbk" }' });
    expect((await run("convert s --to-encoding utf-8 --write")).stderr).toMatch(
      /lpcsave.json still says "encoding": "gbk"/,
    );
  });
});

describe("output", () => {
  test("--quiet gives the summary alone", async () => {
    const { run } = setUp(many(50, () => BROKEN));
    for (const command of ["check s", "migrate s --program player.c", "convert s --format 2", "check s/0.o"]) {
      const { status, stdout, stderr } = await run(`${command} --quiet`);
      expect([status, stderr]).toEqual([1, ""]);
      expect(stdout).toMatch(/^.* failed, 0 with warnings\n {2}\d+ files?: .*s\/0.o.*\n$/);
    }
  });

  test("shows the first few files of each cause, and JSON has all", async () => {
    const { run } = setUp({ ...many(50, () => BROKEN), "s/z.o": '#3:2\nlevel "x"\n' });
    const { stdout, stderr } = await run("check s --program player.c");
    expect(stderr.match(/^s\/\w+\.o/gm)).toEqual(["s/0.o", "s/1.o", "s/10.o", "s/z.o"]);
    expect(stdout).toMatch(/Messages for 47 files were left out.*--json/);
    expect(JSON.parse((await run("check s --program player.c --json")).stdout).results).toHaveLength(51);
  });

  test("stays short with many causes and many changes", async () => {
    const { stdout, stderr } = await setUp(many(200, (n) => `#3:2\nlevel 1\nold${n} 1\n`)).run(
      "migrate s --program player.c",
    );
    expect((stdout + stderr).split("\n").length).toBeLessThan(70);
    expect(stdout).toMatch(/and 190 more files.*and 185 more causes/s);
  });
});

describe("the walk", () => {
  test("takes names that are not UTF-8, and prints them safely", async () => {
    const { run, directory } = setUp({ "s/ok.o": "#3:2\na 1\n" });
    const at = (name) => latin1(`${directory}/s/\xd5\xc5${name}`);
    fs.mkdirSync(at(""));
    fs.writeFileSync(at("/broken.o"), BROKEN);
    fs.writeFileSync(at("/\x9b.o"), "#3:2\na 2\n");
    expect(await run("check s")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("s/\\udcd5\\udcc5/broken.o:"),
    });
    expect((await run("get s a")).stdout).toContain("/\\udc9b.o: 2");
    await run("convert s --format 2 --write");
    expect(fs.readFileSync(at("/\x9b.o"), "utf8")).toBe("#2:2\na 2\n");
  });

  test("names the links that it does not follow", async () => {
    const { run, at } = setUp({ "real/broken.o": BROKEN, "mud/ok.o": "#3:2\na 1\n" });
    const links = { save: "../real", loop: ".", gone: "nowhere", "lost.o": "nowhere", source: "../player.c" };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, at(`mud/${name}`));
    expect((await run("check mud")).stderr.match(/^\S+ \w+/gm)).toEqual([
      "mud/lost.o: error",
      "mud/gone: skipped",
      "mud/save: skipped",
    ]);
    expect(JSON.parse((await run("check mud --json")).stdout).passedOver).toHaveLength(2);
    expect(JSON.parse((await run("check mud mud/save --json")).stdout)).toMatchObject({
      files: 3,
      passedOver: [{ file: "mud/gone" }],
    });
  });

  test.each([
    [["s/**", "!s/b.o"], ".", "s/b.o t/d.o"],
    [["s", "!s/old/c.o"], ".", "s/old/c.o t/d.o"],
    [["s", "!**/c.o"], ".", "s/old/c.o t/d.o"],
    [["s/", "!/s/old", "t"], ".", "s/old/c.o"],
    [["!s/b.o", "s"], ".", "t/d.o"],
    [["!s/b.o"], ".", "s/a.o s/b.o s/old/c.o t/d.o"],
    [["s"], "s", "s/a.o s/b.o s/old/c.o"],
  ])("under ignore %j, %s has %s", async (ignore, path, wanted) => {
    const files = Object.fromEntries(["s/a.o", "s/b.o", "s/old/c.o", "t/d.o"].map((name) => [name, "#3:2\nv 1\n"]));
    const { run } = setUp({ ...files, "lpcsave.json": JSON.stringify({ ignore }) });
    expect((await run(`get ${path} v`)).stdout.match(/^[^:\n]+/gm).join(" ")).toBe(wanted);
  });
});

test("what a write warns of is counted with the rest, and --quiet holds it back", async () => {
  const text = "#/p.c\nn 1\nold 2\n";
  const { run } = setUp({ "p.c": "int n;", "s/a.o": text, "s/a.o.gz": "" });
  const { stdout, stderr } = await run("migrate s/a.o --program p.c --write --quiet");
  expect([stdout, stderr]).toEqual([expect.stringMatching(/1 file: FluffOS reads s\/a\.o\.gz/), ""]);
});

describe("a file under another project file", () => {
  const BIG5 = '#/u.c\nname "\xa4\xa4\xa4\xe5"\n';
  const muds = () =>
    setUp({
      "muds/a/lpcsave.json": '{ "encoding": "gbk" }',
      "muds/a/x.o": latin1('#/u.c\nname "\xd6\xd0\xce\xc4"\n'),
      "muds/b/lpcsave.json": '{ "encoding": "big5" }',
      "muds/b/x.o": latin1(BIG5),
      "s.mjs": 'export default (old) => { old.name += "中"; };',
    });

  test.each([
    "convert muds/a muds/b --to-encoding utf-8 --write",
    "convert muds --encoding gbk --to-encoding utf-8 --write",
    "migrate muds/a muds/b --script s.mjs --write",
    "get muds/a muds/b name",
  ])("is not read in the wrong encoding by %s", async (line) => {
    const { run, read } = muds();
    expect(await run(line)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("lies under muds/b/lpcsave.json"),
    });
    expect(read("muds/b/x.o", "latin1")).toBe(BIG5);
  });

  test("is taken under --root", async () => {
    expect(await muds().run("get muds/a muds/b name --root muds/b")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('muds/b/x.o: "中文"'),
    });
  });
});

test("a flag that does not suit one file fails that file, and the run ends whole", async () => {
  const { run, read } = setUp({ "s/a.o": "#1:0\nx 1\n", "s/b.o": "#/u.c\nx 1\n", "s/c.o": "#1:0\nx 1\n" });
  const { status, stdout } = await run("convert s --format 3 --write --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { changed: 2, failed: 1 }]);
  expect(read("s/c.o")).toMatch(/^#3:/);
});
