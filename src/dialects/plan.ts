// A plan maps the stored members of a struct to the declared ones. It is computed once for each struct header.

import type { DeclaredShape } from "../schema/declared-shape.js";
import type { LpcType } from "../schema/type.js";
import { COMMA, DIGIT_0, MINUS } from "../text/spelling/ascii.js";
import { INT, ZERO } from "../values/kind.js";

/** A reader positioned at a struct member. Reading an item also consumes its separator. `closer` ends the struct. */
export interface MemberSource {
  readonly bytes: Uint8Array;
  at: number;
  /** Whether members have labels and may be separated by whitespace, as in the readable form. */
  readonly isSpaced: boolean;
  /** Skips the label before a member's value. */
  label(name: string | undefined): void;
  item(type: LpcType, closer: number): unknown;
  /** Reads an item and tracks its path, which the restore report may need. */
  reportedItem(type: LpcType, closer: number, name: string, position: number, slot: string | undefined): unknown;
  droppedItem(closer: number): unknown;
}

export interface Plan {
  shape: DeclaredShape;
  /** For each declared member, its position in the header, or -1 if the header lacks it. */
  sources: readonly number[];
  /** For each stored member, its declared type, or undefined if it is no longer declared. `slots` has the names. */
  types: readonly (LpcType | undefined)[];
  slots: readonly (string | undefined)[];
  /** Whether members that can appear in the report are stored out of their declared order, which the report follows. */
  isOutOfOrder: boolean;
  /** Reads one instance with generated code. It is undefined where code generation is forbidden. */
  read: ((source: MemberSource, closer: number) => object) | undefined;
  /** Called with each instance that is read. Members that the header lacks hold 0 at that point. */
  onInstance: ((instance: object) => void) | undefined;
}

// These limits stop a file with many different headers from filling the memory with generated code.
const MOST_GENERATED = 16;
const MOST_GENERATED_MEMBERS = 200;

const plansByShape = new WeakMap<DeclaredShape, Map<string, Plan>>();

/** Returns the plan for a header that matches the declaration exactly. */
export function ownPlanOf(shape: DeclaredShape): Plan {
  shape.ownPlan ??= planFor(shape, shape.members ?? [], [...shape.types.keys()]);
  return shape.ownPlan as Plan;
}

/** `sources` has, for each declared member, its position among the header's names. */
export function planFor(shape: DeclaredShape, names: readonly string[], sources: readonly number[]): Plan {
  const known = plansByShape.get(shape) ?? new Map<string, Plan>();
  plansByShape.set(shape, known);
  const key = names.join();
  if (known.has(key)) return known.get(key) as Plan;
  const heirs = new Map(sources.map((source, index) => [source, index]));
  const types = names.map((_, position) => shape.types[heirs.get(position) ?? -1]);
  const slots = names.map((_, position) => shape.slots[heirs.get(position) ?? -1]);
  const reporting = sources.filter((source) => types[source]?.mayReport);
  const isOutOfOrder = reporting.some((source, index) => source < (reporting[index - 1] ?? 0));
  const plan: Plan = { shape, sources, types, slots, isOutOfOrder, read: undefined, onInstance: undefined };
  if (known.size >= MOST_GENERATED || names.length > MOST_GENERATED_MEMBERS) return plan;
  plan.read = shape.accessors && generateRead(plan, names);
  known.set(key, plan);
  return plan;
}

/**
 * This code reads a small int and its comma into `v`, and leaves the block. The commonest member then needs no call.
 */
const SMALL_INT = `
  let end = at, digit, number = 0;
  const first = bytes[end] === ${MINUS} ? ++end : end;
  for (; (digit = bytes[end] - ${DIGIT_0}) >= 0 && digit <= 9; end++) number = (10 * number + digit) | 0;
  if (bytes[end] === ${COMMA} && end > first && end - first < 10) {
    v = first === at ? number : -number | 0;
    at = end + 1;
    break member;
  }`;
const LONE_ZERO = `if (bytes[at] === ${DIGIT_0} && bytes[at + 1] === ${COMMA}) { v = 0; at += 2; break member; }`;

/** Only numbers are put into the generated code. Names come from a file, so they are passed as data. */
function generateRead({ shape, sources, types, slots }: Plan, names: readonly string[]): Plan["read"] {
  const items = types.map((type, position) => {
    const [name, slot, declared] = ["names", "slots", "types"].map((list) => `${list}[${position}]`);
    if (!type) return "source.droppedItem(closer)";
    return type.mayReport
      ? `source.reportedItem(${declared}, closer, ${name}, ${position}, ${slot})`
      : `source.item(${declared}, closer)`;
  });
  const spaced = items.map((item, position) => `source.label(names[${position}]); const v${position} = ${item};`);
  const tight = items.map((item, position) => {
    const kinds = types[position]?.direct ?? 0;
    const shortCut = !(kinds & ZERO) ? "" : kinds & INT ? SMALL_INT : LONE_ZERO;
    return `member: { ${shortCut} source.at = at; v = ${item}; at = source.at; } const v${position} = v;`;
  });
  const values = sources.map((source) => (source < 0 ? "0" : `v${source}`));
  const instance = shape.hostClass ? `shape.make([${values}])` : `new Struct(${values})`;
  const body = `"use strict";
    const readSpaced = (source, closer) => { ${spaced.join("\n")} return ${instance}; };
    return (source, closer) => {
      if (source.isSpaced) return readSpaced(source, closer);
      const { bytes } = source;
      let v, { at } = source;
      ${tight.join("\n")}
      source.at = at;
      return ${instance};
    };`;
  const generate = new Function("shape", "Struct", "types", "names", "slots", body);
  return generate(shape, shape.accessors?.Struct, types, names, slots);
}
