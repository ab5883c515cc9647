// Reduces stored values to what a driver's format can hold, and reports what is lost.

import type { Capacity, Losses } from "../dialects/capacity.js";
import { DIALECTS } from "../dialects/table.js";
import { counted } from "../issues/error.js";
import { addIfNew } from "../issues/sets.js";
import { isInert, LpcNil, LpcReference } from "../values/inert.js";
import { describeValue } from "../values/kind.js";
import { cellsOf, keyIdentity, type Mapping, setCells, widthOf } from "../values/mapping.js";
import { References } from "../values/reference.js";
import { shapeOf } from "../values/struct.js";
import type { LpcStruct, Named } from "../values/value.js";
import type { Target } from "./form.js";

export function capacityFor(target: Target): Capacity {
  const own = DIALECTS[target.dialect].capacityOf(target);
  // The readable form holds every kind of value that its dialect can read, whichever format it is later converted to.
  const { hasClasses, hasNil } = own;
  return target.style === "readable" ? { isExact: true, shares: true, hasClasses, hasNil, hasReferences: true } : own;
}

/** A container that has been visited. `height` is its depth of nesting, or 0 while it is still being visited. */
interface SeenContainer {
  height: number;
  isRepeated: boolean;
}

/** Changes the containers in place, so they must be the fresh copies that `Lower` makes. */
export function narrow(variables: readonly Named[], capacity: Capacity, losses: Losses): Named[] {
  const { trail } = losses;
  const { shares, deepest = Number.POSITIVE_INFINITY } = capacity;
  const standIns = new Map<unknown, unknown>();
  const references = new References();
  const met = new Map<unknown, SeenContainer>();
  const copied = (count: number): string =>
    `${losses.title} has no sharing, so ${count} shared value${count === 1 ? "" : "s"} will come back as copies`;
  const zeroed = (count: number): string =>
    `${losses.title} has no nil, so ${counted(count, "nil")} will come back as 0`;

  function standInFor(value: unknown): unknown {
    if (value instanceof LpcNil && !capacity.hasNil) {
      losses.count(zeroed);
      return 0;
    }
    if (value instanceof LpcReference && !capacity.hasReferences) {
      losses.warn("is a reference; outside format 3, only the value that it refers to is kept");
      return standInFor(references.valueOf(value));
    }
    if (typeof value === "object" && !capacity.hasClasses && shapeOf(value as object)?.isClass) {
      losses.lose(`holds a class whose declaration is not known, and ${losses.title} can only keep it as an array`);
      return standInFor(Object.values(value as object));
    }
    return capacity.narrow ? capacity.narrow(value, losses) : value;
  }

  function visit(given: unknown, depth: number): unknown {
    const value = met.has(given) ? given : standIns.has(given) ? standIns.get(given) : standInFor(given);
    if (value !== given && typeof given === "object" && !(given instanceof LpcNil)) standIns.set(given, value);
    if (typeof value !== "object" || value === null) return value;
    const shape = shapeOf(value);
    if (!(shape || Array.isArray(value) || value instanceof Map || isInert(value))) return value;

    const earlier = met.get(value);
    if (earlier && shares) return value;
    if (earlier?.height === 0) return losses.cannotKeep("closes a cycle");
    if (depth + (earlier?.height ?? 1) > deepest) {
      return losses.cannotKeep(`is nested deeper than the limit of ${deepest} levels`);
    }
    if (earlier && !earlier.isRepeated) losses.count(copied);
    const own: SeenContainer = Object.assign(earlier ?? { height: 0 }, { isRepeated: earlier !== undefined });
    if (earlier) return value;
    met.set(value, own);

    const width = value instanceof Map ? widthOf(value) : undefined;
    const cells: unknown[] = shape?.valuesOf(value as LpcStruct) ?? cellsIn(value);
    let height = 0;
    for (let index = 0; index < cells.length; index++) {
      const isKey = width !== undefined && index % (width + 1) === 0;
      if (shape?.members) trail.member(shape.members[index] as string, index);
      else trail.cell(cells, index, width);
      const cell = visit(cells[index], depth + 1);
      trail.back();
      cells[index] = cell ?? (isKey ? undefined : 0);
      if (cell === undefined && isKey) index += width;
      if (!shares) height = Math.max(height, met.get(cell)?.height ?? 0);
    }
    own.height = height + 1;
    if (shape) shape.fill(value as LpcStruct, cells);
    else if (value instanceof Map) setCells(value, keptRows(cells, width as number, capacity, losses));
    return value;
  }

  return variables.flatMap(({ name, value, path }) => {
    trail.start(path ?? name);
    return (capacity.keepsName?.(name, losses) ?? true) ? { name, value: visit(value, 0) ?? 0 } : [];
  });
}

function cellsIn(container: object): unknown[] {
  return isInert(container) ? container.parts : Array.isArray(container) ? container : cellsOf(container as Mapping);
}

/** Drops each row whose key cannot be written, or would be read as an earlier key. */
function keptRows(cells: readonly unknown[], width: number, capacity: Capacity, losses: Losses): unknown[] {
  const taken = new Set<unknown>();
  let isKept = true;
  return cells.filter((key, index) => {
    if (index % (width + 1) > 0) return isKept;
    const identity = key === undefined ? undefined : (capacity.keyAsRead?.(key, losses, width) ?? keyIdentity(key));
    isKept = key !== undefined && addIfNew(taken, identity);
    if (isKept || key === undefined) return isKept;
    losses.trail.key(key);
    losses.lose(`is ${describeValue(key)}, which ${losses.title} would take for another key of its mapping`);
    losses.trail.back();
    return false;
  });
}
