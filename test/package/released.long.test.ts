// A program written against a release keeps working. released/README.md describes the data.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import * as core from "../../src/index.ts";
import * as node from "../../src/node/index.ts";
import { blocksOf, expectExamplesToRun, shellFor, stepsOf } from "../support/manual.ts";
import { inProject, readText } from "../support/repository.ts";

const RELEASED = "test/package/released";
const RELEASES = fs.readdirSync(inProject(RELEASED)).filter((name) => name !== "README.md");
const ANY_TEXT = "...\n";

/** What a step of a frozen session demands. */
function outcomeOf(shown) {
  const [, status, , ...sections] = shown.split(/^\[(?:exit |file |(?=stdout))(.*)\]\n/m);
  const texts = {};
  for (let at = 0; at < sections.length; at += 2)
    texts[sections[at]] = sections[at + 1] === ANY_TEXT ? expect.any(String) : sections[at + 1];
  const { stdout = "", ...files } = texts;
  return { status: Number(status), stdout, files };
}

const spelt = (bytes) => (isUtf8(bytes) ? bytes.toString() : `hex ${bytes.toString("hex")}\n`);

function contentsOf({ list, at }) {
  return Object.fromEntries(
    list()
      .filter((name) => fs.statSync(at(name)).isFile())
      .map((name) => [name, spelt(fs.readFileSync(at(name)))]),
  );
}

describe.each(RELEASES)("release %s", (release) => {
  const exported = readText(RELEASED, release, "exports.txt")
    .trim()
    .split("\n")
    .map((line) => line.split(" "));

  test("its values are still exported", () => {
    const present = { "lpc-save": core, "lpc-save/node": node };
    expect(exported.filter(([entry, kind, name]) => kind === "value" && !(name in present[entry]))).toEqual([]);
  });

  test("its exported names and its examples compile, and the examples print what they did", {
    timeout: 120_000,
  }, () => {
    const body = exported.map(([entry, , name]) => `import type { ${name} } from "${entry}";\n`).join("");
    expectExamplesToRun([{ language: "ts", body }, ...blocksOf(`${RELEASED}/${release}/examples.md`)]);
  });

  const sessions = fs
    .readdirSync(inProject(RELEASED, release))
    .filter((name) => name.endsWith(".md") && name !== "examples.md");

  test.each(sessions)("the commands of %s do what they did", { timeout: 120_000 }, (page) => {
    const blocks = blocksOf(`${RELEASED}/${release}/${page}`);
    const shell = shellFor(blocks);
    const steps = stepsOf(blocks);
    expect(steps.length).toBeGreaterThan(5);
    for (const { command, shown } of steps) {
      const before = contentsOf(shell);
      const { status, stdout, stderr } = shell.run(command);
      const { files, ...outcome } = outcomeOf(shown);
      expect({ status, stdout }, `${command}\n${stderr}`).toEqual(outcome);
      expect(contentsOf(shell), command).toEqual({ ...before, ...files });
    }
  });
});
