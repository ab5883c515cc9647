import { fail } from "../issues/error.js";
import { dgd } from "./dgd/index.js";
import type { Dialect } from "./dialect.js";
import type { DriverLimits } from "./driver-limits.js";
import { fluffos } from "./fluffos/index.js";
import { ldmud } from "./ldmud/index.js";

/** A header is matched against the dialects in this order. */
export const DIALECTS = {
  ldmud,
  fluffos,
  dgd,
} satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;

/** Limits are kept per dialect, because a MUD's limits do not apply to a file that is written for another driver. */
export type LimitsByDialect = Partial<Record<DialectName, DriverLimits>>;

export const DIALECT_NAMES = Object.keys(DIALECTS) as DialectName[];

/** The dialect of new files, and of a file without a header. */
export const DEFAULT_DIALECT: DialectName = "ldmud";

export function isDialectName(name: unknown): name is DialectName {
  return DIALECT_NAMES.includes(name as DialectName);
}

export function dialectNamed(name: DialectName = DEFAULT_DIALECT): Dialect {
  if (isDialectName(name)) return DIALECTS[name];
  return fail(
    "bad-option",
    `there is no dialect ${name}; there are ${DIALECT_NAMES.slice(0, -1).join(", ")} and ${DIALECT_NAMES.at(-1)}`,
  );
}
