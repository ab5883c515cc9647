// Runs the examples and the console sessions of a Markdown page.

import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { inProject, readText } from "./repository.ts";
import { compile, scratch, scratchPackage } from "./scratch.ts";

/** The fenced blocks. A word after the language names a file that the page's commands use. */
export function blocksOf(page) {
  return Array.from(readText(page).matchAll(/^```(\w+) ?([^\n]*)\n(.*?)^```$/gms), ([, language, file, body]) => ({
    language,
    file,
    body,
  }));
}

/** The commands of the console blocks, each with the output that is shown under it. */
export function stepsOf(blocks) {
  return blocks
    .filter(({ language }) => language === "console")
    .flatMap(({ body }) => body.split(/^\$ /m).slice(1))
    .map((step) => {
      const [, command, shown] = /^(.*?)\n(.*)$/s.exec(step);
      return { command, shown };
    });
}

/** A directory with the files that the blocks name, and a shell in it that knows `lpcsave`. */
export function shellFor(blocks) {
  const folder = scratch(Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, body }) => [file, body])));
  const command = inProject("dist/lpcsave.cjs");
  const env = { ...process.env, VISUAL: "", TMPDIR: scratch().directory, NODE: process.execPath, LPCSAVE: command };
  const run = (line) =>
    spawnSync("bash", ["-c", `lpcsave() { "$NODE" "$LPCSAVE" "$@"; }; ${line}`], {
      cwd: folder.directory,
      env,
      encoding: "utf8",
    });
  return { ...folder, run };
}

/** Each `ts` block must compile against the build, and print what its `// =>` comments say. */
export function expectExamplesToRun(blocks) {
  const examples = blocks.filter(({ language }) => language === "ts");
  const files = Object.fromEntries(examples.map(({ body }, index) => [`example${index}.ts`, body]));
  const folder = scratchPackage(files);
  expect(examples.length).toBeGreaterThan(5);
  // The declarations themselves are checked once, with the inferred types.
  expect(compile(folder, ["--skipLibCheck", "--lib", "es2022", ...Object.keys(files)])).toBe("");
  for (const [name, body] of Object.entries(files)) {
    const { stdout, stderr } = spawnSync(process.execPath, [name.replace(".ts", ".js")], {
      cwd: folder.directory,
      encoding: "utf8",
    });
    expect(stdout + stderr, body).toBe(Array.from(body.matchAll(/\/\/ => (.*\n)/g), ([, line]) => line).join(""));
  }
}
