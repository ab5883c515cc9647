import type { InertValue } from "../values/inert.js";
import type { LpcValue } from "../values/value.js";
import type { StructType } from "./struct-type.js";

/** The seam through which a driver's own values enter and leave savefiles. */
export interface Host {
  /** Whether this is a live object. One fits `object`, is saved as 0, and is left out as a mapping key. */
  isObject?(value: unknown): boolean;
  /** What to save in the place of a value that is no LPC value, such as a bound closure. Undefined declines. */
  save?(value: unknown): LpcValue | undefined;
  /** What to put in the place of a restored closure, lightweight object or other inert value. Undefined keeps it. */
  restore?(value: InertValue): unknown;
  /** A struct that another program declares. `program` comes from the savefile: do not trust it as a path. */
  findStruct?(name: string, program: string | undefined): StructType | undefined;
}
