// What is usual at a place of a MUD's savefiles: which kinds of value, and which keys. It only ever warns.
import type { Step } from "../../issues/path.js";
import { NIL } from "../../values/inert.js";
import { typeNameOf } from "../../values/kind.js";
import { shapeOf } from "../../values/struct.js";

export interface Shape {
  /** How many files have this place. It is 0 for a key that a keeper has added. */
  files: number;
  /** The files that have each kind of value here. With none, every kind fits. */
  kinds: Map<string, number>;
  /** Of variables, members, and the keys of a mapping whose keys are fixed. */
  keys?: Map<string, Shape>;
  /** Of an array's elements, and of a mapping's values where its keys are data. */
  each?: Shape;
}

/** Fewer files than this are no evidence. */
export const LEAST_FILES = 3;
/** Real data is shallower, and a limit keeps a cycle from going on. */
export const DEEPEST = 12;

/** Undefined for 0 and nil, which fit everywhere. */
export function kindNameOf(value: unknown): string | undefined {
  if (value === 0 || value === NIL) return undefined;
  if (typeof value === "string") return "string";
  return typeof value === "object" && shapeOf(value as object) ? "struct" : typeNameOf(value);
}

export function shapeOfKey({ keys, each }: Shape, key: unknown): Shape | undefined {
  return keys && typeof key === "string" ? keys.get(key) : each;
}

/** A class's members go by position, since a file has no names for them. */
export function shapeAt(root: Shape | undefined, steps: readonly Step[], byPosition: boolean): Shape | undefined {
  return steps.reduce((shape: Shape | undefined, step) => {
    if (step.kind === "member") return shape?.keys?.get(byPosition ? `${step.position}` : step.name);
    if (step.kind === "variable") return shape?.keys?.get(step.name);
    return shape && ("key" in step ? shapeOfKey(shape, step.key) : shape.each);
  }, root);
}

/** Such as `int or string, in 37 files`. */
export function describeShape({ kinds, files }: Shape): string {
  return `${[...kinds.keys()].join(" or ") || "any kind"}${files > 0 ? `, in ${files} files` : ""}`;
}
