import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseProgram } from "lpc-save";
import { Bench } from "tinybench";

export const WORKLOADS = ["player", "board", "world"];
export const LPCSAVE = fileURLToPath(new URL("../dist/lpcsave.cjs", import.meta.url));

export const workloadPath = (file) => fileURLToPath(new URL(`workloads/${file}`, import.meta.url));

/** The workload `evolved/player` is the file of `player` under a changed program. */
export function workload(name, dialect = "ldmud") {
  const stem = dialect === "ldmud" ? name : `${dialect}/${name}`;
  const source = fs.readFileSync(workloadPath(`${stem}.c`), "utf8");
  const text = fs.readFileSync(workloadPath(`${stem.replace("evolved/", "")}.o`), "utf8");
  return { source, text, program: parseProgram(source, { name: `${path.basename(name)}.c`, dialect }) };
}

export function asJson(values) {
  return JSON.stringify(values, (_, value) => (value instanceof Map ? Object.fromEntries(value) : value));
}

/** The mean milliseconds of each task. The mean, because a median would leave out garbage collection. */
export function measure(tasks, time = 400) {
  const bench = new Bench({ time, warmupTime: time / 2, iterations: 3, warmupIterations: 2, throws: true });
  for (const [name, task] of Object.entries(tasks)) bench.add(name, task, { async: false });
  bench.runSync();
  return Object.fromEntries(bench.tasks.map(({ name, result }) => [name, result.latency.mean]));
}

/** Runs a set of measurements several times, and gives the best of each: a shared machine only ever adds time. */
export function rounds(count, run) {
  const results = Array.from({ length: count }, run);
  return Object.fromEntries(
    Object.keys(results[0]).map((name) => [name, Math.min(...results.map((result) => result[name]))]),
  );
}

const firstByte = Buffer.alloc(1);

/** Makes a string that was built in pieces pay for being joined, by a call that the optimiser cannot drop. */
export function flatten(text) {
  return firstByte.write(text, "latin1");
}

export function table(title, head, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(`\n## ${title}\n\n${[head, head.map(() => "---"), ...rows].map(line).join("\n")}`);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const ms = (time) => (time === undefined ? "-" : `${Number(time.toPrecision(3))} ms`);
export const ratio = (a, b) => (a === undefined ? "-" : (a / b).toFixed(2));

export async function inScratch(work) {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-bench-"));
  try {
    return await work(directory);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}
