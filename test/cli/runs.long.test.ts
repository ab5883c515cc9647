// Runs that are interrupted or killed, or that meet another writer.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const SCRIPT = "migrate save --script x.mjs --write";
const NAMES = ["a", "b", "c"];
const account = (gold, hp = 1) => `#3:2\ngold ${gold}\nhp ${hp}\n`;
const signal = (name) => `process.kill(process.pid, "${name}");`;
const KILL = signal("SIGKILL");

/** Code for the command's process, which wraps a function of `fs` when its arguments pass a test. */
const around = (name, test, before, after = "") => `{ const real = fs.${name};
  fs.${name} = (...args) => { const hit = ${test}; if (hit) { ${before} } const result = real(...args); if (hit) { ${after} } return result; }; }`;
const atRename = (name, before, after) => around("renameSync", `args[1].endsWith("${name}")`, before, after);
const afterEntry = (code) => around("appendFileSync", `args[1].includes('"before"')`, "", code);

function bank(files = { "lpcsave.json": '{ "backupDir": "bk" }' }) {
  const folder = scratch({
    "x.mjs": "export default (old) => { old.gold *= 100; };",
    ...Object.fromEntries(NAMES.map((name) => [`save/${name}.o`, account(5)])),
    ...files,
  });
  const flagsFor = (hook) => {
    if (!hook) return [];
    folder.write("hook.cjs", `const fs = require("fs"); ${hook}`);
    return ["-r", folder.at("hook.cjs")];
  };
  const run = (line, hook = "", options = {}) =>
    spawnLpcsave(line.split(" "), { cwd: folder.directory, nodeFlags: flagsFor(hook), ...options });
  const start = (line, hook = "") => {
    const args = [...flagsFor(hook), inProject("dist/lpcsave.cjs"), ...line.split(" ")];
    const child = spawn(process.execPath, args, { cwd: folder.directory });
    onTestFinished(() => void child.kill("SIGKILL"));
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    const says = (text) => vi.waitFor(() => expect(stderr).toContain(text), 30_000);
    return { child, says, ended: once(child, "close") };
  };
  /** Starts a command that stops before it replaces a file, until its standard input ends. */
  const hold = async (line, name) => {
    const held = start(line, atRename(name, 'fs.writeSync(2, "held"); fs.readFileSync(0);'));
    await held.says("held");
    return held;
  };
  const golds = () => NAMES.map((name) => /gold (\d+)/.exec(folder.read(`save/${name}.o`))[1]).join();
  const leftovers = () => folder.list().filter((name) => name.includes(".lpcsave-"));
  return { ...folder, run, start, hold, golds, leftovers };
}

describe("an interrupted run", () => {
  test("is finished by the same command after a kill at any step, and stays one run", () => {
    const steps = ["linkSync", "appendFileSync", "renameSync", "fsyncSync"];
    for (let step = 1; ; step++) {
      const { run, golds, leftovers } = bank();
      const hook = `let left = ${step}; ${steps.map((name) => around(name, "--left === 0", KILL)).join("")}`;
      if (run(SCRIPT, hook).status === 0) return expect(step).toBeGreaterThan(20);
      expect([step, run(SCRIPT).status, golds(), leftovers()]).toEqual([step, 0, "500,500,500", []]);
      expect([step, run("undo --write").status, golds()]).toEqual([step, 0, "5,5,5"]);
    }
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("finishes the file at hand on %s, and says how to go on", async (name) => {
    const { run, start, golds, leftovers } = bank();
    const { ended, says } = start(SCRIPT, atRename("b.o", signal(name)));
    expect([await ended, golds(), leftovers()]).toEqual([[null, name], "500,500,5", []]);
    await says("run the same command again.\nTo undo this: lpcsave undo 1 --write\n");
    expect(run("undo --list").stdout).toContain("2 files, unfinished: lpcsave migrate");
    expect(run(SCRIPT.replace(" --write", "")).stdout).toContain("1 changed, 0 unchanged, 0 skipped, 2 done before");
    expect([run(SCRIPT).status, golds()]).toEqual([0, "500,500,500"]);
    expect([run(SCRIPT).stderr, golds()]).toEqual(["To undo this: lpcsave undo 2 --write\n", "50000,50000,50000"]);
  });

  test("prints whole JSON, and stays unfinished even at its last file", () => {
    const { run, golds } = bank();
    const until = (name) => JSON.parse(run(`${SCRIPT} --json`, atRename(name, signal("SIGINT"))).stdout);
    expect(until("a.o")).toMatchObject({ changed: 1, "not reached": 2 });
    expect(until("c.o")).toMatchObject({ changed: 2, "done before": 1 });
    expect([run(SCRIPT).status, golds()]).toEqual([0, "500,500,500"]);
  });

  test("is finished from another directory, in other words, past a line that was cut short", () => {
    const { run, golds, at } = bank();
    run(SCRIPT, atRename("b.o", KILL));
    fs.appendFileSync(at("bk/1/run.jsonl"), '{"repl');
    run("migrate --quiet --write --script=../x.mjs ./", "", { cwd: at("save") });
    expect([golds(), run("undo --write").status, golds()]).toEqual(["500,500,500", 0, "5,5,5"]);
  });

  test("is not finished by the same words where they name other files", () => {
    const { run, read, at } = bank({ "lpcsave.json": '{ "backupDir": "bk" }', "other/save/a.o": account(5) });
    run("convert save --format 2 --write", atRename("b.o", KILL));
    const { stderr } = run("convert save --format 2 --write", "", { cwd: at("other") });
    expect(stderr).toContain("Run 1 is unfinished. To finish it: cd .. && lpcsave convert save --format 2 --write");
    expect([stderr.includes("undo 2"), read("other/save/a.o")]).toEqual([true, expect.stringMatching(/^#2/)]);
  });

  test("refuses an edited script, or a script on other paths, until it is undone", () => {
    const { run, write, golds } = bank();
    run(SCRIPT, atRename("b.o", KILL));
    expect([run("migrate --script x.mjs --write").status, golds()]).toEqual([1, "500,5,5"]);
    write("x.mjs", "export default (old) => { old.gold *= 10; };");
    expect(run(SCRIPT)).toMatchObject({ status: 1, stderr: expect.stringContaining("script has been edited") });
    run("undo --write");
    expect([run(SCRIPT).status, golds()]).toEqual([0, "50,50,50"]);
  });

  test("is not resumed from a damaged journal", () => {
    const { run, read, write, golds } = bank();
    run(SCRIPT, atRename("c.o", KILL));
    write("bk/1/run.jsonl", read("bk/1/run.jsonl").replace('"file":"save/a.o"', "#"));
    expect([run(SCRIPT).status, golds()]).toEqual([1, "500,500,5"]);
  });

  test.each([
    ["before", atRename("b.o", KILL), 0, "501,700,500"],
    ["after", atRename("b.o", "", KILL), 1, "501,7,500"],
  ])("changes nothing twice that the MUD has saved since a kill %s a rename", (_, hook, status, expected) => {
    const { run, write, golds } = bank();
    run(SCRIPT, hook);
    write("save/a.o", account(501));
    write("save/b.o", account(7));
    expect(run(SCRIPT)).toMatchObject({ status, stderr: expect.stringMatching(/a\.o: warning: .*saved since/) });
    expect(golds()).toBe(expected);
  });

  test("is the last run once it is resumed", () => {
    const { run, read } = bank();
    run(SCRIPT, atRename("b.o", KILL));
    run("set save/c.o hp 9");
    run(SCRIPT);
    expect([run("undo --write").status, read("save/a.o"), read("save/c.o")]).toEqual([0, account(5), account(5, 9)]);
  });

  test.each(["SIGKILL", "SIGINT"])("of one file adds no value twice after %s", (name) => {
    const { run, read, write } = bank();
    write("a.o", "#3:2\nbag ({})\n");
    run("add a.o bag 1", atRename("a.o", "", signal(name)));
    expect([run("add a.o bag 1").status, read("a.o")]).toEqual([0, "#3:2\nbag ({1,})\n"]);
    expect([run("add a.o bag 1").status, read("a.o")]).toEqual([0, "#3:2\nbag ({1,1,})\n"]);
  });

  test("without a backup directory says beforehand that a script cannot be resumed", () => {
    const { run } = bank({});
    expect(run(SCRIPT, atRename("a.o", KILL)).stderr).toContain("cannot be resumed");
    expect(run(SCRIPT, atRename("a.o", signal("SIGINT"))).stderr).toContain("from the first file again");
  });
});

describe("an undo that was killed", () => {
  test.each(["undo --write", "undo 1 --write"])("is finished by %s, and can be taken back whole", (line) => {
    const { run, golds } = bank();
    run(SCRIPT);
    run("undo --write", atRename("c.o", KILL));
    expect([golds(), run(line).status, golds()]).toEqual(["5,5,500", 0, "5,5,5"]);
    expect([run("undo --write").status, golds()]).toEqual([0, "500,500,500"]);
  });

  test("must be finished before a script runs again", () => {
    const { run, golds } = bank();
    run(SCRIPT);
    run("undo --write", atRename("b.o", KILL));
    const { status, stderr } = run(SCRIPT);
    expect([status, golds()]).toEqual([1, "5,500,500"]);
    expect(stderr).toContain("files of run 1 would be changed twice");
    expect([run("undo --write").status, run(SCRIPT).status, golds()]).toEqual([0, 0, "500,500,500"]);
  });

  test("lets the interrupted run that it was taking back be finished", () => {
    const { run, golds } = bank();
    run(SCRIPT, atRename("c.o", KILL));
    run("undo --write", atRename("b.o", KILL));
    expect([golds(), run(SCRIPT).status, golds()]).toEqual(["5,500,5", 0, "500,500,500"]);
  });

  test("lets --from swap no class twice", () => {
    const source = (members) => `class pt { ${members} }\nclass pt at;\n`;
    const { run, read } = bank({
      "lpcsave.json": '{ "dialect": "fluffos", "backupDir": "bk", "programs": { "s/*": "p.c" } }',
      "p.c": source("int y; int x;"),
      "old.c": source("int x; int y;"),
      "s/a.o": "#/p.c\nat (/1,2,/)\n",
      "s/b.o": "#/p.c\nat (/1,2,/)\n",
    });
    run("migrate s --from old.c --write");
    run("undo --write", atRename("b.o", KILL));
    run("migrate s --from old.c --write");
    expect([read("s/a.o"), read("s/b.o")]).toEqual(Array(2).fill("#/p.c\nat (/2,1,/)\n"));
  });
});

describe("a second command", () => {
  test("waits, and then works on the new content, with no project and no backup directory", async () => {
    const { hold, start, read, leftovers } = bank({});
    const first = await hold("set save/a.o gold 6", "a.o");
    const [second, third] = [start("set save/a.o hp 777"), start("set save/a.o hp 0")];
    await Promise.all([second.says("Waiting for lpcsave"), third.says("Waiting for lpcsave")]);
    third.child.kill("SIGINT");
    expect(await third.ended).toEqual([null, "SIGINT"]);
    first.child.stdin.end();
    expect([(await first.ended)[0], (await second.ended)[0]]).toEqual([0, 0]);
    expect([read("save/a.o"), leftovers()]).toEqual([account(6, 777), []]);
  });

  test("loses no change among many at once", async () => {
    const { start, write, run } = bank();
    write("a.o", "#3:2\nbag ({})\n");
    await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map((value) => start(`add a.o bag ${value}`).ended));
    expect(run("get a.o bag").stdout.match(/\d/g).sort().join("")).toBe("12345678");
  });

  test("does not undo a part of a run that is under way", async () => {
    const { hold, start, golds } = bank();
    const first = await hold(SCRIPT, "b.o");
    const undo = start("undo --write");
    await undo.says("Waiting");
    first.child.stdin.end();
    expect([(await undo.ended)[0], golds()]).toEqual([1, "500,500,500"]);
  });

  test("is not kept waiting by an open editor", () => {
    const { run, read } = bank();
    const other = `"${process.execPath}" "${inProject("dist/lpcsave.cjs")}" set save/a.o hp 9`;
    const env = { EDITOR: `${other}; sed -i s/5/6/`, TMPDIR: scratch().directory };
    expect([run("edit save/a.o", "", { env, timeout: 30_000 }).status, read("save/a.o")]).toEqual([1, account(5, 9)]);
  });

  test.runIf(process.platform === "linux")("is not blocked by a lock whose process id has been reused", () => {
    const { run, at, leftovers } = bank();
    run("set save/a.o gold 6", atRename("a.o", KILL));
    for (const name of leftovers()) fs.renameSync(at(name), at(name.replace(/-\d+-/, `-${process.pid}-`)));
    expect([run("set save/b.o gold 6", "", { timeout: 8000 }).status, leftovers()]).toEqual([0, []]);
  });

  test("waits for another container's lock until that is no longer touched", async () => {
    const lock = "save/.lpcsave-1-abc_1.77.elsewhere.lock";
    const { start, at, leftovers } = bank({ [lock]: "" });
    const { says, ended } = start("set save/a.o gold 6");
    await says("Waiting");
    fs.utimesSync(at(lock), 1, 1);
    expect([(await ended)[0], leftovers()]).toEqual([0, []]);
  });

  test("that takes the lock away stops the first, which can be finished", () => {
    const { run, golds } = bank();
    const unlock = 'for (const name of fs.readdirSync("save")) if (name.endsWith(".lock")) fs.rmSync("save/" + name);';
    expect([run(SCRIPT, atRename("a.o", unlock)).status, golds()]).toEqual([1, "500,5,5"]);
    expect([run(SCRIPT).status, golds()]).toEqual([0, "500,500,500"]);
  });
});

describe("a driver's save", () => {
  const save = (name) => `fs.writeFileSync("${name}", ${JSON.stringify(account(5, 777))});`;

  test.each([
    ["in place", save("save/a.o")],
    ["by a rename", `${save("new")} fs.renameSync("new", "save/a.o");`],
  ])("%s, while the journal is synced, stays in the file", (_, code) => {
    const { run, read } = bank();
    const { status, stderr } = run("set save/a.o gold 6", afterEntry(code));
    expect([status, read("save/a.o"), stderr.includes("undo")]).toEqual([1, account(5, 777), false]);
    expect(run("undo").stderr).toContain("no run to undo");
  });

  test("in place, after the last look, is found in the backup", () => {
    const { run, read } = bank();
    expect(run("set save/a.o gold 6", atRename("a.o", save("save/a.o"))).stderr).toContain("is in bk/1/save/a.o.bak");
    expect(read("bk/1/save/a.o.bak")).toBe(account(5, 777));
  });
});

test("a file that was replaced counts as changed, though its directory could not be synced", () => {
  const { run, golds } = bank();
  const failOnce = `const sync = fs.fsyncSync;
    fs.fsyncSync = () => { fs.fsyncSync = sync; throw Object.assign(new Error("i/o error"), { code: "EIO" }); };`;
  const { status, stdout, stderr } = run(SCRIPT, atRename("b.o", failOnce));
  expect([status, golds()]).toEqual([0, "500,500,500"]);
  expect(stderr + stdout).toMatch(/b\.o: warning: .*power cut.*3 changed/s);
});

describe("frozen journals", () => {
  function frozen(name) {
    const { directory, read } = scratch();
    fs.cpSync(inProject(`savefiles/${name}`), directory, { recursive: true });
    return { read, run: (line) => spawnLpcsave(line.split(" "), { cwd: `${directory}/mud` }) };
  }

  test("of format 1 have ended", () => {
    const { run } = frozen("undo");
    expect(run("undo --list").stdout + run("migrate save --write").stderr).not.toMatch(/unfinished|Resuming/);
    expect(run("undo").stdout).toMatch(/^run 3,/);
  });

  test("of format 2 can be listed, finished and undone", () => {
    const { run, read } = frozen("runs");
    const golds = () => NAMES.map((name) => /gold (\d+)/.exec(read(`mud/save/${name}.o`))[1]).join();
    expect(run("undo --list").stdout).toMatch(/^run 1, .*3 files: .*\nrun 2, .* set .*\nrun 4, .*unfinished.*\n$/);
    expect([run("migrate ./save --script x.mjs --write").status, golds()]).toEqual([0, "50000,50000,50000"]);
    for (const line of ["undo --write", "undo 1 --write", "undo 2 --write"]) expect(run(line).status).toBe(0);
    expect(NAMES.map((name) => read(`mud/save/${name}.o`))).toEqual(Array(3).fill(account(5)));
  });
});
