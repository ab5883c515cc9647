// A signal needs a process of the command's own to go to.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { expect, test } from "vitest";
import { CURRENT, OLD, setUp } from "../support/command.ts";
import { spawnLpcsave } from "../support/processes.ts";
import { inProject } from "../support/repository.ts";

test("a run that was killed halfway is undone", async () => {
  const names = Array.from({ length: 600 }, (_, index) => `s/${index}.o`);
  const { run, read, at, directory } = setUp({
    "lpcsave.json": JSON.stringify({ programs: { "**": "player.c" }, backupDir: "backups" }),
    ...Object.fromEntries(names.map((name) => [name, OLD])),
  });
  const args = [inProject("dist/lpcsave.cjs"), "migrate", "s", "--write"];
  const child = spawn(process.execPath, args, { cwd: directory, stdio: "ignore" });
  const ended = once(child, "exit");
  while (read("s/10.o") === OLD && child.exitCode === null) await new Promise(setImmediate);
  child.kill("SIGKILL");
  await ended;
  fs.appendFileSync(at("backups/1/run.jsonl"), '{"file":"s/5');
  expect(read("s/10.o")).not.toBe(OLD);
  expect((await run("undo --write")).status).toBe(0);
  expect(names.filter((name) => read(name) !== OLD)).toEqual([]);
}, 60_000);

test("edit survives a Ctrl-C that the editor ignores", () => {
  // The editor's parent is the shell, and that one's is the command.
  const interrupt = "kill -INT $PPID $(ps -o ppid= -p $PPID)";
  const { directory, at, read } = setUp({
    "tmp/.keep": "",
    "my editor": `${interrupt}; sed s/axe/saw/ "$1" > edited && cat edited > "$1"\n`,
  });
  const env = { EDITOR: 'sh "my editor"', TMPDIR: at("tmp") };
  const { status } = spawnLpcsave(["edit", "aria.o"], { cwd: directory, env });
  expect([status, read("aria.o")]).toEqual([0, CURRENT.replace("axe", "saw")]);
});
