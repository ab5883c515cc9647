// A restore has a fast way and a general one, which must give the same.
import { expect } from "vitest";
import { assign } from "../../src/persist/restore/assign.ts";
import { bindDirectly } from "../../src/persist/restore/direct.ts";
import { Restoration } from "../../src/persist/restore/restore.ts";
import { assertSameGraph } from "../persist/generated/graphs.ts";
import { openSource } from "./internals.ts";

/** Gives the state and the report, or undefined if the fast way gives up. */
export function expectWaysToAgree(program, input, options = {}) {
  const direct = bindDirectly(program, input, options);
  if (!direct) return undefined;
  const restoration = new Restoration(openSource(input, options));
  const general = restoration.bind(program, options);
  const { report } = direct.lift.reporter;
  expect(report).toEqual(restoration.conclude(general.lift));
  const [state, expected] = [direct, general].map((binding) => {
    const fresh = program.create();
    assign(program, fresh, binding);
    return fresh;
  });
  assertSameGraph(state, expected);
  return { state, report };
}
