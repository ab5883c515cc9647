import { messageOf, SavefileError } from "../../issues/error.js";
import type { Program } from "../../schema/program.js";
import { keptOf, setKept } from "../../values/kept.js";
import { readProperty, writeProperty } from "../../values/struct.js";
import { runHook } from "../hooks.js";
import type { Binding } from "./bind.js";

/** Puts the values into the state and runs the hooks. If a setter or a hook throws, every variable gets its value back. */
export function assign(program: Program<object>, state: object, { values, kept }: Binding): void {
  const { variables } = program;
  const before = variables.map(({ key }) => readProperty(state, key));
  const absent = variables.filter(({ key }, index) => before[index] === undefined && !Object.hasOwn(state, key));
  const keptBefore = keptOf(state);
  try {
    for (const [{ key }, value] of values) writeProperty(state, key, value);
    for (const variable of absent) {
      if (!values.has(variable) && !variable.nosave) writeProperty(state, variable.key, variable.type.createDefault());
    }
    setKept(state, kept);
    for (const { behaviour } of program.lineage) runHook(behaviour.afterRestore, state);
  } catch (cause) {
    const undo = (step: () => void): void => {
      try {
        step();
      } catch {
        // A property that refuses its old value must not keep the others from getting theirs.
      }
    };
    for (const [index, { key }] of variables.entries()) {
      if (!Object.is(readProperty(state, key), before[index])) undo(() => writeProperty(state, key, before[index]));
    }
    for (const { key } of absent) Reflect.deleteProperty(state, key);
    undo(() => setKept(state, keptBefore));
    throw new SavefileError([{ code: "hook-failed", message: `the restore was undone: ${messageOf(cause)}` }], {
      cause,
    });
  }
}
