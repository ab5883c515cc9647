import type { InertValue } from "../values/inert.js";
import type { LpcValue } from "../values/value.js";
import type { StructType } from "./struct-type.js";

/** The hooks that a driver written in JavaScript supplies, to save and restore its own kinds of value. */
export interface Host {
  /**
   * Whether the value is a live object. A live object fits `object`, is saved as 0, and is left out as a mapping key.
   */
  isObject?(value: unknown): boolean;
  /**
   * Returns what to save for a value that is not an LPC value, such as a bound closure. Return undefined to decline.
   */
  save?(value: unknown): LpcValue | undefined;
  /**
   * Returns the replacement for a restored closure, lightweight object or other inert value. Return undefined to keep
   * it.
   */
  restore?(value: InertValue): unknown;
  /** A struct that another program declares. `program` comes from the savefile: do not trust it as a path. */
  findStruct?(name: string, program: string | undefined): StructType | undefined;
}
