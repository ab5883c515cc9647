// JSON that is natural for plain data, and tagged with a `$` where it has to be.

import { type Limits, tooLarge } from "../../issues/limits.js";
import { hex, unicodeEscape } from "../../issues/quote.js";
import { type InertValue, isInert } from "../../values/inert.js";
import { type Mapping, rowOf, widthOf } from "../../values/mapping.js";
import { LpcFloat } from "../../values/number.js";
import { findRepeats } from "../../values/repeats.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import { type LpcStruct, type Named, numberNamesakes } from "../../values/value.js";
import { Aliases } from "../readable/aliases.js";

type Json = unknown;
type JsonObject = Record<string, Json>;

/** JavaScript, and so most JSON tools, would move such a key to the front. */
const ARRAY_INDEX = /^(?:0|[1-9]\d*)$/;

class Encoder {
  readonly aliases = new Aliases();
  private readonly ids = new Map<object, number>();
  private size = 0;

  constructor(
    private readonly repeats: ReadonlySet<object>,
    private readonly sizeLimit: number,
  ) {}

  encode(value: unknown, depth: number): Json {
    this.size += 2 * depth + (typeof value === "string" ? value.length : 2);
    if (this.size > this.sizeLimit) tooLarge(this.sizeLimit);
    if (typeof value === "string" || Number.isSafeInteger(value)) return value;
    if (typeof value === "bigint") return { $int: String(value) };
    if (typeof value === "number" || value instanceof LpcFloat) {
      const float = Number(value);
      return Number.isInteger(float) ? { $float: Object.is(float, -0) ? "-0" : float } : float;
    }
    const object = value as object;
    if (this.ids.has(object)) return { $ref: this.ids.get(object) };
    const isShared = this.repeats.has(object);
    const $id = isShared ? this.ids.set(object, this.ids.size + 1).size : undefined;
    // Dispatched here, to spend as few stack frames as can be on each level.
    const json = Array.isArray(object)
      ? this.list(object, depth + 1)
      : isInert(object)
        ? this.inert(object, depth + 2)
        : this.container(object, depth + 1);
    return isShared ? Object.assign(Object.create(null), { $id }, Array.isArray(json) ? { $array: json } : json) : json;
  }

  properties(
    entries: Iterable<readonly [string, unknown]>,
    depth: number,
    json: JsonObject = Object.create(null),
  ): JsonObject {
    for (const [key, value] of entries) {
      this.size += key.length;
      json[key.startsWith("$") ? `$${key}` : key] = this.encode(value, depth);
    }
    return json;
  }

  private list(values: readonly unknown[], depth: number): Json[] {
    const list: Json[] = [];
    for (let index = 0; index < values.length; index++) list.push(this.encode(values[index], depth));
    return list;
  }

  private container(value: object, depth: number): Json {
    if (value instanceof Map) return this.mapping(value, depth);
    if (value instanceof Uint8Array)
      return { $bytes: this.encode(Array.from(value, (byte) => hex(byte, 2)).join(""), 0) };
    const shape = shapeOf(value) as StructShape;
    const values = shape.valuesOf(value as LpcStruct);
    if (shape.isClass) return { $class: this.list(values, depth + 1) };
    const json: JsonObject = Object.assign(Object.create(null), { $struct: this.aliases.of(shape) });
    if (!shape.members) return { ...json, $values: this.list(values, depth + 1) };
    return this.properties(
      shape.members.map((name, position) => [name, values[position]]),
      depth,
      json,
    );
  }

  private mapping(mapping: Mapping, depth: number): Json {
    const width = widthOf(mapping);
    const isPlain =
      width === 1 && [...mapping.keys()].every((key) => typeof key === "string" && !ARRAY_INDEX.test(key));
    if (isPlain) return this.properties(mapping as Map<string, unknown>, depth);
    const rows: Json[] = [];
    for (const [key, entry] of mapping) rows.push(this.list([key, ...rowOf(mapping, entry)], depth + 2));
    return width === 1 ? { $mapping: rows } : { $mapping: rows, width };
  }

  private inert(value: InertValue, depth: number): Json {
    this.size += value.signature.length;
    const parts = this.list(value.parts, depth);
    switch (value.kind) {
      case "nil":
        return { $nil: true };
      case "symbol":
        return { $symbol: value.name, quotes: value.quotes };
      case "quoted array":
        return { $quoted: parts[0], quotes: value.quotes };
      case "closure":
        return { $closure: value.name, target: value.target, context: parts.length > 0 ? parts : undefined };
      case "lwobject":
        return { $lwobject: value.program, names: value.names, values: parts };
      case "lpctype":
        return { $type: value.text };
      case "python object":
        return { $python: value.type, value: parts[0] };
      case "reference":
        return { $reference: parts[0], key: parts[1], from: value.from, to: value.to };
    }
  }
}

/** Indented JSON in which nothing can act on a terminal. */
export function printJson(json: Json, indent = 2): string {
  return JSON.stringify(json, undefined, indent).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (c) =>
    unicodeEscape(c.charCodeAt(0)),
  );
}

export function encodeJsonValue(lines: readonly Named[], { size, depth }: Required<Limits>): Json {
  return new Encoder(findRepeats(lines, depth), size).encode(lines[0]?.value, 0);
}

/** `about` goes into `$savefile`, beside the structs' headers. */
export function encodeJson(variables: readonly Named[], about: JsonObject, { size, depth }: Required<Limits>): string {
  const encoder = new Encoder(findRepeats(variables, depth), size);
  const json: JsonObject = Object.assign(Object.create(null), { $savefile: undefined });
  const entries = numberNamesakes(variables).map((name, index) => [name, variables[index]?.value] as const);
  encoder.properties(entries, 1, json);
  const structs = Array.from(encoder.aliases.byShape, ([shape, alias]) => [alias, shape.header]);
  json.$savefile = { ...about, structs: structs.length > 0 ? Object.fromEntries(structs) : undefined };
  const text = `${printJson(json)}\n`;
  return text.length > size ? tooLarge(size) : text;
}
