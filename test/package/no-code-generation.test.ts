import { expect, test } from "vitest";
import { runScript } from "../support/processes.ts";

test("everything works where code generation is forbidden", () => {
  const script = `
    import fs from "node:fs";
    import { parseProgram, restoreObject, saveObject } from "lpc-save";
    const program = parseProgram(fs.readFileSync("bench/workloads/player.c"), { name: "player.c" });
    const [state, text] = [program.create(), fs.readFileSync("bench/workloads/player.o", "utf8")];
    restoreObject(program, state, text);
    console.log(saveObject(program, state) === text.replaceAll(" #2 ", " #0 "));`;
  expect(runScript(["--disallow-code-generation-from-strings"], script)).toBe("true");
});
