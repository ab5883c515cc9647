import fs from "node:fs";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { inProject, readText, WORKLOADS } from "../support/repository.ts";
import { KINDS, SAMPLES, TOKENS } from "./cases.ts";

await oniguruma.loadWASM(fs.readFileSync(inProject("node_modules/vscode-oniguruma/release/onig.wasm")));
const [{ path, scopeName }] = JSON.parse(readText("editors/vscode/package.json")).contributes.grammars;
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readText("editors/vscode", path)),
}).loadGrammar(scopeName);

function tokenise(text, lineEnd = "\n") {
  let state = textmate.INITIAL;
  const lines = text.split(lineEnd).map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => ({ ...token, text: line.slice(token.startIndex, token.endIndex) }));
  });
  const [next] = grammar.tokenizeLine("next 1", state).tokens;
  return { lines, tokens: lines.flat(), isInStep: hasScope(next, KINDS.variable[0]) };
}

const hasScope = ({ scopes }, wanted) => scopes.some((scope) => scope.startsWith(`${wanted}.`));
const isBare = ({ scopes, text }) => scopes.length === 1 && text.trim() !== "";

function expectWhole(text) {
  const { tokens, isInStep } = tokenise(text);
  expect(tokens.filter((token) => hasScope(token, "invalid") || isBare(token))).toEqual([]);
  expect(isInStep).toBe(true);
}

test("there are samples to try", () => expect(SAMPLES.length).toBeGreaterThan(55));

test.each(SAMPLES)("all of %s gets a scope, none invalid, and it is in step at its end", (_name, bytes) => {
  expectWhole(bytes.toString());
  expectWhole(bytes.toString().replaceAll("\n", "\r\n"));
  // VS Code also ends a line at a bare CR.
  const { tokens, isInStep } = tokenise(bytes.toString(), /\r\n?|\n/);
  expect([tokens.filter((token) => hasScope(token, "invalid")), isInStep]).toEqual([[], true]);
});

test.each(WORKLOADS)("the long lines of the %s workload get their scopes", (name) => {
  expectWhole(readText(`bench/workloads/${name}.o`));
});

test.each(TOKENS)("$kind in $marked", ({ kind, text, places }) => {
  const { lines, isInStep } = tokenise(text);
  const tokens = places.map(([line, index]) => lines[line].find(({ endIndex }) => index < endIndex));
  expect(tokens.filter((token) => !hasScope(token, KINDS[kind][0]))).toEqual([]);
  expect(lines.flat().some((token) => hasScope(token, "invalid"))).toBe(kind === "invalid");
  expect(isInStep).toBe(true);
});

test.each([
  'a "one\rls /std/*\r“two”"',
  'a "say \\"hi\\"\rlevel 5\\\r\rbye "',
  'a (["one\rsay ":"two\rsay ",])',
  'a "never closed\nb ({"x",})',
])("a FluffOS string goes on over the line ends that VS Code makes of %j", (body) => {
  const { tokens, isInStep } = tokenise(`#/a.c\n${body}`, /\r\n?|\n/);
  const outside = tokens.filter((token) => !hasScope(token, "string")).map(({ text }) => text);
  expect(outside.join("")).toMatch(/^#\/a\.ca (?:|\(\[:,\]\)|b \(\{,\}\))$/);
  expect(isInStep).toBe(true);
});
