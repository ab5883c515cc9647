// Makes one operation at the places that a command has chosen. A change inside a saved string goes back into that string.
import { type Issue, leniently, SavefileError } from "../issues/error.js";
import { withoutPlace } from "../savefile/verdict.js";
import type { LpcValue } from "../values/value.js";
import type { BoundFile } from "./bound-file.js";
import { applyChange } from "./change.js";
import { Finder } from "./find.js";
import { refuseNewFaults } from "./new-faults.js";
import { type Effect, type Operation, Plan, type PlanOptions } from "./operations.js";
import type { Place } from "./place.js";
import { fold } from "./saved-strings.js";

export interface PlacesChanged {
  /** The old one itself, unless it is changed. */
  file: BoundFile;
  warnings: Issue[];
  /** The old values, and the new. */
  differences(): { path: string; before?: LpcValue; after?: LpcValue }[];
}

const depthOf = (place: Place | undefined): number => (place ? 1 + depthOf(place.holder) : 0);

/** Places that do not suit the operation are passed over, unless none does. */
export function changePlaces(
  file: BoundFile,
  places: readonly Place[],
  operation: Operation,
  options: PlanOptions = {},
): PlacesChanged {
  const plans = new Map<BoundFile, { plan: Plan; holder?: Place }>([[file, { plan: new Plan(file, options) }]]);
  const planFor = ({ file, holder }: Place): Plan => {
    if (holder) planFor(holder);
    const known = plans.get(file) ?? { plan: new Plan(file, options), holder };
    plans.set(file, known);
    return known.plan;
  };
  const misfits: SavefileError[] = [];
  const effects = places.flatMap((chosen): [Place, Effect][] => {
    const place = operation.isOnElements ? chosen.opened() : chosen;
    try {
      const plan = planFor(place);
      return plan.claims(place.at) ? operation(plan, place).map((effect) => [place, effect]) : [];
    } catch (error) {
      if (!(error instanceof SavefileError) || error.issues[0]?.code !== "bad-path") throw error;
      misfits.push(error);
      return [];
    }
  });
  if (misfits[0] && misfits.length === places.length) throw misfits[0];

  const warnings: Issue[] = [];
  let changed = file;
  for (const { plan, holder } of [...plans.values()].sort((a, b) => depthOf(b.holder) - depthOf(a.holder))) {
    if (plan.alterations.length === 0) continue;
    const result = applyChange(plan.file, plan, options.acceptLoss);
    // A saved string has no program, and its keys are judged with the file around it.
    warnings.push(...plan.warnings, ...(holder ? [] : refuseNewFaults(plan.file, result.file)));
    // What the driver thinks of a saved string's encoding, it says of the file around it too.
    const told = holder ? result.warnings.filter(({ code }) => code !== "driver-mismatch") : result.warnings;
    warnings.push(...(holder ? told.map(withoutPlace) : told));
    if (!holder) changed = result.file;
    else if (result.file !== plan.file && planFor(holder).claims(holder.at))
      planFor(holder).put(holder.at, holder.at.holding(fold(result.file)));
  }

  // A path that runs through a cycle may lead nowhere once its last step has been changed.
  const readBack = (place: Place): LpcValue | undefined =>
    effects.length === 1 && place.at.step?.kind !== "key"
      ? leniently(() => new Finder(place.steps()).find(changed)[0]?.value)
      : undefined;
  return {
    file: changed,
    warnings,
    differences: () =>
      (changed === file ? [] : effects).map(([place, { before, after }]) => {
        const [old, now] = [before, after].map((at) => at && place.beside(at, place.typed));
        return { path: ((now ?? old) as Place).path, before: old?.value, after: now && (readBack(now) ?? now.value) };
      }),
  };
}
