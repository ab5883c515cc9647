// Inputs that would take quadratic time if some step did its work again for each part of them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import * as lpc from "lpc-save";
import { inScratch, LPCSAVE, ms, table } from "./common.js";

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const file = (...lines) => `#3:2\n${lines.flat().join("\n")}\n`;
const names = (count) => many(count, (index) => `m${index}`);
const wide = (count, head, value = "0,") => `(<"${head} #0 ${names(count)}",${value.repeat(count)}>)`;
const program = lpc.parseProgram("struct s { int a; }; mixed v; int *ints;", { name: "p.c" });

const reading = (text) => () => lpc.readSavefile(text);
const restoring = (text, options) => () => {
  const state = program.create();
  lpc.restoreObject(program, state, text, options);
  return state;
};

const rooms = (count, last = "") => `rooms ({${'(["x":1,"exits":({2,3,}),]),'.repeat(count)}${last}})`;

/** Writes the files into a folder of their own. The work is to run the command there. */
function command(scratch, line, files) {
  const cwd = fs.mkdtempSync(path.join(scratch, "case-"));
  for (const [name, text] of files) {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), text);
  }
  return () => {
    fs.rmSync(path.join(cwd, "lpcsave.json"), { force: true });
    const { status, stderr } = spawnSync(process.execPath, [LPCSAVE, ...line.split(" ")], { cwd, encoding: "utf8" });
    if (status !== 0) throw new Error(stderr);
  };
}

function journal(files) {
  const entry = (index) => ({ file: `s/${index}.o`, backup: `s/${index}.o.bak`, before: "0", after: "1" });
  const records = many(files, (index) => [entry(index), { replaced: true }]).flat();
  return [{ format: 2, time: "", command: ["migrate"], root: ".." }, ...records, { ended: "" }]
    .map((record) => `${JSON.stringify(record)}\n`)
    .join("");
}

/** For each: the smaller count, and what makes the work for a count. */
const CASES = {
  "unclosed comments": [2000, (n) => reading(file(many(n, () => `a /* ${"x".repeat(20)}`)))],
  "open brackets before one long comment": [
    2000,
    (n) =>
      reading(
        file(
          many(n, () => "a ({ /*"),
          "*/",
        ),
      ),
  ],
  "broken variables that use one large value": [
    1000,
    (n) =>
      reading(
        file(
          many(n, () => "a ({<1>,<2>,})"),
          `<1> = ({${"1,".repeat(5 * n)}})`,
        ),
      ),
  ],
  "ranges into one string": [
    4000,
    (n) => reading(file(`s <1>=&("${"\\u4e2d".repeat(20 * n)}",)`, `v ({${"&(<1>,0..0),".repeat(n)}})`)),
  ],
  "typed ranges into one array": [
    1000,
    (n) =>
      restoring(
        file(
          `v <1>=({${"1,".repeat(n)}"x",})`,
          many(n, () => `ints &(<1>,0..${n - 1})`),
        ),
      ),
  ],
  "saving kept members": [
    6000,
    (n) => lpc.saveObject.bind(null, program, restoring(file(`v ${wide(n, "s p.c")}`), { unknown: "keep" })()),
  ],
  "errors in a wide anonymous struct": [
    2000,
    (n) => restoring(file(`v ${wide(n, "anonymous anonymous", '(<"q q.c #0",>),')}`)),
  ],
  "short literals of a wide struct": [
    2000,
    (n) => reading(`#3:2 readable\n#struct s = "s p.c #0 ${names(n)}"\nv ({ ${"(<s> m1: 1), ".repeat(n)} })\n`),
  ],
  "strings in a file without line feeds": [2000, (n) => reading(many(n, () => 'name "Aria"\r').join(""))],
  "unsetting a key that occurs many times": [
    1000,
    (n) => lpc.unsetValue.bind(null, file(`v ([${many(n, (id) => `1:<${id + 1}>=({1,})`)},])`), "v[1]"),
  ],
  "one wide struct that occurs many times": [
    1000,
    (n) => restoring(file("", `v ({<1>=${wide(n, "anonymous anonymous")},${"<1>,".repeat(n)}})`)),
  ],
  "an id defined again before one long comment": [
    1000,
    (n) =>
      reading(
        file(
          "a <1>=1",
          many(n, () => "a <1>= /* x"),
          "*/ 5",
        ),
      ),
  ],
  "comment openers on a header line": [4000, (n) => reading(file("a 1", `#x${" /*".repeat(n)}`))],
  "a diff of many uses of one long string": [
    500,
    (n) => {
      const before = lpc.readSavefile(file(`v ({<1>=({"${"x".repeat(50 * n)}",}),${"<1>,".repeat(n)}})`));
      const after = lpc.readSavefile(file(`v ({${many(n, (index) => `({${index},})`)},})`));
      return () => lpc.diffSavefiles(before, after);
    },
  ],
  "joined arrays in LPC source": [
    1000,
    (n) => () => lpc.parseProgram(`int *a = ${many(n, () => "({1,2})").join("+")};`),
  ],
  "notes in LPC source": [
    1000,
    (n) => () => lpc.parseProgram(many(n, (index) => `int v${index}; // @formerly w${index}`).join("\n")),
  ],
  "rooms below one comment": [20_000, (n) => reading(file("// checked", rooms(n)))],
  "rooms before one error": [20_000, (n) => reading(file(rooms(n, "oops")))],
  "rooms before one type error": [20_000, (n) => restoring(file(rooms(n).replace("rooms", "v"), 'ints ({"x",})'))],
  "rooms around the one that is set": [20_000, (n) => lpc.setValue.bind(null, file(rooms(n)), 'rooms[7]["x"]', "2")],
  "dropped variables in each of 200 files, for `check` (it should stay near 1)": [
    2,
    (n, scratch) => {
      const declared = many(300, (index) => `total_kills_${index}`);
      const text = file([...declared, ...many(n, (index) => `legacy_kills_${index}`)].map((name) => `${name} 1`));
      const files = many(200, (index) => [`s/${index}.o`, text]);
      return command(scratch, "check s --program p.c --quiet", [["p.c", `int ${declared};`], ...files]);
    },
  ],
  "programs that share their variable names, for `init`": [
    190,
    (n, scratch) => {
      const pair = (index) => [
        [`d/p${index}.c`, `int hp, sp, level, own${index}; void save() { save_object("/save/p${index}"); }`],
        [`save/p${index}.o`, file("hp 1", "sp 1", "level 1", `own${index} 1`)],
      ];
      return command(scratch, "init", many(n, pair).flat());
    },
  ],
  "past runs over 500 files, for `convert --to-encoding` (it should stay near 1)": [
    50,
    (n, scratch) =>
      command(scratch, "convert s --encoding latin1 --to-encoding utf-8 --backup-dir b", [
        ...many(500, (index) => [`s/${index}.o`, file("hp 1")]),
        ...many(n, (index) => [`b/${index + 1}/run.jsonl`, journal(500)]),
      ]),
  ],
};

function time(work) {
  const start = performance.now();
  try {
    work();
  } catch (error) {
    if (!(error instanceof lpc.SavefileError)) throw error;
  }
  return performance.now() - start;
}

export async function growth() {
  const rows = await inScratch((scratch) =>
    Object.entries(CASES).map(([name, [count, prepare]]) => {
      const [short, long] = [count, 8 * count]
        .map((n) => prepare(n, scratch))
        .map((work) => Math.min(...many(3, () => time(work))));
      return [name, ms(short), ms(long), (long / short).toFixed(1)];
    }),
  );
  table("Eight times an awkward input", ["Input", "Once", "Eight times", "Times as long"], rows);
}
