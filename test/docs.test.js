// The examples in the manual are run, and must print what the manual says.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import * as core from "../src/index.ts";
import * as node from "../src/node/index.ts";
import { compile, inProject, readText, scratch, scratchPackage } from "./helpers.js";

const PAGES = ["README.md", ...fs.readdirSync(inProject("docs")).map((name) => `docs/${name}`)];

/** A word after the language names a file that the page's commands use. */
function blocksOf(page) {
  return Array.from(readText(page).matchAll(/^```(\w+) ?([^\n]*)\n(.*?)^```$/gms), ([, language, file, body]) => ({
    language,
    file,
    body,
  }));
}

test.each(["docs/editing.md", "docs/keeper.md"])(
  "the commands in %s print what it shows",
  { timeout: 120_000 },
  (page) => {
    const blocks = blocksOf(page);
    const { directory } = scratch(
      Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, body }) => [file, body])),
    );
    const prelude = 'exec 2>&1; lpcsave() { "$NODE" "$LPCSAVE" "$@"; };';
    const env = { ...process.env, VISUAL: "", NODE: process.execPath, LPCSAVE: inProject("dist/lpcsave.cjs") };
    const steps = blocks
      .filter(({ language }) => language === "console")
      .flatMap(({ body }) => body.split(/^\$ /m).slice(1));
    expect(steps.length).toBeGreaterThan(5);
    for (const step of steps) {
      const [command] = step.split("\n");
      const { stdout } = spawnSync("bash", ["-c", prelude + command], { cwd: directory, env, encoding: "utf8" });
      expect(`${command}\n${stdout}`).toBe(step);
    }
  },
);

test("the TypeScript examples compile, and print what their comments say", { timeout: 120_000 }, () => {
  const examples = PAGES.flatMap(blocksOf).filter(({ language }) => language === "ts");
  const files = Object.fromEntries(examples.map(({ body }, index) => [`example${index}.ts`, body]));
  const folder = scratchPackage(files);
  expect(compile(folder, Object.keys(files))).toBe("");
  for (const [name, body] of Object.entries(files)) {
    const { stdout, stderr } = spawnSync(process.execPath, [name.replace(".ts", ".js")], {
      cwd: folder.directory,
      encoding: "utf8",
    });
    expect(stdout + stderr).toBe(Array.from(body.matchAll(/\/\/ => (.*\n)/g), ([, line]) => line).join(""));
  }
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
