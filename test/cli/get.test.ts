import { expect, test } from "vitest";
import { setUp } from "../support/command.ts";

test("get prints readable LPC", async () => {
  expect((await setUp().run("get aria.o bag[<1]")).stdout).toBe('(<item> name: "axe", weight: 9)\n');
});
