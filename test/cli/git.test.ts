import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { setUp } from "../support/command.ts";
import { inProject } from "../support/repository.ts";

const player = (hp, sp) =>
  Buffer.from(`#/user.c\nname "\xb0\xa1"\npoints (["hp":${hp},"sp":${sp},])\nnote (/"x",/)\n`, "latin1");

function repository(files) {
  const folder = setUp({
    "bin/lpcsave": `#!/bin/sh\nexec "${process.execPath}" "${inProject("dist/lpcsave.cjs")}" "$@"\n`,
    ...files,
  });
  fs.chmodSync(folder.at("bin/lpcsave"), 0o755);
  const env = { PATH: `${folder.at("bin")}:${process.env.PATH}`, HOME: folder.directory };
  const shell = (line) => spawnSync("sh", ["-ec", line], { cwd: folder.directory, env, encoding: "utf8" });
  shell("git init -qb main; git config user.name w; git config user.email w@example.invalid");
  return { ...folder, shell };
}

describe.skipIf(spawnSync("git").error)("init --git", { timeout: 60_000 }, () => {
  test.each([
    [".", "save/a b.o", { "**": "from-header" }],
    ["my lib", "save/a.dat", { "save/*.{dat,sav}": "user.c" }],
    ["lib", "save/a.o.gz", { "save/*": "user.c" }],
  ])("in %s, git compares and merges %s", async (root, name, programs) => {
    const file = `${root}/${name}`;
    const [pack, unpack] = name.endsWith(".gz") ? [gzipSync, gunzipSync] : [Buffer.from, Buffer.from];
    const { shell, write, read, at, run } = repository({
      [`${root}/lpcsave.json`]: JSON.stringify({
        dialect: "fluffos",
        encoding: "gbk",
        driverCheck: false,
        programs,
        backupDir: "bk",
      }),
      [`${root}/user.c`]: "class memo { string text; } string name; mapping points; class memo note;",
      [`${root}/.gitattributes`]: "*.png binary",
      [file]: pack(player(1, 2)),
    });
    expect((await run(["init", root, "--git"])).status).toBe(0);
    expect((await run(["init", root, "--git"])).stdout).toBe("Git is set up already.\n");
    expect(read(`${root}/.gitattributes`)).toMatch(/^\*\.png binary\n\*\.o diff=/);
    shell("git add .; git commit -qm first; git branch other; git branch clash");

    write(file, pack(player(5, 2)));
    expect(shell("git diff").stdout.match(/^[-+](?![-+]).*/gm)).toEqual([
      expect.stringMatching(/"hp": 1/),
      expect.stringMatching(/"hp": 5/),
    ]);
    shell("git commit -qam hp; git checkout -q clash");
    write(file, pack(player(6, 2)));
    shell("git commit -qam hp; git checkout -q other");
    write(file, pack(player(1, 7)));
    expect(shell("git commit -qam sp; git merge --no-edit main; git status -s >&2")).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(shell("git merge clash")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/save\/a.*points\["hp"\]/),
    });
    expect(unpack(fs.readFileSync(at(file)))).toEqual(player(5, 7));
  });

  test("it describes a new mudlib, and a damaged file is compared as it is", () => {
    const { shell, write } = repository();
    expect(shell("lpcsave init --git; test -f lpcsave.json; git add .").status).toBe(0);
    write("aria.o", "#3:2\nlevel ({\n");
    expect(shell("git diff")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\+level \(\{$/m) });
  });

  test("outside a repository it writes nothing", async () => {
    const { run, list } = setUp();
    expect([(await run("init --git")).status, list().sort()]).toEqual([1, ["aria.o", "player.c"]]);
  });
});
