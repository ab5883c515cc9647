import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { issuesOf } from "../support/savefiles.ts";

test("the size limit holds in reading and in every writer", () => {
  const limits = { size: 100 };
  const file = lpc.readSavefile(`#3:2\nv "${"x".repeat(100)}"\n`);
  const calls = [
    () => lpc.readSavefile("x".repeat(101), { limits }),
    () => lpc.savefileToJson(file, { limits }),
    ...[{}, { style: "readable" }, { dialect: "fluffos" }].map(
      (options) => () => lpc.writeSavefile(file, { ...options, limits }),
    ),
  ];
  for (const call of calls) expect(issuesOf(call)[0].message).toMatch(/size limit of 100 bytes/);
});
