import type { InertValue } from "./inert.js";
import type { LpcFloat } from "./number.js";

/** A struct's members are its own enumerable properties. `structInfo` tells its type. */
export interface LpcStruct {
  [member: string]: LpcValue;
}

/** Anything that a savefile can hold. */
export type LpcValue =
  number | bigint | LpcFloat | string | Uint8Array | LpcValue[] | Map<LpcValue, LpcValue> | LpcStruct | InertValue;

/** A variable, or with an empty name a value that stands alone. */
export interface Named {
  name: string;
  value: unknown;
  /** For a value that is written apart from its variable: its path, for messages. @internal */
  path?: string;
}

export interface SavedVariable {
  name: string;
  value: LpcValue;
}

/** The second line of one name is `name#2`, as in a path. */
export function numberNamesakes(lines: readonly Named[]): string[] {
  const counts = new Map<string, number>();
  return lines.map(({ name }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}#${count}`;
  });
}

/** The values of lines, under the names that `numberNamesakes` gives them. */
export function valuesByName(lines: readonly Named[]): Map<string, unknown> {
  return new Map(numberNamesakes(lines).map((name, index) => [name, lines[index]?.value]));
}
