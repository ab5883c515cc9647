import fs from "node:fs";
import { expect, test } from "vitest";
import { startAsking } from "../../support/cursor.ts";
import { inProject } from "../../support/repository.ts";

const HIERARCHICAL = { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } };
const TEXT = `#3:2 readable
#struct item = "item player.c #0 name,weight,contents"
/* two
   lines */
bag ({
  7,
  (<item>
    name: "😀", weight: 1),
})
skills ([ "": 1,
  "b": <1>

<1> = (<item> name: "x")
`;

const namesOf = (symbols) => symbols.map(({ name, children }) => (children ? [name, namesOf(children)] : name));

test.each(["\n", "\r\n"])("outlines and folds a text that is not whole, with %j", async (lineBreak) => {
  const { ask } = await startAsking({ capabilities: HIERARCHICAL });
  const { answer, document } = await ask("documentSymbol", TEXT.replaceAll("\n", lineBreak));
  expect(namesOf(answer)).toEqual([
    "item",
    ["bag", [["[1]", ["name", "weight"]]]],
    ["skills", ['[""]', '["b"]']],
    ["<1>", ["name"]],
  ]);
  const weight = answer[1].children[0].children[1];
  expect([weight.detail, document.textIn(weight.range), document.textIn(weight.selectionRange)]).toEqual([
    "int",
    "weight: 1",
    "weight",
  ]);
  expect(await document.request("foldingRange")).toEqual([
    { startLine: 2, endLine: 3, kind: "comment" },
    { startLine: 4, endLine: 7 },
    { startLine: 6, endLine: 7 },
    { startLine: 9, endLine: 10 },
  ]);
});

test("gives a flat list, and no more folds than the editor takes", async () => {
  const { ask } = await startAsking({ capabilities: { textDocument: { foldingRange: { rangeLimit: 2 } } } });
  const { answer, document } = await ask("documentSymbol", TEXT);
  expect(answer[4]).toMatchObject({ name: "weight", containerName: "bag[1]", location: { uri: document.uri } });
  expect((await document.request("foldingRange")).map(({ startLine }) => startLine)).toEqual([4, 9]);
});

test("stays bounded on the world, and still answers at its far end after an early fault", async () => {
  const read = (name) => fs.readFileSync(inProject(`bench/workloads/${name}`), "utf8");
  const server = await startAsking({ files: { "world.c": read("world.c") }, args: ["--program", "world.c"] });
  const world = read("world.o");
  expect((await server.ask("documentSymbol", world)).answer.length).toBeLessThan(3000);
  const last = world.lastIndexOf("(<<2>,") + 6;
  const broken = `${world.slice(0, last)}¦${world.slice(last)}`.replace('"guild",', "guild ");
  expect(await server.hover(broken)).toBe("Path: rooms[11999].at.x\nType: int\nMember: x");
});
