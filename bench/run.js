// npm run bench -- [PART...]. docs/performance.md explains the method.
import os from "node:os";
import { classes } from "./classes.js";
import { startup, tree } from "./command.js";
import { commits } from "./commits.js";
import { files } from "./files.js";
import { growth } from "./growth.js";
import { lsp } from "./lsp.js";
import { scaling } from "./scaling.js";
import { speed } from "./speed.js";
import { store } from "./store.js";

const PARTS = { files, speed, classes, store, commits, startup, tree, lsp, scaling, growth };
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (wanted.some((name) => !Object.hasOwn(PARTS, name))) {
  console.error(`The parts are: ${Object.keys(PARTS).join(", ")}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${os.type()}`);
for (const name of ["LDMUD", "FLUFFOS"])
  if (!process.env[name]) console.log(`Set ${name} to that driver's binary to time it too.`);
for (const name of wanted) await PARTS[name]();
