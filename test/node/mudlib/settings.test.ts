import { expect, test } from "vitest";
import { setUp } from "../../support/command.ts";

test("lpcsave.json names more efuns", () => {
  const { run } = setUp({
    "lpcsave.json": '{ "efuns": ["db_connect"] }',
    "p.c": "#if __EFUN_DEFINED__(db_connect)\nint handle;\n#endif\n",
  });
  expect(run("types p.c").stdout).toContain("handle");
});

test.each([
  ['{ "dialect": "dgd", "autoInherit": "/auto" }', "types p.c"],
  ["{}", "types p.c --dialect dgd --auto-inherit auto.c"],
])("the auto object comes from %s and %s", (settings, line) => {
  const { run } = setUp({ "lpcsave.json": settings, "auto.c": "int created;", "p.c": "int own;" });
  expect(run(line).stdout).toMatch(/created.*own/s);
});
