import { describe, expect, test } from "vitest";
import {
  parseProgram,
  readSavefile,
  restoreObject,
  restoreValue,
  saveValue,
  writeSavefile,
} from "../../../src/index.ts";
import { describeValue, normaliseRecording } from "../../support/describe.ts";
import { openSource, readFast } from "../../support/internals.ts";
import { readRows, readText, WORKLOADS, workload } from "../../support/repository.ts";
import { issuesOf, latin1, restore, text, withoutProgramNumbers } from "../../support/savefiles.ts";

const programOf = (name) => parseProgram(readText("test/recordings/ldmud", name), { name });
const programs = { values: programOf("values.c"), random: programOf("random.c") };

describe.each(readRows("ldmud/values.jsonl"))("the value $name", (row) => {
  const program = row.name.startsWith("random") ? programs.random : programs.values;

  test.each([2, 3])("is written back as it came in format %i", (format) => {
    const recorded = row.text[format];
    const asFile = recorded.replace("\n", "\nv ");
    expect(text(writeSavefile(readSavefile(asFile)))).toBe(asFile);
    expect(saveValue(restoreValue(recorded, { program }), { format })).toBe(withoutProgramNumbers(recorded));
    expect(readFast(openSource(asFile, {}))).toBeDefined();
    // A blank line sends it through the grammar.
    expect(text(writeSavefile(readSavefile(`${asFile}\n`)))).toBe(asFile);
  });

  test("saves to the recorded text in every format", () => {
    const value = restoreValue(row.text[3], { program });
    if (row.value) expect(describeValue(value)).toEqual(normaliseRecording(row.value));
    for (const format of [0, 1, 2, 3])
      expect(saveValue(value, { format })).toBe(withoutProgramNumbers(row.text[format]));
  });
});

test.each(readRows("ldmud/restores.jsonl"))("restoring: $name", (row) => {
  const input = row.text ?? latin1(row.latin1);
  if (row.expect.refused) {
    const program = parseProgram(row.program, { name: "player.c" });
    const state = program.create();
    const [issue] = issuesOf(() => restoreObject(program, state, input));
    expect(issue).toMatchObject({ line: expect.any(Number), column: expect.any(Number) });
    expect(state).toEqual(program.create());
  } else {
    const floatZeroAsInt = (savefile) =>
      row.program.includes("float") ? savefile.replaceAll("0x0p+0", "0") : savefile;
    expect(floatZeroAsInt(restore(row.program, input).resave())).toBe(floatZeroAsInt(row.expect.resaved));
  }
});

test.each(WORKLOADS)("the workload %s restores and saves to the same bytes", (name) => {
  const { program, savefile } = workload(name);
  const { report, resave } = restore(program, savefile);
  expect(resave() === withoutProgramNumbers(savefile)).toBe(true);
  expect(Object.values(report).flat()).toEqual([]);
});
