// Inputs that would take quadratic time if some step did its work again for each part of them.
import * as lpc from "lpc-save";
import { ms, table } from "./common.js";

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

export function growth() {
  const rows = Object.entries(CASES).map(([name, [count, prepare]]) => {
    const [short, long] = [count, 8 * count].map(prepare).map((work) => Math.min(...many(3, () => time(work))));
    return [name, ms(short), ms(long), (long / short).toFixed(1)];
  });
  table("Eight times an awkward input", ["Input", "Once", "Eight times", "Times as long"], rows);
}
