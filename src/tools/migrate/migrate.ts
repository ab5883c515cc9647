// Brings one file up to today's declarations, and changes only what it must.
import { openSource, type Source } from "../../dialects/open.js";
import { asIssue, isForDriver, mismatchOf, verdictOn, withObjections } from "../../dialects/verdict.js";
import { type Issue, leniently, SavefileError } from "../../issues/error.js";
import { droppedNames } from "../../persist/restore/dry-run.js";
import type { Lift } from "../../persist/restore/lift.js";
import type { Change, RestoreReport } from "../../persist/restore/report.js";
import { Restoration, type RestoreOptions } from "../../persist/restore/restore.js";
import { readSavefile, type Savefile, savefileOf, type WriteOptions } from "../../persist/savefile.js";
import type { Program } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { sameBytes } from "../../text/source/codec.js";
import type { StructShape } from "../../values/struct.js";
import type { LpcValue, SavedVariable } from "../../values/value.js";
import { diffSavefiles } from "../diff.js";
import { type KeptLine, keptLines } from "./lines.js";
import { ClassNamer } from "./name-classes.js";
import { cutByPosition, cutFromSkippedBranch, refuseCutOff, refuseForeign } from "./refusals.js";
import { Reshaper } from "./reshape.js";
import { COMMENTS_LOST, type NewLine, type Original, rewrite } from "./rewrite.js";

export interface Migratable {
  readonly source: Source;
  /** After gunzip. */
  readonly bytes: Uint8Array;
}

export interface MigrateOptions extends RestoreOptions, Pick<WriteOptions, "format" | "acceptLoss" | "driverCheck"> {
  /** The program as it was. It names the values of classes. */
  older?: Program<object>;
  /** The file as it was before its last migration, if that was kept. */
  backup?(): Migratable | undefined;
  /** Every warning is an error. */
  strict?: boolean;
}

export interface Migrated {
  /** The very bytes that came, unless it is changed. */
  bytes: Uint8Array;
  isChanged: boolean;
  report: RestoreReport;
  /** The report's warnings, and one for each thing that the new file lacks. */
  warnings: Issue[];
}

interface Naming {
  named: ReadonlyMap<StructShape, StructShape>;
  warnings: Issue[];
}

const DONE_BEFORE: Issue = {
  code: "member-count",
  message: "the file is what --from makes of its last backup, so its classes are not moved a second time",
};

export function migrateSource(input: Migratable, program: Program<object>, options: MigrateOptions): Migrated {
  const { source } = input;
  const restoration = new Restoration(source);
  const { reading } = restoration;
  const file = savefileOf(source, reading, options.codec);
  refuseCutOff(restoration);
  refuseForeign(restoration, program);
  const kept = keptLines(reading.variables, program, source.dialect);
  const naming = nameClasses(input, restoration, kept, program, options);
  const { lift, report, warnings } = check(restoration, kept, program, options);
  for (const warning of naming.warnings) warnings.push(warning);

  const lines = reshape(reading.variables, kept, new Reshaper(lift.scope, source.dialect.byPosition, naming.named));
  const isAsItWas = ({ name, position, isChanged }: NewLine): boolean =>
    !isChanged && name === file.variables[position]?.name;
  const { format = file.format, acceptLoss, limits } = options;
  const trial = { program, hasEncoding: options.codec !== undefined };
  const objections = verdictOn(source, trial);
  let { bytes } = input;
  if (format !== file.format || lines.length < file.variables.length || !lines.every(isAsItWas)) {
    const onWarning = (warning: Issue): void => void warnings.push(warning);
    const slips = new Set(objections.filter(({ limit }) => !limit).map(({ line }) => line));
    bytes = rewrite({ source, bytes, file, slips }, lines, { format, acceptLoss, limits, onWarning });
    if (reading.parsed?.tree.hasComments) warnings.push(COMMENTS_LOST);
  }
  const isChanged = !sameBytes(bytes, input.bytes);
  let told = warnings;
  if (isForDriver(source, options) && !isChanged) told = warnings.concat(objections.map(asIssue));
  else if (isForDriver(source, options)) {
    const result = openSource(bytes, { ...options, dialect: file.dialect });
    const remaining = verdictOn(result, { ...trial, isOurs: format !== file.format });
    told = withObjections(warnings.concat(mended({ source, file }, lines, objections, remaining)), remaining);
  }
  if (options.strict && told.length > 0) throw new SavefileError(told);
  return { bytes, isChanged, report, warnings: told };
}

/** The driver may have made something else of such a line, so mending it is a change to be told of. */
function mended(
  { source, file }: Pick<Original, "source" | "file">,
  lines: readonly NewLine[],
  before: readonly Issue[],
  after: readonly Issue[],
): Issue[] {
  const unmended = new Set(after.map(({ path }) => path));
  const names = new Set(
    lines.flatMap(({ name, position }) => (unmended.has(name) ? [] : file.variables[position]?.name)),
  );
  return before
    .filter(({ path }) => names.delete(path))
    .map((issue) => ({
      ...asIssue(issue),
      ...mismatchOf(source, `would reject or misread ${issue.path}`, "its line is written anew"),
    }));
}

/** Puts named records in the place of the classes that were read. */
function nameClasses(
  input: Migratable,
  restoration: Restoration,
  kept: readonly KeptLine[],
  program: Program<object>,
  options: MigrateOptions,
): Naming {
  const { reading, source } = restoration;
  if (!options.older) return { named: new Map(), warnings: [] };
  const namer = new ClassNamer(options.older, program, source.limits.depth);
  const variables = namer.name(reading.variables, kept, source.dialect);
  const [doubt] = restoration.place(namer.doubts.list);
  const errors = restoration.place(namer.errors.list);
  const [suspect] = namer.doubts.list.concat(namer.errors.list)[0]?.steps ?? [];
  if (suspect?.kind === "variable" && isMadeOfBackup(suspect.name, input, program, options))
    return { named: new Map(), warnings: [DONE_BEFORE] };
  if (errors.length > 0) throw new SavefileError(errors);
  if (doubt && namer.signOfNewer) {
    const message = `${doubt.message}, and may have been migrated already: ${namer.signOfNewer}`;
    throw new SavefileError([{ ...doubt, message }]);
  }
  reading.variables = variables;
  reading.shared = undefined;
  return { named: namer.named, warnings: restoration.place(namer.warnings.list) };
}

/** Only this variable is compared, as the others may have been edited since. */
function isMadeOfBackup(name: string, input: Migratable, program: Program<object>, options: MigrateOptions): boolean {
  const only = (bytes: Uint8Array): Savefile => {
    const file = readSavefile(bytes, options);
    return { ...file, variables: file.variables.filter((variable) => variable.name === name) };
  };
  const isAsNow = (bytes: Uint8Array): boolean => diffSavefiles(only(bytes), only(input.bytes), options).length === 0;
  // A backup that does not migrate is not where the file came from.
  const isMade = leniently(() => {
    const backup = options.backup?.();
    const redone = backup && migrateSource(backup, program, { ...options, backup: undefined, strict: false });
    if (!backup || !redone?.isChanged) return false;
    return sameBytes(redone.bytes, input.bytes) || (isAsNow(redone.bytes) && !isAsNow(backup.bytes));
  });
  return isMade ?? false;
}

/** Throws what a restore would throw, and gives what it would say. */
function check(
  restoration: Restoration,
  kept: readonly KeptLine[],
  program: Program<object>,
  options: RestoreOptions,
): { lift: Lift; report: RestoreReport; warnings: Issue[] } {
  const { lift } = restoration.bind(program, options);
  const { warnings } = restoration.conclude(lift);
  const { reporter } = lift;
  const spared = new Set<string>();
  // Only for the members that they lose. An error means nothing here, since their structs may have been skipped too.
  for (const { name, position } of kept.filter((line) => line.isSpared)) {
    spared.add(name);
    lift.trail.start(name, position);
    lift.variable(name, restoration.reading.variables[position]?.value, MIXED);
  }
  const { report } = reporter;
  const isSpared = ({ kind, name }: Change): boolean => kind === "variable" && spared.has(name);
  report.kept = report.kept.concat(report.ignored.filter(isSpared));
  report.ignored = report.ignored.filter((change) => !isSpared(change));
  const cut = cutByPosition(reporter).concat(cutFromSkippedBranch(reporter, program));
  if (cut.length > 0) throw new SavefileError(restoration.place(cut));
  const dropped = restoration.place(droppedNames(reporter, program));
  return { lift, report: { ...report, warnings }, warnings: warnings.concat(dropped) };
}

function reshape(variables: readonly SavedVariable[], kept: readonly KeptLine[], reshaper: Reshaper): NewLine[] {
  const lines = kept.map(({ name, position, variable, isSpared }) => {
    const value = variables[position]?.value;
    const type = isSpared ? MIXED : variable?.type;
    return { name, position, ...(type ? reshaper.variable(value, type) : { value, isChanged: false }) };
  });
  const values = reshaper.finish(lines.map(({ value }) => value));
  return lines.map((line, index) => ({ ...line, value: values[index] as LpcValue }));
}
