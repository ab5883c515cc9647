// Whether every value that one type saves restores into another, and still means what it did.
import { BIG_INT, INT, STRING, ZERO } from "../values/kind.js";
import type { StructType } from "./struct-type.js";
import { type LpcType, MIXED } from "./type.js";

/** Whether the slots of one struct take every instance that those of an older one held. */
export type TakesStruct = (wanted: StructType, old: StructType) => boolean;

/** The type, and what each of its converters stores. The last is what a file holds. */
function layersOf(type: LpcType): LpcType[] {
  const { conversion } = type.spec;
  return conversion ? [type, ...layersOf(conversion.stored)] : [type];
}

const storedOf = (type: LpcType): LpcType => layersOf(type).at(-1) as LpcType;
const checksOf = (type: LpcType): unknown[] =>
  layersOf(type).flatMap(({ spec }) => spec.checks?.map(({ identity }) => identity) ?? []);

/** The type, and those that its upgrades start from. */
function takersOf(type: LpcType): LpcType[] {
  return [type, ...layersOf(type).flatMap(({ spec }) => spec.upgrades?.flatMap(({ from }) => takersOf(from)) ?? [])];
}

export function restoresInto(newType: LpcType, oldType: LpcType, takesStruct: TakesStruct): boolean {
  const takers = takersOf(newType);
  const known = checksOf(oldType);
  if (!takers.flatMap(checksOf).every((check) => known.includes(check))) return false;
  if (oldType.accepts & ZERO && !keepsZero(newType, oldType, takers)) return false;
  // An untyped slot would take these too, but as symbols.
  const names = oldType.allConstants.flatMap(({ savedNames }) => savedNames);
  const constants = takers.flatMap(({ allConstants }) => allConstants);
  if (!names.every((name) => constants.some(({ byName }) => byName.has(name)))) return false;

  const stored = takers.map(storedOf);
  const takesWord = (word: string): boolean => stored.some((type) => type.takesScalar(word, STRING));
  return storedOf(oldType).alternatives.every((old) => {
    if (old.words) return [...old.words].every(takesWord);
    const isTakenBy = (type: LpcType, part: LpcType): boolean =>
      type.alternatives.some((choice) => takes(type, choice, part, takesStruct));
    // No upgrade runs on a value that fits, so the first type that it fits decides what it means.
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

function keepsZero(newType: LpcType, oldType: LpcType, takers: readonly LpcType[]): boolean {
  const wasNone = oldType.allConstants.some(({ hasZero }) => hasZero);
  // Where the new slot has a none of its own, the old none would come back as the number.
  if (wasNone && newType.hasNumberZero && newType.allConstants.length > 0) return false;
  // The old number would come back as none, and its upgrade would never see it.
  if (oldType.hasNumberZero && newType.zeroUpgrade && newType.constants?.hasZero) return false;
  // The old none, or empty slot, would go to an upgrade that takes it for the number.
  const isUpgraded = !(newType.accepts & ZERO) && newType.zeroUpgrade?.from.hasNumberZero;
  if (isUpgraded && !oldType.hasNumberZero && !(oldType.accepts & INT)) return false;
  return takers.some(({ accepts, isRecord }) => accepts & ZERO || isRecord);
}

/** `choice` is one of `type`'s, and `old` is no union either. */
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
