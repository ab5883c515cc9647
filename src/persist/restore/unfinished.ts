// In a cycle, a converter's argument may refer to a container that is still being filled. Whatever the converter reads
// from that container is lifted on demand, so that it never sees a half-built value.
import { addIfNew } from "../../issues/sets.js";
import type { LpcType } from "../../schema/type.js";
import { scalarKind } from "../../values/kind.js";
import type { Mapping } from "../../values/mapping.js";
import { writeProperty } from "../../values/struct.js";
import type { Visit } from "../walk.js";

const MAP_READERS = ["size", "get", "has", "forEach", "keys", "values", "entries", Symbol.iterator];

type LiftCell = (value: unknown, type: LpcType) => unknown;

export class Unfinished {
  /** The unfinished containers that have been found inside themselves, keyed by their results. */
  private readonly reentered = new Map<unknown, Visit>();
  private readonly unprepared: Visit[] = [];
  private readonly prepared = new Set<Visit>();

  constructor(private readonly lift: LiftCell) {}

  add(visit: Visit): void {
    if (!this.reentered.has(visit.result)) this.unprepared.push(visit);
    this.reentered.set(visit.result, visit);
  }

  has(result: unknown): boolean {
    return this.reentered.get(result)?.isOpen ?? false;
  }

  /** Makes the unfinished containers safe to read. Call this before the host's code can see any of them. */
  prepare(): void {
    for (let visit = this.unprepared.pop(); visit; visit = this.unprepared.pop()) this.prepareVisit(visit);
  }

  /** Prepares a single array or mapping. Preparing a class instance would run its setters out of order. */
  prepareCollection(result: unknown): void {
    const visit = this.reentered.get(result);
    if (visit && !visit.fields) this.prepareVisit(visit);
  }

  private prepareVisit(visit: Visit): void {
    if (!visit.isOpen || !addIfNew(this.prepared, visit)) return;
    finishOnDemand(visit, (value, type) => {
      const result = this.lift(value, type);
      this.prepare();
      return result;
    });
  }
}

function finishOnDemand(visit: Visit, lift: LiftCell): void {
  const {
    given,
    cells = [],
    done,
    types: [own],
  } = visit;
  const result = visit.result as object;
  if (result instanceof Map) {
    for (const key of MAP_READERS) Object.defineProperty(result, key, { configurable: true, get: refuseMapping });
    return;
  }
  // A record is normally filled only after its last entry, so the entries finished so far are written now.
  for (let at = 1; own?.isRecord && at < done; at += 2) {
    if (typeof cells[at - 1] === "string") writeProperty(result, cells[at - 1] as string, cells[at]);
  }
  for (let index = done; index < given.length; index++) {
    const [key, type] = cellAt(visit, index);
    if (key === undefined || !(type || visit.isBlank)) continue;
    const settle = (value: unknown): void => {
      // The temporary accessor is deleted first, so that the class's own setter gets the value.
      if (visit.isBlank && Reflect.deleteProperty(result, key)) Reflect.set(result, key, value);
      else Object.defineProperty(result, key, { value, writable: true, enumerable: true, configurable: true });
    };
    // A value that needs no lifting is set now, because the walk will not assign it again.
    if (!type || type.passes & scalarKind(given[index])) settle(given[index]);
    else {
      const get = (): unknown => lift(given[index], type);
      Object.defineProperty(result, key, { configurable: true, enumerable: true, get, set: settle });
    }
  }
}

/** Returns the property name and the type for the input value at `index`. A record's keys have neither. */
function cellAt({ given, fields, types: [type] }: Visit, index: number): [key?: string | number, type?: LpcType] {
  if (fields) return [fields[index]?.name, fields[index]?.type];
  if (!type?.isRecord) return [index, type?.elementAt(index) ?? type?.untyped];
  const key = given[index - 1];
  return index % 2 === 1 && typeof key === "string" ? [key, type.element] : [];
}

export function removeReadGuards(mapping: Mapping): void {
  if (Object.hasOwn(mapping, "size")) for (const key of MAP_READERS) Reflect.deleteProperty(mapping, key);
}

function refuseMapping(): never {
  throw new TypeError("it looks into a mapping that contains it, and that is not restored yet");
}
