// Brings what someone changed in a savefile into the live state that the file was saved from.

import { copyOfLines } from "../../edit/bound-file.js";
import { SavefileError } from "../../issues/error.js";
import { resolveLimits, withinEngineLimits } from "../../issues/limits.js";
import { checkArguments } from "../../persist/arguments.js";
import { assign } from "../../persist/restore/assign.js";
import { bind, createLift } from "../../persist/restore/bind.js";
import { Restoration, type RestoreOptions } from "../../persist/restore/restore.js";
import { linesOf, lowerLines, runBeforeSave, type StateLine } from "../../persist/save/lines.js";
import { openSource } from "../../savefile/open.js";
import type { Program, VariableIndex } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import { setKept } from "../../values/kept.js";
import { writeProperty } from "../../values/struct.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { numberNamesakes, type SavedVariable } from "../../values/value.js";
import { diffSavefiles } from "../diff.js";
import { mergeVariables } from "./merge.js";
import { Sharing } from "./sharing.js";

export interface Refreshed {
  /** The paths at which the state now differs. */
  changed: string[];
  /** The paths that both the edit and the game changed. If there are any, the state is as it was. */
  conflicts: string[];
}

interface Edit {
  /** The file as it was last restored or saved. Undefined if there was none. */
  base: Uint8Array | undefined;
  edited: Uint8Array;
  /** Called just before the state takes the edit. */
  accept(): void;
}

const versionOf = (lines: readonly StateLine[]) => ({ dialect: "ldmud" as const, variables: lines as SavedVariable[] });

/** All three sides go through the program, so that an edit to a file of older declarations means what a restore makes of it. */
export function refreshState(
  program: Program<object>,
  state: object,
  { base, edited, accept }: Edit,
  options: RestoreOptions,
): Refreshed {
  return withinEngineLimits(() => {
    checkArguments(program, state);
    const { limits, checkTypes } = options;
    const source = openSource(edited, options);
    const saved = source.dialect.savedVariables(program);
    const lower = (owner: object): StateLine[] =>
      lowerLines(linesOf(program, saved.list, owner), new Scope(program, options.host), { limits, checkTypes }).lines;
    // Both files get one set of defaults, which may be random.
    const defaults = program.create();
    const restored = (restoration: Restoration): object => {
      const { lift, values, kept } = restoration.bind(program, options);
      restoration.conclude(lift);
      const scratch = { ...defaults };
      for (const [{ key }, value] of values) writeProperty(scratch, key, value);
      setKept(scratch, kept);
      return scratch;
    };
    const edit = lower(restored(new Restoration(source)));
    const original = lower(base ? restored(new Restoration(openSource(base, options))) : defaults);
    runBeforeSave(program, state);
    const live = lower(state);

    const before = copyOfLines(live);
    const sharing = new Sharing(live, new StructuralHasher(resolveLimits(limits).depth));
    const { variables, conflicts } = mergeVariables(versionOf(original), versionOf(edit), versionOf(live), { limits });
    if (conflicts.length > 0) return { changed: [], conflicts };

    const touched = sharing.touchedBy(variables);
    // Whatever is undeclared by now was kept by some restore, and the state must go on keeping it.
    const binding = bindAll(program, variables, saved, { ...options, unknown: "keep" });
    const ids = numberNamesakes(saved.list.map(({ name }) => ({ name, value: 0 })));
    const isTouched = new Set(saved.list.filter((_, index) => touched.has(ids[index] as string)));
    const changed = diffSavefiles(versionOf(before), versionOf(variables), { limits }).map(({ path }) => path);
    accept();
    const values = new Map([...binding.values].filter(([variable]) => isTouched.has(variable)));
    if (touched.size > 0) assign(program, state, { values, kept: binding.kept });
    // An edit may change only which values are shared.
    return { changed: changed.length > 0 ? changed : [...touched], conflicts };
  });
}

/** Two changes that are each valid may break a rule together. */
function bindAll(
  program: Program<object>,
  lines: readonly SavedVariable[],
  variables: VariableIndex,
  options: RestoreOptions,
): ReturnType<typeof bind> {
  const lift = createLift(program, options);
  const binding = bind(program, { lines, variables }, options, lift);
  if (lift.errors.list.length > 0) throw new SavefileError(lift.errors.issues, { cause: lift.cause });
  return binding;
}
