// How the stored members of a struct get into a declared one. It is worked out once for a header.
import type { DeclaredShape } from "./declared-shape.js";
import type { LpcType } from "./type.js";

/** A reader that stands at a member. Each item comes with its separator. `closer` ends the struct. */
export interface MemberSource {
  /** Steps over what stands before a member's value. */
  label(name: string | undefined): void;
  item(type: LpcType, closer: number): unknown;
  /** An item that the report may need a path into. */
  reportedItem(type: LpcType, closer: number, name: string, position: number, slot: string | undefined): unknown;
  droppedItem(closer: number): unknown;
}

export interface Plan {
  shape: DeclaredShape;
  /** For each declared member its position in the header, or -1. */
  sources: readonly number[];
  /** For each stored member its type and its slot, or undefined if it has vanished. */
  types: readonly (LpcType | undefined)[];
  slots: readonly (string | undefined)[];
  /** The report goes by the declared order, and this header has members that matter to it in another. */
  isOutOfOrder: boolean;
  /** Reads one instance, with code of its own. Undefined where code generation is forbidden. */
  read: ((source: MemberSource, closer: number) => object) | undefined;
  /** Told of each instance. Its absent members hold 0. */
  onInstance: ((instance: object) => void) | undefined;
}

// A file with ever new headers must not fill the memory with code.
const MOST_GENERATED = 16;
const MOST_GENERATED_MEMBERS = 200;

/** `known` has the plans that were made for this shape, by header. */
export function planFor(
  shape: DeclaredShape,
  names: readonly string[],
  sources: readonly number[],
  known: Map<string, Plan>,
): Plan {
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

/** Only numbers reach this code. The names, which come from a file, stay data. */
function generateRead({ shape, sources, types, slots }: Plan, names: readonly string[]): Plan["read"] {
  const steps = types.map((type, at) => {
    const item = !type
      ? "droppedItem(closer)"
      : type.mayReport
        ? `reportedItem(types[${at}], closer, names[${at}], ${at}, slots[${at}])`
        : `item(types[${at}], closer)`;
    return `source.label(names[${at}]); const v${at} = source.${item};`;
  });
  const values = sources.map((source) => (source < 0 ? "0" : `v${source}`));
  const instance = shape.hostClass ? `shape.make([${values}])` : `new Struct(${values})`;
  const body = `"use strict"; return (source, closer) => { ${steps.join("\n")} return ${instance}; };`;
  const generate = new Function("shape", "Struct", "types", "names", "slots", body);
  return generate(shape, shape.accessors?.Struct, types, names, slots);
}
