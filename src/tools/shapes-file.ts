// The text of lpcsave.shapes.json. It is meant to be committed, so its order is stable and each key has a line.
import type { Shape } from "../edit/shapes/shape.js";
import { fail } from "../issues/error.js";
import { parseJson } from "../text/json/parse.js";

/** By the name of a program, or of a directory with a `/` behind it. */
export type Shapes = Map<string, Shape>;

const VERSION = 1;

function sorted<T>(entries: Iterable<[string, T]>): [string, T][] {
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
}

function formatKeys(keys: Shapes, indent: string): string {
  const inner = `${indent}  `;
  const lines = sorted(keys).map(([name, shape]) => `\n${inner}${JSON.stringify(name)}: ${formatShape(shape, inner)}`);
  return lines.length > 0 ? `{${lines.join(",")}\n${indent}}` : "{}";
}

function formatShape({ files, kinds, keys, each }: Shape, indent: string): string {
  const counts = sorted(kinds).map(([name, count]) => `${JSON.stringify(name)}: ${count}`);
  const parts = [
    files > 0 ? `"files": ${files}` : [],
    counts.length > 0 ? `"kinds": { ${counts.join(", ")} }` : [],
    each ? `"each": ${formatShape(each, indent)}` : [],
    keys ? `"keys": ${formatKeys(keys, indent)}` : [],
  ].flat();
  return parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}

export function formatShapes(shapes: Shapes): string {
  return `{ "version": ${VERSION}, "shapes": ${formatKeys(shapes, "")} }\n`;
}

function entriesOf(json: unknown, where: string, allowed?: readonly string[]): [string, unknown][] {
  if (typeof json !== "object" || json === null || Array.isArray(json)) fail("syntax", `${where} must be an object`);
  const stranger = allowed && Object.keys(json).find((name) => !allowed.includes(name));
  if (stranger !== undefined) fail("syntax", `${where} has "${stranger}", but can only have ${allowed?.join(", ")}`);
  return Object.entries(json);
}

function countOf(json: unknown, where: string): number {
  return Number.isSafeInteger(json) && (json as number) >= 0
    ? (json as number)
    : fail("syntax", `${where} must be a count`);
}

function parseKeys(json: unknown, where: string): Shapes {
  return new Map(entriesOf(json, where).map(([name, inner]) => [name, parseShape(inner, `${where}.${name}`)]));
}

function parseShape(json: unknown, where: string): Shape {
  const {
    files = 0,
    kinds = {},
    keys,
    each,
  } = Object.fromEntries(entriesOf(json, where, ["files", "kinds", "keys", "each"]));
  return {
    files: countOf(files, `${where}.files`),
    kinds: new Map(
      entriesOf(kinds, `${where}.kinds`).map(([name, count]) => [name, countOf(count, `${where}.kinds.${name}`)]),
    ),
    keys: keys === undefined ? undefined : parseKeys(keys, `${where}.keys`),
    each: each === undefined ? undefined : parseShape(each, `${where}.each`),
  };
}

export function parseShapes(bytes: Uint8Array): Shapes {
  const { version, shapes } = Object.fromEntries(entriesOf(parseJson(bytes).json, "the file", ["version", "shapes"]));
  if (version !== VERSION) fail("syntax", `its version must be ${VERSION}`);
  return parseKeys(shapes, "shapes");
}

/** A key or a kind with no count was added by a keeper, so it outlives the next `learn`. */
export function keepAccepted(old: Shape | undefined, fresh: Shape | undefined): void {
  if (!old || !fresh) return;
  for (const [name, count] of old.kinds) if (count === 0 && !fresh.kinds.has(name)) fresh.kinds.set(name, 0);
  for (const [name, shape] of old.keys ?? []) {
    if (shape.files === 0 && !fresh.keys?.has(name)) fresh.keys?.set(name, shape);
    else keepAccepted(shape, fresh.keys?.get(name));
  }
  keepAccepted(old.each, fresh.each);
}
