import { isInert } from "./inert.js";
import { kindOf, LITERAL } from "./kind.js";
import { createMapping, widthOf } from "./mapping.js";
import { shapeOf, writeProperty } from "./struct.js";
import type { LpcStruct } from "./value.js";

export interface CloneRules {
  /** A container to copy in the place of another. */
  substitutes?: ReadonlyMap<object, object>;
  /** Copies an object that is no LPC value. Without it, such objects and plain ones are not copied. */
  other?: (value: object) => unknown;
}

/** Makes deep copies that keep sharing and cycles, also from one call to the next. */
export function createCloner({ substitutes, other }: CloneRules = {}): (value: unknown) => unknown {
  const copies = new Map<object, unknown>();

  function clone(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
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
    if (source instanceof Map) {
      const copy = remember(createMapping(widthOf(source)));
      const isWide = widthOf(source) !== 1;
      for (const [key, entry] of source) copy.set(clone(key), isWide ? entry.map(clone) : clone(entry));
      return copy;
    }
    if (isInert(source)) {
      const copy = remember(source.withParts([]));
      for (const part of source.parts) (copy.parts as unknown[]).push(clone(part));
      return copy;
    }
    const shape = shapeOf(source)?.presentShapeOf(source);
    if (shape) return shape.fill(remember(shape.blank()), shape.valuesOf(source as LpcStruct).map(clone));
    if (source instanceof Uint8Array) return new Uint8Array(source);
    if (!other) return source;
    if (kindOf(source) !== LITERAL) return remember(other(source));
    const copy = remember({});
    for (const [name, member] of Object.entries(source)) writeProperty(copy, name, clone(member));
    return copy;
  }

  return clone;
}
