// Each case runs under a 512 MB heap. The timeouts only catch a hang: speed is the benchmark's business.
import { describe, expect, test } from "vitest";
import { commandsOn, doubled, LIMIT, READERS } from "../support/command.ts";
import { NESTINGS, nest } from "../support/savefiles.ts";

describe("nesting", () => {
  // Code that has not been optimised yet takes more stack, so these run in a process of their own.
  test.each([...NESTINGS, ['(<"s p.c #0 a",', ",>)"], ["<ID>=([1:", ",2:<ID>,])"]])(
    "1,000 levels of %s work in a fresh process",

    (opener, closer) => {
      const value = Array.from({ length: 1000 }).reduce(
        (inner, _, level) => opener.replace("ID", 1000 - level) + inner + closer.replace("ID", 1000 - level),
        "1",
      );
      const run = commandsOn(value, "struct s { int b; mixed a; }; mixed v;");
      for (const line of ["migrate a.o --program p.c", "get a.o v", "convert a.o --to json"])
        expect(run(line).stderr).not.toMatch(/error/);
    },
  );

  test("900 levels work in every command, and 100,000 name the limit", () => {
    const [fine, deep] = [commandsOn(nest(900)), commandsOn(nest(100_000))];
    for (const line of READERS) {
      expect(fine(line).stderr).not.toMatch(/error/);
      expect(deep(line)).toMatchObject(LIMIT);
    }
    expect(fine("convert - --to driver", `{"v": ${nest(100_000, "[", "]")}}`)).toMatchObject(LIMIT);
  });
});

describe("size", () => {
  test.each(["([:4000000000])", "({<4000000000>=({1,}),<4000000000>,})", '#4000000000:"a"'])(
    "%s allocates nothing",

    (value) => {
      const run = commandsOn(value);
      for (const line of READERS) expect(run(line).stderr).not.toMatch(/error/);
    },
  );

  test("sixty levels of doubled references", () => {
    const run = commandsOn(doubled("1"), `int ${"*".repeat(60)}v;`);
    for (const line of [...READERS, "convert a.o --format 0", "set a.o v[1][0] 0"])
      expect(run(line).stderr).not.toMatch(/error/);
    expect(commandsOn(doubled("1"))("diff a.o -", `#3:2\nv ${doubled("2")}\n`).stdout).toBe(
      `~ v${"[0]".repeat(60)}: 1 -> 2\n`,
    );
    expect(run("convert a.o --to fluffos")).toMatchObject(LIMIT);
  });

  test("two million elements, through both readers", () => {
    for (const ending of ["", " "]) {
      const run = commandsOn(`({${"7,".repeat(2_000_000)}})${ending}`, "int *v;");
      for (const line of ending ? ["check a.o --program p.c", "set a.o v[<1] 8"] : READERS)
        expect(run(line).stderr).not.toMatch(/error|heap/);
    }
  });

  test("two million differences, and one among two million", () => {
    const run = commandsOn(`({${"7,".repeat(2_000_000)}})`);
    expect(run("diff a.o -", `#3:2\nv ({${"8,".repeat(2_000_000)}})\n`)).toMatchObject(LIMIT);
    expect(run("diff a.o -", `#3:2\nv ({8,${"7,".repeat(1_999_999)}})\n`).stdout).toBe("~ v[0]: 7 -> 8\n");
  });

  test("two million type errors", () => {
    expect(commandsOn(`({${"7,".repeat(2_000_000)}})`, "string *v;")("check a.o --program p.c")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/more errors/),
    });
  });

  test.each(["x", "\\n"])("a 10 MB string of %s on the grammar's path", (unit) => {
    const run = commandsOn(` "${unit.repeat(10_000_000 / unit.length)}"`);
    expect(run("convert a.o --to driver").stdout).toHaveLength(10_000_010);
    expect(run("show a.o").stderr).toBe("");
  });
});
