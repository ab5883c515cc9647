// Directories in which to run the command.

import { expect } from "vitest";
import { lpcsave } from "./in-process.ts";
import { spawnLpcsave } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const PROGRAM = "struct item { string name; int weight; };\nint level = 1;\nstruct item *bag;\n";

export const CURRENT = '#3:2\nlevel 3\nbag ({(<"item player.c #7 name,weight","axe",9,>),})\n';

export const OLD = '#3:2\nlevel 3\nhunger 5\nbag ({(<"item player.c #7 weight,name,colour",9,"axe","red",>),})\n';

export const ILL_TYPED = CURRENT.replace("9,", '"9",');

export function setUp(files) {
  const folder = scratch({ "player.c": PROGRAM, "aria.o": CURRENT, ...files });
  const run = (line, options) =>
    lpcsave(Array.isArray(line) ? line : line.split(" "), { cwd: folder.directory, ...options });
  return { ...folder, run };
}

/** Runs `migrate --write` on one file. */
export async function migrated(source, text, more = {}, flags = "") {
  const { run, read, list } = setUp({ "p.c": source, "a.o": text, ...more });
  const { status, stderr } = await run(`migrate a.o --program p.c --write ${flags}`.trim());
  return { status, stderr, after: read("a.o"), hasBackup: list().includes("a.o.bak"), run, read };
}

/** Runs `edit` in a folder of `setUp`, with a sed script for the editor. Nobody answers its questions. */
export function editing({ run, write, directory }, script, line) {
  write("edit.sed", `${script}\n`);
  write("edit.sh", 'sed -f edit.sed "$1" > edited && cat edited > "$1"\n');
  return run(`edit ${line}`, { env: { EDITOR: "sh edit.sh", TMPDIR: directory } });
}

/** Like `map`, but waits for each result, since only one command can run at a time. */
export async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

const SMALL_HEAP = ["--max-old-space-size=512"];

/** Each command gets a process of its own, with a small heap. */
export function commandsOn(value, program = "mixed v;") {
  const { directory } = scratch({
    "a.o": typeof value === "string" ? `#3:2\nv ${value}\n` : value,
    "b.o": "#3:2\nv 0\n",
    "p.c": program,
  });
  return (line, input) => spawnLpcsave(line.split(" "), { cwd: directory, nodeFlags: SMALL_HEAP, input });
}

export const READERS = [
  "check a.o --program p.c",
  "show a.o",
  "diff a.o b.o",
  "get a.o v",
  "migrate a.o --program p.c",
  "convert a.o --to json",
  "salvage a.o",
];

export const LIMIT = { status: 1, stderr: expect.stringMatching(/error: .*limit/) };

/** Sixty arrays, each of which holds the next one twice. */
export const doubled = (leaf) =>
  Array.from({ length: 60 }).reduce(
    (inner, _, level) => `<${60 - level}>=({${inner},${level ? `<${61 - level}>` : 0},})`,
    leaf,
  );
