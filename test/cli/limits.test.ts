// One case of each kind, under a 512 MB heap. limits.long.test.ts takes them through every command, at full size.

import zlib from "node:zlib";
import { expect, test } from "vitest";
import { commandsOn, doubled, LIMIT } from "../support/command.ts";
import { nest } from "../support/savefiles.ts";

test("1,000 levels work in a fresh process, and 100,000 name the limit", () => {
  const run = commandsOn(nest(1000, '(<"s p.c #0 a",', ",>)"), "struct s { int b; mixed a; }; mixed v;");
  expect(run("migrate a.o --program p.c").status).toBe(0);
  expect(commandsOn(nest(100_000))("check a.o")).toMatchObject(LIMIT);
});

test("a small gzip file that grows to 4 GiB", () => {
  const member = zlib.gzipSync(Buffer.alloc(2 ** 24));
  expect(commandsOn(Buffer.concat(new Array(256).fill(member)))("check a.o")).toMatchObject(LIMIT);
});

test("an int of a million digits", () => {
  expect(commandsOn("9".repeat(1_000_000))("check a.o")).toMatchObject(LIMIT);
});

test("numbers in a file allocate nothing", () => {
  const run = commandsOn('({([:4000000000]),<4000000000>=({1,}),<4000000000>,#4000000000:"a",})');
  expect(run("migrate a.o --program p.c").status).toBe(0);
});

test("sixty levels of doubled references stay shared", () => {
  const run = commandsOn(doubled("1"), `int ${"*".repeat(60)}v;`);
  for (const line of ["migrate a.o --program p.c", "show a.o"]) expect(run(line).status).toBe(0);
  expect(run("convert a.o --to fluffos --max-size 1")).toMatchObject(LIMIT);
});

test("a flood of type errors is cut short", () => {
  expect(commandsOn(`({${"7,".repeat(20_000)}})`, "string *v;")("check a.o --program p.c")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/more errors/),
  });
});
