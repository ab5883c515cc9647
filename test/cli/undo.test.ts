import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CURRENT, inTurn, OLD, PROGRAM, setUp } from "../support/command.ts";

const project = (backupDir) => JSON.stringify({ programs: { "**": "player.c" }, backupDir });
const mud = (files) => setUp({ "lpcsave.json": project("backups"), ...files });
const level = async (run, file = "aria.o") => Number((await run(`get ${file} level`)).stdout);

test.each([
  "set a.o level 9",
  "unset a.o level",
  "migrate a.o --write",
  "convert a.o --to readable --write",
  "edit a.o",
])("%s says how it is undone, and leaves no backup in the tree", async (line) => {
  const { run, read, list } = mud({ "a.o": OLD });
  const { stderr } = await run(line, { env: { EDITOR: "sed -i s/axe/saw/" } });
  expect(stderr).toMatch(/To undo this: lpcsave undo 1 --write\n$/);
  expect(list().filter((name) => name.endsWith(".bak"))).toEqual(["backups/1/a.o.bak"]);
  expect((await run("undo")).stdout).toMatch(/a\.o: would be put back\n.*\nNothing was written/);
  expect(read("a.o")).not.toBe(OLD);
  expect([(await run("undo --write")).status, read("a.o")]).toEqual([0, OLD]);
});

test("a run that changes nothing is none", async () => {
  const { run, list } = mud();
  expect((await run("migrate --write")).stderr + (await run("set aria.o level 3")).stderr).not.toMatch(/undo/);
  expect(list()).not.toContain("backups");
  expect(await run("undo")).toMatchObject({ status: 1, stderr: expect.stringContaining("no run to undo in backups") });
});

test("undo can be undone, and runs are undone by number", async () => {
  const { run } = mud();
  await run("set aria.o level 4");
  await run("set aria.o level 5");
  const after = async (line) => [(await run(line)).status, await level(run)];
  const undoings = ["undo 1", "undo", "undo", "undo 2", "undo 1", "undo 1"];
  expect(await inTurn(undoings, (line) => after(`${line} --write`))).toEqual([
    [1, 5],
    [0, 4],
    [0, 5],
    [0, 4],
    [0, 3],
    [0, 3],
  ]);
  const runs = (await run("undo --list")).stdout.replace(/, \S+ \S+ UTC/g, "").split("\n");
  expect(runs.slice(1, 3)).toEqual([
    "run 2, 1 file: lpcsave set aria.o level ...",
    "run 3, 1 file: the undoing of run 2",
  ]);
  expect(await run("undo 9")).toMatchObject({ status: 2, stderr: expect.stringContaining("--list") });
});

test("undo spares what has changed or gone since, and a backup that is not as it was kept", async () => {
  const { run, read, write, at } = mud({ "a.o": OLD, "b.o": OLD, "c.o": OLD, "d.o": OLD });
  await run("migrate --write");
  write("a.o", "#3:2\nlevel 8\n");
  fs.rmSync(at("b.o"));
  write("backups/1/c.o.bak", "#3:2\n");
  const { status, stderr } = await run("undo --write");
  expect(stderr).toMatch(
    /a\.o: error: .*changed since.*backups\/1\/a\.o\.bak\nb\.o: error: .*\nc\.o: error: its backup/,
  );
  expect([status, await level(run, "a.o"), await level(run, "c.o"), read("d.o")]).toEqual([1, 8, 3, OLD]);
});

test("gzip, a link's target and a name that is not UTF-8 come back byte for byte", async () => {
  const packed = gzipSync(OLD, { level: 1 });
  const { run, read, at } = mud({ "s/a.o.gz": packed, "real.txt": OLD });
  const odd = Buffer.from(at("s/\xd5\xc5.o"), "latin1");
  fs.writeFileSync(odd, OLD);
  fs.symlinkSync("../real.txt", at("s/b.o"));
  expect((await run("migrate s --write")).stdout).toMatch(/3 changed/);
  expect((await run("undo --write")).stdout).toMatch(/3 changed/);
  expect([read("s/a.o.gz", null), read("real.txt"), fs.readFileSync(odd, "utf8")]).toEqual([packed, OLD, OLD]);
  expect(fs.lstatSync(at("s/b.o")).isSymbolicLink()).toBe(true);
});

test("a damaged line of the journal is named, and the other files come back", async () => {
  const { run, read, write } = mud({ "a.o": OLD, "b.o": OLD });
  await run("migrate --write");
  write("backups/1/run.jsonl", read("backups/1/run.jsonl").replace('"file":"a.o"', "#").replaceAll("\n", "\r\n"));
  const { status, stderr } = await run("undo --write");
  expect([status, read("b.o")]).toEqual([1, OLD]);
  expect(stderr).toMatch(/^backups\/1\/run\.jsonl:2: error: this line is damaged/);
});

test("a file whose backup cannot be kept is not changed", async () => {
  const { run, read } = mud({ backups: "a file" });
  const { status, stderr } = await run("set aria.o level 4");
  expect([status, read("aria.o")]).toEqual([1, CURRENT]);
  expect(stderr).toMatch(/backups: error: .*not a directory/);
});

test("the advice works as printed, from where the command ran", async () => {
  const { run, read } = setUp();
  const { stderr } = await run(["set", "aria.o", "level", "4", "--backup-dir", "it's old"]);
  expect(stderr).toContain("lpcsave undo 1 --write --backup-dir 'it'\\''s old'");
  expect((await run("undo")).status).toBe(2);
  await run(["undo", "1", "--write", "--backup-dir", "it's old"]);
  expect(read("aria.o")).toBe(CURRENT);
});

test("a copy of a mudlib undoes only its own runs, and one that was moved still does", async () => {
  const files = { "lpcsave.json": project("../backups"), "player.c": PROGRAM, "aria.o": CURRENT };
  const inBoth = Object.entries(files).flatMap(([name, text]) => ["a", "b"].map((lib) => [`${lib}/${name}`, text]));
  const { run, at } = setUp(Object.fromEntries(inBoth));
  await run("set b/aria.o level 4");
  await run("set a/aria.o level 5");
  fs.renameSync(at("b"), at("c"));
  await run("undo --write --root c");
  expect([await level(run, "a/aria.o"), await level(run, "c/aria.o")]).toEqual([5, 3]);
});

test("walks pass over the backup directory, and others cannot look into a run", async () => {
  const { run, at } = mud({ "backups/stray.o": "#3:2\na ({" });
  await run("set aria.o level 4");
  expect(JSON.parse((await run("check --json")).stdout)).toMatchObject({ files: 1, failed: 0 });
  expect(fs.statSync(at("backups/1")).mode & 0o077).toBe(0);
});

test("--from moves classes once, whatever is set between, and again after an undo", async () => {
  const { run, read } = setUp({
    "lpcsave.json": JSON.stringify({ programs: { "*.o": "p.c" }, dialect: "fluffos", backupDir: "backups" }),
    "old.c": "class pair { int a; int b; } class pair p; int n;",
    "p.c": "class pair { int b; int a; } class pair p; int n;",
    "a.o": "#/p.c\np (/1,2,/)\nn 1\n",
  });
  const migrate = "migrate a.o --from old.c --write";
  const after = async (...lines) => {
    for (const line of lines) await run(line);
    return /\d,\d/.exec(read("a.o"))[0];
  };
  expect([await after(migrate, "undo --write"), await after(migrate), await after("set a.o n 2", migrate)]).toEqual([
    "1,2",
    "2,1",
    "2,1",
  ]);
});

test("a file that is gone stays gone, and its backup is named", async () => {
  const { run, list, directory } = mud();
  await run("set aria.o level 4");
  fs.rmSync(`${directory}/aria.o`);
  expect(await run("undo --write")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("backups/1/aria.o.bak"),
  });
  expect((await run("undo --quiet")).stdout).toContain("1 file: the file is gone");
  expect(list()).not.toContain("aria.o");
});

test("an empty --backup-dir is refused", async () => {
  const { run } = mud();
  expect([(await run(["set", "aria.o", "level", "4", "--backup-dir", ""])).status, await level(run)]).toEqual([2, 3]);
});
