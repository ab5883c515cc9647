import { expect, test } from "vitest";
import * as lpc from "../../src/index.ts";
import { issuesOf, NESTINGS, nest, restore, rightOrRefused } from "../support/savefiles.ts";

const nestedValue = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);

test.each(NESTINGS)("1,000 levels of %s work in every form, and 1,001 do not", (opener, closer) => {
  const savefile = `#3:2\nv ${nest(1000, opener, closer)}\n`;
  const file = lpc.readSavefile(`${savefile}\n`);
  expect(restore("mixed v;", savefile).resave() === savefile).toBe(true);
  const others = [
    lpc.readSavefile(lpc.writeSavefile(file, { style: "readable" })),
    lpc.savefileFromJson(lpc.savefileToJson(file)),
  ];
  for (const other of others) expect(lpc.diffSavefiles(file, other)).toEqual([]);
  expect(issuesOf(() => lpc.readSavefile(`#3:2\nv ${nest(1001, opener, closer)}\n`))).toMatchObject([
    { code: "limit", line: 2 },
  ]);
});

test("in a value to save", () => {
  expect(lpc.restoreValue(lpc.saveValue(nestedValue(900)))).toHaveLength(1);
  expect(issuesOf(() => lpc.saveValue(nestedValue(100_000)))[0].message).toMatch(/depth limit of 1000/);
});

test("in a chain of ids that no line shows", () => {
  const chain = Array.from({ length: 2000 }, (_, id) => `gone <${id + 1}>=({${id ? `<${id}>` : 0},})\n`).join("");
  expect(issuesOf(() => restore("mixed v;", `#3:2\n${chain}v <2000>\n`))[0].code).toBe("limit");
});

test.each([
  (depth) => `mixed v = ${nest(depth)};`,
  (depth) => `int v = ${nest(depth, "(", ")")};`,
  (depth) => `int v; f() ${nest(depth, "{", "}")}`,
  (depth) => `${"<".repeat(depth)}int${">".repeat(depth)} v;`,
])("in LPC source: %#", (source) => {
  expect(lpc.parseProgram(source(900)).variables).toHaveLength(1);
  expect(issuesOf(() => lpc.parseProgram(source(100_000)))[0].code).toBe("limit");
});

test("a limit can be changed, and one past the engine's still gives our error", () => {
  expect(issuesOf(() => lpc.saveValue([[1]], { limits: { depth: 1 } }))[0].code).toBe("limit");
  expect(lpc.readSavefile(`#3:2\nv ${nest(1200)}\n`, { limits: { depth: 1200 } }).variables).toHaveLength(1);
  expect(issuesOf(() => lpc.readSavefile(`#3:2\nv ${nest(100_000)}\n`, { limits: { depth: 1e6 } }))[0].code).toBe(
    "limit",
  );
});

test("formatValue past the engine's stack works, or gives our error", () => {
  rightOrRefused(
    () => lpc.formatValue(nestedValue(100_000), { oneLine: true, limits: { depth: 1e6 } }),
    (formatted) => expect(formatted).toBeTruthy(),
  );
});
