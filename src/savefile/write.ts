// Two kinds of write, one meaning: straight from host values where that is plainly right, and else from stored ones.

import { Losses } from "../dialects/capacity.js";
import type { Witness } from "../dialects/judge.js";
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
  /** Write even what the dialect would lose or could not read, as well as it can be written. */
  acceptLoss?: boolean;
  /** Told of everything that the dialect or format does not keep. */
  onWarning?(warning: Issue): void;
  /** False leaves out the warnings of text that the driver would reject or misread. */
  driverCheck?: boolean;
  limits?: Limits;
  /** @internal */
  view?: ReadableView;
}

/** Takes what it needs of bytes that are only lent. */
export type UseBytes<T> = (bytes: Uint8Array) => T;

export const copyBytes: UseBytes<Uint8Array> = (bytes) => bytes.slice();

/**
 * Undefined if the writer gives up, or meets a limit or a failing hook. `lower` and `narrow` will then say what is wrong and where.
 * `checkValues` throws if the values themselves are at fault, as one with a failing getter is.
 */
export function writeTyped<T>(
  lines: readonly TypedLine[],
  scope: Scope,
  target: Target,
  options: LossOptions,
  use: UseBytes<T>,
  { select, witness, checkValues }: { select?: Selection; witness?: Witness; checkValues(): void },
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
    const writer = new dialect.Writer(target, resolveLimits(options.limits), scope, witness);
    return writer.write(lines, finish, select, mayLose);
  } catch (error) {
    if (isWritten) throw error;
    if (error === GIVE_UP || error instanceof SavefileError || isEngineLimit(error)) return undefined;
    checkValues();
    // Going on by the general way would hide a bug in the writer.
    const message = `the values could not be written: ${messageOf(error)}`;
    throw new SavefileError([{ code: "hook-failed", message }], { cause: error });
  }
}

/**
 * For the fresh values of `lower`. Gives what `use` makes of the bytes, and a warning for each loss.
 * `arePlain`: there is no inert value among them, no class, and no key but strings and numbers.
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
