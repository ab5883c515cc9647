// Brings one file up to today's declarations, and changes only what it must.
import type { NewLine } from "../../edit/alterations.js";
import { BoundFile, type CheckOptions, copyOfLines } from "../../edit/bound-file.js";
import { applyChange, type ChangeOfLines } from "../../edit/change.js";
import { alterationsFor } from "../../edit/compare.js";
import { Fitter } from "../../edit/fit.js";
import { mending } from "../../edit/mending.js";
import { namingOptions } from "../../issues/advice.js";
import { fail, type Issue, leniently, SavefileError } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { didYouMean } from "../../issues/nearest.js";
import { remedyOf } from "../../issues/notes.js";
import type { Step } from "../../persist/migrations.js";
import { droppedNames } from "../../persist/restore/dropped.js";
import type { Change, RestoreReport } from "../../persist/restore/report.js";
import type { Restoration } from "../../persist/restore/restore.js";
import type { Savefile } from "../../persist/savefile.js";
import { refuseSingle } from "../../savefile/open.js";
import { asIssue, mismatchOf } from "../../savefile/verdict.js";
import { checkProgram, type Program } from "../../schema/program.js";
import { MIXED } from "../../schema/type.js";
import { hasComments } from "../../text/grammar/parse.js";
import { sameBytes } from "../../text/source/codec.js";
import type { Format } from "../../text/source/source.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import type { SavedVariable } from "../../values/value.js";
import { type Difference, diffSavefiles } from "../diff.js";
import { resavedLines } from "../resave.js";
import { type KeptLine, keptLines } from "./lines.js";
import { ClassNamer } from "./name-classes.js";
import { cutByPosition, cutFromSkippedBranch, refuseCutOff, refuseForeign } from "./refusals.js";
import { runScript, type Scripted } from "./script.js";

export interface MigrateOptions extends Omit<CheckOptions, "program"> {
  /** The program as it was. It names the values of classes, which a file holds only by position. */
  from?: Program<object>;
  /** By default the file's own. */
  format?: Format;
  /** Write even what the dialect would lose. */
  acceptLoss?: boolean;
  /** Every warning is an error. */
  strict?: boolean;
}

export interface Migrated {
  /** The very bytes that came, unless it is changed. */
  bytes: Uint8Array;
  changed: boolean;
  /** What a restore would warn of, each thing that the new file lacks, and what the driver would say of it. */
  warnings: Issue[];
}

export interface Migration extends Pick<MigrateOptions, "from" | "format" | "acceptLoss" | "strict"> {
  /** The file as it was before its last migration, if that was kept. */
  backup?(): BoundFile | undefined;
  /** Runs on the variables before they are matched. */
  script?: Step;
}

export interface MigratedFile {
  /** The old one itself, unless it is changed. */
  file: BoundFile;
  /** Undefined without a program. */
  report: RestoreReport | undefined;
  warnings: Issue[];
}

type Revised = Omit<MigratedFile, "file"> & { lines: NewLine[]; mayDiffer: boolean };

interface Naming {
  named: Map<StructShape, StructShape>;
  warnings: Issue[];
}

/** The file under today's declarations. Lines that need no change keep their bytes. It throws if a restore would. */
export function migrateSavefile(
  input: string | Uint8Array,
  program: Program<object>,
  options: MigrateOptions = {},
): Migrated {
  return namingOptions(() =>
    withinEngineLimits(() => {
      const old = new BoundFile(input, { ...options, program: checkProgram(program) });
      const { from, format, acceptLoss, strict } = options;
      const { file, warnings } = migrateFile(old, { from: from && checkProgram(from), format, acceptLoss, strict });
      return { bytes: file.bytes, changed: file !== old, warnings };
    }),
  );
}

/** Without a program, only a script or the format changes anything. */
export function migrateFile(old: BoundFile, migration: Migration): MigratedFile {
  refuseCutOff(old);
  refuseSingle(old.source);
  const { lines, mayDiffer, report, warnings } = old.program
    ? revise(old, old.program, migration)
    : reviseUntyped(old, migration);
  const change = changeTo(old, lines, mayDiffer, migration);
  const changed = change && applyChange(old, { ...change, isFitted: true }, migration.acceptLoss);
  const file = changed?.file ?? old;
  const told =
    changed && file !== old
      ? warnings.concat(mended(old, lines, changed.objections), changed.warnings)
      : warnings.concat(old.isForDriver ? old.objections().map(asIssue) : []);
  if (migration.strict && told.length > 0) throw new SavefileError(told);
  return { file, report, warnings: told };
}

/** Undefined if the file is up to date. Its slips alone are no reason to write it. */
function changeTo(
  old: BoundFile,
  lines: NewLine[],
  mayDiffer: boolean,
  { format, script }: Migration,
): ChangeOfLines | undefined {
  if (format !== undefined && format !== old.savefile.format) return { lines, form: { format }, isRespelling: !script };
  const alterations = mayDiffer ? alterationsFor(old, lines) : [];
  if (alterations.length === 0) return undefined;
  // A struct that has changed needs another `#struct` line, so only comments are worth an untidy result.
  const changesStructs = alterations.some((one) => one.kind === "replace" && shapeOf(Object(one.at.value)));
  return old.isReadable && changesStructs && !hasComments(old.source) ? { lines, form: {} } : mending(old, lines);
}

/** What a migration changed, with the classes of each side under the names that they had there. */
export function changesOf(old: BoundFile, now: BoundFile, { from = old.program }: Migration): Difference[] {
  const before = new BoundFile(old.input, { ...old.options, program: from }, old.source, old.reading);
  return diffSavefiles(before.named().savefile, now.named().savefile, old.options);
}

function reviseUntyped(file: BoundFile, { script = () => {} }: Migration): Revised {
  const { lines } = runScript(script, file);
  return { lines, mayDiffer: true, report: undefined, warnings: file.reading.warnings.slice() };
}

function revise(file: BoundFile, program: Program<object>, migration: Migration): Revised {
  const { dialect } = file;
  const { script, from } = migration;
  if (!script) refuseForeign(file.lines, program, dialect);
  const restoration = file.restoration(copyOfLines(file.lines));
  const { reading } = restoration;
  let kept = keptLines(file.lines, program, dialect);
  const { named, warnings: ofNaming } = nameClasses(file, restoration, kept, migration);
  const scripted = script && runScript(script, file, { variables: reading.variables, older: from, named });
  if (scripted) {
    // A line that the script adds to every file does not make another program's file this one's.
    const remaining = scripted.lines.filter(({ position }) => position !== undefined);
    refuseForeign(remaining.length > 0 && !from ? remaining : scripted.lines, program, dialect);
    restoration.replaceVariables(scripted.lines as SavedVariable[], scripted.unchangedPositions);
    kept = keptLines(reading.variables, program, dialect);
  }
  const { report, warnings } = check(file, restoration, kept);
  if (scripted) refuseUndeclared(warnings, scripted);
  // Numbered migrations and upgrades are the program's own code, so only a restore and a save can apply them.
  if (report.migrations.length + report.upgraded.length > 0) {
    if (from) fail("bad-option", "a program with numbered migrations or upgrades cannot be migrated from an older one");
    return {
      lines: resavedLines(file, { ...file.savefile, program }, migration).lines,
      mayDiffer: true,
      report,
      warnings,
    };
  }

  const lines = kept.map(({ name, position, variable }): NewLine => {
    const { value } = reading.variables[position] as SavedVariable;
    return { name, value, variable, position: scripted ? scripted.lines[position]?.position : position };
  });
  const fitter = new Fitter(file, { migrates: true, named });
  fitter.fit(file.roots(lines).filter((_, index) => kept[index]?.variable || kept[index]?.isSpared));
  const isAsItWas =
    lines.length === file.lines.length && lines.every(({ name }, index) => name === file.lines[index]?.name);
  return {
    lines,
    mayDiffer: !!scripted || fitter.changes > 0 || !isAsItWas,
    report,
    warnings: warnings.concat(ofNaming),
  };
}

/** A name that the script brings in, and that would be dropped at once, is a slip. */
function refuseUndeclared(warnings: readonly Issue[], { newNames }: Scripted): void {
  const slips = warnings
    .filter(({ code, slot = "" }) => code === "unknown-name" && newNames.has(slot.slice(slot.indexOf(".") + 1)))
    .map((issue): Issue => {
      const remedy = remedyOf(issue);
      const hint = remedy && "known" in remedy ? didYouMean(remedy.name, remedy.known()) : "";
      const problem =
        remedy?.kind === "member" ? "is not a member of its struct" : remedy ? "is not declared" : "is not restored";
      return { ...issue, slot: undefined, message: `${issue.path} ${problem}, but the script sets it${hint}` };
    });
  if (slips.length > 0) throw new SavefileError(slips);
}

/** The driver may have made something else of such a line, so mending it is a change to be told of. */
function mended(old: BoundFile, lines: readonly NewLine[], remaining: readonly Issue[]): Issue[] {
  const unmended = new Set(remaining.map(({ path }) => path));
  const names = new Set(
    lines.flatMap(({ name, position = -1 }) => (unmended.has(name) ? [] : old.lines[position]?.name)),
  );
  return (old.isForDriver ? old.objections() : [])
    .filter(({ path }) => path !== undefined && names.delete(path))
    .map((issue) => ({
      ...asIssue(issue),
      ...mismatchOf(old, `would reject or misread ${issue.path}`, "its line is written anew"),
    }));
}

/** Gives the classes among the restoration's values the names of their members. */
function nameClasses(
  file: BoundFile,
  restoration: Restoration,
  kept: readonly KeptLine[],
  migration: Migration,
): Naming {
  const { from, script } = migration;
  if (!from && !(script && file.dialect.byPosition)) return { named: new Map(), warnings: [] };
  const program = file.program as Program<object>;
  const namer = new ClassNamer(from ?? program, program, file.source.limits.depth, script !== undefined);
  namer.name(restoration.reading.variables, kept, file.dialect);
  const naming = { named: namer.named, warnings: file.place(namer.warnings.list) };
  // Without an older program the names are only for the script. A class that got none is checked as it stands.
  if (!from) return naming;
  const [suspect] = namer.doubts.list.concat(namer.errors.list)[0]?.steps ?? [];
  const scripts = script ? [undefined, script] : [undefined];
  if (
    suspect?.kind === "variable" &&
    scripts.some((step) => isMadeOfBackup(suspect.name, file, { ...migration, script: step }))
  ) {
    const message = "the file is what --from makes of its last backup, so its classes are not moved a second time";
    if (script) fail("member-count", `${message}; if the script has yet to run, leave --from out`);
    restoration.reading.variables = copyOfLines(file.lines);
    return { named: new Map(), warnings: [{ code: "member-count", message }] };
  }
  if (namer.errors.list.length > 0) throw new SavefileError(file.place(namer.errors.list));
  const [doubt] = file.place(namer.doubts.list);
  if (doubt && namer.signOfNewer)
    throw new SavefileError([
      { ...doubt, message: `${doubt.message}, and may have been migrated already: ${namer.signOfNewer}` },
    ]);
  return naming;
}

/** Only this variable is compared, as the others may have been edited since. */
function isMadeOfBackup(name: string, file: BoundFile, migration: Migration): boolean {
  const only = ({ savefile }: BoundFile): Savefile => ({
    ...savefile,
    variables: savefile.variables.filter((line) => line.name === name),
  });
  const isAsNow = (other: BoundFile): boolean => diffSavefiles(only(other), only(file), file.options).length === 0;
  // A backup that does not migrate is not where the file came from.
  const isMade = leniently(() => {
    const backup = migration.backup?.();
    const redone = backup && migrateFile(backup, { ...migration, backup: undefined, strict: false }).file;
    if (!backup || !redone || redone === backup) return false;
    return sameBytes(redone.bytes, file.bytes) || (isAsNow(redone) && !isAsNow(backup));
  });
  return isMade ?? false;
}

/** Throws what a restore would throw, and gives what it would say. */
function check(
  file: BoundFile,
  restoration: Restoration,
  kept: readonly KeptLine[],
): { report: RestoreReport; warnings: Issue[] } {
  const program = file.program as Program<object>;
  const { lift } = restoration.bind(program, file.options);
  const { warnings } = restoration.conclude(lift);
  const { reporter } = lift;
  const spared = new Set<string>();
  // These are lifted only for the members that they lose. An error means nothing, since their structs may have been skipped too.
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
  const dropped = restoration.place(droppedNames(reporter, program, file.dialect));
  return { report: { ...report, warnings }, warnings: warnings.concat(dropped) };
}
