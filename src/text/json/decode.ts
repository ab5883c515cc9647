// Reads the JSON of encode.ts by making the grammar's tree of it, so that one composer serves both.

import { fail, type Issue, type IssueCode, SavefileError } from "../../issues/error.js";
import { formatPath } from "../../issues/path.js";
import { abbreviate, isIdentifier, quote } from "../../issues/quote.js";
import { Trail } from "../../issues/trail.js";
import { type ClosureTarget, LpcSymbol, NIL } from "../../values/inert.js";
import { fitsInt64, floatValue, intValue } from "../../values/number.js";
import type { LpcValue, SavedVariable } from "../../values/value.js";
import { Composer } from "../grammar/compose.js";
import type { DefineNode, MappingNode, Node } from "../grammar/tree.js";
import { decodeText } from "../source/decode.js";
import type { SourceText } from "../source/source.js";
import { FLOAT_LINE } from "../spelling/kept-floats.js";
import { parseJson } from "./parse.js";

type JsonObject = Record<string, unknown>;

const NOWHERE = { start: 0, end: 0 };

/** Each tag, and the other properties that may stand beside it. */
const TAGS: Record<string, readonly string[]> = {
  $ref: [],
  $nil: [],
  $int: [],
  $float: [],
  $bytes: [],
  $array: [],
  $class: [],
  $type: [],
  $mapping: ["width"],
  $symbol: ["quotes"],
  $quoted: ["quotes"],
  $closure: ["target", "context"],
  $lwobject: ["names", "values"],
  $python: ["value"],
  $reference: ["key", "from", "to"],
};

const isObject = (json: unknown): json is JsonObject =>
  typeof json === "object" && json !== null && !Array.isArray(json);
const isTag = (key: string): boolean => /^\$(?!\$)/.test(key);
const scalar = (value: LpcValue): Node => ({ kind: "scalar", value, ...NOWHERE });

class Decoder {
  readonly definitions = new Map<string, DefineNode>();
  readonly trail: Trail;

  constructor(depthLimit: number) {
    // A quoted array is one level in a file and two here. The composer holds the exact limit.
    this.trail = new Trail(depthLimit + 1);
  }

  refuse(problem: string, code: IssueCode = "syntax"): never {
    const path = formatPath(this.trail.steps());
    return fail(code, `${path} ${problem}`, { path });
  }

  node(json: unknown): Node {
    if (typeof json === "string") return scalar(json);
    if (typeof json === "number") {
      if (Number.isSafeInteger(json) || (Number.isFinite(json) && !Number.isInteger(json))) return scalar(json || 0);
      return this.refuse(
        'is too large to be exact in JSON; write {"$int": "digits"} or {"$float": number}',
        "bad-number",
      );
    }
    if (Array.isArray(json)) return { kind: "array", items: this.items(json), ...NOWHERE };
    if (!isObject(json)) return this.refuse(`holds ${json}, which LPC does not have; write ${json === true ? 1 : 0}`);
    const value = this.object(json);
    if (json.$id === undefined) return value;
    const id = String(this.count(json.$id));
    if (this.definitions.has(id) || value.kind === "use") this.refuse(`defines the $id ${id} a second time`, "bad-id");
    const definition: DefineNode = { kind: "define", id, head: 0, value, ...NOWHERE };
    this.definitions.set(id, definition);
    return definition;
  }

  text(json: unknown): string {
    return typeof json === "string" ? json : this.refuse("needs a string in its tag");
  }

  private count(json: unknown): number {
    return Number.isSafeInteger(json) && (json as number) >= -1
      ? (json as number)
      : this.refuse("needs a whole number in its tag");
  }

  list(json: unknown): unknown[] {
    return Array.isArray(json) ? json : this.refuse("needs an array in its tag");
  }

  private items(json: unknown): Node[] {
    this.trail.checkDepth();
    const items: Node[] = [];
    for (const element of this.list(json)) {
      this.trail.index(items.length);
      items.push(this.node(element));
      this.trail.back();
    }
    return items;
  }

  private object(json: JsonObject): Node {
    const keys = Object.keys(json).filter((key) => key !== "$id");
    const tag = keys.find((key) => Object.hasOwn(TAGS, key));
    const allowed = tag ? [tag, ...(TAGS[tag] as string[])] : "$values" in json ? ["$struct", "$values"] : undefined;
    const stray = keys.find((key) => (allowed ? !allowed.includes(key) : isTag(key) && key !== "$struct"));
    if (stray !== undefined) this.refuse(`has the property ${quote(abbreviate(stray))}, which means nothing there`);
    if (tag) return this.tagged(tag, json[tag], json);
    if (allowed)
      return {
        kind: "literal",
        alias: this.alias(json),
        labels: undefined,
        items: this.items(json.$values),
        ...NOWHERE,
      };

    this.trail.checkDepth();
    const labels: string[] = [];
    const items: Node[] = [];
    for (const key of keys) {
      if (key === "$struct") continue;
      const label = key.replace(/^\$/, "");
      if ("$struct" in json) this.trail.member(label, 0);
      else this.trail.entry(label);
      labels.push(label);
      items.push(this.node(json[key]));
      this.trail.back();
    }
    if ("$struct" in json) return { kind: "literal", alias: this.alias(json), labels, items, ...NOWHERE };
    return {
      kind: "mapping",
      width: 1,
      rows: labels.map((label, index) => [scalar(label), items[index] as Node]),
      ...NOWHERE,
    };
  }

  private alias(json: JsonObject): string {
    const alias = this.text(json.$struct);
    return isIdentifier(alias.replace(/#\d+$/, "")) ? alias : this.refuse("needs a name in its $struct");
  }

  private tagged(tag: string, value: unknown, json: JsonObject): Node {
    const quotes = (): number => this.count(json.quotes ?? 1);
    switch (tag) {
      case "$ref":
        return { kind: "use", id: String(this.count(value)), ...NOWHERE };
      case "$nil":
        return value === true ? scalar(NIL) : this.refuse("needs true in its tag");
      case "$int":
        if (/^-?\d{1,19}$/.test(this.text(value)) && fitsInt64(BigInt(value as string)))
          return scalar(intValue(BigInt(value as string)));
        return this.refuse("needs the digits of an int within the limit of 64 bits", "bad-number");
      case "$float":
        return Number.isFinite(value) || value === "-0"
          ? scalar(floatValue(Number(value)))
          : this.refuse("needs a finite number", "bad-number");
      case "$bytes": {
        const digits = this.text(value);
        if (digits.length % 2 === 1 || /[^0-9a-f]/i.test(digits)) this.refuse("needs two hex digits for each byte");
        return scalar(
          Uint8Array.from({ length: digits.length / 2 }, (_, at) =>
            Number.parseInt(digits.slice(2 * at, 2 * at + 2), 16),
          ),
        );
      }
      case "$array":
      case "$class":
        return { kind: tag === "$array" ? "array" : "class", items: this.items(value), ...NOWHERE };
      case "$mapping": {
        const width = Math.max(0, this.count(json.width ?? 1));
        const rows: Node[][] = [];
        for (const row of this.list(value)) rows.push(this.items(row));
        if (rows.some((row) => row.length !== width + 1)) this.refuse(`needs a key and ${width} more in each row`);
        return { kind: "mapping", width, rows: rows as MappingNode["rows"], ...NOWHERE };
      }
      case "$symbol":
        return scalar(new LpcSymbol(this.text(value), quotes()));
      case "$quoted":
        return { kind: "quoted array", quotes: quotes(), items: [this.node(value)], ...NOWHERE };
      case "$closure":
        return {
          kind: "closure",
          name: this.text(value),
          target: this.text(json.target) as ClosureTarget,
          items: this.items(json.context ?? []),
          ...NOWHERE,
        };
      case "$lwobject":
        return {
          kind: "lwobject",
          program: this.text(value),
          names: this.list(json.names).map((name) => this.text(name)),
          items: this.items(json.values),
          ...NOWHERE,
        };
      case "$type":
        return { kind: "lpctype", text: this.text(value), items: [], ...NOWHERE };
      case "$python":
        return { kind: "python object", type: this.text(value), items: this.items([json.value]), ...NOWHERE };
      default: {
        const [from, to] = [json.from, json.to].map((end) => (end === undefined ? undefined : this.count(end)));
        return {
          kind: "reference",
          items: this.items("key" in json ? [value, json.key] : [value]),
          from,
          to,
          ...NOWHERE,
        };
      }
    }
  }
}

export function isJson(input: Uint8Array): boolean {
  return /^\s*\{/.test(decodeText(input.subarray(0, 1024)).text);
}

/** `open` makes a source of the readable form's first line and `#float` lines, which is what `$savefile` stands for. */
export function decodeJson<S extends SourceText>(
  input: string | Uint8Array,
  depthLimit: number,
  open: (headerLine: string) => S,
): { source: S; variables: SavedVariable[]; warnings: Issue[] } {
  const { json, warnings } = parseJson(input);
  if (!isObject(json)) return fail("not-a-savefile", "the JSON must be an object with one property per variable");
  const { $savefile = {}, ...properties } = json;
  const decoder = new Decoder(depthLimit);
  decoder.trail.start("$savefile");
  const about = isObject($savefile) ? $savefile : decoder.refuse("must be an object");
  const { header = "#3:2", encoding, structs = {}, floats = [] } = about;
  const headerLine = `${decoder.text(header)} readable${encoding === undefined ? "" : ` encoding=${decoder.text(encoding)}`}`;
  const floatLines = decoder.list(floats).map((spelling) => FLOAT_LINE + decoder.text(spelling));
  let source: S;
  try {
    source = open([headerLine, ...floatLines].join("\n"));
  } catch (error) {
    // Its place is one in that line, and not in the JSON.
    const issue = error instanceof SavefileError ? error.issues[0] : undefined;
    if (!issue?.line) throw error;
    return decoder.refuse(`has no valid header: ${issue.message}`, issue.code);
  }
  if (source.header.style !== "readable" || source.header.bodyStart !== headerLine.length)
    decoder.refuse("has no valid header", "bad-header");

  const headers = Object.entries(isObject(structs) ? structs : decoder.refuse("needs an object as its structs"));
  const declared = new Map(headers.map(([alias, text]) => [alias, decoder.text(text)]));
  const nodes = Object.entries(properties).map(([key, value], _index, all) => {
    decoder.trail.start(abbreviate(key, 100));
    const name = key.replace(/#\d+$/, "");
    const isSingle = key === "" && all.length === 1;
    if (!isIdentifier(name) && !isSingle) decoder.refuse("cannot be the name of a variable");
    return { name, value: decoder.node(value), ...NOWHERE };
  });
  const { definitions } = decoder;
  const rest = { hoisted: [], damagedIds: new Set<string>(), hasComments: false, structLines: [], comments: new Map() };
  const composer = new Composer({ variables: nodes, definitions, structs: declared, ...rest }, source);
  const variables = composer.variables();
  const issuesOf = (faults: typeof composer.faults): Issue[] =>
    faults.map(({ code, message, variable }) => ({ code, message: `in ${variable}: ${message}`, path: variable }));
  if (composer.faults.length > 0) throw new SavefileError(issuesOf(composer.faults));
  return { source, variables, warnings: warnings.concat(issuesOf(composer.warnings)) };
}
