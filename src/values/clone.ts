import { isInert, LpcNil } from "./inert.js";
import { cellsOf, createMapping, setCells, widthOf } from "./mapping.js";
import { isBytes, isMap, isPlainObject } from "./realm.js";
import { shapeOf, writeProperty } from "./struct.js";
import type { LpcStruct } from "./value.js";

export interface CloneRules {
  /** A container to copy in the place of another. */
  substitutes?: ReadonlyMap<object, object>;
  /** Copies an object that is no LPC value. Without it, such objects and plain ones are not copied. */
  other?: (value: object, clone: (inner: unknown) => unknown) => unknown;
}

/** A deep copy that keeps sharing and cycles. */
export function deepCopy(root: unknown, { substitutes, other }: CloneRules = {}): unknown {
  const copies = new Map<object, unknown>();

  function clone(value: unknown): unknown {
    if (typeof value !== "object" || value === null || value instanceof LpcNil) return value;
    if (copies.has(value)) return copies.get(value);
    const source = substitutes?.get(value) ?? value;
    const remember = <T>(copy: T): T => {
      copies.set(value, copy);
      return copy;
    };

    if (Array.isArray(source)) {
      const copy = remember<unknown[]>([]);
      for (const element of source) copy.push(clone(element));
      return copy;
    }
    if (isMap(source)) return setCells(remember(createMapping(widthOf(source))), cellsOf(source).map(clone));
    if (isInert(source)) {
      const copy = remember(source.withParts([]));
      for (const part of source.parts) (copy.parts as unknown[]).push(clone(part));
      return copy;
    }
    const shape = shapeOf(source)?.presentShapeOf(source);
    if (shape) return shape.fill(remember(shape.blank()), shape.valuesOf(source as LpcStruct).map(clone));
    if (isBytes(source)) return new Uint8Array(source);
    if (!other) return source;
    if (!isPlainObject(source)) return remember(other(source, clone));
    const copy = remember({});
    for (const [name, member] of Object.entries(source)) writeProperty(copy, name, clone(member));
    return copy;
  }

  return clone(root);
}
