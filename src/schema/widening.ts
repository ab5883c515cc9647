// Decides whether every value saved under one type restores under another, with the same meaning.
import { BIG_INT, INT, STRING, ZERO } from "../values/kind.js";
import type { StructType } from "./struct-type.js";
import { type LpcType, MIXED } from "./type.js";

/** Whether a slot of the struct `wanted` accepts every instance of the struct `old`. */
export type TakesStruct = (wanted: StructType, old: StructType) => boolean;

/** Returns the type, followed by the stored type of each converter in turn. The last one is what a file holds. */
function layersOf(type: LpcType): LpcType[] {
  const { conversion } = type.spec;
  return conversion ? [type, ...layersOf(conversion.stored)] : [type];
}

const storedOf = (type: LpcType): LpcType => layersOf(type).at(-1) as LpcType;
const checksOf = (type: LpcType): unknown[] =>
  layersOf(type).flatMap(({ spec }) => spec.checks?.map(({ identity }) => identity) ?? []);

/** Returns the type, and the old types that its upgrades accept. */
function acceptedTypesOf(type: LpcType): LpcType[] {
  return [
    type,
    ...layersOf(type).flatMap(({ spec }) => spec.upgrades?.flatMap(({ from }) => acceptedTypesOf(from)) ?? []),
  ];
}

export function restoresInto(newType: LpcType, oldType: LpcType, takesStruct: TakesStruct): boolean {
  const accepted = acceptedTypesOf(newType);
  const known = checksOf(oldType);
  if (!accepted.flatMap(checksOf).every((check) => known.includes(check))) return false;
  if (oldType.accepts & ZERO && !keepsZero(newType, oldType, accepted)) return false;
  // The new type must declare the old constants. An untyped slot would accept them too, but restore them as symbols.
  const names = oldType.allConstants.flatMap(({ savedNames }) => savedNames);
  const constants = accepted.flatMap(({ allConstants }) => allConstants);
  if (!names.every((name) => constants.some(({ byName }) => byName.has(name)))) return false;

  const stored = accepted.map(storedOf);
  const takesWord = (word: string): boolean => stored.some((type) => type.takesScalar(word, STRING));
  return storedOf(oldType).alternatives.every((old) => {
    if (old.words) return [...old.words].every(takesWord);
    const isTakenBy = (type: LpcType, part: LpcType): boolean =>
      type.alternatives.some((choice) => takes(type, choice, part, takesStruct));
    // No upgrade runs on a value that fits, so the first type that a value fits decides its meaning.
    const plain = withoutMeanings(old);
    const first = stored.find((type) => isTakenBy(type, plain));
    return first !== undefined && isTakenBy(first, old);
  });
}

/** The type as a file shows it, where a date is an int like any other. */
function withoutMeanings(type: LpcType): LpcType {
  if (type.spec.isJson && !type.spec.alternatives) return type;
  const { key, element, items, alternatives, conversion } = type.spec;
  return type.with({
    meaning: undefined,
    key: key && withoutMeanings(key),
    element: element && withoutMeanings(element),
    items: items?.map(withoutMeanings),
    alternatives: alternatives?.map(withoutMeanings),
    conversion: conversion && { ...conversion, stored: withoutMeanings(conversion.stored) },
  });
}

function keepsZero(newType: LpcType, oldType: LpcType, accepted: readonly LpcType[]): boolean {
  const wasNone = oldType.allConstants.some(({ hasZero }) => hasZero);
  // If the new slot stores `null` as a symbol, the old `null` would be restored as the number 0.
  if (wasNone && newType.hasNumberZero && newType.allConstants.length > 0) return false;
  // The old number 0 would be restored as `null` or `undefined`, and would never reach its upgrade.
  if (oldType.hasNumberZero && newType.zeroUpgrade && newType.constants?.hasZero) return false;
  // The old `null` or empty slot would go to an upgrade that treats it as the number 0.
  const isUpgraded = !(newType.accepts & ZERO) && newType.zeroUpgrade?.from.hasNumberZero;
  if (isUpgraded && !oldType.hasNumberZero && !(oldType.accepts & INT)) return false;
  return accepted.some(({ accepts, isRecord }) => accepts & ZERO || isRecord);
}

/** `choice` is one of the choices of `type`. Neither it nor `old` is a union. */
function takes(type: LpcType, choice: LpcType, old: LpcType, takesStruct: TakesStruct): boolean {
  const holds = (newPart: LpcType, oldPart: LpcType): boolean => restoresInto(newPart, oldPart, takesStruct);
  if (old.kind === "int" && choice.kind === "float") return type.wantsFloat;
  if (old.kind !== choice.kind && choice.kind !== "mixed") return false;
  if (old.kind === "int") {
    const [was, is] = [old.spec.meaning, choice.spec.meaning];
    // JSON has booleans of its own, and a stored 1 is not one of them.
    if (was && (is ? is !== was : type.spec.isJson)) return false;
    return !(old.accepts & ~choice.accepts & BIG_INT);
  }
  if (choice.words) return false;
  if (choice.struct) return old.struct !== undefined && takesStruct(choice.struct, old.struct);
  if (old.spec.isJson && choice.spec.isJson) return true;
  if (!old.element) return !choice.element || (!choice.key && !choice.spec.items && holds(choice.element, MIXED));

  const { key = MIXED, element = MIXED } = choice;
  const [items, oldItems] = [choice.spec.items, old.spec.items];
  if (items && items.length !== oldItems?.length) return false;
  if (old.key && !holds(key, old.key)) return false;
  return (oldItems ?? [old.element]).every((part, index) => holds(items?.[index] ?? element, part));
}
