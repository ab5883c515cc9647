import { fail } from "../../issues/error.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import type { Program } from "../../schema/program.js";
import { type Migrated, migrateSource } from "../../tools/migrate/migrate.js";
import { backupBeforeFrom } from "../backups.js";
import { Batch, isDirectory, unmatched } from "../batch.js";
import type { Input } from "../input.js";
import { OldMudlib } from "../old-mudlib.js";
import { type Flags, Settings } from "../settings.js";
import { printLine, printSavefile, say } from "../terminal.js";

const NEEDS_PROGRAM = `migrate needs --program, or a matching pattern under "programs" in ${PROJECT_FILE}`;

export function migrate(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const { options } = settings;
  if (flags.program === undefined && !settings.project?.settings.programs) fail("bad-option", NEEDS_PROGRAM);
  const { format, acceptLoss, strict } = flags;
  const old = flags.from === undefined ? undefined : new OldMudlib(flags.from, settings);
  const run = (input: Input, program: Program): Migrated =>
    migrateSource(input, program, {
      ...options,
      format,
      acceptLoss,
      strict,
      older: old?.programFor(input, program),
      backup() {
        const backup = backupBeforeFrom(input.path, settings.backups);
        return backup === undefined ? undefined : settings.input(backup);
      },
    });

  const [only] = paths;
  if (only !== undefined && paths.length === 1 && !isDirectory(only) && !flags.write && !flags.json) {
    const input = settings.input(only);
    const { bytes, warnings, report } = input.reporting(() =>
      run(input, settings.programFor(input) ?? fail("bad-option", NEEDS_PROGRAM)),
    );
    input.warn(warnings);
    for (const { name, from } of report.renamed) say(`${input.name}: ${name} was found under its former name ${from}`);
    if (report.defaulted.length > 0)
      say(`${input.name}: not in the file: ${report.defaulted.map(({ name }) => name).join(", ")}`);
    printSavefile(bytes);
    return 0;
  }

  const batch = new Batch(settings);
  const counts = { changed: 0, unchanged: 0, skipped: 0 };
  // Listed first, because a directory that is being written to may show a file twice.
  batch.run(flags.write ? [...batch.files(paths)] : batch.files(paths), (input) => {
    const program = settings.programFor(input);
    if (!program) {
      counts.skipped++;
      return {};
    }
    const { bytes, isChanged, warnings, report } = run(input, program);
    const backup = isChanged && flags.write ? input.replace(bytes, true) : undefined;
    counts[isChanged ? "changed" : "unchanged"]++;
    if (!isChanged) return { warnings };
    if (!flags.json) {
      batch.clearProgress();
      printLine(backup ? `${input.name}: migrated; the old file is ${backup}` : `${input.name}: would change`);
    }
    const { ignored, defaulted, renamed } = report;
    return { warnings, details: { changed: true, backup, ignored, defaulted, renamed } };
  });
  const status = batch.finish(flags.write ? "migrated" : "dry run over", counts);
  if (!flags.json && counts.skipped > 0) printLine(unmatched(counts.skipped, "skipped"));
  if (!flags.write && !flags.json && counts.changed > 0)
    printLine("Nothing was written. Add --write to replace the files.");
  return status;
}
