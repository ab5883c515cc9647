import type { DriverCheckOptions } from "../../dialects/judge.js";
import { DIALECTS } from "../../dialects/table.js";
import type { Selection } from "../../dialects/writer.js";
import type { Issue } from "../../issues/error.js";
import { tellWarnings } from "../../issues/guard.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { type FormOptions, newTarget, type Target } from "../../savefile/form.js";
import { type Objection, verdictOnWritten, verdictWhileWriting, withObjections } from "../../savefile/verdict.js";
import { type LossOptions, type UseBytes, writeStored, writeTyped } from "../../savefile/write.js";
import type { Host } from "../../schema/host.js";
import type { Program } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { type Codec, UTF8 } from "../../text/source/codec.js";
import { checkArguments } from "../arguments.js";
import { refuseUndeclared } from "./exact.js";
import { type Lowered, linesOf, lowerLines, runBeforeSave, type StateLine, withoutZeros } from "./lines.js";

/** By default the driver form of our own dialect, in its newest format. No driver reads the style "readable". */
export interface SaveOptions extends LossOptions, Omit<FormOptions, "codec"> {
  /** Where the dialect leaves zeros out, write them all the same. */
  saveZeros?: boolean;
  /** False lets any value out of any slot, as the same option lets it in. */
  checkTypes?: boolean;
  /** Refuse whatever the save would leave out: a property that is not declared, the class of a collection, a live object. */
  exact?: boolean;
  /** Overrides the program's own host. */
  host?: Host;
}

export interface SaveValueOptions extends Omit<SaveOptions, "saveZeros"> {
  /** The program under which the value is to be restored. Its structs are checked against it. */
  program?: Program<object>;
}

interface Written<T> {
  result: T;
  warnings?: Issue[];
}

/** `trial` is what the driver's verdict goes by. Without it the bytes are no whole file, and get none. */
export function writeLines<T>(
  lines: readonly StateLine[],
  scope: Scope,
  target: Target,
  options: SaveOptions,
  use: UseBytes<T>,
  { select, trial }: { select?: Selection; trial?: DriverCheckOptions } = {},
): T {
  let objections: Objection[] = [];
  const isJudged = trial && options.onWarning && options.driverCheck !== false && target.style === "driver";
  const judgeAndUse: UseBytes<T> = (bytes) => {
    if (isJudged) objections = verdictOnWritten(bytes, target, options.limits, trial);
    return use(bytes);
  };
  const checkValues = (): void => void lowerAndWrite(lines, scope, target, options, () => {}, select);
  const verdict = isJudged ? verdictWhileWriting(target, trial) : undefined;
  const how = { select, checkValues, witness: verdict?.witness };
  const typed = options.exact ? undefined : writeTyped(lines, scope, target, options, verdict ? use : judgeAndUse, how);
  if (typed && verdict) objections = verdict.objections();
  const { result, warnings = [] }: Written<T> =
    typed ?? lowerAndWrite(lines, scope, target, options, judgeAndUse, select);
  tellWarnings(withObjections(warnings, objections), options);
  return result;
}

/** The stored values that a save to this form writes. */
export function lowerFor<Line extends StateLine>(
  target: Pick<Target, "dialect" | "style">,
  lines: readonly Line[],
  scope: Scope,
  options: SaveOptions,
): Lowered<Line> {
  const { byPosition, title, hasNil, sharesEmptyArrays } = DIALECTS[target.dialect];
  const { checkTypes, limits, acceptLoss, exact } = options;
  const isNameless = byPosition && target.style === "driver";
  return lowerLines(lines, scope, {
    checkTypes,
    limits,
    acceptLoss,
    exact,
    hasNil,
    sharesEmptyArrays,
    byPosition: isNameless ? title : undefined,
  });
}

function lowerAndWrite<T>(
  lines: readonly StateLine[],
  scope: Scope,
  target: Target,
  options: SaveOptions,
  use: UseBytes<T>,
  select: Selection | undefined,
): Written<T> {
  const lowered = lowerFor(target, lines, scope, options);
  const selected = { ...lowered, lines: select?.(lowered.lines) ?? lowered.lines };
  const { result, warnings } = writeStored(selected, target, options, use);
  return { result, warnings: lowered.warnings.concat(warnings) };
}

/** Like `saveObject`, with the bytes lent to `use`. */
export function saveObjectBytes<T>(
  program: Program<object>,
  state: object,
  options: SaveOptions & { codec?: Codec },
  use: UseBytes<T>,
  /** In the place of the form that the options ask for. */
  form?: Target,
): T {
  return withinEngineLimits(() => {
    checkArguments(program, state);
    const target = form ?? newTarget(options, program.name);
    const dialect = DIALECTS[target.dialect];
    runBeforeSave(program, state);
    if (options.exact) refuseUndeclared(program, state);
    const lines = linesOf(program, dialect.savedVariables(program).list, state);
    const omitsZeros = dialect.omitsZeros && target.style === "driver" && !options.saveZeros;
    return writeLines(lines, new Scope(program, options.host), target, options, use, {
      select: omitsZeros ? withoutZeros : undefined,
      trial: { program },
    });
  });
}

/** The text of the savefile for `state`. It throws, with a path, at whatever could not be restored. */
export function saveObject<S extends object>(
  program: Program<S>,
  state: NoInfer<S>,
  options: SaveOptions = {},
): string {
  return saveObjectBytes(program, state, "codec" in options ? { ...options, codec: undefined } : options, UTF8.decode);
}

/** One value, as the driver's own function for that gives it: in our dialect two lines, the header and the value. */
export function saveValue(value: unknown, options: SaveValueOptions = {}): string {
  return withinEngineLimits(() => {
    const target = newTarget({ ...options, codec: undefined }, undefined);
    const scope = new Scope(options.program, options.host);
    return writeLines([{ name: "", value }], scope, target, options, UTF8.decode, { trial: {} });
  });
}
