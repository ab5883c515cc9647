import { SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";

/** A result, or else what is wrong with the input. */
export type Outcome<T> = { value: T; error?: undefined } | { value?: undefined; error: SavefileError };

export function outcomeOf<T>(work: () => T): Outcome<T> {
  try {
    return { value: withinEngineLimits(work) };
  } catch (error) {
    if (error instanceof SavefileError) return { error };
    throw error;
  }
}
