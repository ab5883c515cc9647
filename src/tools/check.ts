// What a restore would say of a file, and what the real driver would.

import type { Issue } from "../issues/error.js";
import { checkSource, type Verdict } from "../persist/restore/dry-run.js";
import type { RestoreOptions } from "../persist/restore/restore.js";
import type { Source } from "../savefile/open.js";
import type { Reading } from "../savefile/read.js";
import { asIssue, isForDriver, mismatchOf, verdictOn } from "../savefile/verdict.js";
import type { Program } from "../schema/program.js";

export interface CheckOptions extends RestoreOptions {
  driverCheck?: boolean;
}

/** Throws if the text does not read. `reading` is for a caller that has read it already. */
export function checkFile(
  source: Source,
  program: Program<object> | undefined,
  options: CheckOptions,
  reading?: Reading,
): Omit<Verdict, "renamed"> {
  const { renamed, ...verdict } = checkSource(source, program, options, reading);
  if (!isForDriver(source, options)) return verdict;
  // A builder's program runs on this library, which knows its former names.
  const isDrivers = program?.isFromSource;
  const trial = { program: isDrivers ? program : undefined, hasEncoding: options.codec !== undefined };
  const refused = new Set(verdict.errors.map(({ line, column }) => `${line}:${column}`));
  const objections = verdictOn(source, trial).filter(({ line, column }) => !refused.has(`${line}:${column}`));
  const dropped = (isDrivers ? renamed : []).map(({ message, ...place }): Issue => {
    return { ...place, ...mismatchOf(source, `would drop ${message}`, "`lpcsave migrate FILE --write` mends it") };
  });
  return { ...verdict, warnings: verdict.warnings.concat(objections.map(asIssue), dropped) };
}
