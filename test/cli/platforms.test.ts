// What differs between systems, as far as it can be shown on any. windows.long.test.ts runs Windows's own Node.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
// cross-spawn asks for the system when it is loaded, and must get the true answer.
import "cross-spawn";
import { describe, expect, test, vi } from "vitest";
import { commandLine } from "../../src/cli/invocation.ts";
import { inDirectory, shellWord } from "../../src/cli/shell.ts";
import { MudlibSettings } from "../../src/node/mudlib/settings.ts";
import { CURRENT, ILL_TYPED, setUp } from "../support/command.ts";
import { spawnLpcsave } from "../support/processes.ts";
import { setUpStore } from "../support/store.ts";

const asWindows = () => vi.spyOn(process, "platform", "get").mockReturnValue("win32");

describe("a printed command", () => {
  test.each(["张\u3000三.o", "it's $(a) `b`.o", "tab\t100%\\n'\u202e\x1b\n.o"])("pastes into sh: %j", async (name) => {
    const { run, directory } = setUp({ [name]: CURRENT });
    const env = { EDITOR: 'f() { echo "hp 1" >> "$1"; false; }; f', TMPDIR: directory };
    const { stderr } = await run(["edit", name], { env });
    const word = /lpcsave edit (.*) --resume/.exec(stderr)[1];
    expect(spawnSync("sh", ["-c", `printf %s ${word}`], { encoding: "utf8" }).stdout).toBe(name);
    expect(stderr).not.toMatch(/(?!\n)\p{C}/u);
  });

  test.each(["-I../include", "-DNAME=a b", "-x\ty", "--under=-a b"])("keeps the word %j", (word) => {
    const line = `lpcsave() { printf %s "$1"; }; ${commandLine([word])}`;
    expect(spawnSync("sh", ["-c", line], { encoding: "utf8" }).stdout).toBe(word);
  });

  test.each([
    ["players\\aria.o", "players\\aria.o"],
    ["张\u3000三 & it's.o", '"张\u3000三 & it\'s.o"'],
    ["my mud\\", '"my mud\\\\"'],
    ['name == "aria"', '"name == ""aria"""'],
    ["a%PATH%b", '^"a^%PATH^%b^"'],
    ["", '""'],
  ])("is quoted for cmd.exe on Windows: %j", (word, quoted) => {
    asWindows();
    expect(inDirectory(word, "lpcsave")).toBe(`cd /d ${quoted} && lpcsave`);
    expect(shellWord(word)).toBe(quoted);
  });
});

describe("wildcards", () => {
  const files = { "p/a.o": CURRENT, "p/B[1].O": CURRENT, "p/.c.o": CURRENT, "p/a.txt": "", "q/a.o": CURRENT };

  test.each([
    ["p\\*.o", ["p/B[1].O", "p/a.o"]],
    ["?/a.o", ["p/a.o", "q/a.o"]],
    ["p/b[1].? q/*", ["p/B[1].O", "q/a.o"]],
  ])("in %s are expanded on Windows", async (pattern, names) => {
    asWindows();
    const { stdout } = await setUp(files).run(`get ${pattern} level`);
    expect(stdout.match(/^[^:]+(?=: 3$)/gm)).toEqual(names);
  });

  test("are left alone elsewhere, in what names no file, and where nothing matches", async () => {
    const { run, read } = setUp({ ...files, "n.o": '#3:2\nname "x"\n' });
    expect((await run("check p/*.o")).stderr).toContain("no such file");
    asWindows();
    expect((await run("check p/*.none")).stderr).toContain("no such file");
    await run("set n.* name * --string");
    await run("replace * ?.o n.? --write");
    expect(read("n.o")).toContain('name "?.o"');
  });

  test("may not give several files to a command that takes one", async () => {
    asWindows();
    const { status, stderr } = await setUp(files).run("set p/*.o level 4");
    expect([status, stderr]).toEqual([2, expect.stringContaining("matches 2 files")]);
  });
});

describe("a path in another letter case", () => {
  const project = { programs: { "players/*.o": "player.c" }, ignore: ["players/old"] };
  const files = { "lpcsave.json": JSON.stringify(project), "players/aria.o": ILL_TYPED, "players/old/x.o": "broken" };

  /** Lets the disk find the names below this directory, which are all in lower case, in any case. */
  function ignoreCase(directory) {
    const found = (file) => {
      const whole = typeof file === "string" ? path.resolve(file) : "";
      return whole.startsWith(directory) ? directory + whole.slice(directory.length).toLowerCase() : file;
    };
    const calls = ["existsSync", "statSync", "lstatSync", "openSync", "opendirSync", "readdirSync"];
    for (const [owner, name] of [...calls.map((call) => [fs, call]), [fs.realpathSync, "native"]]) {
      const original = owner[name];
      vi.spyOn(owner, name).mockImplementation((file, ...rest) => original(found(file), ...rest));
    }
  }

  test.each(["Players/aria.o", "PLAYERS/ARIA.O", "Players/Aria.O.BAK", "Players"])("is matched: %s", async (typed) => {
    const { run, directory } = setUp({ ...files, "players/aria.o.bak": ILL_TYPED });
    ignoreCase(directory);
    const { status, stderr } = await run(["check", typed]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("declared int")]);
    expect(stderr).not.toContain("x.o");
  });

  test("is matched if it has a letter whose capital is two letters", async () => {
    const { run, directory } = setUp({ ...files, "players/strauß.o": CURRENT });
    ignoreCase(directory);
    expect((await run("check players/strauß.o players/ARIA.O")).stderr).toContain("declared int");
  });

  test("may be the root, whose files keep their groups", async () => {
    const { directory } = setUp({ "mud/lpcsave.json": "{}", "mud/save/a.o": CURRENT });
    ignoreCase(directory);
    const groupOf = (root) =>
      new MudlibSettings({ root: path.join(directory, root) }, undefined).groupOf(
        { source: { header: {} } },
        path.join(directory, root, "save/a.o"),
      );
    expect([groupOf("mud"), groupOf("MUD")]).toEqual(["save/", "save/"]);
  });

  test("gives a program its own name", async () => {
    const { run, directory } = setUp();
    ignoreCase(directory);
    expect((await run("types PLAYER.c")).stdout).toContain('from "player.c"');
  });

  test("is another path where the disk tells cases apart", async () => {
    const { run } = setUp({ ...files, "PLAYERS/aria.o": ILL_TYPED });
    expect((await run("check PLAYERS/aria.o")).status).toBe(0);
  });
});

test.each(["sh 'my editor' 4", 'sh "my editor" 4', "./my editor"])(
  "the editor on Windows may be %s",
  async (editor) => {
    const script =
      '#!/bin/sh\nfor file; do :; done\nsed "s/level 3/level 4/" "$file" > edited && cat edited > "$file"\n';
    const { run, read, at, directory } = setUp({ "my editor": script });
    fs.chmodSync(at("my editor"), 0o755);
    asWindows();
    await run("edit aria.o", { env: { EDITOR: editor, TMPDIR: directory } });
    expect(read("aria.o")).toContain("level 4");
  },
);

test("an edit is cleared away without fs.rmSync, which fails on Windows in some versions of Node", async () => {
  const { run, at } = setUp({ "临时/.keep": "" });
  const removals = vi.spyOn(fs, "rmSync");
  await run("edit aria.o", {
    env: { EDITOR: 'f() { mkdir "$1~" && echo > "$1~/x" && echo "hp 1" >> "$1"; }; f', TMPDIR: at("临时") },
  });
  expect(fs.readdirSync(at("临时"))).toEqual([".keep"]);
  expect(removals.mock.calls.filter(([file]) => file.includes("临时"))).toEqual([]);
});

describe("the store on Windows", () => {
  const names = ["con", "NUL", "players/aux.c", "com1.x", "lpt²", "prn /x", "a:b", "a?", "dot./x", "end /x", "\udcd5"];
  test.each(names)("refuses %j, which it takes elsewhere", async (name) => {
    const { save, list } = setUpStore();
    const platform = asWindows();
    await expect(save(1, name)).rejects.toMatchObject({ issues: [{ code: "bad-name" }] });
    expect(list()).toEqual([]);
    platform.mockRestore();
    await expect(save(1, name)).resolves.toBeDefined();
  });

  test.each(["conan", "com10", "a.con", "dot.", "./a", "/张三/a b"])("takes %j", async (name) => {
    const { save, levelOf } = setUpStore();
    asWindows();
    await save(1, name);
    expect(levelOf(name)).toBe(1);
  });
});

test("a closed pipe is no error where the system reports it as EOF, as Windows may", () => {
  const closed = `const fs = require("node:fs"), { writeSync } = fs;
    fs.writeSync = (to, ...rest) => {
      if (to === 1) throw Object.assign(new Error("EOF"), { code: "EOF" });
      return writeSync(to, ...rest);
    };`;
  const { directory, at } = setUp({ "closed.cjs": closed });
  const run = spawnLpcsave(["show", "aria.o"], { cwd: directory, nodeFlags: ["--require", at("closed.cjs")] });
  expect([run.status, run.stdout, run.stderr]).toEqual([0, "", ""]);
});
