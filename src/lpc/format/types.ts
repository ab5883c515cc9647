// A slot's type as LPC can declare it, and as `@exactType` can.

import { quote } from "../../issues/quote.js";
import { json } from "../../schema/builder/javascript-slots.js";
import type { StructType } from "../../schema/struct-type.js";
import { LpcType } from "../../schema/type.js";
import { BIG_INT, ZERO } from "../../values/kind.js";

export type NameOf = (struct: StructType) => string;

const INT53 = new LpcType({ kind: "int", excluded: BIG_INT });

/** The type, and the others that a file may hold in its slot: what a converter stores, and what upgrades start from. */
function layersOf(type: LpcType): LpcType[] {
  const { conversion, upgrades = [], reservesZero } = type.spec;
  const older = upgrades.flatMap(({ from }) => layersOf(from));
  // Beside an int, a command keeps the 0 that an upgrade waits for apart from none.
  return [type, ...(conversion ? layersOf(conversion.stored) : []), ...older, ...(reservesZero ? [INT53] : [])];
}

/** None is a union, but for JSON. */
function choicesOf(layers: readonly LpcType[]): LpcType[] {
  return layers
    .flatMap(({ spec, alternatives }) => (spec.conversion ? [] : alternatives))
    .map((choice) => (json.type.alternatives.includes(choice) ? json.type : choice));
}

/** One none takes the symbols of both. JSON has its `null`, and takes `'undefined` only if told. */
function nonesOf(layers: readonly LpcType[], hasJson: boolean): string[] {
  if (!hasJson) return layers.flatMap(({ spec }) => spec.nones?.map(String) ?? []);
  return layers.some(({ constants }) => constants?.byName.has("undefined")) ? ["undefined"] : [];
}

function takesZero(type: LpcType): boolean {
  const { conversion, upgrades = [] } = type.spec;
  if (type.isRecord || type.constants?.hasZero || upgrades.some(({ from }) => takesZero(from))) return true;
  return (type.accepts & ZERO) !== 0 && (!conversion || takesZero(conversion.stored));
}

/** A driver would read `<<` as a shift. */
const group = (text: string): string => (text.startsWith("<") ? `< ${text}>` : `<${text}>`);

function spellChoice(type: LpcType, nameOf: NameOf, isExact: boolean): string | string[] {
  const { kind, key, element, struct, words } = type;
  const { items, meaning } = type.spec;
  if (type === json.type) return isExact ? "json" : "mixed";
  if (struct) return `struct ${nameOf(struct)}`;
  if (items && isExact) return `({ ${items.map((item) => spell(item, nameOf, true)).join(", ")} })`;
  if (kind === "array" && element) return `${spell(element, nameOf, isExact, true)}*`;
  if (kind === "struct") return "struct mixed";
  if (!isExact) return kind === "quoted_array" ? "mixed" : kind;
  if (words) return Array.from(words, (word) => quote(word));
  if (key && element) return `([ ${spell(key, nameOf, true)}: ${spell(element, nameOf, true)} ])`;
  return kind === "int" && !(type.accepts & BIG_INT) ? (meaning ?? "int53") : kind;
}

function spell(type: LpcType, nameOf: NameOf, isExact: boolean, isElement = false): string {
  const layers = layersOf(type);
  const present = choicesOf(layers);
  const nones = nonesOf(layers, present.includes(json.type)).map((none) => (isExact ? none : "symbol"));
  const all = new Set([...present.flatMap((choice) => spellChoice(choice, nameOf, isExact)), ...nones]);
  const choices = all.has("mixed") ? ["mixed"] : [...all];
  const isNonZero = isExact && !takesZero(type);
  const text = choices.length > 1 && (isNonZero || isElement) ? group(choices.join("|")) : choices.join("|");
  return !isNonZero ? text : isElement ? group(`nonzero ${text}`) : `nonzero ${text}`;
}

export function plainType(type: LpcType, nameOf: NameOf = (struct) => struct.name): string {
  return spell(type, nameOf, false);
}

export function exactType(type: LpcType, nameOf: NameOf = (struct) => struct.name): string {
  return spell(type, nameOf, true);
}
