// Spells a world for the message of a failure.
import { holderCounts, isContainer } from "./model/stored.ts";
import { membersOf, partsOf, variablesOf } from "./model/types.ts";

const LONGEST_LINE = 500;

export function describeWorld(world) {
  const counts = holderCounts([...world.values.values()]);
  const ids = new Map();

  function contents(node) {
    if (node.items) return `[${node.items.map(value).join(", ")}]`;
    if (node.entries) return `([${node.entries.map((entry) => entry.map(value).join(": ")).join(", ")}])`;
    const given = membersOf(world, node.id).filter(({ id }) => node.members.has(id));
    const members = given.map(
      ({ id, name }) => `${name}${node.omitted?.has(id) ? "?" : ""}: ${value(node.members.get(id))}`,
    );
    return `${world.structs[node.id].name}${node.wantsLiteral ? "~" : ""}{${members.join(", ")}}`;
  }

  function value(stored) {
    if (typeof stored === "string") return JSON.stringify(stored);
    if (stored instanceof Uint8Array) return `bytes(${stored})`;
    if (stored.is === "float") return `${Object.is(stored.value, -0) ? "-" : ""}${stored.value}f`;
    if (stored.is === "symbol") return `'${stored.value}`;
    if (!isContainer(stored)) return `${stored}`;
    if (ids.has(stored)) return `<${ids.get(stored)}>`;
    if (!(counts.get(stored) > 1)) return contents(stored);
    ids.set(stored, ids.size + 1);
    return `<${ids.size}>=${contents(stored)}`;
  }

  function type(of) {
    const parts =
      of.struct === undefined
        ? (of.words?.map(value) ?? partsOf(of).map(type)).join(", ")
        : world.structs[of.struct].name;
    const rules = ["nonZero", "idleUpgrade", "check"].filter((rule) => of[rule]).map((rule) => `.${rule}`);
    if (of.nones) rules.push(`.or(${of.nones})`);
    if (of.default !== undefined) rules.push(`.default(${value(of.default)})`);
    return `${of.kind}${parts && !of.untyped ? `(${parts})` : ""}${rules.join("")}`;
  }

  const formerly = (named) => (named.formerly.length > 0 ? ` formerly ${named.formerly}` : "");
  const slot = (of) => `  ${of.name}: ${type(of.type)}${formerly(of)}${of.nosave ? " nosave" : ""}`;
  const lines = [];
  if (world.changes) lines.push(`changes: ${world.changes.join(", ")}`);
  if (world.constants) lines.push("steps see constants");
  if (world.unknown) lines.push(`unknown: ${world.unknown}`);
  for (const struct of world.structs) {
    const base = struct.base === undefined ? "" : ` (${world.structs[struct.base].name})`;
    const marks = ["unlisted", ...(struct.isClass ? ["hasAccessors", "hasCreate", "hasNosave"] : [])].filter(
      (mark) => struct[mark],
    );
    lines.push([`${struct.isClass ? "class" : "struct"} ${struct.name}${base}${formerly(struct)}`, ...marks].join(" "));
    lines.push(...struct.members.map(slot));
  }
  for (const { name, virtual, steps, variables } of world.programs) {
    lines.push(`program ${name}${virtual ? " virtual" : ""}${steps ? ` steps ${JSON.stringify(steps)}` : ""}`);
    lines.push(...variables.map(slot));
  }
  lines.push("stored values (~ a literal where it can be, ? left to its default)");
  for (const { id, name } of variablesOf(world)) {
    if (world.values.has(id)) lines.push(`  ${name} = ${value(world.values.get(id))}`);
  }
  return lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line)).join("\n");
}
