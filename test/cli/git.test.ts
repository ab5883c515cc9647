import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { CURRENT, setUp } from "../support/command.ts";
import { blocksOf } from "../support/manual.ts";
import { inProject } from "../support/repository.ts";

test.skipIf(spawnSync("git").error)("the manual's recipe gives git readable diffs, and survives a damaged file", () => {
  const { directory, at, write } = setUp({
    "bin/lpcsave": `#!/bin/sh\nexec "${process.execPath}" "${inProject("dist/lpcsave.cjs")}" "$@"\n`,
    "a b.o": CURRENT,
  });
  fs.chmodSync(at("bin/lpcsave"), 0o755);
  const env = { PATH: `${at("bin")}:${process.env.PATH}`, HOME: directory };
  const shell = (line) => spawnSync("sh", ["-ec", line], { cwd: directory, env, encoding: "utf8" });
  const { body } = blocksOf("docs/editing.md").find(({ body }) => body.includes("textconv"));
  expect(shell(`git init -q\n${body}git add .`).status).toBe(0);
  write("a b.o", "#3:2\nlevel ({\n");
  write("aria.o", CURRENT.replace("9,", "8,"));
  expect(shell("git diff")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^\+level \(\{$.*^\+bag .*weight: 8/ms),
  });
});
