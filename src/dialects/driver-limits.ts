// The size limits that a MUD sets for its driver, and the wording of messages about them.
import { advise } from "../issues/advice.js";

export interface DriverLimits {
  /** The maximum number of elements in an array. */
  arraySize?: number;
  /** The maximum number of keys in a mapping. LDMud counts the values too. */
  mappingSize?: number;
}

export const LIMIT_NAMES: readonly (keyof DriverLimits)[] = ["arraySize", "mappingSize"];

export interface SizeLimit {
  name: keyof DriverLimits;
  most: number;
  isDefault: boolean;
}

export function isSizeLimit(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0;
}

/** Keeps the valid limits from a driver's configuration. Returns undefined if there are none. */
export function configuredLimits(numbers: DriverLimits): DriverLimits | undefined {
  const entries = Object.entries(numbers).filter(([, value]) => isSizeLimit(value));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function sizeLimit(
  name: keyof DriverLimits,
  configured: DriverLimits | undefined,
  defaults: Required<DriverLimits>,
): SizeLimit {
  return { name, most: configured?.[name] ?? defaults[name], isDefault: configured?.[name] === undefined };
}

/** Returns the rest of a sentence that starts with the driver's name. */
export function readsNoMore({ most, isDefault }: SizeLimit): string {
  return `reads no more than ${most} ${isDefault ? "by default" : "in this MUD"}`;
}

export function limitAdvice({ name, isDefault }: SizeLimit): string {
  const setting = `driverLimits.${name} in lpcsave.json`;
  if (!isDefault) return `to keep more, raise the driver's limit, and then ${setting}`;
  return `if yours is set higher, ${advise(`set ${setting}`, `give driverCheck: false, or for openMudlib set ${setting}`)}`;
}
