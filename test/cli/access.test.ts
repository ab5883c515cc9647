// A file that a command has replaced is open to those who could read the old one.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { defineProgram, t } from "lpc-save";
import { openStore } from "lpc-save/node";
import { describe, expect, test } from "vitest";
import { CURRENT, OLD, setUp } from "../support/command.ts";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject } from "../support/repository.ts";

test.each(["set aria.o level 4", "convert aria.o --to readable --write", "edit aria.o"])(
  "%s refuses a read-only file",
  async (line) => {
    const { run, read, at, list } = setUp();
    fs.chmodSync(at("aria.o"), 0o444);
    const { status, stderr } = await run(line, { env: { EDITOR: "touch opened" } });
    expect([status, read("aria.o"), list()]).toEqual([1, CURRENT, ["aria.o", "player.c"]]);
    expect(stderr).toMatch(/^aria\.o: error: the file is read-only/m);
  },
);

test.each(["migrate s --program player.c", "convert s --format 2"])("the dry run of %s foresees that", async (line) => {
  const { run, at } = setUp({ "s/locked.o": OLD, "s/open.o": OLD });
  fs.chmodSync(at("s/locked.o"), 0o444);
  const { status, stderr } = await run(line);
  expect([status, stderr.match(/^.*--write would fail: the file is read-only/gm)]).toEqual([
    0,
    ["s/locked.o: warning: --write would fail: the file is read-only"],
  ]);
});

describe.skipIf(spawnSync("setfacl", ["--version"]).status !== 0)("with access lists", () => {
  const shell = (cwd, line) => spawnSync("sh", ["-c", line], { cwd, encoding: "latin1" }).stdout;

  test("each file keeps its own, and gets none from its directory", async () => {
    const { run, directory, at } = setUp({ "s/a.o": OLD, "s/b.o": OLD });
    fs.mkdirSync(Buffer.from(at("s/\xd5"), "latin1"));
    fs.writeFileSync(Buffer.from(at("s/\xd5/\xc5.o"), "latin1"), OLD);
    shell(directory, "setfacl -m u:4321:r s/a.o s/*/*.o; setfacl -d -m u:4322:rw s");
    const lists = () => shell(directory, "getfacl -n s/*.o s/*/*.o");
    const before = lists();
    expect(before.match(/user:4321/g)).toHaveLength(2);
    expect((await run("migrate s --program player.c --write")).stdout).toMatch(/3 changed/);
    expect([lists(), (await run("migrate s --program player.c")).stdout]).toEqual([
      before,
      expect.stringMatching(/3 unchanged/),
    ]);
  });

  /** Each of these does what busybox's tool does, or what a missing tool does. */
  const POOR_TOOLS = {
    ls: `echo "ls: invalid option -- 'q'" >&2; exit 1`,
    cp: 'cat "$2" > "$3"',
    getfacl: "exit 127",
  };

  function setWithPoor(tools, prepare = "setfacl -m u:4321:rw aria.o") {
    const { directory, at, write, read } = setUp();
    for (const tool of tools) {
      write(`bin/${tool}`, `#!/bin/sh\n${POOR_TOOLS[tool]}\n`);
      fs.chmodSync(at(`bin/${tool}`), 0o755);
    }
    const list = () => shell(directory, "getfacl -n aria.o");
    shell(directory, `chmod 600 aria.o; ${prepare}`);
    const before = list();
    const env = { ...process.env, PATH: `${at("bin")}:${process.env.PATH}` };
    const { stderr } = spawnLpcsave(["set", "aria.o", "level", "4"], { cwd: directory, env });
    return { isChanged: read("aria.o") !== CURRENT, keepsList: list() === before, stderr };
  }

  test.each([
    ["ls fails", ["ls", "cp"], undefined],
    ["cp copies no list", ["cp"], undefined],
    [
      "cp copies no list, and the new file inherits another",
      ["cp"],
      "setfacl -m u:4321:rw aria.o; setfacl -d -m u:4322:rw .",
    ],
    ["ls fails, and the directory has a default list", ["ls", "cp"], "setfacl -d -m u:4322:rw ."],
    ["there is no getfacl", ["getfacl"], undefined],
    ["no tool works, but only the owner has access", ["ls", "cp", "getfacl"], "true"],
  ])("access stays the same where %s", (_, tools, prepare) => {
    expect(setWithPoor(tools, prepare)).toEqual({
      isChanged: true,
      keepsList: true,
      stderr: expect.not.stringMatching(/warning/),
    });
  });

  test("where no tool can see a list, the user is told", () => {
    const { isChanged, stderr } = setWithPoor(["ls", "cp", "getfacl"]);
    expect([isChanged, stderr]).toEqual([true, expect.stringMatching(/warning: if the file had an access list/)]);
  });

  test("a file is refused if its list is seen and no tool can copy it", () => {
    const stderr = expect.stringMatching(/error: the file's access list cannot be kept/);
    expect(setWithPoor(["cp", "getfacl"])).toEqual({ isChanged: false, keepsList: true, stderr });
  });

  test("a file that the store saves gets its directory's default list", async () => {
    const { directory, at } = setUp({ "save/.keep": "" });
    const [store, program] = [openStore(at("save")), defineProgram("p.c", { level: t.int })];
    store.saveSync("old", program, { level: 1 });
    shell(directory, "setfacl -R -m u:4321:rX,d:u:4321:rX save");
    for (const name of ["old", "a/new"]) {
      store.saveSync(name, program, { level: 2 });
      await store.save(name, program, { level: 3 });
      expect(shell(directory, `getfacl -n save/${name}.o`)).toMatch(/^user:4321:r(--$|-x\s+#effective:r--)/m);
    }
  });
});

describe.skipIf(process.getuid?.() !== 0)("a wizard who is not root", () => {
  const [WIZARD, DRIVER, OTHERS] = [4321, 4322, 4323];

  function runAsWizard(cwd, group, line) {
    // The command is loaded before root is given up, since the checkout may be closed to others.
    const script = `process.argv.splice(1, 0, "lpcsave");
      const { readFileSync } = fs; const bundle = readFileSync(${JSON.stringify(inProject("dist/lpcsave.cjs"))}, "utf8");
      process.setgroups([]); process.setgid(${group}); process.setuid(${WIZARD});
      eval(bundle.replace(/^#!.*/, ""));`;
    return spawnSync(process.execPath, ["-e", script, ...line.split(" ")], { cwd });
  }

  test.each([
    ["a directory that is closed to them", "closed", 1],
    ["a link into one", "open/link.o open/b.o", 1],
    ["a link out of one", "closed/link.o open/b.o", 0],
  ])("a dry run foresees what --write does with %s", (_, paths, refused) => {
    const { directory, at } = setUp({ "closed/a.o": OLD, "open/a.o": OLD, "open/b.o": OLD });
    fs.symlinkSync("../closed/a.o", at("open/link.o"));
    if (!refused) fs.symlinkSync("../open/a.o", at("closed/link.o"));
    for (const name of [".", "closed"]) fs.chmodSync(at(name), 0o755);
    for (const name of ["open", "open/a.o", "open/b.o", "closed/a.o"]) fs.chownSync(at(name), WIZARD, WIZARD);
    const [dry, real] = ["", " --write"].map((flag) =>
      JSON.parse(runAsWizard(directory, WIZARD, `convert ${paths} --format 2 --json${flag}`).stdout.toString()),
    );
    expect([dry.warned, real.failed]).toEqual([refused, refused]);
    expect(dry.causes.map(({ cause }) => cause)).toEqual(
      real.causes.map(({ cause }) => `--write would fail: ${cause}`),
    );
  });

  test.each([
    ["their own file", WIZARD, WIZARD, 0o600, 0, /^(?!.*warning)/s],
    ["a group that they are not in", WIZARD, OTHERS, 0o640, 1, /error: the file's group \(4323\) cannot be kept/],
    ["such a group, where all may read", WIZARD, OTHERS, 0o644, 0, /warning: the file's group/],
    ["an owner who is not in the group", DRIVER, WIZARD, 0o660, 1, /error: the file's owner \(4322\) cannot be kept/],
    ["an owner who is in the group", 0, 0, 0o660, 0, /warning: the file's owner/],
    ["a file that they may only read", DRIVER, DRIVER, 0o644, 1, /read-only to you/],
  ])("%s", (_, owner, group, mode, status, message) => {
    const { directory, at, read } = setUp();
    fs.chmodSync(directory, 0o777);
    fs.chownSync(at("aria.o"), owner, group);
    fs.chmodSync(at("aria.o"), mode);
    const run = runAsWizard(directory, owner === 0 ? 0 : WIZARD, "set aria.o level 4");
    expect([run.status, read("aria.o") === CURRENT]).toEqual([status, status === 1]);
    expect(run.stderr.toString()).toMatch(message);
  });
});
