// From a keystroke to its diagnostics, as an editor sees it.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { readSavefile, writeSavefile } from "lpc-save";
import { createMessageConnection } from "vscode-languageserver/node";
import { KeptEdit } from "../dist/node/kept-edit.js";
import { inScratch, LPCSAVE, median, ms, table, workload, workloadPath } from "./common.js";

const [WARM_UP, RUNS, BURST] = [2, 9, 50];
/** Typed after an int in the middle of the text, and whether an error must follow. */
const KEYSTROKES = [
  ["1", false],
  [".", true],
  ['"', true],
];
const INTS = {
  player: /(?<=\bhp )\d+/g,
  world: /(?<=\(<<2>,|\(\{5\|\(\{3\||\bx: )\d+/g,
};

async function openInServer(file, program, text) {
  const child = spawn(process.execPath, [LPCSAVE, "lsp", "--program", program]);
  const connection = createMessageConnection(child.stdout, child.stdin);
  const uri = pathToFileURL(file).href;
  let [version, checks, onChecked] = [1, 0, undefined];
  connection.onNotification("textDocument/publishDiagnostics", (published) => {
    checks++;
    if (published.version === version) onChecked(published.diagnostics);
  });
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });

  async function timed(send) {
    const [start, before] = [performance.now(), checks];
    send();
    const diagnostics = await new Promise((resolve) => {
      onChecked = resolve;
    });
    return { time: performance.now() - start, checks: checks - before, diagnostics };
  }
  const textDocument = { uri, languageId: "lpcsave", version, text };
  await timed(() => connection.sendNotification("textDocument/didOpen", { textDocument }));
  return {
    type: (changes) =>
      timed(() => {
        for (const change of changes) {
          const params = { textDocument: { uri, version: ++version }, contentChanges: [change] };
          connection.sendNotification("textDocument/didChange", params);
        }
      }),
    stop() {
      connection.dispose();
      child.kill();
    },
  };
}

async function timesOn(
  name,
  text,
  { file = workloadPath(`${name}.o`), program = workloadPath(`${name}.c`), isTyped = true } = {},
) {
  const ints = [...text.matchAll(INTS[name])];
  const { 0: digits, index } = ints[ints.length >> 1];
  const lines = text.slice(0, index + digits.length).split("\n");
  const start = { line: lines.length - 1, character: lines.at(-1).length };
  const insert = (typed) => ({ range: { start, end: start }, text: typed });
  const erase = { range: { start, end: { ...start, character: start.character + 1 } }, text: "" };

  const editor = await openInServer(file, program, text);
  const cells = [];
  for (const [typed, isWrong] of KEYSTROKES) {
    const mustFail = isWrong && (isTyped || typed !== ".");
    const times = [];
    for (let run = 0; run < WARM_UP + RUNS; run++) {
      const { time, diagnostics } = await editor.type([insert(typed)]);
      if (diagnostics.some(({ severity }) => severity === 1) !== mustFail)
        throw new Error(`${typed} gave ${JSON.stringify(diagnostics)}`);
      times.push(time);
      await editor.type([erase]);
    }
    cells.push(ms(median(times.slice(WARM_UP))));
  }
  const burst = await editor.type(Array.from({ length: BURST }, (_, at) => (at % 2 ? erase : insert("."))));
  editor.stop();
  return [...cells, ms(burst.time), burst.checks];
}

/** The text that `edit` would give an editor. */
function timesOfEdit(name, readable) {
  const program = workloadPath(`${name}.c`);
  const kept = KeptEdit.create(workloadPath(`${name}.o`), { program }, Buffer.from(readable));
  return timesOn(name, readable, { file: kept.textPath }).finally(() => kept.remove());
}

/** DGD has no structs, so the rooms are arrays, and a float among them is no error. */
function timesOfDgd() {
  const text = Buffer.from(
    writeSavefile(readSavefile(workload("world").text), { dialect: "dgd", acceptLoss: true }),
  ).toString();
  return inScratch((directory) => {
    const [file, program] = ["world.o", "world.c"].map((name) => path.join(directory, name));
    fs.writeFileSync(program, "int seed; mixed *rooms;");
    return timesOn("world", text, { file, program, isTyped: false });
  });
}

export async function lsp() {
  const rows = [];
  for (const name of Object.keys(INTS)) {
    const { text } = workload(name);
    const readable = Buffer.from(writeSavefile(readSavefile(text), { style: "readable" })).toString();
    rows.push([name, "driver", ...(await timesOn(name, text))], [name, "readable", ...(await timesOn(name, readable))]);
    rows.push([name, "under `edit`", ...(await timesOfEdit(name, readable))]);
  }
  rows.push(["world", "DGD's", ...(await timesOfDgd())]);
  table(
    "The language server",
    ["Workload", "Form", "Sound", "Type error", "Syntax error", `${BURST} keystrokes at once`, "Checks for those"],
    rows,
  );
}
