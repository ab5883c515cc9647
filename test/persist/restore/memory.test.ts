import { expect, test } from "vitest";
import { runScript } from "../../support/processes.ts";
import { file } from "../../support/savefiles.ts";

test.each(["", " "])("one short string does not keep a 10 MB text alive (%j)", (gap) => {
  const script = `
    import { parseProgram, restoreObject } from "lpc-save";
    const program = parseProgram("mixed kept;");
    const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);
    function restore(size) {
      const state = program.create();
      const kept = '({"twenty characters ok","more than twenty-four characters","an escape\\\\n and some more",#l:a_long_function_name,' +
        '(<"anonymous anonymous #0 a_long_member_name",1,>),})';
      const text = '#3:2\\nkept ${gap}' + kept + '\\na_long_vanished_name "' + "x".repeat(size) + '"\\n';
      return [state, restoreObject(program, state, text)];
    }
    restore(1);
    const before = heap();
    globalThis.result = restore(10_000_000);
    console.log(heap() - before);`;
  expect(Number(runScript(["--expose-gc"], script))).toBeLessThan(2_000_000);
});

test("20,000 vanished members, 990 levels deep, restore under a 512 MB heap", () => {
  const script = `
    import fs from "node:fs";
    import { parseProgram, restoreObject } from "lpc-save";
    const program = parseProgram("struct s { int a; }; mixed v;", { name: "p.c" });
    console.log(restoreObject(program, program.create(), fs.readFileSync(0)).ignored.length > 0);`;
  const members = Array.from({ length: 20_000 }, (_, index) => `m${index}`);
  const wide = `(<"s p.c #0 ${members}",${"0,".repeat(members.length)}>)`;
  const input = file(`v ${"({".repeat(990)}${wide}${",})".repeat(990)}`);
  expect(runScript(["--max-old-space-size=512"], script, input)).toBe("true");
});
