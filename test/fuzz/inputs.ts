// Our own samples, mutated. Input number n is the same for one seed, whatever ran before it.
import fs from "node:fs";
import { readSavefile, writeSavefile } from "../../src/index.ts";

const read = (path) => fs.readFileSync(new URL(`../../${path}`, import.meta.url), "latin1");
const rows = (path) => read(`test/recordings/${path}`).trim().split("\n").map(JSON.parse);
const filesIn = (folder, ending) =>
  fs
    .readdirSync(new URL(`../../${folder}`, import.meta.url), { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.includes("gzip"))
    .sort()
    .map((name) => read(`${folder}/${name}`));
const asBytes = (text) => Buffer.from(text).toString("latin1");
const readable = (text) => Buffer.from(writeSavefile(readSavefile(text), { style: "readable" })).toString("latin1");

const values = rows("ldmud/values.jsonl").filter(({ text }) => text[3].length < 700);
const valueProgram = `${read("test/recordings/ldmud/values.c")}${read("test/recordings/ldmud/random.c")} mixed v;`;
const valueFiles = values.flatMap(({ text }) => [1, 3].map((format) => text[format].replace("\n", "\nv ")));

/** Each text has one character per byte. */
const SAMPLES = {
  savefile: [
    ...[...valueFiles, ...valueFiles.map(readable)].map((text) => ({ text, program: valueProgram })),
    ...rows("ldmud/restores.jsonl").map(({ text, latin1, program }) => ({ text: latin1 ?? asBytes(text), program })),
    ...rows("fluffos/values.jsonl").map(({ text }) => ({ text: asBytes(`#/a.c\nv ${text}\n`), program: "mixed v;" })),
    ...filesIn("savefiles/forms", ".o").map((text) => ({ text, program: read("savefiles/forms/sample.c") })),
    { text: read("test/recordings/fluffos/player.o"), program: read("test/recordings/fluffos/player.c") },
  ],
  path: [
    "inventory[1].weight",
    'skills["sword"]',
    'rest[1]["k", 1]',
    "inventory[<1]",
    "wielded#1.name",
    "skills[7][0]",
    "rest[13][0]",
    "rest[4][0]",
    "rest[7].hp",
  ].map((text) => ({ text })),
  lpc: [...filesIn("test/recordings", ".c"), ...filesIn("test/recordings", ".h"), ...filesIn("savefiles", ".c")].map(
    (text) => ({ text }),
  ),
};

const PIECES = [
  ..."\"\\\n\r\t\0 ,:;()<>{}[]#/*+-=&.|'%@01x\xa0\xff",
  ...'({ }) ([ ]) (< >) (/ /) <1> <1>= <2>= &( .. #e: #1: // /* */ 0x1p+0 1.5 1e99 -0.0 9223372036854775807 \\u \\x b" __proto__'.split(
    " ",
  ),
  ...[
    "\n#3:2\n",
    "\n<1> = ",
    " + ",
    "\n#if ",
    "\n#define A(x) ",
    "\n#endif\n",
    "\n#include ",
    "struct ",
    "inherit ",
    "float *",
  ],
];

function randomNumbers(seed) {
  let state = seed;
  return (below) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % below;
  };
}

export function inputNumber(seed, number) {
  const random = randomNumbers(Math.imul(seed, 0x85ebca6b) ^ Math.imul(number, 0xc2b2ae35));
  const pick = (list) => list[random(list.length)];
  const kind = pick([...new Array(8).fill("savefile"), "path", "lpc"]);
  const sample = pick(SAMPLES[kind]);
  const stretchOf = (source) => source.slice(random(source.length + 1)).slice(0, random(30));
  let { text } = sample;
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const at = random(text.length + 1);
    const inserted = pick([
      () => "",
      () => pick(PIECES),
      () => pick(PIECES),
      () => stretchOf(text),
      () => stretchOf(pick(SAMPLES[kind]).text),
    ])();
    text = text.slice(0, at) + inserted + text.slice(at + pick([0, 0, 1, 1, 2, random(20)]));
  }
  return { ...sample, kind, text };
}
