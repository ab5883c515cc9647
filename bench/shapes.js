// node bench/shapes.js DIRECTORY [ENCODING]
// Learns from every second savefile of a directory of players, and judges the others: as they are, with one number turned
// into a string, and with one key misspelt that a fifth of the players have. Each file gets five slips of each kind.
import fs from "node:fs";
import path from "node:path";
import { BoundFile } from "../dist/edit/bound-file.js";
import { Learner } from "../dist/edit/shapes/learn.js";
import { unusualIn } from "../dist/edit/shapes/unusual.js";
import { leniently } from "../dist/issues/error.js";
import { getCodec } from "../dist/node/index.js";

const [directory, encoding] = process.argv.slice(2);
const options = { codec: encoding && getCodec(encoding) };
const names = fs.readdirSync(directory, { recursive: true }).filter((name) => name.endsWith(".o"));
const files = names
  .sort()
  .flatMap((name) => leniently(() => new BoundFile(fs.readFileSync(path.join(directory, name)), options)) ?? []);
const players = new Set(names.map((name) => path.basename(name, ".o")));
const learner = new Learner();
for (const file of files.filter((_, index) => index % 2 === 0)) learner.add(file);
const shape = learner.usual((key) => key.includes("/") || players.has(key.toLowerCase()));

let seed = 1;
function pick(list) {
  seed = (seed * 48271) % 2147483647;
  return list[seed % list.length];
}

const SLIPS = [
  (key, at) => key.slice(0, at) + key.slice(at + 1),
  (key, at) => key.slice(0, at) + key[at] + key.slice(at),
  (key, at) => key.slice(0, at) + key[at + 1] + key[at] + key.slice(at + 2),
  (key, at) => key.slice(0, at) + pick("abcdefghijklmnopqrstuvwxyz") + key.slice(at + 1),
];

function placesOf(file) {
  const places = [];
  file.visitor.walk(file.roots(), undefined, (at) => void places.push(at));
  return places;
}

const isKey = ({ step, value }) => step?.kind === "key" && /^[ -~]*[a-z]{2}[ -~]*$/.test(value);
const sortOf = ({ path }) => path.replace(/\[\d+\]/g, "[]");
const holders = new Map();
for (const file of files)
  for (const sort of new Set(placesOf(file).filter(isKey).map(sortOf))) holders.set(sort, (holders.get(sort) ?? 0) + 1);

const judged = files.filter((_, index) => index % 2 === 1);
const results = { "false alarms": [], "numbers caught": [], "misspellings caught": [] };
for (const file of judged) {
  const alarms = unusualIn(file, shape).length;
  const isCaught = () => unusualIn(file, shape).length > alarms;
  results["false alarms"].push(alarms > 0);
  const places = placesOf(file);
  const numbers = places.filter(({ value, cell }) => cell && typeof value === "number" && value !== 0);
  const keys = places.filter((at) => isKey(at) && holders.get(sortOf(at)) >= files.length / 5);
  for (let trial = 0; trial < 5 && numbers.length > 0; trial++) {
    const at = pick(numbers);
    const { value } = at;
    at.replace(`${value}`);
    results["numbers caught"].push(isCaught());
    at.replace(value);
  }
  for (let trial = 0; trial < 5 && keys.length > 0; trial++) {
    const { value: key, parent } = pick(keys);
    const wrong = pick(SLIPS)(key, pick([...key.matchAll(/[a-z](?=[a-z])/g)]).index);
    const rename = (from, to) => parent.value.set(to, parent.value.get(from)).delete(from);
    if (parent.value.has(wrong)) continue;
    rename(key, wrong);
    results["misspellings caught"].push(isCaught());
    rename(wrong, key);
  }
}
console.log(`${files.length} files, of which ${judged.length} were judged`);
for (const [name, all] of Object.entries(results)) {
  const count = all.filter(Boolean).length;
  console.log(`${name}: ${count} of ${all.length}, ${((100 * count) / all.length).toFixed(1)}%`);
}
