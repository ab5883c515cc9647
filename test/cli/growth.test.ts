// Inputs that could cost far more than their size. Each test counts work, or caps the heap.
import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { checkSavefile, parseProgram } from "../../src/index.ts";
import { Matcher } from "../../src/tools/init/match.ts";
import { setUp } from "../support/command.ts";
import { spawnLpcsave } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const rooms = (last = "") => `rooms ({${'(["x":1,"exits":({2,3,}),]),'.repeat(100_000)}${last}})\n`;

test.each([
  ["a comment", `// checked\n${rooms()}`, "check a.o", 0, /0 failed/],
  ["a syntax error", rooms("oops"), "check a.o", 1, /a\.o:2:2800009: error: the bare word/],
  ["a type error", rooms("7,"), "check a.o --program p.c", 1, /a\.o:2:2800009: error: rooms\[100000\]/],
  ["a change", rooms(), 'set a.o rooms[7]["x"] 2', 0, /1 -> 2/],
  ["too much for the grammar", `v ({${"7,".repeat(3e6)}oops})\n`, "check a.o", 1, /error: .*heap limit of \d+ MiB/],
])("a large file with %s does not exhaust a small heap", (_, body, line, expected, message) => {
  const { directory } = scratch({ "a.o": `#3:2\n${body}`, "p.c": "mapping *rooms;" });
  const nodeFlags = [`--max-old-space-size=${line.startsWith("set") ? 128 : 96}`];
  const { status, stdout, stderr } = spawnLpcsave(line.split(" "), { cwd: directory, nodeFlags });
  expect([status, stdout + stderr]).toEqual([expected, expect.stringMatching(message)]);
});

test("the hint for a dropped variable is worked out once for a program", () => {
  const [program, other] = ["int level;", "int lever;"].map((source) => parseProgram(source));
  const hint = (program) => checkSavefile("#3:2\nlevex 1\n", { program }).warnings[0].message;
  expect([hint(program), hint(other)]).toEqual([expect.stringMatching(/level\?/), expect.stringMatching(/lever\?/)]);
  const compare = vi.spyOn(String.prototype, "toLowerCase");
  const again = hint(program);
  expect(compare.mock.contexts).not.toContain("levex");
  expect(again).toMatch(/level\?/);
});

test.each([
  ["all", () => "own"],
  ["all but one", (index) => `own${index}`],
])("init weighs few of the programs that share %s of their variable names", async (_, own) => {
  const pair = (index) => [
    [`d/p${index}.c`, `int hp, sp, level, ${own(index)}; void save() { save_object("/save/r${index}"); }`],
    [`save/r${index}.o`, `#3:2\nhp 1\nsp 1\nlevel 1\n${own(index)} 1\n`],
  ];
  const { run, read } = setUp(Object.fromEntries(many(400, pair).flat()));
  const weigh = vi.spyOn(Matcher.prototype, "withoutMereNamers");
  await run("init");
  expect(Math.max(...weigh.mock.calls.map(([claims]) => claims.length))).toBeLessThan(130);
  expect(JSON.parse(read("lpcsave.json")).programs).toMatchObject({ "save/r7.o": "d/p7.c", "save/r399.o": "d/p399.c" });
});

test("convert --to-encoding reads no journal of another kind of run", async () => {
  const { run } = setUp({ "s/a.o": Buffer.from('#3:2\nhp 0\nname "Zo\xeb"\n', "latin1") });
  const convert = "convert s --encoding latin1 --to-encoding utf-8 --backup-dir b --write";
  for (const hp of [1, 2]) await run(`set s/a.o hp ${hp} --encoding latin1 --backup-dir b`);
  await run(convert);
  const read = vi.spyOn(fs, "readFileSync");
  expect((await run(convert)).status).toBe(0);
  const journals = read.mock.calls.flatMap(([file]) => /(\d+).run\.jsonl$/.exec(String(file))?.[1] ?? []);
  expect(new Set(journals)).toEqual(new Set(["3"]));
});
