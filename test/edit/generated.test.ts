// Generated commands on generated files. The oracle makes the same change to plain values, and shares no code with src/edit.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BoundFile } from "../../src/edit/bound-file.ts";
import { changePlaces } from "../../src/edit/change-places.ts";
import { copied } from "../../src/edit/copy.ts";
import { adding, setting, unsetting } from "../../src/edit/operations.ts";
import { finderFor } from "../../src/edit/paths.ts";
import { typed } from "../../src/edit/typed-value.ts";
import * as lpc from "../../src/index.ts";
import { Draft } from "../../src/tools/draft.ts";
import { migrateFile } from "../../src/tools/migrate/migrate.ts";
import { holds, SEEDED } from "../support/arbitraries.ts";
import { describeValue } from "../support/describe.ts";
import { DRIVERS, resavedBy } from "../support/drivers.ts";
import { text } from "../support/savefiles.ts";

const VARIABLES = "mixed a; mixed b; float *weights; mixed c; mixed odd;";
/** `odd` is a line that the driver reads, and that we would spell otherwise. */
const DIALECTS = {
  ldmud: {
    odd: "odd ({0x1.80p+0,})",
    sources: {
      "base.c": "private mixed id;",
      "p.c": `inherit "/base"; struct pair { mixed left; float right; }; ${VARIABLES} private mixed id;`,
    },
    names: ["id", "a", "b", "weights", "c", "odd", "id"],
  },
  fluffos: { odd: "odd ({1.5,})", sources: { "p.c": VARIABLES }, names: ["a", "b", "weights", "c", "odd"] },
  dgd: { odd: "odd 1.5", sources: { "p.c": VARIABLES }, names: ["a", "b", "weights", "c", "odd"] },
};

const asFloat = (number) => (Number.isInteger(Number(number)) ? new lpc.LpcFloat(Number(number)) : number);
const scalars = fc.oneof(
  fc.integer({ min: 1, max: 9 }),
  fc.integer({ min: 1, max: 40 }).map((eighths) => asFloat(eighths / 8)),
  fc.constantFrom("axe", "<1>", 'a "b"\n', "({", "#0"),
);
const cells = fc.array(
  fc.oneof(
    scalars,
    fc.nat().map((link) => ({ link })),
  ),
  { maxLength: 4 },
);
const graphs = fc.array(fc.record({ kind: fc.constantFrom("array", "mapping", "struct"), cells }), {
  minLength: 1,
  maxLength: 6,
});
const cases = fc.record({
  graph: graphs,
  added: graphs,
  roots: fc.array(fc.nat(), { minLength: 7, maxLength: 7 }),
  route: fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
  source: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  command: fc.constantFrom("set", "unset", "add", "copy"),
  through: fc.constantFrom("path", "path", "script", "editor"),
  style: fc.constantFrom("driver", "driver", "readable"),
});

/** A link leads to any container, or in a dialect without sharing to a copy of a later one. */
function build(graph, dialect, program) {
  const [pair] = program.structs;
  const blank = ({ kind }) => (kind === "mapping" ? new Map() : kind === "struct" && pair ? pair.create() : []);
  const shared = graph.map(blank);
  const fill = (container, index) => {
    const values = graph[index].cells.map((cell) => {
      if (cell.link === undefined) return cell;
      const other = cell.link % graph.length;
      if (dialect !== "fluffos") return shared[other];
      return other > index ? fill(blank(graph[other]), other) : 7;
    });
    if (container instanceof Map) for (const [at, value] of values.entries()) container.set(`k${at}`, value);
    else if (Array.isArray(container)) container.push(...values, 1);
    else Object.assign(container, { left: values[0] ?? 0, right: 0.5 });
    return container;
  };
  shared.forEach(fill);
  return (index) =>
    dialect === "fluffos"
      ? fill(blank(graph[index % graph.length]), index % graph.length)
      : shared[index % graph.length];
}

function keysOf(value) {
  if (value instanceof Map || Array.isArray(value)) return [...value.keys()];
  return lpc.structInfo(value) ? Object.keys(value) : [];
}

/** To a script, only a bigint is surely an int. */
function withBigInts(value, seen = new Set()) {
  if (Number.isInteger(value)) return BigInt(value);
  if (seen.has(value)) return value;
  seen.add(value);
  for (const key of keysOf(value)) {
    if (value instanceof Map) value.set(key, withBigInts(value.get(key), seen));
    else value[key] = withBigInts(value[key], seen);
  }
  return value;
}

/** Follows the choices from a variable down, as far as there are containers. */
function follow(lines, [first, ...choices]) {
  const open = lines.filter(({ name }) => name !== "odd");
  const line = open[first % open.length];
  const namesakes = lines.filter(({ name }) => name === line.name);
  let place = { holder: line, key: "value", value: line.value, path: `${line.name}#${namesakes.indexOf(line) + 1}` };
  for (const choice of choices) {
    const { value: holder, path } = place;
    const key = keysOf(holder)[choice % keysOf(holder).length];
    if (key === undefined) break;
    const step = lpc.structInfo(holder) ? `.${key}` : `[${JSON.stringify(key)}]`;
    place = { holder, key, value: holder instanceof Map ? holder.get(key) : holder[key], path: path + step };
  }
  return { ...place, line, isVariable: place.holder === line };
}

/** Makes the change to the values, and gives the same as an operation on a file. */
function change(lines, { command, route, source, added }, dialect, program, fitsFloats, as = (value) => value) {
  const { holder, key, value, path, line, isVariable } = follow(lines, route);
  const reread = (value) => {
    const file = {
      dialect,
      format: dialect === "ldmud" ? 3 : undefined,
      style: "driver",
      encoding: "utf-8",
      variables: [{ name: "v", value }],
    };
    return lpc.readSavefile(lpc.writeSavefile({ ...file, header: file.format && "#3:2" }), { dialect }).variables[0]
      .value;
  };
  const put = (given) =>
    holder instanceof Map ? holder.set(key, as(given)) : Object.assign(holder, { [key]: as(given) });
  const whole = fitsFloats ? asFloat(3) : 3;
  const isFloat = key === "right" || (line.name === "weights" && !isVariable);
  const fresh = reread(build(added, dialect, program)(0));
  const [lpcText, given] = isFloat
    ? ["3", whole]
    : line.name === "weights"
      ? ["({ 3 })", [whole]]
      : [lpc.formatValue(fresh), fresh];
  if (command === "add" && Array.isArray(value)) {
    value.push(as(line.name === "weights" ? whole : given));
    return { path, operation: () => adding(typed(line.name === "weights" ? "3" : lpcText)) };
  }
  if (command === "unset" && line.name !== "id" && !lpc.structInfo(holder)) {
    if (isVariable) lines.splice(lines.indexOf(line), 1);
    else if (holder instanceof Map) holder.delete(key);
    else holder.splice(key, 1);
    return { path, operation: () => unsetting };
  }
  if (command === "copy" && !isFloat && line.name !== "weights") {
    const from = follow(lines, source);
    put(reread(from.value));
    return { path, operation: (file) => setting(copied(file, from.path)) };
  }
  put(given);
  return { path, operation: () => setting(typed(lpcText)) };
}

function run(generated, dialect) {
  const { odd, sources, names } = DIALECTS[dialect];
  const program = lpc.parseProgram(sources["p.c"], { name: "p.c", dialect, readFile: (name) => sources[name] });
  const { graph, roots, through, style } = generated;
  const valueAt = build(graph, dialect, program);
  const fixed = { weights: [0.5, asFloat(2)], odd: 1 };
  const variables = names.map((name, index) => ({ name, value: fixed[name] ?? valueAt(roots[index]) }));
  const form = {
    dialect,
    format: dialect === "ldmud" ? 3 : undefined,
    header: { ldmud: "#3:2", fluffos: "#/p.c" }[dialect],
    style,
    encoding: "utf-8",
  };
  const written = text(lpc.writeSavefile({ ...form, variables }));
  const before = Buffer.from(written.replace(/^odd 1$/m, style === "driver" ? odd : "odd   0x10 // kept"));
  const options = { dialect, program };
  const file = new BoundFile(before, options);

  const expected = lpc.readSavefile(before, options).variables;
  const { path, operation } = change(expected, generated, dialect, program, true);
  let after = before;
  if (through === "path" || (through === "editor" && style === "readable"))
    after = changePlaces(file, finderFor(path).find(file), operation(file)).file.bytes;
  else if (through === "editor") {
    const edited = lpc.readSavefile(before, options);
    change(edited.variables, generated, dialect, program, false);
    after = new Draft(before, options).accept(lpc.writeSavefile(edited, { style: "readable" })).bytes ?? before;
  } else {
    const script = (old) => {
      const keys = Object.keys(old);
      const lines = keys.map((key) => ({ key, name: key.replace(/#.*/, ""), value: old[key] }));
      change(lines, generated, dialect, program, true, withBigInts);
      for (const key of keys) delete old[key];
      for (const { key, value } of lines) old[key] = value;
    };
    after = migrateFile(file, { script }).file.bytes;
  }
  return { before, after, expected, program };
}

const described = (lines) => describeValue(lines.map(({ name, value }) => [name, value]));
const ID = /(?<!")(?:<\d+>|[#@]\d+)/;

describe.each(Object.keys(DIALECTS))("%s", (dialect) => {
  test("a command does to the text what it would do to the values, and other lines keep their bytes", () => {
    holds(cases, (generated) => {
      const { before, after, expected } = run(generated, dialect);
      expect(described(lpc.readSavefile(after, { dialect }).variables)).toEqual(described(expected));
      const old = lpc.readSavefile(before, { dialect }).variables;
      const isUntouched = (line) => {
        const [was, is] = [old, expected].map((all) => all.filter(({ name }) => line.startsWith(`${name} `)));
        return was.length > 0 && !ID.test(line) && JSON.stringify(described(was)) === JSON.stringify(described(is));
      };
      const kept = text(before).split("\n").filter(isUntouched);
      expect(kept).toContainEqual(expect.stringMatching(/^odd /));
      expect(text(after).split("\n")).toEqual(expect.arrayContaining(kept));
    });
  });

  test.skipIf(!DRIVERS[dialect].binary)("the driver restores the result", { timeout: 600_000 }, () => {
    const results = fc.sample(cases, SEEDED).map((generated) => run({ ...generated, style: "driver" }, dialect));
    const resaved = resavedBy(
      dialect,
      DIALECTS[dialect].sources,
      results.map(({ after }) => after),
    );
    for (const [index, { after, program }] of results.entries()) {
      // The driver has its own order of keys, and gives a variable without a line its 0.
      const restored = (bytes) => {
        const state = program.create();
        lpc.restoreObject(program, state, bytes, { dialect });
        return lpc.readSavefile(lpc.saveObject(program, state, { dialect }), { dialect });
      };
      expect(resaved[index], text(after)).toBeDefined();
      expect(lpc.diffSavefiles(restored(after), restored(resaved[index])), text(after)).toEqual([]);
    }
  });
});
