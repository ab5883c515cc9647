// Writes host values in one pass if possible, and otherwise writes stored values. Both give the same bytes.

import { Losses } from "../dialects/capacity.js";
import type { WriteObserver } from "../dialects/judge.js";
import { DIALECTS } from "../dialects/table.js";
import type { Selection, TypedLine } from "../dialects/writer.js";
import { type Issue, messageOf, SavefileError } from "../issues/error.js";
import { isEngineLimit, type Limits, resolveLimits, tooLarge } from "../issues/limits.js";
import type { Scope } from "../schema/scope.js";
import { type ReadableView, ReadableWriter } from "../text/readable/writer.js";
import { UTF8 } from "../text/source/codec.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import { findRepeats } from "../values/repeats.js";
import type { Named } from "../values/value.js";
import type { Target } from "./form.js";
import { readableHeaderLine } from "./header.js";
import { capacityFor, narrow } from "./narrow.js";

export interface LossOptions {
  /** Write as much as possible, even if the dialect would lose a value or could not read it. */
  acceptLoss?: boolean;
  /** Called for everything that the dialect or format does not keep. */
  onWarning?(warning: Issue): void;
  /** False turns off the warnings about text that the driver would reject or misread. */
  driverCheck?: boolean;
  limits?: Limits;
  /** @internal */
  view?: ReadableView;
}

/** Receives bytes that are valid only during the call, so it must copy what it keeps. */
export type UseBytes<T> = (bytes: Uint8Array) => T;

export const copyBytes: UseBytes<Uint8Array> = (bytes) => bytes.slice();

/**
 * Returns undefined if the writer gives up, or meets a limit or a failing hook. `Lower` and `narrow` then report what
 * is wrong and where. `checkValues` throws if the values themselves are at fault, as with a getter that throws.
 */
export function writeTyped<T>(
  lines: readonly TypedLine[],
  scope: Scope,
  target: Target,
  options: LossOptions,
  use: UseBytes<T>,
  { select, observer, checkValues }: { select?: Selection; observer?: WriteObserver; checkValues(): void },
): { result: T } | undefined {
  const dialect = DIALECTS[target.dialect];
  const mayLose = options.onWarning !== undefined && !dialect.capacityOf(target).isExact;
  if (target.style !== "driver") return undefined;
  let isWritten = false;
  const finish = (bytes: Uint8Array): { result: T } => {
    isWritten = true;
    return { result: use(bytes) };
  };
  try {
    const writer = new dialect.Writer(target, resolveLimits(options.limits), scope, observer);
    return writer.write(lines, finish, select, mayLose);
  } catch (error) {
    if (isWritten) throw error;
    if (error === GIVE_UP || error instanceof SavefileError || isEngineLimit(error)) return undefined;
    checkValues();
    // Falling back to the general path here would hide a bug in the writer.
    const message = `the values could not be written: ${messageOf(error)}`;
    throw new SavefileError([{ code: "hook-failed", message }], { cause: error });
  }
}

/**
 * Writes the fresh values that `Lower` makes. Returns the result of `use`, and a warning for each loss. `arePlain`
 * means that the values include no inert value, no class, and only strings and numbers as keys.
 */
export function writeStored<T>(
  { lines: variables, arePlain }: { lines: readonly Named[]; arePlain: boolean },
  target: Target,
  options: LossOptions,
  use: UseBytes<T>,
): { result: T; warnings: Issue[] } {
  const limits = resolveLimits(options.limits);
  const dialect = DIALECTS[target.dialect];
  const losses = new Losses(dialect.title, options.acceptLoss ?? false);
  const isReadable = target.style === "readable";
  const capacity = capacityFor(target);
  const narrowed = arePlain && capacity.isExact ? variables : narrow(variables, capacity, losses);
  if (losses.refusals.list.length > 0) throw new SavefileError(losses.refusals.issues);
  if (!isReadable) return { result: new dialect.Writer(target, limits).write(narrowed, use), warnings: losses.issues };

  const settings = { ...options.view, sizeLimit: limits.size, declaresEveryStruct: dialect.byPosition };
  const writer = new ReadableWriter(findRepeats(narrowed, limits.depth), settings);
  for (const { name, value } of narrowed) writer.variable(name, value);
  const bytes = UTF8.encode(writer.finish(readableHeaderLine(target), target.floatSpellings));
  return bytes.length > limits.size ? tooLarge(limits.size) : { result: use(bytes), warnings: losses.issues };
}
