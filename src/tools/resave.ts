// Restores a file and saves it again, for another driver or under a program's own migrations. Only the declarations
// know the names and the order of members, and which variables a driver left out.
import { dialectNamed } from "../dialects/table.js";
import type { NewLine } from "../edit/alterations.js";
import type { BoundFile } from "../edit/bound-file.js";
import { type Issue, SavefileError } from "../issues/error.js";
import { assign } from "../persist/restore/assign.js";
import { droppedNames } from "../persist/restore/dropped.js";
import { linesOf, withoutZeros } from "../persist/save/lines.js";
import { lowerFor } from "../persist/save/save.js";
import type { Target } from "../savefile/form.js";
import type { Program } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import { cutByPosition } from "./migrate/refusals.js";

/** `program` is the file's own, as the driver of that dialect compiles it. */
export type Destination = Pick<Target, "dialect" | "style"> & { program: Program<object> };

export function resavedLines(
  file: BoundFile,
  to: Destination,
  { acceptLoss }: { acceptLoss?: boolean },
): { lines: NewLine[]; warnings: Issue[] } {
  const [program, dialect] = [file.program as Program<object>, dialectNamed(to.dialect)];
  const isMove = dialect !== file.dialect;
  const restoration = file.restoration();
  // A move to another driver is no migration, so it keeps what is not declared.
  const binding = restoration.bind(program, { ...file.options, ...(isMove && { unknown: "keep" }) });
  const { reporter } = binding.lift;
  const warnings = restoration
    .conclude(binding.lift)
    .warnings.concat(restoration.place(droppedNames(reporter, program, file.dialect)));
  const state = program.create();
  assign(program, state, binding);

  const saved = new Map(dialect.savedVariables(to.program).list.map((variable) => [variable.key, variable]));
  const wentTo = file.destinations();
  const unsaved = wentTo.flatMap((variable, position) => {
    if (!variable || saved.has(variable.key) || file.lines[position]?.value === 0) return [];
    const { name, program: owner } = variable;
    const message = `${name} of ${owner} is not saved by ${dialect.title}, so its value is lost`;
    return {
      issue: { code: "loss", message, path: name, slot: name } as const,
      steps: [{ kind: "variable", name, position } as const],
    };
  });
  const refusals = restoration.place(cutByPosition(reporter).concat(unsaved));
  if (refusals.length > 0 && !acceptLoss) throw new SavefileError(refusals);
  warnings.push(...restoration.place(unsaved));

  // A variable with no line kept its initial value. That needs a line only where the new driver would clear it.
  const own = new Map(program.variables.map((variable) => [variable.key, variable]));
  const written = [...saved.keys()]
    .flatMap((key) => own.get(key) ?? [])
    .filter((variable) => dialect.omitsZeros || binding.values.has(variable));
  for (const variable of written) {
    if (!variable.computed || binding.values.has(variable)) continue;
    const message = `${variable.name} is not in the file, and its initialiser is not a constant, so ${dialect.title} will clear it`;
    warnings.push({ code: "missing-slot", message, path: variable.name, slot: variable.name });
  }

  const lowered = lowerFor(to, linesOf(program, written, state), new Scope(program, file.options.host), {
    ...file.options,
    acceptLoss,
  });
  const positions = new Map(wentTo.map((variable, position) => [variable, position]));
  const lines = (dialect.omitsZeros ? withoutZeros(lowered.lines) : lowered.lines).map(
    ({ name, value, origin }): NewLine => {
      return { name, value, variable: origin && saved.get(origin.key), position: origin && positions.get(origin) };
    },
  );
  return { lines, warnings: warnings.concat(lowered.warnings) };
}
