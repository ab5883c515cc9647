import { SavefileError } from "../issues/error.js";
import { resolveLimits, withinEngineLimits } from "../issues/limits.js";
import { Scope } from "../schema/fit.js";
import type { Program } from "../schema/program.js";
import { createCloner } from "../values/clone.js";
import { keptOf } from "../values/kept.js";
import { readProperty } from "../values/struct.js";
import { checkArguments } from "./hooks.js";
import { assign } from "./restore/assign.js";
import { type BindOptions, bind } from "./restore/bind.js";
import type { RestoreReport } from "./restore/report.js";
import { runBeforeSave, surveyState } from "./save/save.js";
import { Survey } from "./save/survey.js";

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
    runBeforeSave(oldProgram, oldState);
    const survey = new Survey({
      scope: new Scope(oldProgram, options.host ?? oldProgram.behaviour.host),
      checkTypes: false,
      depthLimit: resolveLimits(options.limits).depth,
      format: 3,
      hasClasses: true,
      staysInMemory: true,
    });
    const surveyed = surveyState(oldProgram, oldProgram.variables, oldState, survey);
    const clone = createCloner({ substitutes: survey.substitutes });
    const lines = surveyed.map(({ name, value }) => ({ name, value: clone(value) }));

    // What the restore kept, and a newer version that it allowed, stay so.
    const hasKept = survey.hasKeptMembers || keptOf(oldState) !== undefined;
    const allowNewer = oldProgram.versionings.some(({ key, current }) => Number(readProperty(oldState, key)) > current);
    const rules: BindOptions = { allowNewer, unknown: hasKept || allowNewer ? "keep" : undefined, ...options };
    const input = { lines, shared: undefined, omitsZeros: false, clearsMissing: false, staysInMemory: true };
    const binding = bind(newProgram, { ...input, variables: newProgram.saved.everything }, rules);
    const { errors, warnings, reporter, cause } = binding.conformer;
    if (errors.list.length > 0) throw new SavefileError(errors.issues, { cause });
    const state = newProgram.create();
    assign(newProgram, state, binding);
    return { state, report: { ...reporter.report, warnings: warnings.issues } };
  });
}
