import { isInert, LpcNil } from "./inert.js";
import { cellsOf, createMapping, setCells, widthOf } from "./mapping.js";
import { isBytes, isMap, isPlainObject } from "./realm.js";
import { shapeOf, writeProperty } from "./struct.js";
import type { LpcStruct } from "./value.js";

export interface CloneRules {
  /** Gains the copy of each container. */
  copies?: Map<object, unknown>;
  /** Only these containers are copied. The copies share the others with the original. */
  only?: ReadonlySet<unknown>;
  /** Copies an object that is no LPC value. Without it, such objects and plain ones are not copied. */
  other?: (value: object, clone: (inner: unknown) => unknown) => unknown;
}

/** A deep copy that keeps sharing and cycles. */
export function deepCopy(root: unknown, { copies = new Map(), only, other }: CloneRules = {}): unknown {
  function clone(value: unknown): unknown {
    if (typeof value !== "object" || value === null || value instanceof LpcNil) return value;
    if (only && value !== root && !only.has(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const remember = <T>(copy: T): T => {
      copies.set(value, copy);
      return copy;
    };

    if (Array.isArray(value)) {
      const copy = remember<unknown[]>([]);
      for (const element of value) copy.push(clone(element));
      return copy;
    }
    if (isMap(value)) return setCells(remember(createMapping(widthOf(value))), cellsOf(value).map(clone));
    if (isInert(value)) {
      const copy = remember(value.withParts([]));
      for (const part of value.parts) (copy.parts as unknown[]).push(clone(part));
      return copy;
    }
    const shape = shapeOf(value)?.presentShapeOf(value);
    if (shape) return shape.fill(remember(shape.blank()), shape.valuesOf(value as LpcStruct).map(clone));
    if (isBytes(value)) return new Uint8Array(value);
    if (!other) return value;
    if (!isPlainObject(value)) return remember(other(value, clone));
    const copy = remember({});
    for (const [name, member] of Object.entries(value)) writeProperty(copy, name, clone(member));
    return copy;
  }

  return clone(root);
}
