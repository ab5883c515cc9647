import { expect, test } from "vitest";
import { CURRENT, OLD, setUp } from "../support/command.ts";
import { latin1, withoutProgramNumbers } from "../support/savefiles.ts";

test.each(["readable", "json"])("goes to %s and back, and remembers the encoding", async (form) => {
  const gbk = latin1('#/a.c\nname "\xb9\xe2"\n');
  const { run } = setUp({ "g.o": gbk });
  const { stdout } = await run(`convert g.o --to ${form} --encoding gbk`);
  expect(stdout).toContain("光");
  expect((await run("convert - --to driver", { input: stdout })).bytes).toEqual(gbk);
});

test("warns of what an older format loses, and of comments", async () => {
  const { run, read } = setUp({ "a.o": "#3:2 readable\ncall #e:sizeof // note\n" });
  expect((await run("convert a.o --to driver --format 0 --write")).stderr).toMatch(/comments.*closure/s);
  expect([read("a.o"), read("a.o.bak")]).toEqual(["#0:2\ncall 0\n", "#3:2 readable\ncall #e:sizeof // note\n"]);
});

test("moves a file between drivers, by the program's member order", async () => {
  const { run } = setUp({ "old.o": OLD.replace(",colour", "").replace('"red",', "") });
  const { stdout } = await run("convert old.o --to fluffos --program player.c");
  expect(stdout).toBe('#/player.c\nlevel 3\nbag ({(/"axe",9,/),})\nhunger 5\n');
  expect((await run("convert - --to ldmud --program player.c", { input: stdout })).stdout).toBe(
    `${withoutProgramNumbers(CURRENT)}hunger 5\n`,
  );
  expect(await run("convert - --to ldmud", { input: stdout })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--accept-loss/),
  });
});
