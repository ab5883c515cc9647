// node bench/mudlib.js ROOT DIALECT INCLUDE_DIR,... [AUTO_INCLUDE [AUTO_INHERIT]]
// Loads every program of a mudlib, and counts the failures by cause.
import fs from "node:fs";
import { SavefileError } from "lpc-save";
import { sourceTreeAt } from "../dist/node/mudlib/load-program.js";

const [root, dialect, includeDirs, autoInclude, autoInherit] = process.argv.slice(2);
const mudlib = sourceTreeAt(root, { dialect, includeDirs: includeDirs.split(","), autoInclude, autoInherit });
const programs = fs
  .readdirSync(root, { recursive: true })
  .filter((name) => /\.(c|lpc)$/.test(name) && fs.statSync(`${root}/${name}`, { throwIfNoEntry: false })?.isFile());
const causes = new Map();
let incomplete = 0;
let loaded = 0;

for (const name of programs) {
  try {
    mudlib.load(name).create();
    loaded++;
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    if (error.issues[0].message.startsWith("cannot find")) incomplete++;
    else causes.set(error.message, (causes.get(error.message) ?? 0) + 1);
  }
}

for (const [cause, count] of [...causes].sort((a, b) => b[1] - a[1])) console.log(count, cause);
const share = ((100 * loaded) / (programs.length - incomplete)).toFixed(1);
console.log(
  `${programs.length} programs, ${incomplete} lack an include or a base, ${loaded} load: ${share}% of the rest`,
);
