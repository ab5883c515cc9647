import { expect, test } from "vitest";
import { OLD, setUp } from "../support/command.ts";

test("diff prints readable LPC", async () => {
  const { run } = setUp({ "old.o": OLD });
  expect(await run("diff old.o aria.o")).toMatchObject({ status: 1, stdout: '- hunger: 5\n- bag[0].colour: "red"\n' });
  expect(await run("diff aria.o -", { input: (await run("show aria.o")).stdout })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
