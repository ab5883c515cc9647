// What must hold for any input at all. Each check throws if it does not.
import assert from "node:assert/strict";
import fs from "node:fs";
import * as lpc from "../../src/index.ts";
import { getCodec } from "../../src/node/index.ts";
import { openSource, readByGrammar, readFast } from "../support/internals.ts";

const sample = (name) => fs.readFileSync(new URL(`../../savefiles/forms/${name}`, import.meta.url));
const EDITED = ["format-3.o", "readable.o", "fluffos.o"].map(sample);
const programs = new Map();

/** The result, or undefined if it ended in our own error. Any other error is a finding. */
function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof lpc.SavefileError && error.issues.length > 0) return undefined;
    throw error;
  }
}

/** Shows sharing, headers, and floats apart from ints. */
function spell(file) {
  return lpc.savefileToJson({ ...file, dialect: "ldmud", format: 3, header: "#3:2", driverEncoding: undefined });
}

function checkReadersAgree(bytes) {
  const source = attempt(() => openSource(bytes, {}));
  const fast = source && readFast(source);
  if (!fast) return;
  const slow = readByGrammar(source);
  assert.equal(spell(fast), spell(slow), "the readers disagree");
  assert.deepEqual(fast.warnings, slow.warnings, "the fast reader missed a warning");
}

function checkSurvivesSaving(bytes) {
  const file = attempt(() => lpc.readSavefile(bytes));
  if (!file) return;
  for (const again of [
    lpc.readSavefile(lpc.writeSavefile(file, { style: "readable" })),
    lpc.savefileFromJson(lpc.savefileToJson(file)),
  ]) {
    assert.deepEqual(lpc.diffSavefiles(file, again), [], "the readable form or JSON changed it");
  }
  // A hand can put more into a file than its format holds. That must be told, by a warning or a refusal.
  const losses = [];
  let saved: Uint8Array;
  try {
    saved = lpc.writeSavefile(file, { style: "driver", onWarning: (loss) => losses.push(loss) });
  } catch (error) {
    if (error.issues?.every(({ code }) => code === "loss" || code === "encoding")) return;
    throw error;
  }
  // Latin-1 is a guess, and bytes that a save keeps exactly may pass for UTF-8 once a comment or an escape is gone.
  const codec = file.driverEncoding === "latin1" ? getCodec("latin1") : undefined;
  const again = lpc.readSavefile(saved, { dialect: file.dialect, codec });
  if (losses.length === 0) assert.deepEqual(lpc.diffSavefiles(file, again), [], "a save changed it silently");
}

function checkRestore(bytes, source) {
  if (!programs.has(source)) programs.set(source, lpc.parseProgram(source, { name: "player.c" }));
  const program = programs.get(source);
  const state = program.create();
  if (!attempt(() => lpc.restoreObject(program, state, bytes))) {
    assert.deepEqual(state, program.create(), "a failed restore changed the state");
    return;
  }
  const saved = lpc.saveObject(program, state, { acceptLoss: true });
  lpc.restoreObject(program, state, saved);
  assert.equal(lpc.saveObject(program, state), saved, "a second restore changed it");
}

export function check({ kind, text, program }) {
  const bytes = Buffer.from(text, "latin1");
  if (kind === "savefile") {
    checkReadersAgree(bytes);
    checkSurvivesSaving(bytes);
    checkRestore(bytes, program);
    attempt(() => lpc.salvageSavefile(bytes));
  } else if (kind === "path") {
    for (const savefile of EDITED) {
      attempt(() => lpc.unsetValue(savefile, text));
      const edited = attempt(() => lpc.setValue(savefile, text, "77"));
      // A path through a cycle can lead through the very place that it sets.
      if (edited) assert.equal(attempt(() => lpc.getValue(edited, text)) ?? 77, 77, "get does not find what set put");
    }
  } else attempt(() => lpc.parseProgram(bytes, { readFile: (path) => (path.endsWith(".c") ? "int a;" : "") }).create());
}
