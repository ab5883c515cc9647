import fc from "fast-check";
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { holds, program, values } from "../support/arbitraries.ts";
import { describeValue } from "../support/describe.ts";
import { openSource, readFast } from "../support/internals.ts";
import { restore } from "../support/savefiles.ts";

test("set and unset do to the text what they would do to the values, and a driver still reads it", () => {
  const cases = fc.tuple(
    fc.array(values, { minLength: 1, maxLength: 3 }),
    fc.nat(),
    fc.option(values),
    fc.constantFrom("driver", "readable"),
  );
  holds(cases, ([elements, place, replacement, style]) => {
    // The inner values come again later, so that the edit takes definitions away from their uses.
    const inner = elements.flatMap((element) => (Array.isArray(element) ? element.toReversed() : []));
    const v = [...elements, ...inner, ...elements];
    const index = place % v.length;
    const savefile = lpc.saveObject(program, { v }, { style });
    const path = `v[${index}]`;
    const edited =
      replacement === null
        ? lpc.unsetValue(savefile, path, { driverCheck: false })
        : lpc.setValue(savefile, path, lpc.formatValue(replacement), { program, driverCheck: false });
    v.splice(index, 1, ...(replacement === null ? [] : [lpc.restoreValue(lpc.saveValue(replacement), { program })]));
    expect(describeValue(restore(program, edited).state.v)).toEqual(describeValue(v));
    if (style === "driver") expect(readFast(openSource(edited, {}))).toBeDefined();
  });
});
