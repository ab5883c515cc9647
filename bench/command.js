import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inScratch, LPCSAVE, ms, ratio, rounds, table } from "./common.js";

const PROGRAM =
  "struct item { string name; int weight; }; string name, title; int level, gold; mapping stats; struct item *bag;";
const FILES = 36_000;
// `find lamp` matches in every file, so no file is ruled out by its text alone.
const ON_A_TREE = [
  "check .",
  "check . --program player.c",
  "find lamp .",
  "learn .",
  "table . -c name -c stats.str -c bag[0].name --where level>=0",
];
const PRINT_PEAK = `data:text/javascript,import { peakMemory } from "${new URL("peak.js", import.meta.url)}";
  process.on("exit", () => console.error(peakMemory()));`;
const READ_ALL = `for (const name of fs.readdirSync(".", { recursive: true })) if (name.endsWith(".o")) fs.readFileSync(name);`;

function smallSavefile(number) {
  return `#3:2
name "player${number}"
title "the Wayfarer of the North"
level ${number % 90}
gold ${number * 7}
stats (["str":12,"dex":17,"con":11,"int":19,])
bag ({(<<1>="item player.c #2 name,weight","sword",5,>),(<<1>,"lamp",1,>),(<<1>,"rope",2,>),})
`;
}

function node(cwd, ...args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(stderr);
  return { time: performance.now() - start, stderr };
}

export function startup() {
  return inScratch((directory) => {
    fs.writeFileSync(path.join(directory, "a.o"), smallSavefile(1));
    fs.writeFileSync(path.join(directory, "empty.js"), "");
    const { bare, check } = rounds(41, () => ({
      bare: node(directory, "empty.js").time,
      check: node(directory, LPCSAVE, "check", "a.o").time,
    }));
    table(
      "Starting the command",
      ["Node on an empty script", "`lpcsave check` on a small file", "Times as long"],
      [[ms(bare), ms(check), ratio(check, bare)]],
    );
  });
}

export function tree() {
  return inScratch((directory) => {
    fs.writeFileSync(path.join(directory, "player.c"), PROGRAM);
    const peakOf = (args) => {
      const { stderr } = node(directory, "--import", PRINT_PEAK, LPCSAVE, ...args);
      return `${Math.round(Number(stderr.trim().split("\n").at(-1)) / 1024)} MB`;
    };
    const rows = [];
    let written = 0;
    for (const count of [FILES, 4 * FILES]) {
      for (; written < count; written++) {
        const folder = path.join(directory, `d${written % 26}`);
        if (written < 26) fs.mkdirSync(folder);
        fs.writeFileSync(path.join(folder, `p${written}.o`), smallSavefile(written));
      }
      const t = rounds(count === FILES ? 3 : 1, () => ({
        read: node(directory, "-e", READ_ALL).time,
        ...Object.fromEntries(ON_A_TREE.map((line) => [line, node(directory, LPCSAVE, ...line.split(" ")).time])),
      }));
      for (const line of ON_A_TREE)
        rows.push([count, `\`${line}\``, ms(t[line]), ratio(t[line], t.read), peakOf(line.split(" "))]);
    }
    table("A tree of small files", ["Files", "Command", "Time", "Times as long as reading them", "Peak memory"], rows);
  });
}
