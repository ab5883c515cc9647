// Brings one file up to today's declarations, and changes only what it must.

import { nameAllMembers } from "../../edit/name-members.js";
import { fail, type Issue, leniently, SavefileError } from "../../issues/error.js";
import type { Step } from "../../persist/migrations.js";
import { droppedNames } from "../../persist/restore/dry-run.js";
import type { Lift } from "../../persist/restore/lift.js";
import type { Change, RestoreReport } from "../../persist/restore/report.js";
import { Restoration, type RestoreOptions } from "../../persist/restore/restore.js";
import { readSavefile, type Savefile, savefileOf, type WriteOptions } from "../../persist/savefile.js";
import { openSource, refuseSingle, type Source } from "../../savefile/open.js";
import {
  asIssue,
  isForDriver,
  mismatchOf,
  type Objection,
  verdictOn,
  withObjections,
  withoutPlace,
} from "../../savefile/verdict.js";
import type { Program } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { sameBytes } from "../../text/source/codec.js";
import type { StructShape } from "../../values/struct.js";
import type { LpcValue, SavedVariable } from "../../values/value.js";
import { type Difference, diffSavefiles } from "../diff.js";
import { type KeptLine, keptLines } from "./lines.js";
import { ClassNamer } from "./name-classes.js";
import { cutByPosition, cutFromSkippedBranch, refuseCutOff, refuseForeign } from "./refusals.js";
import { Reshaper } from "./reshape.js";
import { COMMENTS_LOST, type NewLine, type Original, rewrite } from "./rewrite.js";
import { runScript, type Scripted } from "./script.js";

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
  /** Runs on the variables before they are matched. */
  script?: Step;
}

export interface Migrated {
  /** The very bytes that came, unless it is changed. */
  bytes: Uint8Array;
  isChanged: boolean;
  /** Undefined without a program. */
  report: RestoreReport | undefined;
  /** The report's warnings, and one for each thing that the new file lacks. */
  warnings: Issue[];
}

type Revised = Pick<Migrated, "report" | "warnings"> & { lines: NewLine[] };

interface Naming {
  named: Map<StructShape, StructShape>;
  warnings: Issue[];
}

const DONE_BEFORE: Issue = {
  code: "member-count",
  message: "the file is what --from makes of its last backup, so its classes are not moved a second time",
};

/** Without a program, only a script or the format changes anything. */
export function migrateSource(
  input: Migratable,
  program: Program<object> | undefined,
  options: MigrateOptions,
): Migrated {
  const { source } = input;
  const restoration = new Restoration(source);
  const { reading } = restoration;
  const file = savefileOf(source, reading, options.codec);
  refuseCutOff(restoration);
  refuseSingle(source);
  const { lines, report, warnings } = program
    ? revise(input, restoration, program, options)
    : reviseUntyped(restoration, options);

  const isAsItWas = ({ name, position = -1, isChanged }: NewLine): boolean =>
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
    const remaining = verdictOn(result, { ...trial, isOurs: format !== file.format || options.script !== undefined });
    if (options.script && !acceptLoss) refuseNewObjections(objections, remaining);
    told = withObjections(warnings.concat(mended({ source, file }, lines, objections, remaining)), remaining);
  }
  if (options.strict && told.length > 0) throw new SavefileError(told);
  return { bytes, isChanged, report, warnings: told };
}

/** What a migration changed, with the classes of each side under the names that they had there. */
export function changesOf(
  input: Migratable,
  { bytes }: Migrated,
  program: Program<object> | undefined,
  options: MigrateOptions,
): Difference[] {
  const { dialect, header } = input.source;
  const read = (text: Uint8Array, names: Program<object> | undefined): Savefile => {
    const file = readSavefile(text, { ...options, dialect: header.dialect });
    return names ? { ...file, variables: nameAllMembers(file.variables, dialect.savedVariables(names)) } : file;
  };
  return diffSavefiles(read(input.bytes, options.older ?? program), read(bytes, program), options);
}

function reviseUntyped({ reading, source }: Restoration, { script = () => {} }: MigrateOptions): Revised {
  const context = { source, program: undefined, older: undefined, named: new Map() };
  const { lines } = runScript(script, reading.variables, context);
  return { lines, report: undefined, warnings: reading.warnings.slice() };
}

function revise(
  input: Migratable,
  restoration: Restoration,
  program: Program<object>,
  options: MigrateOptions,
): Revised {
  const { reading, source } = restoration;
  const { dialect } = source;
  const { script, older } = options;
  if (!script) refuseForeign(reading.variables, program, dialect);
  let kept = keptLines(reading.variables, program, dialect);
  const { named, warnings: ofNaming } = nameClasses(input, restoration, kept, program, options);
  const scripted = script && runScript(script, reading.variables, { source, program, older, named });
  if (scripted) {
    // A line that the script adds to every file does not make another program's file this one's.
    const remaining = scripted.lines.filter(({ position }) => position !== undefined);
    refuseForeign(remaining.length > 0 && !older ? remaining : scripted.lines, program, dialect);
    restoration.replaceVariables(
      scripted.lines,
      scripted.lines.map(({ position, isChanged }) => (isChanged ? undefined : position)),
    );
    kept = keptLines(reading.variables, program, dialect);
  }
  const { lift, report, warnings } = check(restoration, kept, program, options);
  if (scripted) refuseUndeclared(warnings, scripted);

  const lines = reshape(reading.variables, kept, new Reshaper(lift.scope, dialect.byPosition, named)).map((line) => {
    const origin = scripted?.lines[line.position as number];
    return origin ? { ...line, position: origin.position, isChanged: line.isChanged || origin.isChanged } : line;
  });
  return { lines, report, warnings: warnings.concat(ofNaming) };
}

/** A name that the script brings in, and that would be dropped at once, is a slip. */
function refuseUndeclared(warnings: readonly Issue[], { newNames }: Scripted): void {
  const slips = warnings
    .filter(({ code, slot = "" }) => code === "unknown-name" && newNames.has(slot.slice(slot.indexOf(".") + 1)))
    .map((issue) => ({
      ...issue,
      slot: undefined,
      message: issue.message.replace(/, so [^;]*/, ", but the script sets it"),
    }));
  if (slips.length > 0) throw new SavefileError(slips);
}

/** A script must not make a line that the driver would reject or misread. A limit that can be raised is only told of. */
function refuseNewObjections(before: readonly Objection[], after: readonly Objection[]): void {
  const known = new Set(before.map(({ path }) => path));
  const added = after.filter(({ path, limit }) => !known.has(path) && (!limit || limit === "fixed"));
  if (added.length > 0) throw new SavefileError(added.map(withoutPlace));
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
    lines.flatMap(({ name, position = -1 }) => (unmended.has(name) ? [] : file.variables[position]?.name)),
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
  const { older, script } = options;
  if (!older && !(script && source.dialect.byPosition)) return { named: new Map(), warnings: [] };
  const namer = new ClassNamer(older ?? program, program, source.limits.depth, script !== undefined);
  const variables = namer.name(reading.variables, kept, source.dialect);
  if (!older) {
    // The names are only for the script. A class that got none is checked as it stands.
    reading.variables = variables;
    return { named: namer.named, warnings: restoration.place(namer.warnings.list) };
  }
  const [doubt] = restoration.place(namer.doubts.list);
  const errors = restoration.place(namer.errors.list);
  const [suspect] = namer.doubts.list.concat(namer.errors.list)[0]?.steps ?? [];
  if (
    suspect?.kind === "variable" &&
    [undefined, ...(script ? [script] : [])].some((step) =>
      isMadeOfBackup(suspect.name, input, program, { ...options, script: step }),
    )
  ) {
    if (script) fail(DONE_BEFORE.code, `${DONE_BEFORE.message}; if the script has yet to run, leave --from out`);
    return { named: new Map(), warnings: [DONE_BEFORE] };
  }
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
