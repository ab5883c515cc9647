import { targetOf } from "../dialects/form.js";
import type { Source } from "../dialects/open.js";
import { dialectNamed } from "../dialects/table.js";
import type { Issue } from "../issues/error.js";
import { assign } from "../persist/restore/assign.js";
import { droppedNames } from "../persist/restore/dry-run.js";
import type { RestoreReport } from "../persist/restore/report.js";
import { Restoration, type RestoreOptions } from "../persist/restore/restore.js";
import { linesOf, withoutZeros } from "../persist/save/lines.js";
import { writeLines } from "../persist/save/save.js";
import { inEncodingOf, savefileOf, type WriteOptions, writeSavefile } from "../persist/savefile.js";
import type { Program } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import { LATIN1 } from "../text/source/codec.js";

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
  const restoration = new Restoration(source);
  const file = savefileOf(source, restoration.reading, options.codec);
  const hasComments = restoration.reading.parsed?.tree.hasComments;
  // A migration step changes the values that were read, so this has to come first.
  const asBefore = file.style === "readable" ? writeSavefile(file, { limits: output.limits }) : original;
  const hadZeros = new Set(file.variables.filter(({ value }) => value === 0).map(({ name }) => name));

  const binding = restoration.bind(program, options);
  const report = restoration.conclude(binding.lift);
  const warnings = report.warnings.concat(restoration.place(droppedNames(binding.lift.reporter, program)));
  const state = program.create();
  assign(program, state, binding);
  for (const variable of source.dialect.savedVariables(program).list) {
    if (!variable.computed || binding.values.has(variable)) continue;
    const message = `${variable.name} is not in the file, and its initialiser is not a constant, so it is saved as 0`;
    warnings.push({ code: "missing-slot", message, path: variable.name, slot: variable.name });
  }

  const target = targetOf(file, output);
  const dialect = dialectNamed(target.dialect);
  if (dialect !== source.dialect) target.header = dialect.headerFor(target.format, program.name);
  const writing = { ...output, checkTypes: options.checkTypes, onWarning: (warning: Issue) => warnings.push(warning) };
  const lines = linesOf(program, dialect.savedVariables(program).list, state);
  const hadZero = (name: string): boolean => dialect === source.dialect && hadZeros.has(name);
  const bytes = writeLines(lines, new Scope(program), target, writing, inEncodingOf(file, target, output), (all) =>
    dialect.omitsZeros ? withoutZeros(all, hadZero) : all,
  );

  const isChanged = withoutProgramNumbers(bytes) !== withoutProgramNumbers(asBefore);
  if (isChanged && hasComments) warnings.push(COMMENTS_LOST);
  return { bytes, isChanged, report, warnings };
}
