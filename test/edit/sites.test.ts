import fs from "node:fs";
import { expect, test } from "vitest";
import { BoundFile } from "../../src/edit/bound-file.ts";
import { Finder } from "../../src/edit/find.ts";
import { pathOf, Sites } from "../../src/edit/sites.ts";
import { parseProgram } from "../../src/lpc/mudlib.ts";
import { openSource } from "../../src/savefile/open.ts";
import { Composer } from "../../src/text/grammar/compose.ts";
import { mendedTree, parsePath, parseSource } from "../../src/text/grammar/parse.ts";
import { describeValue } from "../support/describe.ts";
import { inProject } from "../support/repository.ts";

const read = (name) => fs.readFileSync(inProject(`savefiles/${name}`), "utf8");
const FORMS = ["readable", "format-0", "format-3", "fluffos", "fluffos-readable", "lpmud"];
const SAMPLES = [...FORMS.map((form) => `forms/${form}.o`), "dgd/readable.o", "dgd/sample.o"];

function sitesIn(text, name) {
  const source = openSource(text, {});
  const program = parseProgram(read(name.replace(/\/.*/, "/sample.c")), { name: "sample.c" });
  return new Sites(mendedTree(source, parseSource(source)), source, program);
}

test.each(SAMPLES)("the path at each offset of %s leads back to the same value and type", (name) => {
  const sites = sitesIn(read(name), name);
  const { tree, source, program } = sites;
  const file = new BoundFile(read(name), { program });
  const paths = new Set();
  for (let offset = 0; offset < source.text.length; offset++) {
    const site = sites.at(offset).at(-1);
    if (!site?.step || site.role || !pathOf(site)) continue;
    const found = new Finder(parsePath(pathOf(site))).find(file)[0].at;
    const [spelt] = new Composer(tree, source).variables([{ name: "v", value: site.node }]);
    expect(describeValue(found.value), pathOf(site)).toEqual(describeValue(spelt.value));
    expect(`${found.type}`, pathOf(site)).toBe(`${site.type ?? "mixed"}`);
    paths.add(pathOf(site));
  }
  expect(paths.size).toBeGreaterThan(tree.variables.length);
});

test.each(SAMPLES)("mending leaves the whole lines of %s as they are", (name) => {
  const whole = sitesIn(read(name), name).tree;
  const mended = sitesIn(`${read(name)}last ({ oops`, name).tree;
  expect(mended.variables.slice(0, -1)).toEqual(whole.variables);
  expect(mended.hoisted).toEqual(whole.hoisted);
  expect(mended.variables.at(-1).name).toBe("last");
});
