// The one walk over stored values, with their paths and their declared types.
import { leniently } from "../issues/error.js";
import { tooDeep } from "../issues/limits.js";
import { choicesFor, Fit } from "../schema/fit.js";
import { matchMembers } from "../schema/match.js";
import type { Scope } from "../schema/scope.js";
import type { Member, StructType } from "../schema/struct-type.js";
import { type LpcType, MIXED } from "../schema/type.js";
import { type InertValue, isInert } from "../values/inert.js";
import { ARRAY, kindOf, LITERAL, NIL, STRUCT, SYMBOL } from "../values/kind.js";
import { type Mapping, widthOf } from "../values/mapping.js";
import { type StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct } from "../values/value.js";
import { Location } from "./location.js";

/** What a visit returns to keep the walk out of a container. */
export const SKIP = Symbol("skip");

/** It may replace the value, or change it in place. What it returns is given to the visits of the value's contents. */
export type Visit<Context> = (location: Location, context: Context) => Context | typeof SKIP;

/** Each location is made when it is asked for, since an array may have millions. */
export interface Contents {
  length: number;
  at(index: number): Location;
}

/** Whether a path leads straight through this value, to the one behind it. */
export function isTransparent(value: unknown): boolean {
  return isInert(value) && (value.kind === "quoted array" || (value.kind === "reference" && value.from === undefined));
}

/** Whether the grammar's tree has the value as one token. Only such a key has a spelling in a path. */
export function isToken(value: unknown): boolean {
  return kindOf(value) < ARRAY || (kindOf(value) & (SYMBOL | NIL)) !== 0;
}

export class Visitor {
  private readonly fits: readonly Fit[];
  /** The classes whose names are only guessed. Where no type says so too, their declarations must not shape a value. */
  readonly guessed = new Set<string>();
  private readonly unresolved = new Set<StructShape>();
  /** By the count of values, since a class has no names. */
  private readonly layouts = new Map<StructType, Map<StructShape, (Member | undefined)[][]>>();

  constructor(
    readonly scope: Scope,
    private readonly depthLimit: number,
  ) {
    this.fits = [new Fit("exactly", scope), new Fit("leniently", scope)];
  }

  /** Depth first. A shared container is visited once, or with `perType` once for each type that it stands under. */
  walk<Context>(roots: Iterable<Location>, context: Context, visit: Visit<Context>, perType = false): void {
    const seen = new Map<LpcType | undefined, Set<unknown>>();
    const enter = (location: Location, outer: Context, depth: number): void => {
      const isContainer = kindOf(location.value) >= ARRAY;
      const type = perType ? location.type : undefined;
      if (isContainer && seen.get(type)?.has(location.value)) return;
      const inner = visit(location, outer);
      if (inner === SKIP || !isContainer) return;
      seen.set(type, (seen.get(type) ?? new Set()).add(location.value));
      const { length, at } = this.inside(location);
      const level = isTransparent(location.value) ? depth : depth + 1;
      if (level > this.depthLimit && length > 0) tooDeep(this.depthLimit, { path: location.chain()[0]?.path });
      for (let index = 0; index < length; index++) enter(at(index), inner, level);
    };
    for (const root of roots) enter(root, context, 0);
  }

  /** A container's elements or members, or a mapping's keys, each followed by its values. */
  inside(parent: Location): Contents {
    const { value } = parent;
    if (Array.isArray(value)) {
      const choice = this.choiceFor(value, parent.type);
      return {
        length: value.length,
        at: (index) =>
          new Location(value[index], choice.elementAt(index) ?? MIXED, { kind: "index", index }, parent, [
            value,
            index,
          ]),
      };
    }
    if (value instanceof Map) {
      const [keys, rowOf, cells] = [[...value.keys()], this.rowsOf(parent), 1 + widthOf(value)];
      let [last, row] = [-1, [] as Location[]];
      const at = (index: number): Location => {
        const wanted = Math.floor(index / cells);
        if (wanted !== last) [last, row] = [wanted, rowOf(keys[wanted])];
        return row[index % cells] as Location;
      };
      return { length: keys.length * cells, at };
    }
    const isRecord = kindOf(value) & (STRUCT | LITERAL);
    const all = isInert(value) ? partsOf(value, parent) : isRecord ? this.membersOf(value as object, parent) : [];
    return { length: all.length, at: (index) => all[index] as Location };
  }

  /** Gives a key of this mapping, followed by its values. Those of a key that it lacks are undefined. */
  rowsOf(parent: Location): (key: unknown) => Location[] {
    const mapping = parent.value as Mapping;
    const { key: keyType = MIXED, element = MIXED } = this.choiceFor(mapping, parent.type);
    const width = widthOf(mapping);
    let positions: Map<unknown, number> | undefined;
    const positionOf = (key: unknown): number | undefined => {
      positions ??= new Map(Array.from(mapping.keys(), (one, position) => [one, position]));
      return positions.get(key);
    };
    return (key) => {
      const at = isToken(key) ? { key } : { key, row: positionOf(key) };
      const row = [new Location(key, keyType, { kind: "key", ...at }, parent)];
      const entry = mapping.get(key);
      if (width === 1) row.push(new Location(entry, element, { kind: "entry", ...at }, parent, [mapping, key]));
      for (let column = 0, values = entry as unknown[] | undefined; width > 1 && column < width; column++)
        row.push(
          new Location(values?.[column], element, { kind: "entry", ...at, column }, parent, values && [values, column]),
        );
      return row;
    };
  }

  /** The choice of a union that the collection fits. */
  choiceFor(collection: unknown[] | Mapping, type: LpcType): LpcType {
    const choices = choicesFor(collection, type);
    const fitting = (): LpcType[] =>
      this.fits.flatMap((fit) => choices.filter((choice) => fit.holds(collection, choice)));
    return (choices.length > 1 ? fitting() : choices)[0] ?? MIXED;
  }

  /** The declaration of a struct in a slot. Its header may name another program, which need not load. */
  declarationOf(shape: StructShape | undefined, type = MIXED): StructType | undefined {
    if (!shape) return type.soleStruct;
    if (this.guessed.has(shape.name) && !type.soleStruct) return undefined;
    if (!this.scope.program || this.unresolved.has(shape)) return undefined;
    const resolved = leniently(() => ({ struct: this.scope.resolve(shape, type) }));
    if (!resolved) this.unresolved.add(shape);
    return resolved?.struct;
  }

  /** For a class without names in a slot that names none: the only declared class that its values fit. */
  guessClass({ value, type }: Location): StructType | undefined {
    const shape = shapeOf(value as object);
    if (!shape?.isClass) return undefined;
    const values = shape.valuesOf(value as LpcStruct);
    const named = type.alternatives.flatMap(({ struct }) => struct ?? []);
    // Leniently, since a driver keeps an int in a member that is declared float.
    const fit = this.fits[1] as Fit;
    const fitting = (named.length > 0 ? named : (this.scope.program?.structs ?? [])).filter(
      ({ members }) =>
        members.length === values.length &&
        members.every((member, position) => values[position] === 0 || fit.fits(values[position], member.type)),
    );
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  private membersOf(record: object, parent: Location): Location[] {
    const shape = shapeOf(record)?.presentShapeOf(record);
    const names = shape ? shape.members : Object.keys(record);
    const values = shape?.valuesOf(record as LpcStruct) ?? Object.values(record);
    const struct = this.declarationOf(shape, parent.type);
    const declared = struct ? this.layoutOf(struct, shape, names, values.length) : [];
    return values.map((value, position) => {
      const member = declared[position];
      const name = names?.[position] ?? member?.name ?? `${position}`;
      const cell = [record, names?.[position] ?? position] as const;
      return new Location(value, member?.type ?? MIXED, { kind: "member", name, position }, parent, cell);
    });
  }

  /** For each stored value, the member that gets it. */
  private layoutOf(
    struct: StructType,
    shape: StructShape | undefined,
    names: readonly string[] | undefined,
    count: number,
  ): (Member | undefined)[] {
    const byShape = this.layouts.get(struct) ?? new Map<StructShape, (Member | undefined)[][]>();
    const byCount = (shape && byShape.get(shape)) ?? [];
    if (byCount[count]) return byCount[count];
    if (shape) this.layouts.set(struct, byShape.set(shape, byCount));
    byCount[count] = [];
    for (const [index, position] of matchMembers(struct, names, count).sources.entries())
      if (position >= 0) byCount[count][position] = struct.members[index];
    return byCount[count];
  }
}

function partsOf(value: InertValue, parent: Location): Location[] {
  return value.parts.map((part, index) => {
    const cell = [value.parts, index] as const;
    if (isTransparent(value))
      return new Location(part, value.kind === "reference" ? parent.type : MIXED, undefined, parent, cell);
    const name = (value.kind === "lwobject" && value.names[index]) || `${index}`;
    return new Location(part, MIXED, { kind: "member", name, position: index }, parent, cell);
  });
}
