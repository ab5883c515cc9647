import { SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { checkProgram, type Program } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import { keptOf } from "../values/kept.js";
import { isDate, isMap, isSet } from "../values/realm.js";
import { readProperty } from "../values/struct.js";
import { checkArguments } from "./arguments.js";
import { assign } from "./restore/assign.js";
import { type BindOptions, bind, createLift } from "./restore/bind.js";
import type { RestoreReport } from "./restore/report.js";
import { linesOf, lowerLines, runBeforeSave } from "./save/lines.js";

/**
 * Carries a live object's state over to a changed program, by the rules of a save and a restore.
 * Unlike a file, it also carries `nosave` variables and the host's own values. The old state is left alone.
 */
export function reloadObject<Old extends object, New extends object>(
  oldProgram: Program<Old>,
  oldState: NoInfer<Old>,
  newProgram: Program<New>,
  options: BindOptions = {},
): { state: New; report: RestoreReport } {
  return withinEngineLimits(() => {
    checkArguments(oldProgram, oldState);
    checkProgram(newProgram);
    runBeforeSave(oldProgram, oldState);
    const { lines, warnings, hasKeptMembers } = lowerLines(
      linesOf(oldProgram, oldProgram.variables, oldState),
      new Scope(oldProgram, options.host),
      { checkTypes: false, limits: options.limits, carriesHostValues: true },
    );

    // Values that the earlier restore kept are kept again, and a newer version that it allowed is allowed again.
    const allowNewer = oldProgram.versionings.some(
      ({ declared, current }) => Number(readProperty(oldState, declared.key)) > current,
    );
    const keeps = hasKeptMembers || keptOf(oldState) !== undefined || allowNewer;
    const rules: BindOptions = { allowNewer, unknown: keeps ? "keep" : undefined, ...options };
    const lift = createLift(newProgram, rules, true);
    const binding = bind(newProgram, { lines, variables: newProgram.indexes.all }, rules, lift);
    if (lift.errors.list.length > 0) throw new SavefileError(lift.errors.issues, { cause: lift.cause });
    for (const [{ key, nosave }, value] of binding.values) {
      const old = nosave ? lines.find(({ origin }) => origin?.key === key && origin.nosave) : undefined;
      if (old) keepMilliseconds(readProperty(oldState, key), value);
    }
    const state = newProgram.create();
    assign(newProgram, state, binding);
    const { report } = lift.reporter;
    return { state, report: { ...report, warnings: warnings.concat(lift.warnings.issues, report.warnings) } };
  });
}

/** Puts back the milliseconds that `t.date` rounded away, since a `nosave` value never goes to a file. */
function keepMilliseconds(old: unknown, carried: unknown): void {
  const originals = new Map([[carried, old]]);
  for (const [copy, original] of originals) {
    if (copy === original || Object(copy) !== copy || Object(original) !== original) continue;
    if (isDate(copy) && isDate(original) && Math.floor(+original / 1000) * 1000 === +copy) copy.setTime(+original);
    const before = new Map(partsOf(original as object));
    for (const [key, part] of partsOf(copy as object)) {
      if (typeof part === "object" && !originals.has(part)) originals.set(part, before.get(key));
    }
  }
}

function partsOf(value: object): [string, unknown][] {
  if (ArrayBuffer.isView(value)) return [];
  return Object.entries(isMap(value) ? [...value].flat() : isSet(value) ? [...value] : value);
}
