// A small input must not ask for much memory.
import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { file, issuesOf, nest } from "../support/savefiles.ts";

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const base = `struct s { ${many(2000, (index) => `int m${index};`)} };`;

test.each([
  ["derived structs", () => lpc.parseProgram(base + many(2000, (index) => `struct s${index} (s) {};`))],
  ["struct literals", () => lpc.parseProgram(`${base} mixed v = ({ ${many(2000, () => "(<s>),")} });`)],
  ["includes", () => lpc.parseProgram('#include "h.h"\n'.repeat(2000), { readFile: () => ";".repeat(20_000) })],
  [
    "the paths of differences",
    () => {
      const deep = (int) => nest(400, `(["${"k".repeat(190)}":`, ",])").replace("1", `({${`${int},`.repeat(2000)}})`);
      lpc.diffSavefiles(...[1, 2].map((int) => lpc.readSavefile(file(`v ${deep(int)}`))));
    },
  ],
])("%s", (_, work) => {
  expect(issuesOf(work)[0].code).toBe("limit");
});

test("an issue has an end beside its start", () => {
  const player = lpc.parseProgram("int *v;");
  const extent = (work) =>
    issuesOf(work).map(({ line, column, endLine, endColumn }) => [line, column, endLine, endColumn]);
  expect(extent(() => lpc.restoreObject(player, {}, file("v ({ ({", "1 }) })")))).toEqual([[2, 6, 3, 5]]);
  expect(extent(() => lpc.readSavefile(file("name Aria")))).toEqual([[2, 6, 2, 10]]);
  expect(extent(() => lpc.parseProgram("int abc defgh;"))).toEqual([[1, 9, 1, 14]]);
});
