// node bench/init.js ROOT [--blind]
// Runs `init` and `check` on a mudlib, which must be a copy, and tries every program on the files that were not placed.
// With --blind it first cuts the FluffOS headers off the savefiles, and then compares what `init` says with what they said.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { leniently } from "../dist/issues/error.js";
import { onDisk } from "../dist/node/file-names.js";
import { sourceTreeAt } from "../dist/node/mudlib/load-program.js";
import { readProject } from "../dist/node/mudlib/project.js";
import { filesBelow, SAVEFILE_ENDING } from "../dist/node/walk.js";
import { glance } from "../dist/tools/init/glance.js";

const command = fileURLToPath(new URL("../dist/lpcsave.cjs", import.meta.url));
const run = (name) =>
  JSON.parse(spawnSync(process.execPath, [command, name, "--json"], { encoding: "utf8", maxBuffer: 2 ** 29 }).stdout);
const textOf = (file) => {
  const bytes = fs.readFileSync(onDisk(file));
  return (bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString("latin1");
};

process.chdir(process.argv[2]);
const files = [...filesBelow(".", { onError() {} })];
const headers = new Map();
for (const file of process.argv[3] === "--blind" ? files.filter((name) => SAVEFILE_ENDING.test(name)) : []) {
  const text = textOf(file);
  const { program, names } = glance(text);
  if (program === undefined || names === "") continue;
  headers.set(file, program);
  // The copy may be of hard links.
  fs.rmSync(onDisk(file));
  fs.writeFileSync(onDisk(file), text.slice(text.indexOf("\n") + 1), "latin1");
}

fs.rmSync("lpcsave.json", { force: true });
const start = performance.now();
const { programs, savefiles, placed, unplaced } = run("init");
const seconds = Math.round((performance.now() - start) / 100) / 10;
const { settings, programFor } = readProject(path.resolve("."));
const open = () => sourceTreeAt(".", settings);
const savedBy = (program) => program?.variables.filter(({ nosave }) => !nosave).map(({ name }) => name);

if (headers.size > 0) {
  const mudlib = open();
  const load = (name) => (name && name !== "from-header" ? leniently(() => mudlib.load(name)) : undefined);
  const counts = { same: 0, sameVariables: 0, other: 0, none: 0 };
  for (const [file, header] of headers) {
    const [truth, given] = [load(header), load(programFor(file))];
    if (!truth) continue;
    const isAlike = String(savedBy(given)) === String(savedBy(truth));
    const kind = !given ? "none" : given === truth ? "same" : isAlike ? "sameVariables" : "other";
    if (counts[kind]++ < 4 && kind === "other") console.log(file, truth.name, given.name);
  }
  console.log(counts);
} else {
  const kinds = new Map();
  for (const file of unplaced.flatMap((group) => group.files)) {
    const { names } = glance(textOf(file));
    if (names !== "") kinds.set(names, (kinds.get(names) ?? 0) + 1);
  }
  const waiting = new Set([...kinds].map(([names, count]) => ({ names: names.split(" "), count })));
  let missed = 0;
  let mudlib;
  for (const [index, file] of files.filter((name) => /\.(?:c|lpc)$/.test(name)).entries()) {
    if (waiting.size === 0) break;
    // A mudlib keeps all that it has loaded.
    if (index % 2000 === 0) mudlib = open();
    const saved = new Set(savedBy(leniently(() => mudlib.load(file))));
    for (const kind of waiting) {
      if (kind.names.every((name) => saved.has(name)) && waiting.delete(kind)) missed += kind.count;
    }
  }
  const { failed, warned } = run("check");
  console.log(JSON.stringify({ programs, savefiles, placed, missed, seconds, failed, warned }));
}
