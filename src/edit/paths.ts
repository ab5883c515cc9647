// Get, set and unset by path.

import { type Issue, leniently, SavefileError } from "../issues/error.js";
import { tellWarnings } from "../issues/guard.js";
import { withinEngineLimits } from "../issues/limits.js";
import { type ReadOptions, refuseSingle } from "../savefile/open.js";
import type { LossOptions } from "../savefile/write.js";
import type { Program } from "../schema/program.js";
import { parsePath } from "../text/grammar/parse.js";
import type { LpcValue } from "../values/value.js";
import { BoundFile } from "./bound-file.js";
import { applyChange } from "./change.js";
import { Finder } from "./find.js";
import { newFaults } from "./new-faults.js";
import { type Operation, Plan, setting, unsetting } from "./operations.js";
import { typed } from "./typed-value.js";

export interface PathOptions extends ReadOptions, LossOptions {
  /** Names the members of classes, and makes `setValue` refuse a wrong type. */
  program?: Program<object>;
}

/** Text gives text, and bytes give bytes. */
export type Edited<Input> = Input extends string ? string : Uint8Array;

/** With `isStrict`, a key with a doubtful escape is refused. */
export function finderFor(file: BoundFile, path: string, isStrict = false): Finder {
  const steps = parsePath(path, isStrict);
  refuseSingle(file.source);
  return new Finder(file, steps);
}

export function valueAt(file: BoundFile, path: string): LpcValue {
  const finder = finderFor(file, path);
  const found = finder.find();
  return (finder.valueAt(found) ?? finder.missing(found)) as LpcValue;
}

export interface PathChange {
  file: BoundFile;
  warnings: Issue[];
  /** The old value, and the new as the file has it now. */
  difference(): { path: string; before?: LpcValue; after?: LpcValue };
}

export function changeAt(finder: Finder, operation: Operation, acceptLoss?: boolean): PathChange {
  const { file } = finder;
  const plan = new Plan(file, finder);
  const { before, after } = operation(plan, finder.find());
  const changed = applyChange(file, plan, acceptLoss);
  const faults = newFaults(file, changed.file);
  const issues = [faults.errors, faults.warnings].map((findings) => findings.map(({ issue }) => issue)) as [
    Issue[],
    Issue[],
  ];
  // A name that would be dropped at once is a slip.
  const errors = issues[0].concat(issues[1].filter(({ code }) => code === "unknown-name"));
  if (errors.length > 0) throw new SavefileError(errors);
  const path = (after ?? before)?.path ?? "";
  return {
    file: changed.file,
    warnings: [...plan.warnings, ...issues[1], ...changed.warnings],
    difference: () => ({
      path,
      before: before && (finder.valueAt(before) as LpcValue | undefined),
      // A path that runs through a cycle may lead nowhere once its last step has been changed.
      after: after && (leniently(() => valueAt(changed.file, path)) ?? (after.value as LpcValue)),
    }),
  };
}

function bind(input: string | Uint8Array, options: PathOptions): BoundFile {
  const file = new BoundFile(input, options);
  tellWarnings(file.reading.warnings, options);
  return file;
}

function edit<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: PathOptions,
  operation: Operation,
): Edited<Input> {
  return withinEngineLimits(() => {
    const { file, warnings } = changeAt(finderFor(bind(input, options), path), operation, options.acceptLoss);
    tellWarnings(warnings, options);
    return file.input as Edited<Input>;
  });
}

/** The value at a path such as `inventory[2].weight`, `stats["str"]`, `board["k", 1]` or `bag[<1]`. */
export function getValue(input: string | Uint8Array, path: string, options: PathOptions = {}): LpcValue {
  return withinEngineLimits(() => valueAt(bind(input, options), path));
}

/** The savefile with one value replaced or added, and every other byte as it was. `value` is LPC. */
export function setValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  value: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, setting(typed(value)));
}

/** The savefile without one variable, element or key. A member or a column cannot go, and becomes 0. */
export function unsetValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, unsetting);
}
