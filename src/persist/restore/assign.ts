import { guard, synchronous } from "../../issues/guard.js";
import type { Program, Variable } from "../../schema/program.js";
import { type Kept, keptOf, setKept } from "../../values/kept.js";
import { readProperty, writeProperty } from "../../values/struct.js";

/** Everything that a restore will assign, computed before the state is touched. */
export interface Assignment {
  values: ReadonlyMap<Variable, unknown>;
  kept: Kept;
}

/** Puts the values into the state and runs the hooks. If a setter or a hook throws, every variable gets its value back. */
export function assign(program: Program<object>, state: object, { values, kept }: Assignment): void {
  const { variables } = program;
  const before = guard("the state could not be read", () => variables.map(({ key }) => readProperty(state, key)));
  const absent = variables.filter(({ key }, index) => before[index] === undefined && !Object.hasOwn(state, key));
  const keptBefore = guard("the state could not be read", () => keptOf(state));
  /** Assigns the old values again, and returns how many variables had changed. */
  const putBack = (): number => {
    let changed = 0;
    for (const [index, { key }] of variables.entries()) {
      undo(() => {
        if (Object.is(readProperty(state, key), before[index])) return;
        changed++;
        writeProperty(state, key, before[index]);
      });
    }
    return changed;
  };
  try {
    guard("the restore was undone", () => {
      for (const [{ key }, value] of values) writeProperty(state, key, value);
      for (const variable of absent) {
        if (!values.has(variable) && !variable.nosave)
          writeProperty(state, variable.key, variable.type.createDefault());
      }
      setKept(state, kept);
      for (const { behaviour } of program.lineage) synchronous(behaviour.afterRestore?.call(undefined, state));
    });
  } catch (error) {
    // A setter may clamp its value by another variable that is put back later, so this repeats while it makes progress.
    let earlier = Infinity;
    for (let changed = putBack(); changed > 0 && changed < earlier; changed = putBack()) earlier = changed;
    for (const { key } of absent) undo(() => Reflect.deleteProperty(state, key));
    undo(() => setKept(state, keptBefore));
    throw error;
  }
}

function undo(step: () => unknown): void {
  try {
    step();
  } catch {
    // A property that refuses its old value must not keep the others from getting theirs.
  }
}
