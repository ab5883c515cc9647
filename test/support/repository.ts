import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseProgram } from "../../src/index.ts";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const inProject = (...parts) => path.join(root, ...parts);
export const readText = (...parts) => fs.readFileSync(inProject(...parts), "utf8");
export const readRows = (file) => readText("test/recordings", file).trim().split("\n").map(JSON.parse);

export const WORKLOADS = ["player", "board", "world"];

export function workload(name) {
  const program = parseProgram(readText(`bench/workloads/${name}.c`), { name: `${name}.c` });
  return { program, savefile: readText(`bench/workloads/${name}.o`) };
}
