import { fail } from "../../issues/error.js";
import { loadScript } from "../../node/load-script.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import type { Program } from "../../schema/program.js";
import type { Difference } from "../../tools/diff.js";
import { changesOf, type MigratedFile, type Migration, migrateFile } from "../../tools/migrate/migrate.js";
import { savedStringsOf } from "../../tools/script.js";
import { backupBefore } from "../backups.js";
import { Batch, isOneFile, type Rewrite, unmatched } from "../batch.js";
import { differenceLines, differencesAsJson } from "../differences.js";
import type { Input } from "../input.js";
import { OldMudlib } from "../old-mudlib.js";
import { type Flags, Settings } from "../settings.js";
import { divertConsole, printError, printSavefile, say } from "../terminal.js";

const NEEDS_PROGRAM = `migrate needs --program, or a matching pattern under "programs" in ${PROJECT_FILE}`;
const BRIEFLY = { mostLines: 8, longestValue: 60 };

/** `differences` are there for a file that a run with a script changes. */
type Run = (
  input: Input,
  program: Program | undefined,
) => MigratedFile & { isChanged: boolean; differences?: Difference[] };

export async function migrate(paths: string[], flags: Flags): Promise<number> {
  const settings = new Settings(flags, paths[0]);
  const needsProgram = flags.script === undefined || flags.from !== undefined;
  if (needsProgram && flags.program === undefined && !settings.project?.settings.programs)
    fail("bad-option", NEEDS_PROGRAM);
  const { format, acceptLoss, strict } = flags;
  const old = flags.from === undefined ? undefined : new OldMudlib(flags.from, settings);
  if (flags.script !== undefined) divertConsole();
  const script = flags.script === undefined ? undefined : await loadScript(flags.script);
  const run: Run = (input, program) => {
    const migration: Migration = {
      format,
      acceptLoss,
      strict,
      from: program && old?.programFor(input, program),
      script: script && ((variables) => script(variables, input.name, savedStringsOf(before))),
      backup() {
        const backup = backupBefore("--from", input.path, settings.backups);
        return backup === undefined ? undefined : settings.input(backup).bind({ program });
      },
    };
    const before = input.bind({ program });
    const migrated = migrateFile(before, migration);
    const isChanged = migrated.file !== before;
    return {
      ...migrated,
      isChanged,
      differences: script && isChanged ? changesOf(before, migrated.file, migration) : undefined,
    };
  };
  return isOneFile(paths) && !flags.write && !flags.json && !flags.quiet
    ? printOne(settings.input(paths[0]), settings, run, needsProgram)
    : migrateEach(paths, settings, run, needsProgram);
}

function printOne(input: Input, settings: Settings, run: Run, needsProgram: boolean): number {
  const {
    file,
    warnings,
    report,
    differences = [],
  } = input.reporting(() =>
    run(input, input.program() ?? (needsProgram ? fail("bad-option", NEEDS_PROGRAM) : undefined)),
  );
  input.warn(warnings);
  const { renamed = [], defaulted = [] } = report ?? {};
  for (const { name, from } of renamed) say(`${input.name}: ${name} was found under its former name ${from}`);
  if (defaulted.length > 0) say(`${input.name}: not in the file: ${defaulted.map(({ name }) => name).join(", ")}`);
  for (const line of differenceLines(differences, { limits: settings.options.limits, descriptor: 2 }))
    printError(`${line}\n`);
  printSavefile(file.bytes);
  return 0;
}

function migrateEach(paths: string[], settings: Settings, run: Run, needsProgram: boolean): Promise<number> {
  const { flags } = settings;
  const { limits } = settings.options;
  let untyped = 0;
  const job = (input: Input): Rewrite => {
    if (flags.script !== undefined) settings.refuseOtherProject(input);
    const program = input.program();
    if (!program) untyped++;
    if (!program && needsProgram) return { isSkipped: true };
    const { file, isChanged, warnings, report, differences } = run(input, program);
    const lines = differences && !flags.json ? differenceLines(differences, { limits, ...BRIEFLY }) : undefined;
    const asJson = differences && flags.json ? JSON.parse(differencesAsJson(differences, limits)) : undefined;
    if (!isChanged) return { warnings };
    const { ignored, defaulted, renamed } = report ?? {};
    return { bytes: file.bytes, warnings, details: { ignored, defaulted, renamed, differences: asJson }, lines };
  };
  const fate = needsProgram ? "skipped" : "the script's result was not checked against a program";
  const hasPatterns = settings.project?.settings.programs !== undefined;
  const remark = (): string | undefined => (untyped > 0 && hasPatterns ? unmatched(untyped, fate) : undefined);
  return new Batch(settings, paths).rewrite("migrated", job, { countsSkipped: true, remark });
}
