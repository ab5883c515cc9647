// formatProgram under generated declarations. SEED and RUNS vary the cases.
import fc from "fast-check";
import { expect, test } from "vitest";
import { diffSavefiles, formatProgram, parseProgram, readSavefile, saveObject } from "../../src/index.ts";
import { casesOf, DEFAULT_SEED, drawCase, runCase } from "../persist/generated/cases.ts";
import { compile } from "../persist/generated/compile.ts";
import { stateOf } from "../persist/generated/oracle.ts";
import { LDMUD, runOnLdmud } from "../support/drivers.ts";
import { restore } from "../support/savefiles.ts";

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

// An upgrade from `mixed` widens a slot to that, and two choices of a union may be spelt alike.
test.each([
  ["names", [], () => ""],
  ["names and types", ["idleUpgrade"], (type) => [...new Set(`${type}`.split(/[|<>]/))].join()],
])("the printed program has the same %s, and accepts what is saved", { timeout }, (_, off, spell) => {
  const check = ([it]) => {
    const source = formatProgram(it.program);
    const parsed = parseProgram(source, { name: it.program.name });
    expect(declarationsOf(parsed, spell), source).toEqual(declarationsOf(it.program, spell));
    const { report, resave } = restore(parsed, savedBy(it));
    expect([report.warnings, report.ignored, report.defaulted], source).toEqual([[], [], []]);
    expect(diffSavefiles(readSavefile(savedBy(it)), readSavefile(resave())), source).toEqual([]);
  };
  for (const chosen of sample(100, off)) runCase({ crowds: 0, check }, chosen);
});

test.skipIf(!LDMUD)("LDMud compiles it, and restores what the program saves", { timeout }, () => {
  const cases = sample(100, ["namesakes"]).map((chosen) => compile(drawCase({ crowds: 0 }, chosen).worlds[0]));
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
