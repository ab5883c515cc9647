import { tooDeep } from "../issues/limits.js";
import { hasIdentity, isInert } from "./inert.js";
import { cellsOf } from "./mapping.js";
import { type StructShape, shapeOf } from "./struct.js";
import type { LpcStruct, Named } from "./value.js";

/** The containers, and the struct shapes, that occur more than once in stored values. `onVisit` is told of each occurrence. */
export function findRepeats(
  variables: readonly Named[],
  depthLimit: number,
  onVisit?: (owner: object) => void,
): Set<object> {
  const seen = new Set<object>();
  const repeats = new Set<object>();
  const isNew = (owner: object): boolean => {
    onVisit?.(owner);
    (seen.has(owner) ? repeats : seen).add(owner);
    return !repeats.has(owner);
  };

  function visit(value: unknown, depth: number): void {
    if (typeof value !== "object" || value === null) return;
    let parts: readonly unknown[];
    if (isInert(value)) {
      if (value.kind === "quoted array") visit(value.array, depth);
      if (!hasIdentity(value) || !isNew(value) || value.parts.length === 0) return;
      parts = value.parts;
    } else {
      const shape: StructShape | undefined = shapeOf(value);
      if (!(shape || Array.isArray(value) || value instanceof Map) || !isNew(value)) return;
      if (shape) isNew(shape);
      parts = shape?.valuesOf(value as LpcStruct) ?? (value instanceof Map ? cellsOf(value) : (value as unknown[]));
    }
    if (depth > depthLimit) tooDeep(depthLimit);
    for (const part of parts) visit(part, depth + 1);
  }

  for (const { value } of variables) visit(value, 1);
  return repeats;
}
