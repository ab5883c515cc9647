import type { InertValue } from "./inert.js";
import type { LpcFloat } from "./number.js";

/** A struct's members are its own enumerable properties. `structInfo` tells its type. */
export interface LpcStruct {
  [member: string]: LpcValue;
}

/** Anything that a savefile can hold. */
export type LpcValue =
  number | bigint | LpcFloat | string | Uint8Array | LpcValue[] | Map<LpcValue, LpcValue> | LpcStruct | InertValue;
