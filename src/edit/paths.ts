// Get, set and unset by path.

import { fail } from "../issues/error.js";
import { tellWarnings } from "../issues/guard.js";
import { withinEngineLimits } from "../issues/limits.js";
import type { ReadOptions } from "../savefile/open.js";
import type { LossOptions } from "../savefile/write.js";
import type { Program } from "../schema/program.js";
import { parsePath } from "../text/grammar/parse.js";
import type { LpcValue } from "../values/value.js";
import { BoundFile } from "./bound-file.js";
import { changePlaces } from "./change-places.js";
import { Finder } from "./find.js";
import { type Operation, setting, unsetting } from "./operations.js";
import type { Place } from "./place.js";
import { typed } from "./typed-value.js";

export interface PathOptions extends ReadOptions, LossOptions {
  /** Names the members of classes, and makes `setValue` refuse a wrong type. */
  program?: Program<object>;
}

/** Text gives text, and bytes give bytes. */
export type Edited<Input> = Input extends string ? string : Uint8Array;

/** A value that a path leads to, and the path with each `[*]` spelt out. */
export interface PathValue {
  path: string;
  value: LpcValue;
}

/** With `isStrict`, a key with a doubtful escape is refused. */
export function finderFor(path: string, isStrict = false): Finder {
  return new Finder(parsePath(path, isStrict));
}

/** The one place of a path without `[*]`. It throws if that has no value. */
export function placeAt(file: BoundFile, path: string): Place {
  const finder = finderFor(path);
  if (finder.isPlural) fail("bad-path", `${path} stands for many values, and one is needed here`, { path });
  const [place] = finder.find(file) as [Place];
  return place.at.value === undefined && place.value === undefined ? place.missing() : place;
}

export function valuesAt(places: readonly Place[]): PathValue[] {
  return places.flatMap((place) => {
    const { file, at } = place;
    const value = typeof at.value === "object" && !place.isMembership ? file.namedValue(at, true) : place.value;
    return value === undefined ? [] : { path: place.path, value };
  });
}

function bind(input: string | Uint8Array, options: PathOptions): BoundFile {
  const file = new BoundFile(input, options);
  tellWarnings(file.reading.warnings, options);
  return file;
}

function edit<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: PathOptions,
  operation: Operation,
): Edited<Input> {
  return withinEngineLimits(() => {
    const old = bind(input, options);
    const { file, warnings } = changePlaces(old, finderFor(path).find(old), operation, options);
    tellWarnings(warnings, options);
    return file.input as Edited<Input>;
  });
}

/** The value at a path such as `inventory[2].weight`, `stats["str"]`, `board["k", 1]` or `bag[<1]`. */
export function getValue(input: string | Uint8Array, path: string, options: PathOptions = {}): LpcValue {
  return withinEngineLimits(() => placeAt(bind(input, options), path).value as LpcValue);
}

/** Each value that a path such as `bag[*].name` leads to. A path that leads nowhere gives none. */
export function getValues(input: string | Uint8Array, path: string, options: PathOptions = {}): PathValue[] {
  return withinEngineLimits(() => valuesAt(finderFor(path).find(bind(input, options), true)));
}

/** The savefile with one value replaced or added, and every other byte as it was. `value` is LPC. */
export function setValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  value: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, setting(typed(value)));
}

/** The savefile without one variable, element or key. A member or a column cannot go, and becomes 0. */
export function unsetValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, unsetting);
}
