// Each case runs in a process of its own, which is this file again, so that its peak memory is its own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import * as lpc from "lpc-save";
import { asJson, flatten, inScratch, ratio, table, WORKLOADS, workload } from "./common.js";
import { peakMemory } from "./peak.js";

const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** `mixed` slots for the two made-up cases, and for a workload its own variables, `times` over. */
function caseOf(name, times) {
  const made = {
    nesting: () =>
      `({${range(100)
        .map(() => `${"({".repeat(90 * times)}1${",})".repeat(90 * times)},`)
        .join("")}})`,
    ids: () =>
      `({${range(10_000 * times)
        .map((id) => `<${id}>=({${id},}),<${id}>,`)
        .join("")}})`,
  }[name];
  if (made) return { source: "mixed v1;", text: `#3:2\nv1 ${made()}\n` };
  const { source, text, program } = workload(name);
  const copies = range(times).flatMap((copy) =>
    lpc.readSavefile(text).variables.map((variable) => ({ ...variable, name: variable.name + copy })),
  );
  const declarations = range(times).flatMap((copy) =>
    program.variables.map((variable) => `${variable.type} ${variable.name}${copy};`),
  );
  return {
    source: source
      .match(/^struct .*\};$/gm)
      .concat(declarations)
      .join("\n"),
    text: lpc.writeSavefile({ ...lpc.readSavefile(text), variables: copies }),
  };
}

const OPERATIONS = {
  "fast reader": (program, text) => () => lpc.restoreObject(program, program.create(), text),
  "hand edit"(program, text) {
    const irregular = text.replace("\n", "\n\n");
    return () => lpc.restoreObject(program, program.create(), irregular);
  },
  writer(program, text) {
    const state = program.create();
    lpc.restoreObject(program, state, text);
    return () => flatten(lpc.saveObject(program, state));
  },
  show: (_, text) => () => lpc.writeSavefile(lpc.readSavefile(text), { style: "readable", limits: { size: 2 ** 29 } }),
  diff: (_, text) => () => lpc.diffSavefiles(lpc.readSavefile(text), lpc.readSavefile(text.replace(/\d,/, "77,"))),
  set: (program, text) => () => lpc.setValue(text, program.variables[0].name, "0"),
  // For comparison: how the engine's own code scales on the same data.
  "JSON.parse"(_, text) {
    const json = asJson(lpc.readSavefile(text).variables);
    return () => JSON.parse(json);
  },
};

/** In milliseconds. */
const ROUND = 250;

function meanOf(task, duration) {
  const start = performance.now();
  let calls = 0;
  do {
    task();
    calls++;
  } while (performance.now() - start < duration);
  return (performance.now() - start) / calls;
}

function runCase(stem, operation) {
  const program = lpc.parseProgram(fs.readFileSync(`${stem}.c`));
  const task = OPERATIONS[operation](program, fs.readFileSync(`${stem}.o`, "utf8"));
  // A call that takes longer than a round is its own warm-up, so it is made only once.
  const first = meanOf(task, 0);
  const peak = peakMemory();
  const time = first > 2 * ROUND ? first : Math.min(...range(3).map(() => meanOf(task, ROUND)));
  console.log(JSON.stringify({ peak, time }));
}

const self = fileURLToPath(import.meta.url);

export function scaling() {
  return inScratch((directory) => {
    table("Ten times the input: times the time / times the peak memory", ["Input", ...Object.keys(OPERATIONS)], []);
    for (const name of [...WORKLOADS, "nesting", "ids"]) {
      const stems = [1, 10].map((times) => {
        const { source, text } = caseOf(name, times);
        const stem = path.join(directory, name + times);
        fs.writeFileSync(`${stem}.c`, source);
        fs.writeFileSync(`${stem}.o`, text);
        return stem;
      });
      const cells = Object.keys(OPERATIONS).map((operation) => {
        const run = (stem) =>
          JSON.parse(
            spawnSync(process.execPath, [self, stem, operation], { stdio: ["ignore", "pipe", "inherit"] }).stdout,
          );
        const [one, ten] = stems.map(run);
        return `${Number(ratio(ten.time, one.time)).toFixed(1)} / ${Number(ratio(ten.peak, one.peak)).toFixed(1)}`;
      });
      console.log(`| ${[name, ...cells].join(" | ")} |`);
    }
  });
}

if (process.argv[1] === self) runCase(...process.argv.slice(2));
