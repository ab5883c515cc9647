// Each case runs under a 512 MB heap. The timeouts only catch a hang: speed is the benchmark's business.
import { spawnSync } from "node:child_process";
import zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import * as lpc from "../src/index.ts";
import { issuesOf, lpcsave, restore, root, scratch } from "./helpers.js";

const SMALL_HEAP = ["--max-old-space-size=512"];
const OPTIONS = { timeout: 240_000 };
const nest = (depth, opener = "({", closer = ",})") => `${opener.repeat(depth)}1${closer.repeat(depth)}`;
const nestedValue = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);

function commandsOn(value, program = "mixed v;") {
  const { directory } = scratch({
    "a.o": typeof value === "string" ? `#3:2\nv ${value}\n` : value,
    "b.o": "#3:2\nv 0\n",
    "p.c": program,
  });
  return (line, input) => lpcsave(line.split(" "), { cwd: directory, nodeFlags: SMALL_HEAP, input });
}

const READERS = [
  "check a.o --program p.c",
  "show a.o",
  "diff a.o b.o",
  "get a.o v",
  "migrate a.o --program p.c",
  "convert a.o --to json",
  "salvage a.o",
];
const LIMIT = { status: 1, stderr: expect.stringMatching(/error: .*limit/) };

describe("nesting", () => {
  const KINDS = [
    ["({", ",})"],
    ["([1:", ",])"],
    ["([", ":1,])"],
    ["([1:0;", ",])"],
    ['(<"anonymous anonymous #0 a",', ",>)"],
    ["#c:f:1:({", ",})"],
    ["#1:({", ",})"],
    ['(%"t",', ",%)"],
  ];

  test.each(KINDS)("1,000 levels of %s work in every form, and 1,001 do not", OPTIONS, (opener, closer) => {
    const savefile = `#3:2\nv ${nest(1000, opener, closer)}\n`;
    const file = lpc.readSavefile(`${savefile}\n`);
    expect(restore("mixed v;", savefile).resave() === savefile).toBe(true);
    const others = [
      lpc.readSavefile(lpc.writeSavefile(file, { style: "readable" })),
      lpc.savefileFromJson(lpc.savefileToJson(file)),
    ];
    for (const other of others) expect(lpc.diffSavefiles(file, other)).toEqual([]);
    expect(issuesOf(() => lpc.readSavefile(`#3:2\nv ${nest(1001, opener, closer)}\n`))).toMatchObject([
      { code: "limit", line: 2 },
    ]);
  });

  // Code that has not been optimised yet takes more stack, so these run in a process of their own.
  test.each([...KINDS, ['(<"s p.c #0 a",', ",>)"], ["<ID>=([1:", ",2:<ID>,])"]])(
    "1,000 levels of %s work in a fresh process",
    OPTIONS,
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

  test("900 levels work in every command, and 100,000 name the limit", OPTIONS, () => {
    const [fine, deep] = [commandsOn(nest(900)), commandsOn(nest(100_000))];
    for (const line of READERS) {
      expect(fine(line).stderr).not.toMatch(/error/);
      expect(deep(line)).toMatchObject(LIMIT);
    }
    expect(fine("convert - --to driver", `{"v": ${nest(100_000, "[", "]")}}`)).toMatchObject(LIMIT);
  });

  test("in a value to save", () => {
    expect(lpc.restoreValue(lpc.saveValue(nestedValue(900)))).toHaveLength(1);
    expect(issuesOf(() => lpc.saveValue(nestedValue(100_000)))[0].message).toMatch(/depth limit of 1000/);
  });

  test("in a chain of ids that no line shows", () => {
    const chain = Array.from({ length: 2000 }, (_, id) => `gone <${id + 1}>=({${id ? `<${id}>` : 0},})\n`).join("");
    expect(issuesOf(() => restore("mixed v;", `#3:2\n${chain}v <2000>\n`))[0].code).toBe("limit");
  });

  test.each([
    (depth) => `mixed v = ${nest(depth)};`,
    (depth) => `int v = ${nest(depth, "(", ")")};`,
    (depth) => `int v; f() ${nest(depth, "{", "}")}`,
    (depth) => `${"<".repeat(depth)}int${">".repeat(depth)} v;`,
  ])("in LPC source: %#", OPTIONS, (source) => {
    expect(lpc.parseProgram(source(900)).variables).toHaveLength(1);
    expect(issuesOf(() => lpc.parseProgram(source(100_000)))[0].code).toBe("limit");
  });

  test("a limit can be changed, and one past the engine's still gives our error", () => {
    expect(issuesOf(() => lpc.saveValue([[1]], { limits: { depth: 1 } }))[0].code).toBe("limit");
    expect(lpc.readSavefile(`#3:2\nv ${nest(1200)}\n`, { limits: { depth: 1200 } }).variables).toHaveLength(1);
    expect(issuesOf(() => lpc.readSavefile(`#3:2\nv ${nest(100_000)}\n`, { limits: { depth: 1e6 } }))[0].code).toBe(
      "limit",
    );
  });
});

describe("size", () => {
  test("holds in reading and in every writer", () => {
    const limits = { size: 100 };
    const file = lpc.readSavefile(`#3:2\nv "${"x".repeat(100)}"\n`);
    const calls = [
      () => lpc.readSavefile("x".repeat(101), { limits }),
      () => lpc.savefileToJson(file, { limits }),
      ...[{}, { style: "readable" }, { dialect: "fluffos" }].map(
        (options) => () => lpc.writeSavefile(file, { ...options, limits }),
      ),
    ];
    for (const call of calls) expect(issuesOf(call)[0].message).toMatch(/size limit of 100 bytes/);
  });

  test("a small gzip file that grows to 4 GiB", OPTIONS, () => {
    const member = zlib.gzipSync(Buffer.alloc(2 ** 24));
    expect(commandsOn(Buffer.concat(new Array(256).fill(member)))("check a.o")).toMatchObject(LIMIT);
  });

  test("an int of a million digits", OPTIONS, () => {
    expect(commandsOn("9".repeat(1_000_000))("check a.o")).toMatchObject(LIMIT);
  });

  test.each(["([:4000000000])", "({<4000000000>=({1,}),<4000000000>,})", '#4000000000:"a"'])(
    "%s allocates nothing",
    OPTIONS,
    (value) => {
      const run = commandsOn(value);
      for (const line of READERS) expect(run(line).stderr).not.toMatch(/error/);
    },
  );

  test("sixty levels of doubled references", OPTIONS, () => {
    const doubled = (leaf) =>
      Array.from({ length: 60 }).reduce(
        (inner, _, level) => `<${60 - level}>=({${inner},${level ? `<${61 - level}>` : 0},})`,
        leaf,
      );
    const run = commandsOn(doubled("1"), `int ${"*".repeat(60)}v;`);
    for (const line of [...READERS, "convert a.o --format 0", "set a.o v[1][0] 0"])
      expect(run(line).stderr).not.toMatch(/error/);
    expect(commandsOn(doubled("1"))("diff a.o -", `#3:2\nv ${doubled("2")}\n`).stdout).toBe(
      `~ v${"[0]".repeat(60)}: 1 -> 2\n`,
    );
    expect(run("convert a.o --to fluffos")).toMatchObject(LIMIT);
  });

  test("two million elements, through both readers", OPTIONS, () => {
    for (const ending of ["", " "]) {
      const run = commandsOn(`({${"7,".repeat(2_000_000)}})${ending}`, "int *v;");
      for (const line of ending ? ["check a.o --program p.c", "set a.o v[<1] 8"] : READERS)
        expect(run(line).stderr).not.toMatch(/error|heap/);
    }
  });

  test("two million differences, and one among two million", OPTIONS, () => {
    const run = commandsOn(`({${"7,".repeat(2_000_000)}})`);
    expect(run("diff a.o -", `#3:2\nv ({${"8,".repeat(2_000_000)}})\n`)).toMatchObject(LIMIT);
    expect(run("diff a.o -", `#3:2\nv ({8,${"7,".repeat(1_999_999)}})\n`).stdout).toBe("~ v[0]: 7 -> 8\n");
  });

  test("two million type errors", OPTIONS, () => {
    expect(commandsOn(`({${"7,".repeat(2_000_000)}})`, "string *v;")("check a.o --program p.c")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/more errors/),
    });
  });

  test.each(["x", "\\n"])("a 10 MB string of %s on the grammar's path", OPTIONS, (unit) => {
    const run = commandsOn(` "${unit.repeat(10_000_000 / unit.length)}"`);
    expect(run("convert a.o --to driver").stdout).toHaveLength(10_000_010);
    expect(run("show a.o").stderr).toBe("");
  });
});

function runScript(flags, script) {
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", script], {
    cwd: root,
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  return stdout.trim();
}

test.each(["", " "])("one short string does not keep a 10 MB text alive (%j)", OPTIONS, (gap) => {
  const script = `
    import { parseProgram, restoreObject } from "lpc-save";
    const program = parseProgram("mixed kept;");
    const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);
    function restore(size) {
      const state = program.create();
      const kept = '({"twenty characters ok","more than twenty-four characters","an escape\\\\n and some more",#l:a_long_function_name,' +
        '(<"anonymous anonymous #0 a_long_member_name",1,>),})';
      const text = '#3:2\\nkept ${gap}' + kept + '\\na_long_vanished_name "' + "x".repeat(size) + '"\\n';
      return [state, restoreObject(program, state, text)];
    }
    restore(1);
    const before = heap();
    globalThis.result = restore(10_000_000);
    console.log(heap() - before);`;
  expect(Number(runScript(["--expose-gc"], script))).toBeLessThan(2_000_000);
});

test("everything works where code generation is forbidden", () => {
  const script = `
    import fs from "node:fs";
    import { parseProgram, restoreObject, saveObject } from "lpc-save";
    const program = parseProgram(fs.readFileSync("bench/workloads/player.c"), { name: "player.c" });
    const [state, text] = [program.create(), fs.readFileSync("bench/workloads/player.o", "utf8")];
    restoreObject(program, state, text);
    console.log(saveObject(program, state) === text.replaceAll(" #2 ", " #0 "));`;
  expect(runScript(["--disallow-code-generation-from-strings"], script)).toBe("true");
});
