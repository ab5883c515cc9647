import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { KILOS } from "../support/samples.ts";

test("a tool may add a member to a record", () => {
  const read = lpc.readSavefile(KILOS);
  read.variables[0].value.colour = "red";
  expect(Buffer.from(lpc.writeSavefile(read)).toString()).toContain('"item p.c #1 name,kilos,colour","axe",2,"red",');
});
