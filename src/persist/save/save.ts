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

/** By default a save writes LDMud's newest format. No driver reads the style "readable". */
export interface SaveOptions extends LossOptions, Omit<FormOptions, "codec"> {
  /** Write the variables that hold 0, even in a dialect that leaves them out. */
  saveZeros?: boolean;
  /** False turns off type checks, as the same option does for a restore. */
  checkTypes?: boolean;
  /**
   * Refuse to save if anything would be left out: an undeclared property, the class of a collection, or a live object.
   */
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

/** `checkOptions` configures the driver check. Without it the bytes are not a whole file, and are not checked. */
export function writeLines<T>(
  lines: readonly StateLine[],
  scope: Scope,
  target: Target,
  options: SaveOptions,
  use: UseBytes<T>,
  { select, checkOptions }: { select?: Selection; checkOptions?: DriverCheckOptions } = {},
): T {
  let objections: Objection[] = [];
  const isJudged = checkOptions && options.onWarning && options.driverCheck !== false && target.style === "driver";
  const judgeAndUse: UseBytes<T> = (bytes) => {
    if (isJudged) objections = verdictOnWritten(bytes, target, options.limits, checkOptions);
    return use(bytes);
  };
  const checkValues = (): void => void lowerAndWrite(lines, scope, target, options, () => {}, select);
  const verdict = isJudged ? verdictWhileWriting(target, checkOptions) : undefined;
  const how = { select, checkValues, observer: verdict?.observer };
  const typed = options.exact ? undefined : writeTyped(lines, scope, target, options, verdict ? use : judgeAndUse, how);
  if (typed && verdict) objections = verdict.objections();
  const { result, warnings = [] }: Written<T> =
    typed ?? lowerAndWrite(lines, scope, target, options, judgeAndUse, select);
  tellWarnings(withObjections(warnings, objections), options);
  return result;
}

/** Returns the stored values that a save to this target writes. */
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

/** Like `saveObject`, but passes the bytes to `use`. They are valid only during that call. */
export function saveObjectBytes<T>(
  program: Program<object>,
  state: object,
  options: SaveOptions & { codec?: Codec },
  use: UseBytes<T>,
  /** Overrides the form that the options ask for. */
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
      checkOptions: { program },
    });
  });
}

/** Returns the savefile text for `state`. Throws an error with the path of any value that could not be restored. */
export function saveObject<S extends object>(
  program: Program<S>,
  state: NoInfer<S>,
  options: SaveOptions = {},
): string {
  return saveObjectBytes(program, state, "codec" in options ? { ...options, codec: undefined } : options, UTF8.decode);
}

/**
 * Saves one value, as the driver's `save_value` or `save_variable` does. For LDMud that is a header line and a value
 * line.
 */
export function saveValue(value: unknown, options: SaveValueOptions = {}): string {
  return withinEngineLimits(() => {
    const target = newTarget({ ...options, codec: undefined }, undefined);
    const scope = new Scope(options.program, options.host);
    return writeLines([{ name: "", value }], scope, target, options, UTF8.decode, { checkOptions: {} });
  });
}
