// `npm start`: with arguments it is lpcsave, and without it restores an old savefile under changed declarations.
import fs from "node:fs";
import { restoreObject, saveObject } from "lpc-save";
import { loadProgram } from "lpc-save/node";

function demonstrate() {
  const root = "savefiles/evolution";
  const section = (title, body) => console.log(`== ${title}\n\n${body.trimEnd()}\n`);
  const savefile = fs.readFileSync(`${root}/aria-v1.o`, "utf8");
  section(`What LDMud wrote under player-v1.c (${root}/aria-v1.o)`, savefile);
  section("The declarations today (player-v3.c)", fs.readFileSync(`${root}/player-v3.c`, "utf8"));

  const player = loadProgram("player-v3.c", { root });
  const state = player.create();
  const { ignored, defaulted, renamed, warnings } = restoreObject(player, state, savefile);

  const names = (changes) => changes.map(({ name, from }) => (from ? `${from} -> ${name}` : name)).join(", ");
  const report = [`ignored:   ${names(ignored)}`, `defaulted: ${names(defaulted)}`, `renamed:   ${names(renamed)}`];
  for (const { line, message } of warnings) report.push(`warning:   line ${line}: ${message}`);
  section("The report", report.join("\n"));
  section("The result, in the readable form", saveObject(player, state, { style: "readable" }));
}

if (process.argv.length > 2) {
  // npm runs a script in the package's folder, but the paths were typed somewhere else.
  process.chdir(process.env.INIT_CWD ?? ".");
  await import("../dist/lpcsave.cjs");
} else demonstrate();
