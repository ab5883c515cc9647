import fs from "node:fs";
import util from "node:util";
import { describe, expect, test } from "vitest";
import { inProject } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { hasWine, onDriveZ, useWine } from "../support/wine.ts";

const COMMAND = onDriveZ(inProject("dist/lpcsave.cjs"));
const PROGRAM = 'string name;\nint gold;\nvoid save() { save_object("/players/" + name); }\n';
const player = (name, gold) => `#3:2\nname "${name}"\ngold ${gold}\n`;
const job = (line, more) => ({ args: [COMMAND, ...(Array.isArray(line) ? line : line.split(" "))], ...more });
const failures = (results) => results.filter(({ status }) => status !== 0);

const mudlib = (files) =>
  scratch({
    "lpcsave.json": JSON.stringify({ programs: { "players/*.o": "obj/player.c" }, backupDir: "backups" }),
    "obj/player.c": PROGRAM,
    "players/aria.o": player("aria", 5),
    "players/张三.o": player("张三", 7),
    ...files,
  });

/** An editor that adds its first argument to the gold. It fails if that is 0, after it has saved. */
const EDITOR = `const fs = require("node:fs");
const [amount, file] = process.argv.slice(2);
fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/(?<=gold )\\d+/, (gold) => +gold + (+amount || 100)));
process.exitCode = amount === "0" ? 1 : 0;`;

describe.skipIf(!hasWine)("on Windows's Node (needs Wine, and WINDOWS_NODE to name a node.exe)", () => {
  const wine = useWine();

  test("a keeper sets up, checks, looks, changes, migrates and undoes", () => {
    const { directory, at, read, write } = mudlib();
    fs.unlinkSync(at("lpcsave.json"));
    const results = wine.run(directory, [
      job("init"),
      job("check"),
      job("get players\\张三.o name"),
      job("set players\\aria.o gold 6"),
      job("table players -c gold --csv"),
      job("convert - --to json", { input: player("piped", 1) }),
      job("diff players\\aria.o players\\张三.o"),
      job("salvage -", { input: '#3:2\ngold 3\nname "cut' }),
    ]);
    expect(failures(results.slice(0, 6))).toEqual([]);
    expect(Object.values(JSON.parse(read("lpcsave.json")).programs)).toContain("obj/player.c");
    expect(results.slice(2).map(({ stdout }) => stdout)).toEqual([
      '"张三"\n',
      "",
      ...[/aria.*6.*张三.*7/s, /piped/, /gold.*6.*7/s, /gold 3/].map((text) => expect.stringMatching(text)),
    ]);

    write("obj/player.c", PROGRAM.replace("int gold;", "int coins; // @formerly gold"));
    expect(failures(wine.run(directory, [job("migrate --write --backup-dir old")]))).toEqual([]);
    expect(read("players/张三.o")).toContain("coins 7");
    expect(failures(wine.run(directory, [job("undo --write --backup-dir old")]))).toEqual([]);
    expect([read("players/aria.o"), read("players/张三.o")]).toEqual([player("aria", 6), player("张三", 7)]);
  });

  test("a console shows Chinese, in output and in messages", () => {
    const { directory } = mudlib();
    const shown = (line) => util.stripVTControlCharacters(wine.onConsole(directory, job(line).args));
    expect([shown("get players/张三.o name"), shown("check 李四.o")]).toEqual([
      expect.stringContaining('"张三"'),
      expect.stringContaining("李四.o"),
    ]);
  });

  test("a closed pipe is no error", () => {
    const { directory } = mudlib({ "players/long.o": player("x".repeat(1_000_000), 1) });
    const [result] = wine.run(directory, [job("show players\\long.o", { closesOutput: true })]);
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });

  test("a path in another letter case has its program, and wildcards are expanded", () => {
    const { directory } = mudlib({ "players/bad.o": player("bad", '"much"') });
    const results = wine.run(
      directory,
      ["check Players\\BAD.O", "check PLAYERS", "check players\\*.o", "check Z:play*\\bad.o"].map((line) => job(line)),
    );
    for (const result of results)
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("declared int") });
  });

  test("the editor may have quotes and arguments, or be a .cmd", () => {
    const { directory, at, read } = mudlib({
      "my tools/editor.cjs": EDITOR,
      "my tools/code.cmd": `@"${wine.node}" "%~dp0editor.cjs" %*\r\n`,
      "临时/.keep": "",
    });
    const env = { TEMP: onDriveZ(at("临时")), PATH: `${onDriveZ(at("my tools"))};C:\\windows\\system32` };
    const editors = [`"${wine.node}" "my tools\\editor.cjs" 1`, "code 10"];
    const jobs = editors.map((editor) => job("edit players\\张三.o", { env: { ...env, EDITOR: editor } }));
    expect(failures(wine.run(directory, jobs))).toEqual([]);
    expect([read("players/张三.o"), fs.readdirSync(at("临时"))]).toEqual([player("张三", 18), [".keep"]]);
  });

  test.each(["张\u3000三 & it's.o", "100% (a).o"])("a printed command can be pasted into cmd.exe: %j", (name) => {
    const { directory, read } = mudlib({ "editor.cjs": EDITOR, [name]: player("a", 1) });
    const adding = (amount) => ({ env: { EDITOR: `"${wine.node}" editor.cjs ${amount}` } });
    const [{ stderr }] = wine.run(directory, [job(["edit", name], adding(0))]);
    const line = `"${wine.node}" "${COMMAND}" ${/lpcsave (edit .*)/.exec(stderr)[1]}`;
    expect(failures(wine.run(directory, [{ line, ...adding(1) }]))).toEqual([]);
    expect(read(name)).toBe(player("a", 102));
  });

  test("the store saves, commits, refreshes, renames, and keeps a second owner out", () => {
    const imported = (file) => `await import(pathToFileURL(${JSON.stringify(onDriveZ(inProject(file)))}))`;
    const opening = `import { pathToFileURL } from "node:url";
      const { defineProgram, t } = ${imported("dist/index.js")};
      const { openStore } = ${imported("dist/node/index.js")};
      const store = openStore("存档", { exclusive: true, followEdits: true, backups: 1 });`;
    const { directory, at, read } = scratch({
      "second.mjs": opening,
      "mud.mjs": `${opening}
        import { spawnSync } from "node:child_process";
        const node = (...args) => spawnSync(process.execPath, args, { encoding: "utf8" });
        const program = defineProgram("player.c", { name: t.string, gold: t.int });
        const aria = { name: "aria", gold: 1 };
        await store.save("players/aria", program, aria);
        aria.gold = 2;
        const all = await store.saveAll([
          { name: "players/aria", program, state: aria },
          { name: "players/张三", program, state: { name: "zhang", gold: 3 } },
        ]);
        node(process.argv[2], "set", "存档/players/aria.o", "gold", "50");
        const refreshed = await store.refresh("players/aria", program, aria);
        aria.gold++;
        store.saveSync("players/aria", program, aria);
        await store.rename("players/张三", "players/李四");
        const restored = program.create();
        await store.restore("players/李四", program, restored);
        const second = node("second.mjs").stderr;
        const names = await store.list();
        for (const name of ["con", "nul", "a:b", "dot./x"]) store.save(name, program, aria);
        const refused = await store.close().catch(({ issues }) => issues.map(({ code }) => code));
        console.log(JSON.stringify({ all, refreshed, restored, refused, second, names }));`,
    });
    // The second store is never closed, as after a crash, and that keeps nobody out.
    const results = wine.run(directory, [{ args: ["second.mjs"] }, { args: ["mud.mjs", COMMAND] }]);
    expect(failures(results)).toEqual([]);
    expect(JSON.parse(results[1].stdout)).toEqual({
      all: { written: ["players/aria", "players/张三"], unchanged: [] },
      refreshed: { changed: ["gold"], conflicts: [] },
      restored: { name: "zhang", gold: 3 },
      refused: Array(4).fill("bad-name"),
      second: expect.stringContaining("another exclusive store"),
      names: ["players/aria", "players/李四"],
    });
    expect([read("存档/players/aria.o"), read("存档/players/aria.o.1")]).toEqual([
      player("aria", 51),
      player("aria", 50),
    ]);
    expect(fs.readdirSync(at("存档"))).toEqual(["players"]);
  });
});
