import { expect, test } from "vitest";
import * as lpc from "../../../src/index.ts";

test("two empty arrays as keys are refused, since they are one key to the driver", () => {
  expect(() =>
    lpc.saveValue(
      new Map([
        [[], "a"],
        [[], "b"],
      ]),
    ),
  ).toThrow(lpc.SavefileError);
});
