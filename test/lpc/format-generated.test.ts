// formatProgram under generated declarations. SEED and RUNS vary the cases.
import fc from "fast-check";
import { expect, test } from "vitest";
import { diffSavefiles, formatProgram, parseProgram, readSavefile, saveObject } from "../../src/index.ts";
import { casesOf, DEFAULT_SEED, drawCase, runCase } from "../persist/generated/cases.ts";
import { censusOf } from "../persist/generated/census.ts";
import { compile } from "../persist/generated/compile.ts";
import { stateOf } from "../persist/generated/oracle.ts";
import { LDMUD, runOnLdmud } from "../support/drivers.ts";
import { file, restore } from "../support/savefiles.ts";

const { SEED = DEFAULT_SEED, RUNS = 1 } = process.env;
const timeout = 60_000 * Math.max(1, Number(RUNS));
const sample = (count, off) =>
  fc.sample(casesOf(off), { seed: Number(SEED), numRuns: Math.ceil(count * Number(RUNS)) });
const savedBy = (it) => saveObject(it.program, stateOf(it, { asInput: true }), { driverCheck: false });

function declarationsOf({ variables, structs, versionings }, spell) {
  const slot = ({ name, type }) => [name, spell(type), type.spec.formerNames];
  return {
    variables: variables.map((variable) => [...slot(variable), variable.key, variable.nosave]),
    structs: Object.fromEntries(
      structs.map((each) => [each.name, [each.program, each.base?.name, each.formerNames, each.members.map(slot)]]),
    ),
    versions: versionings.map(({ variable, current }) => [variable, current]),
  };
}

// An upgrade from `mixed` widens a slot to that, and two choices of a union may be spelt alike. A Date leaves 0 free
// for none, where the int that it is printed as needs a symbol.
test.each([
  ["names", [], () => ""],
  ["names and types", ["idleUpgrade", "date"], (type) => [...new Set(`${type}`.split(/[|<>]/))].join()],
])("the printed program has the same %s, and accepts what is saved", { timeout }, (_, off, spell) => {
  const check = ([it]) => {
    const source = formatProgram(it.program);
    const parsed = parseProgram(source, { name: it.program.name });
    expect(declarationsOf(parsed, spell), source).toEqual(declarationsOf(it.program, spell));
    const { report, resave } = restore(parsed, savedBy(it));
    // Widened so, it may no longer store a container as the slots do that share it.
    const warnings = report.warnings.filter(({ code }) => code !== "loss" || off.includes("idleUpgrade"));
    expect([warnings, report.ignored, report.defaulted], source).toEqual([[], [], []]);
    expect(diffSavefiles(readSavefile(savedBy(it)), readSavefile(resave())), source).toEqual([]);
  };
  for (const chosen of sample(100, off)) runCase({ crowds: 0, check }, chosen);
});

const SCALARS = ["0", "1", '"a"', '""', '#1:"null"', '#1:"undefined"', '#1:"true"', '#1:"other"'];
const PROBES = SCALARS.flatMap((value) => [value, `({${value},})`, `(["a":${value},])`, `([${value}:0,])`]);

function isTaken(program, text) {
  try {
    return Boolean(restore(program, text));
  } catch (error) {
    if (error.issues?.[0].code !== "type-mismatch") throw error;
    return false;
  }
}

test("the printed program takes and refuses what the program does", { timeout }, () => {
  const check = ([{ program }]) => {
    const source = formatProgram(program);
    const parsed = parseProgram(source, { name: program.name });
    for (const { name } of program.variables) {
      const taken = (each) => PROBES.filter((probe) => isTaken(each, file(`${name} ${probe}`)));
      expect(taken(parsed), `${name} in\n${source}`).toEqual(taken(program));
    }
  };
  // These have code that refuses, and no code is printed.
  for (const chosen of sample(25, ["idleUpgrade", "migrations"])) runCase({ crowds: 0, check }, chosen);
});

test.skipIf(!LDMUD)("LDMud compiles it, and restores what the program saves", { timeout }, () => {
  const cases = sample(100, ["namesakes"]).map((chosen) => compile(drawCase({ crowds: 0 }, chosen).worlds[0]));
  const seen = new Set(cases.flatMap(({ world }) => censusOf([world])));
  const wanted = ["record", "enum", "json", "a cycle through an instance", "none as 0", "'undefined", "'true"];
  expect(wanted.filter((sight) => !seen.has(sight))).toEqual([]);
  const files = cases.flatMap((it, n) => [
    [
      `${n}/main.c`,
      `${formatProgram(it.program)}void again() { restore_object("/${n}/in"); save_object("/out/${n}"); }`,
    ],
    [`${n}/in.o`, savedBy(it)],
  ]);
  const out = runOnLdmud(
    Object.fromEntries(files),
    `foreach (int n: ${cases.length}) load_object("/" + n + "/main")->again();`,
  );
  for (const [n, it] of cases.entries()) {
    const again = restore(it.program, out[`${n}.o`]).resave({ driverCheck: false });
    // The driver saves -0.0 as 0.0. It orders a mapping as it likes, and a diff cannot pair keys that are containers.
    const differences = diffSavefiles(readSavefile(savedBy(it)), readSavefile(again)).filter(
      ({ path, before, after }) => !path.includes("[(") && !(Object.is(before?.valueOf(), -0) && Number(after) === 0),
    );
    expect(differences, formatProgram(it.program)).toEqual([]);
  }
});
