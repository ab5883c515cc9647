import type { Issue } from "../issues/error.js";
import { assign } from "../persist/restore/assign.js";
import { droppedNames } from "../persist/restore/dry-run.js";
import type { RestoreReport } from "../persist/restore/report.js";
import { Restoration, type RestoreOptions } from "../persist/restore/restore.js";
import { surveyState, typedSurvey, withoutZeros } from "../persist/save/save.js";
import { savefileOf, targetOf, type WriteOptions, writeLike, writeSavefile } from "../persist/savefile.js";
import type { Program } from "../schema/program.js";
import { LATIN1 } from "../text/source/codec.js";
import type { Source } from "../text/source/source.js";

export interface Migrated {
  bytes: Uint8Array;
  /** False if the file already says the same, program numbers aside. */
  isChanged: boolean;
  report: RestoreReport;
  /** The report's warnings, and one for each thing that the new file lacks. */
  warnings: Issue[];
}

export const COMMENTS_LOST: Issue = { code: "loss", message: "the file's comments cannot be kept" };

function withoutProgramNumbers(bytes: Uint8Array): string {
  return LATIN1.decode(bytes).replace(/ #\d+/g, " #");
}

/** Restores a file under today's declarations, and saves it again as it came. */
export function migrateSource(
  source: Source,
  original: Uint8Array,
  program: Program<object>,
  options: RestoreOptions,
  output: WriteOptions,
): Migrated {
  const restoration = new Restoration(source, program, options);
  const file = savefileOf(source, restoration.reading, options.codec);
  const hasComments = restoration.reading.parsed?.tree.hasComments;
  // A restore changes the values that were read, so this has to come first.
  const asBefore = file.style === "readable" ? writeSavefile(file, { limits: output.limits }) : original;
  const hadZeros = new Set(file.variables.filter(({ value }) => value === 0).map(({ name }) => name));

  const binding = restoration.bind(program);
  const { reporter } = binding.conformer;
  const { report } = reporter;
  report.warnings = restoration.conclude(binding.conformer);
  const warnings = report.warnings.concat(restoration.place(droppedNames(reporter, program)));
  const state = program.create();
  assign(program, state, binding);
  for (const variable of program.saved[file.dialect].list) {
    if (!variable.computed || binding.values.has(variable)) continue;
    const message = `${variable.name} is not in the file, and its initialiser is not a constant, so it is saved as 0`;
    warnings.push({ code: "missing-slot", message, path: variable.name, slot: variable.name });
  }

  const target = targetOf(file, output);
  if (target.dialect === "fluffos" && file.dialect !== "fluffos") target.header = `#/${program.name}`;
  const writing = { ...output, checkTypes: options.checkTypes, onWarning: (warning: Issue) => warnings.push(warning) };
  const survey = typedSurvey(program, target, writing);
  let lines = surveyState(program, program.saved[target.dialect].list, state, survey);
  if (target.dialect === "fluffos")
    lines = withoutZeros(lines, (name) => file.dialect === "fluffos" && hadZeros.has(name));
  const bytes = writeLike(file, lines, survey, target, writing);

  const isChanged = withoutProgramNumbers(bytes) !== withoutProgramNumbers(asBefore);
  if (isChanged && hasComments) warnings.push(COMMENTS_LOST);
  return { bytes, isChanged, report, warnings };
}
