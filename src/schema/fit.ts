// Decides whether a value fits a type. Saves and restores both use this file, so they cannot disagree.
import { LpcNil, LpcReference } from "../values/inert.js";
import * as Kind from "../values/kind.js";
import { type Mapping, widthOf } from "../values/mapping.js";
import { LpcFloat } from "../values/number.js";
import { isMap } from "../values/realm.js";
import { type Collection, entriesOf, sizeOf } from "../values/record.js";
import { Range } from "../values/reference.js";
import { readProperty, type StructShape, shapeOf } from "../values/struct.js";
import { intForBoolean } from "./constants.js";
import type { Scope } from "./scope.js";
import type { Member, StructType } from "./struct-type.js";
import type { LpcType } from "./type.js";

/**
 * "exactly": the value fits as it is.
 * "leniently": it fits, perhaps after its ints become floats or an upgrade runs.
 * "unboxed": it would fit on a save if its whole floats were plain numbers.
 * "faithfully": a host value fits leniently, and no `null` or `undefined` would be restored as 0, or the reverse.
 */
type FitMode = "exactly" | "leniently" | "unboxed" | "faithfully";

/** Checks the contents of arrays and mappings, but not of structs, whose members have their own declarations. */
export class Fit {
  /** For each type and collection, how many of the first n cells do not fit, for every n. */
  private readonly misfits = new Map<LpcType, Map<object, Uint32Array>>();

  private readonly knownJson = new Set<Collection>();

  constructor(
    private readonly mode: FitMode,
    private readonly scope: Scope,
  ) {}

  fits(value: unknown, type: LpcType): boolean {
    const { conversion, upgrades, role } = type.spec;
    if (this.mode === "faithfully" && type.constants?.tokenOf(value) === undefined) {
      if (value === null || value === undefined ? !conversion : type.constants?.isToken(value)) return false;
    }
    if (type.constants?.takes(value)) return true;
    if (conversion && role === "host")
      return this.scope.calls.tries(() => this.fits(this.scope.calls.save(value, type), conversion.stored));
    if (conversion && type.allConstants.some((constants) => constants.takes(value))) return true;
    if (conversion?.name === "t.boolean" && !Object.is(intForBoolean(value), value)) return true;
    if (value instanceof LpcNil && type.kind !== "mixed") return this.fits(0, type);
    if (value instanceof LpcReference) return this.fits(this.scope.calls.references.locate(value), type);
    const isLenient = this.mode === "leniently" || this.mode === "faithfully";
    if (isLenient && (upgrades?.some(({ from }) => this.fits(value, from)) || isWidened(value, type))) return true;
    if (isLenient && conversion) return this.fits(value, conversion.stored);
    if (value instanceof Range) {
      if (!Array.isArray(value.whole)) return (type.accepts & (value.isText ? Kind.STRING : Kind.BYTES)) !== 0;
      const { whole, from, end } = value;
      return choicesFor(whole, type).some((choice) => this.holds(whole, choice, from, end));
    }
    const kind = Kind.kindOf(this.mode === "unboxed" && value instanceof LpcFloat ? value.value : value);
    if (kind & (Kind.LITERAL | Kind.FOREIGN)) return this.foreignFits(value, kind, type);
    if (kind === Kind.STRUCT) return this.takesStruct(type, shapeOf(value as object) as StructShape);
    if (kind !== Kind.ARRAY && kind !== Kind.MAPPING)
      return type.takesScalar(value, kind) || isEmptyRecord(value, type);
    return choicesFor(value as Collection, type).some((choice) => this.holds(value as Collection, choice));
  }

  /** Returns the struct type for a plain object. In a union, the object must have exactly the members of one struct. */
  structFor(literal: object, type: LpcType): StructType | undefined {
    if (type.kind !== "union" || (type.soleStruct && !takesRecords(type))) return type.soleStruct;
    // A record is preferred to a class, and for an empty object, because it restores the plain object unchanged.
    const isRecordFirst = (struct: StructType): boolean =>
      takesRecords(type) && (struct.hostClass !== undefined || Object.keys(literal).length === 0);
    const isThere = ({ name, type }: Member): boolean =>
      Object.hasOwn(literal, name) || Boolean(type.spec.nones?.includes(undefined));
    const alike = [...new Set(type.alternatives.flatMap(({ struct }) => struct ?? []))].filter(
      (struct) => !isRecordFirst(struct) && struct.members.every(isThere) && struct.strayName(literal) === undefined,
    );
    if (alike.length < 2 && !takesRecords(type)) return alike[0];
    // Members that are containers are not checked, since they may form a cycle.
    const suits = ({ name, type }: Member): boolean => {
      const value = readProperty(literal, name);
      return Object(value) === value || this.fits(value, type.asHost);
    };
    let suiting = alike.filter((struct) => struct.members.every(suits));
    // If an enum member identifies the struct, choose that struct, so that the error names the member that does not
    // fit.
    if (suiting.length === 0 && !takesRecords(type)) {
      const tagsOf = ({ members }: StructType): Member[] => members.filter((member) => member.type.words);
      suiting = alike.filter((struct) => tagsOf(struct).length > 0 && tagsOf(struct).every(suits));
    }
    return suiting.length === 1 ? suiting[0] : undefined;
  }

  takesStruct(type: LpcType, shape: StructShape): boolean {
    if (!shape.isClass) return (type.accepts & Kind.STRUCT) !== 0 && type.takesStruct(this.scope.resolve(shape, type));
    // A FluffOS class has no name, and can stay as plain values, except where the host expects one of its own classes.
    return type.alternatives.some(
      ({ accepts, struct }) => accepts & Kind.STRUCT && (type.soleStruct || !struct?.hostClass),
    );
  }

  /** Whether the collection's contents fit `choice`, which must not be a union. */
  holds(collection: Collection, choice: LpcType, from = 0, end?: number): boolean {
    const { key, element } = choice;
    if (!element) return true;
    if (choice.spec.isJson) return this.isJson(collection, choice);
    const known = this.misfits.get(choice) ?? new Map<object, Uint32Array>();
    this.misfits.set(choice, known);
    let counts = known.get(collection);
    if (!counts) {
      counts = new Uint32Array(1 + sizeOf(collection));
      let at = 0;
      for (const [index, value] of entriesOf(collection)) {
        const fits = (!key || this.fits(index, key)) && this.fits(value, choice.spec.items?.[at] ?? element);
        counts[at + 1] = (counts[at++] as number) + Number(!fits);
      }
      known.set(collection, counts);
    }
    return counts[end ?? counts.length - 1] === counts[from];
  }

  /** The JSON type is recursive, so this check must guard against cycles in the value. */
  private isJson(root: Collection, choice: LpcType): boolean {
    const json = choice.element as LpcType;
    const reached = new Set([root]);
    for (const collection of reached) {
      if (this.knownJson.has(collection)) continue;
      if (choicesFor(collection, json).length === 0) return false;
      for (const [key, value] of entriesOf(collection)) {
        if (isMap(collection) && typeof key !== "string") return false;
        if (Kind.kindOf(value) & (Kind.ARRAY | Kind.MAPPING | Kind.LITERAL)) reached.add(value as Collection);
        else if (!this.fits(value, json)) return false;
      }
    }
    for (const collection of reached) this.knownJson.add(collection);
    return true;
  }

  private foreignFits(value: unknown, kind: number, type: LpcType): boolean {
    const declared = this.scope.classOf(value, type);
    if (declared) return type.takesStruct(declared);
    if (this.scope.isObject(value)) return (type.accepts & Kind.OBJECT) !== 0;
    const struct = kind === Kind.LITERAL ? this.structFor(value as object, type) : undefined;
    if (struct) return struct.strayName(value as object) === undefined;
    if (kind === Kind.LITERAL && takesRecords(type)) {
      return choicesFor(value as Collection, type).some((choice) => this.holds(value as Collection, choice));
    }
    return type.spec.role === "host" && (type.accepts & Kind.HOST_KINDS) !== 0 && Object(value) === value;
  }
}

/** The choices of a type that take a collection of this kind, width and length. */
export function choicesFor(collection: Collection, type: LpcType): readonly LpcType[] {
  const kind = Array.isArray(collection) ? Kind.ARRAY : Kind.MAPPING;
  if (kind === Kind.MAPPING && !isMap(collection)) return type.alternatives.filter(({ isRecord }) => isRecord);
  if (type.kind !== "union" && type.accepts & kind && !type.key && !type.spec.items) return type.alternatives;
  return type.alternatives.filter(
    ({ accepts, key, spec: { items } }) =>
      accepts & kind &&
      (!key || widthOf(collection as Mapping) === 1) &&
      (!items || items.length === sizeOf(collection)),
  );
}

export function takesRecords(type: LpcType): boolean {
  return type.alternatives.some(({ isRecord }) => isRecord);
}

/** Whether a stored 0 means an empty record. LPC code often leaves a mapping at 0 until it has an entry. */
export function isEmptyRecord(stored: unknown, type: LpcType): boolean {
  return stored === 0 && type.isRecord && type.spec.role !== "host" && !type.zeroUpgrade;
}

function isWidened(value: unknown, type: LpcType): boolean {
  return type.wantsFloat && floatFor(value) !== undefined;
}

/** Returns the float that exactly equals a non-zero int, if there is one. */
export function floatFor(int: unknown): number | undefined {
  if (!(Kind.kindOf(int) & (Kind.INT | Kind.BIG_INT))) return undefined;
  return typeof int !== "bigint" || BigInt(Number(int)) === int ? Number(int) : undefined;
}
