// The examples in the manual are run, and must print what the manual says.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import * as core from "../../src/index.ts";
import * as node from "../../src/node/index.ts";
import { blocksOf, expectExamplesToRun, shellFor, stepsOf } from "../support/manual.ts";
import { inProject, readText } from "../support/repository.ts";

const PAGES = ["README.md", ...fs.readdirSync(inProject("docs")).map((name) => `docs/${name}`)];

test.each([
  "docs/editing.md",
  "docs/git.md",
  "docs/keeper.md",
  "docs/migrating.md",
  "docs/reviving.md",
  "docs/shapes.md",
])("the commands in %s print what it shows", { timeout: 120_000 }, (page) => {
  const blocks = blocksOf(page);
  const { run } = shellFor(blocks);
  const steps = stepsOf(blocks);
  expect(steps.length).toBeGreaterThan(0);
  for (const { command, shown } of steps) expect(run(`exec 2>&1; ${command}`).stdout, command).toBe(shown);
});

test("the TypeScript examples compile, and print what their comments say", { timeout: 120_000 }, () => {
  expectExamplesToRun(PAGES.flatMap(blocksOf));
});

test("every export is in the API page", () => {
  const page = readText("docs/api.md");
  expect(Object.keys({ ...core, ...node }).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const anchorsOf = (file) =>
    Array.from(readText(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = Array.from(readText(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)).filter(([, target, anchor]) => {
    const file = target ? path.join(page, "..", target) : page;
    return !fs.existsSync(inProject(file)) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's readable line is what show makes of its driver's line", () => {
  const [driver, readable] = blocksOf("README.md").filter(({ language }) => language === "text");
  const { run } = shellFor([{ file: "a.o", body: `#3:2\n${driver.body}` }]);
  expect(run("lpcsave check a.o --strict --quiet && lpcsave show a.o").stdout).toContain(`\n${readable.body}`);
});
