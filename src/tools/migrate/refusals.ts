// Files that a restore would take, and that must not be made permanent.

import type { Dialect } from "../../dialects/dialect.js";
import type { BoundFile } from "../../edit/bound-file.js";
import { advise } from "../../issues/advice.js";
import { fail, SavefileError, START_OF_FILE } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { addIfNew } from "../../issues/sets.js";
import type { Reporter } from "../../persist/restore/report.js";
import type { Program } from "../../schema/program.js";
import type { Named } from "../../values/value.js";
import { mayBeRestored } from "./lines.js";

export function refuseCutOff({ reading }: BoundFile): void {
  const signs = reading.warnings.filter(({ code }) => code === "maybe-truncated");
  if (signs.length > 0) throw new SavefileError(signs);
}

export function refuseForeign(variables: readonly Named[], program: Program<object>, dialect: Dialect): void {
  const { list, byName } = dialect.savedVariables(program);
  if (variables.some(({ name }) => byName.has(name) || mayBeRestored(name, program, dialect))) return;
  if (variables.length > 0)
    fail("unknown-name", `${program.name} saves none of the file's variables; is it another program's?`, START_OF_FILE);
  if (list.length > 0 && !dialect.omitsZeros)
    fail("maybe-truncated", "the file has no variables: it may have been cut off", START_OF_FILE);
}

/** Values past the last member. Which member went is not known, so those before them may have shifted too. */
export function cutByPosition({ report, places }: Reporter): Finding[] {
  const told = new Set<string>();
  return report.ignored.flatMap((change): Finding[] => {
    const struct = change.kind === "member" ? /^([^.]*)\.\d+$/.exec(change.name)?.[1] : undefined;
    if (struct === undefined || !addIfNew(told, struct)) return [];
    const { path } = change;
    const message = `${path} is past the last member of ${struct}, so values would shift or be lost; ${advise("migrate --from OLD", "the option `from`")} matches them by name`;
    return [{ steps: places.get(change) ?? [], issue: { code: "loss", message, path, slot: struct } }];
  });
}

/** A struct cannot hold on to such a member as a file does to a line, since its header must match the driver's build. */
export function cutFromSkippedBranch({ report, places, owners }: Reporter, program: Program<object>): Finding[] {
  return report.ignored
    .filter((change) => {
      const { kind, name } = change;
      const member = name.slice(name.indexOf(".") + 1);
      const structs = [...(owners.get(change) ?? [])];
      // The program's own list also has the structs of a base that only a skipped branch inherits.
      return (
        kind === "member" && (program.skippedNames.has(name) || structs.some((struct) => struct.skipsMember(member)))
      );
    })
    .map((change) => {
      const { name, path } = change;
      const message = `${name} is declared in a branch that was skipped; give your driver's macros with ${advise("-D", "the option `defines`")}`;
      return { steps: places.get(change) ?? [], issue: { code: "unknown-name", message, path, slot: name } };
    });
}
