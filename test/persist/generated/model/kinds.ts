// Every kind of type is one entry here. A type is plain data: its `kind`, its parts, and its rules.
//
//   stored     what the file holds; "array" has an `element`, "mapping" a `key` too, "struct" a `struct` id.
//              A tuple has `positions` in place of an `element`.
//   needs      features that must be on besides the kind's own name
//   parts      draws the parts of a type
//   slot       the builder's slot, from the slots of the parts
//   draw       draws a stored scalar; containers are drawn by what they store
//   host       the value in the state; a container calls `keep` before it is filled, so that a cycle finds it
//   converts   a converter or an upgrade that runs stands between the file and the state
//   ownForm    with no converter, the state holds it in another form than an untyped slot would
//   neverZero  it is `nonZero` without being told
//   zeroIsEmpty  though it stores an int, 0 marks an empty slot
//   opaque     the converter is the user's, so no cycle may pass through it
//   undrawn    a change of declarations brings it in, or it is part of another kind
import { LpcFloat, LpcSymbol, t } from "../../../../src/index.ts";
import { times } from "./random.ts";
import { float } from "./stored.ts";

export class Tag {
  constructor(text) {
    this.text = text;
  }
}
class Wrapper {
  constructor(items) {
    this.items = items;
  }
}
class Thing {}

// Slots store a container in the same way only if they have the same functions.
const CENTS = { restore: (cents) => cents / 100, save: (price) => Math.round(price * 100) };
const TAG = { restore: (text) => new Tag(text), save: (tag) => tag.text };
const WRAPPER = { restore: (items) => new Wrapper(items), save: (wrapper) => wrapper.items };
const THING = { restore: (members) => Object.assign(new Thing(), members), save: (thing) => ({ ...thing }) };
const toLabel = (number) => `no. ${number}`;
const toList = (text) => [text];

const INTS = [0, 1, -1, 2, 7, 500, -(2 ** 31), 2 ** 32, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER];
const BIG_INTS = [2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];
const FINE_FLOATS = [0.1, -1 / 3, Math.PI, 1e-300, 1e300, 2 ** 60, Number.MAX_SAFE_INTEGER, -0];
const STRINGS = ["", "a", "axe", "7", "$id", "__proto__", 'a "b"', "\\", "a\nb", "\t", "<1>", ",})", "ö", "中", "😀"];

const drawInt = ({ random }) => (random.chance(0.5) ? random.pick(INTS) : random.between(-99, 99));
const drawInt64 = (dice) => (dice.random.chance(0.4) ? dice.random.pick(BIG_INTS) : drawInt(dice));
const drawString = ({ random }) => random.pick(STRINGS) + (random.chance(0.3) ? random.pick(STRINGS) : "");

export function drawFloat({ random, has }) {
  if (has("fineFloats") && random.chance(0.2)) return float(random.pick(FINE_FLOATS));
  // Eighths survive the decimals of every format.
  return float(random.chance(0.6) ? random.between(-3, 9) : random.between(-999, 999) / 8);
}

export const boxed = ({ value }) => (Number.isSafeInteger(value) ? new LpcFloat(value) : value);
const itself = (value) => value;
const withElement = (draw) => ({ element: draw.type() });
const withStruct = (draw) => ({ struct: draw.struct() });

function hostArray(node, { element, hasRivalInts }, { keep, host }) {
  const result = keep([]);
  // Unboxed, they would pass for the union's ints.
  const staysBoxed = hasRivalInts && node.items.every(({ value }) => Number.isSafeInteger(value));
  for (const item of node.items) result.push(staysBoxed ? boxed(item) : host(item, element));
  return result;
}

function hostMapping(node, { key, element }, { keep, host }) {
  const result = keep(new Map());
  for (const [k, v] of node.entries) result.set(host(k, key), host(v, element));
  return result;
}

function hostRecord(node, { element }, { keep, host }) {
  const result = keep({});
  const rules = { enumerable: true, writable: true, configurable: true };
  for (const [key, value] of node.entries)
    Object.defineProperty(result, key, { ...rules, value: host(value, element) });
  return result;
}

export const MIXED = { kind: "mixed" };
export const RECORD_KEY = { kind: "recordKey", nonZero: true };
export const JSON_VALUE = { kind: "json" };
export const JSON_CONTAINERS = {
  array: { kind: "jsonArray", element: JSON_VALUE, nonZero: true },
  mapping: { kind: "jsonRecord", key: RECORD_KEY, element: JSON_VALUE, nonZero: true },
};

export const KINDS = {
  int: { stored: "int", slot: () => t.int, draw: drawInt, host: itself },
  int64: { stored: "int", slot: () => t.int64, draw: drawInt64, host: itself },
  float: { stored: "float", slot: () => t.float, draw: drawFloat, host: (stored) => stored.value ?? stored },
  string: { stored: "string", slot: () => t.string, draw: drawString, host: itself },
  bytes: {
    stored: "bytes",
    slot: () => t.bytes,
    draw: ({ random }) => Uint8Array.from(times(random.between(0, 4), () => random.between(0, 255))),
    host: (bytes) => bytes.slice(),
  },
  mixed: { slot: () => t.mixed },
  union: { parts: (draw) => ({ choices: draw.choices() }), slot: ({ choices }) => t.union(...choices) },

  array: { stored: "array", parts: withElement, slot: ({ element }) => t.array(element), host: hostArray },
  mapping: {
    stored: "mapping",
    parts: (draw) => ({ key: draw.random.chance(0.4) ? { kind: "string" } : draw.type(), element: draw.type() }),
    slot: ({ key, element }) => t.mapping(key, element),
    host: hostMapping,
  },
  anyMapping: {
    stored: "mapping",
    needs: ["mixed"],
    parts: () => ({ key: MIXED, element: MIXED, untyped: true }),
    slot: () => t.mapping(),
    host: hostMapping,
  },
  struct: {
    stored: "struct",
    parts: withStruct,
    slot: ({ struct }) => struct,
    host: (node, _, { keep, blank, fill }) => fill(keep(blank(node)), node),
  },

  record: {
    stored: "mapping",
    ownForm: true,
    neverZero: true,
    parts: (draw) => ({ key: RECORD_KEY, element: draw.type() }),
    slot: ({ element }) => t.record(element),
    host: hostRecord,
  },
  enum: {
    stored: "string",
    neverZero: true,
    parts: (draw) => ({ words: times(draw.random.between(1, 3), () => drawString(draw)) }),
    slot: ({ words }) => t.enum(words),
    draw: ({ random }, { words }) => random.pick(words),
    host: itself,
  },
  tuple: {
    stored: "array",
    ownForm: true,
    neverZero: true,
    parts: (draw) => ({ positions: times(draw.random.between(1, 3), draw.type) }),
    slot: ({ positions }) => t.tuple(...positions),
    host(node, { positions }, { keep, host }) {
      const result = keep([]);
      for (const [at, item] of node.items.entries()) result.push(host(item, positions[at]));
      return result;
    },
  },
  jsonLike: { needs: ["symbols"], converts: true, slot: () => t.jsonLike },
  json: { needs: ["symbols"], ownForm: true, slot: () => t.json },
  jsonArray: { stored: "array", ownForm: true, undrawn: true, host: hostArray },
  jsonRecord: { stored: "mapping", ownForm: true, undrawn: true, host: hostRecord },
  recordKey: { stored: "string", undrawn: true, slot: () => t.string, draw: drawString, host: itself },
  symbol: { stored: "symbol", undrawn: true, host: ({ value }) => new LpcSymbol(value) },

  boolean: {
    stored: "int",
    converts: true,
    slot: () => t.boolean,
    draw: ({ random }) => random.between(0, 1),
    host: (stored) => stored !== 0,
  },
  date: {
    stored: "int",
    converts: true,
    zeroIsEmpty: true,
    slot: () => t.date,
    draw: ({ random }) => random.pick([0, 1, 86400, -86400, random.between(1, 2 ** 32)]),
    host: (seconds) => seconds && new Date(seconds * 1000),
  },
  timestamp: {
    stored: "int",
    converts: true,
    slot: () => t.timestamp,
    draw: ({ random }) => random.pick([0, 1, -1999, 8.64e15, random.between(1, 2 ** 32)]),
    host: (milliseconds) => new Date(milliseconds),
  },
  bigint: { stored: "int", converts: true, slot: () => t.bigint, draw: drawInt64, host: (stored) => BigInt(stored) },
  cents: {
    stored: "int",
    converts: true,
    slot: () => t.int.convert(CENTS),
    draw: ({ random }) => random.between(-9, 99) * random.pick([1, 100]),
    host: CENTS.restore,
  },
  tag: { stored: "string", converts: true, slot: () => t.string.convert(TAG), draw: drawString, host: TAG.restore },
  set: {
    stored: "array",
    converts: true,
    distinct: true,
    parts: withElement,
    slot: ({ element }) => t.set(element),
    host(node, { element }, { keep, host }) {
      const result = keep(new Set());
      for (const item of node.items) result.add(host(item, element));
      return result;
    },
  },
  wrapper: {
    stored: "array",
    converts: true,
    opaque: true,
    parts: withElement,
    slot: ({ element }) => t.array(element).convert(WRAPPER),
    host: (node, { element }, { keep, host }) => keep(new Wrapper(node.items.map((item) => host(item, element)))),
  },
  thing: {
    stored: "struct",
    needs: ["struct"],
    converts: true,
    opaque: true,
    parts: withStruct,
    slot: ({ struct }) => struct.convert(THING),
    host: (node, _, { keep, fill }) => fill(keep(new Thing()), node),
  },

  label: {
    stored: "int",
    converts: true,
    undrawn: true,
    zeroIsEmpty: true,
    slot: () => t.string.upgrade(t.int, toLabel),
    host: (number) => number && toLabel(number),
  },
  rank: {
    stored: "int",
    converts: true,
    undrawn: true,
    slot: ({ nones }) => (nones ? t.string : t.string.default(toLabel(0))).upgrade(t.int, toLabel, { zero: true }),
    host: toLabel,
  },
  list: {
    stored: "string",
    converts: true,
    undrawn: true,
    slot: () => t.array(t.string).upgrade(t.string, toList),
    host: toList,
  },
};

export const DRAWN_KINDS = Object.keys(KINDS).filter((kind) => !KINDS[kind].undrawn);
