// Moves a file to another driver. Only the declarations know the names and the order of members, and which variables
// a driver left out.

import { dialectNamed } from "../../dialects/table.js";
import { type Issue, SavefileError } from "../../issues/error.js";
import { assign } from "../../persist/restore/assign.js";
import { droppedNames } from "../../persist/restore/dry-run.js";
import { Restoration, type RestoreOptions } from "../../persist/restore/restore.js";
import { linesOf, withoutZeros } from "../../persist/save/lines.js";
import { writeLines } from "../../persist/save/save.js";
import { inEncodingOf, savefileOf, type WriteOptions } from "../../persist/savefile.js";
import { targetOf } from "../../savefile/form.js";
import type { Source } from "../../savefile/open.js";
import type { Program } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { cutByPosition } from "./refusals.js";
import { COMMENTS_LOST } from "./rewrite.js";

/** `output.dialect` is where the file goes. */
export function moveSource(
  source: Source,
  program: Program<object>,
  options: RestoreOptions,
  output: WriteOptions,
): { bytes: Uint8Array; warnings: Issue[] } {
  const restoration = new Restoration(source);
  const file = savefileOf(source, restoration.reading, options.codec);
  const hasComments = restoration.reading.parsed?.tree.hasComments;
  const binding = restoration.bind(program, { ...options, unknown: "keep" });
  const { reporter } = binding.lift;
  const report = restoration.conclude(binding.lift);
  const cut = cutByPosition(reporter);
  if (cut.length > 0 && !output.acceptLoss) throw new SavefileError(restoration.place(cut));
  const warnings = report.warnings.concat(restoration.place(droppedNames(reporter, program)));
  const state = program.create();
  assign(program, state, binding);

  const target = targetOf(file, output);
  const dialect = dialectNamed(target.dialect);
  target.header = dialect.headerFor(target.format, program.name);
  // A variable with no line kept its initial value. That needs a line only where the new driver would clear it.
  const variables = dialect.savedVariables(program).list;
  const written = dialect.omitsZeros ? variables : variables.filter((variable) => binding.values.has(variable));
  for (const variable of written) {
    if (!variable.computed || binding.values.has(variable)) continue;
    const message = `${variable.name} is not in the file, and its initialiser is not a constant, so ${dialect.title} will clear it`;
    warnings.push({ code: "missing-slot", message, path: variable.name, slot: variable.name });
  }

  const bytes = writeLines(
    linesOf(program, written, state),
    new Scope(program, options.host),
    target,
    { ...output, checkTypes: options.checkTypes, onWarning: (warning) => warnings.push(warning) },
    inEncodingOf(file, target, output),
    {
      select: dialect.omitsZeros ? withoutZeros : undefined,
      trial: { program, hasEncoding: options.codec !== undefined },
    },
  );
  if (hasComments) warnings.push(COMMENTS_LOST);
  return { bytes, warnings };
}
