// The walk before any writing. It checks what a restore would check, finds what is shared,
// and works out what to write in the place of whatever is not yet a plain LPC value.

import type { Format } from "../../dialects/header.js";
import { type IssueCode, messageOf, SavefileError } from "../../issues/error.js";
import { Findings } from "../../issues/findings.js";
import { quote } from "../../issues/quote.js";
import { Trail } from "../../issues/trail.js";
import { declarationOf } from "../../schema/declared-shape.js";
import * as Fit from "../../schema/fit.js";
import { matchMembers } from "../../schema/match.js";
import type { StructType } from "../../schema/struct-type.js";
import { type Conversion, type LpcType, MIXED } from "../../schema/type.js";
import { flawOf, hasIdentity } from "../../text/spelling/inert-rules.js";
import { type InertValue, LpcReference } from "../../values/inert.js";
import { type Kept, keptOf } from "../../values/kept.js";
import * as Kind from "../../values/kind.js";
import { createMapping, keyIdentity, type Mapping, widthOf } from "../../values/mapping.js";
import { intValue, LpcFloat } from "../../values/number.js";
import { dereference } from "../../values/reference.js";
import { StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { Seen } from "./seen.js";
import { StandIns } from "./stand-ins.js";

const { scalarKind } = Kind;

export interface SurveySettings {
  scope: Fit.Scope;
  format: Format;
  depthLimit: number;
  checkTypes: boolean;
  hasClasses: boolean;
  /** Where there are no classes, one that has no name becomes an array. */
  acceptLoss?: boolean;
  /** The values go to another program and not to a file, so the host's own stay as they are. */
  staysInMemory?: boolean;
}

interface Plan {
  struct: StructType | undefined;
  /** By position. Undefined where a restore would not look. */
  types: readonly (LpcType | undefined)[];
  instances: number;
}

export class Survey {
  /** The containers that occur more than once. */
  readonly shared = new Set<object>();
  /** Shallow copies to write in the place of containers. The caller's values are never changed. */
  readonly substitutes = new Map<object, object>();
  readonly losses = new Findings();
  hasKeptMembers = false;

  private readonly errors = new Findings();
  private readonly trail: Trail;
  private readonly scope: Fit.Scope;
  private readonly seen = new Seen();
  private readonly plans = new Map<StructShape, Plan>();
  private readonly widened = new Map<string, StructShape>();
  /** The typed slots that each shared array or mapping has been checked for. */
  private readonly typesOf = new Map<object, LpcType[]>();
  private readonly typedOnce: (object | LpcType)[] = [];
  private readonly standIns = new StandIns();
  private readonly askHost = (value: unknown): unknown => this.scope.host?.save?.(value);
  private readonly converting = new Set<unknown>();
  private isRechecking = false;
  private isChecked = true;
  /** The last value that became 0 because no file can hold it. As a key, it takes its entry along. */
  private dropped: unknown;
  private cause: unknown;

  constructor(private readonly settings: SurveySettings) {
    this.trail = new Trail(settings.depthLimit);
    this.scope = settings.scope;
  }

  /** Gives what to write for the variable. Without a type it is one that no declaration knows. */
  variable(name: string, value: unknown, type: LpcType | undefined): unknown {
    this.trail.start(name);
    if (type === undefined) return this.unchecked(value);
    return type.passes & scalarKind(value) ? value : this.visit(value, type);
  }

  /** Throws all that was found wrong. */
  finish(): void {
    if (this.errors.list.length > 0) throw new SavefileError(this.errors.issues, { cause: this.cause });
  }

  isRepeated(shape: StructShape): boolean {
    return (this.plans.get(shape)?.instances ?? 0) > 1;
  }

  private refuse(code: IssueCode, ...[problem, details]: Fit.Problem): 0 {
    this.errors.add(this.trail, code, problem, details);
    return 0;
  }

  private unchecked(value: unknown): unknown {
    const { isChecked } = this;
    this.isChecked = false;
    const written = this.visit(value, MIXED);
    this.isChecked = isChecked;
    return written;
  }

  private drop(value: unknown): 0 {
    this.dropped = value;
    return 0;
  }

  private visit(value: unknown, type: LpcType): unknown {
    const { conversion } = type.spec;
    if (conversion) return this.convert(value, type, conversion);
    const kind = Kind.kindOf(value);
    if (kind === Kind.STRUCT) return this.struct(value as LpcStruct, type);
    if (kind === Kind.ARRAY || kind === Kind.MAPPING) return this.collection(value as object, kind, type);
    if (kind >= Kind.CLOSURE) {
      return kind & (Kind.LITERAL | Kind.FOREIGN)
        ? this.foreign(value, kind, type)
        : this.inert(value as InertValue, type);
    }
    const isInt = kind & (Kind.INT | Kind.BIG_INT) || (kind === Kind.ZERO && type.kind === "float");
    const float = type.wantsFloat && isInt ? Fit.exactFloat(value) : undefined;
    if (float !== undefined && (kind !== Kind.ZERO || type.accepts & kind)) return new LpcFloat(float);
    if (!(type.accepts & kind)) this.mismatch(value, type);
    return typeof value === "bigint" ? intValue(value) : (value ?? 0);
  }

  private mismatch(value: unknown, type: LpcType): void {
    if (this.settings.checkTypes) this.refuse("type-mismatch", ...Fit.mismatch(value, type));
  }

  /** Whether this is the container's first occurrence. */
  private isNew(container: object, contents: readonly unknown[] | Mapping): boolean {
    if (this.seen.add(container, contents)) return true;
    if (!this.isRechecking) this.shared.add(container);
    return false;
  }

  // ---- Arrays and mappings

  private collection(container: object, kind: number, slotType: LpcType): unknown {
    let type = this.scope.choose(container, kind, slotType);
    if (!type) this.mismatch(container, slotType);
    type ??= MIXED;
    if (kind === Kind.ARRAY && (container as unknown[]).length === 0) this.trail.checkDepth();
    else if (this.isNew(container, container as Mapping)) {
      this.trail.checkDepth();
      if (type.element) this.typedOnce.push(container, type);
      const copy =
        kind === Kind.ARRAY ? this.elements(container as unknown[], type) : this.entries(container as Mapping, type);
      if (copy) this.substitutes.set(container, copy);
    } else if (type.element) this.recheck(container, type);
    return container;
  }

  /** A shared container must fit every slot that holds it. */
  private recheck(container: object, type: LpcType): void {
    // Sharing is rare, so the types of first occurrences are only indexed once there is some.
    const { typedOnce, typesOf } = this;
    while (typedOnce.length > 0) {
      const first = typedOnce.pop() as LpcType;
      typesOf.set(typedOnce.pop() as object, [first]);
    }
    const types = typesOf.get(container) ?? [];
    if (Fit.includesType(types, type)) return;
    typesOf.set(container, [...types, type]);
    const { isRechecking } = this;
    this.isRechecking = true;
    const copy = Array.isArray(container) ? this.elements(container, type) : this.entries(container as Mapping, type);
    if (copy && (type.element?.wantsFloat || type.transforms)) this.substitutes.set(container, copy);
    this.isRechecking = isRechecking;

    const barring = Fit.typeBarringFloats([...types, type]);
    if (!barring) return;
    if (!Fit.holdsNumbers(container)) this.substitutes.delete(container);
    else if (this.settings.checkTypes) this.refuse("type-mismatch", ...Fit.floatConflict(barring));
  }

  /** A copy, if any element is to be written as something else. */
  private elements(array: readonly unknown[], arrayType: LpcType): unknown[] | undefined {
    const { trail } = this;
    const type = arrayType.element ?? MIXED;
    let copy: unknown[] | undefined;
    for (let index = 0; index < array.length; index++) {
      const element = array[index];
      if (type.passes & scalarKind(element)) continue;
      trail.index(index);
      const written = this.visit(element, type);
      trail.back();
      if (written === element) continue;
      copy ??= array.slice();
      copy[index] = written;
    }
    return copy;
  }

  /** A copy, if any key or value is to be written as something else. */
  private entries(mapping: Mapping, mappingType: LpcType): Mapping | undefined {
    const { trail } = this;
    const keyType = mappingType.key ?? MIXED;
    const valueType = mappingType.element ?? MIXED;
    const width = widthOf(mapping);
    // Every key that is no plain scalar is listed, since it may turn out to equal another.
    let keys: Map<unknown, unknown> | undefined;
    let entries: Map<unknown, unknown> | undefined;
    for (const [key, entry] of mapping) {
      if (!(keyType.passes & scalarKind(key))) {
        trail.key(key);
        const written = this.visit(key, keyType);
        trail.back();
        const isDropped = written === 0 && this.dropped === key && key !== undefined;
        keys = (keys ?? new Map()).set(key, isDropped ? undefined : written);
        if (isDropped) continue;
      }
      if (width === 1 && valueType.passes & scalarKind(entry)) continue;
      if (width === 1) trail.entry(key);
      const written = width === 1 ? this.visit(entry, valueType) : this.row(key, entry, width);
      if (width === 1) trail.back();
      if (written !== entry) entries = (entries ?? new Map()).set(key, written);
    }
    return keys || entries ? this.changedMapping(mapping, keys, entries) : undefined;
  }

  private changedMapping(mapping: Mapping, keys: Mapping | undefined, entries: Mapping | undefined): Mapping {
    const copy = createMapping(widthOf(mapping));
    const identities = new Set<unknown>();
    for (const [original, entry] of mapping) {
      const key = keys?.has(original) ? keys.get(original) : original;
      if (key === undefined) continue;
      if (identities.has(keyIdentity(key)))
        this.refuse("unsavable", `has two keys that are both saved as ${Kind.describeValue(key)}`, {});
      if (keys) identities.add(keyIdentity(key));
      copy.set(key, entries?.get(original) ?? entry);
    }
    return copy;
  }

  /** The values of one key of a wide mapping. */
  private row(key: unknown, row: unknown, width: number): unknown {
    const { trail } = this;
    if (!Array.isArray(row) || row.length !== width) {
      trail.entry(key);
      this.refuse("unsavable", `must be an array of ${width} values, as its mapping has the width ${width}`, {});
      trail.back();
      return row;
    }
    let written = row;
    for (let column = 0; column < width; column++) {
      trail.entry(key, column);
      const value = this.visit(row[column], MIXED);
      trail.back();
      if (value === row[column]) continue;
      if (written === row) written = row.slice();
      written[column] = value;
    }
    return written;
  }

  // ---- Structs

  private planFor(shape: StructShape): Plan {
    let plan = this.plans.get(shape);
    if (!plan) {
      const struct = this.scope.resolve(shape);
      plan = { struct, types: struct ? memberTypes(struct, shape.members) : [], instances: 0 };
      this.plans.set(shape, plan);
    }
    return plan;
  }

  /** `identity` is the object that the caller holds: the struct, or the literal that it was made from. */
  private struct(struct: LpcStruct, type: LpcType, identity: object = struct): unknown {
    const { trail, scope } = this;
    const asMade = shapeOf(struct) as StructShape;
    const shape = asMade.presentShapeOf(struct);
    if (shape !== asMade && shape.members?.some((name) => name.includes(","))) {
      this.refuse("unsavable", "has a member with a comma in its name, which a struct's header cannot hold", {});
    }
    const plan = this.planFor(shape);
    if (plan.struct === undefined || plan.struct !== type.struct) this.checkStruct(struct, shape, plan, type);
    const values = shape.valuesOf(struct);
    if (!this.isNew(identity, values)) return identity;
    trail.checkDepth();

    const ofClass = shape.isClass ? Fit.soleStruct(type) : undefined;
    const types = ofClass ? memberTypes(ofClass, undefined) : plan.types;
    const isTyped = (ofClass ?? plan.struct) !== undefined;
    // Only a declared struct holds floats unboxed, so only its types matter where nothing is checked.
    const usesTypes = isTyped && (this.isChecked || shape.declaration !== undefined);
    let isChanged = shape !== asMade;
    for (let position = 0; position < values.length; position++) {
      const value = values[position];
      const memberType = usesTypes ? types[position] : MIXED;
      if (memberType !== undefined && memberType.passes & scalarKind(value)) continue;
      trail.member(shape.members?.[position] ?? `${position}`, position);
      const written = memberType ? this.visit(value, memberType) : this.unchecked(value);
      trail.back();
      if (written === value) continue;
      values[position] = written;
      isChanged = true;
    }

    const kept = scope.program && keptOf(identity);
    if (kept) this.hasKeptMembers = true;
    const writtenShape = kept ? this.appendKept(shape, values, kept) : shape;
    (kept ? this.planFor(writtenShape) : plan).instances++;
    if (shape.isClass && !this.settings.hasClasses) this.substitutes.set(identity, values);
    else if (isChanged || kept) this.substitutes.set(identity, writtenShape.make(values));
    return identity;
  }

  private checkStruct(struct: LpcStruct, shape: StructShape, plan: Plan, type: LpcType): void {
    const { scope } = this;
    if (shape.isClass && !this.settings.hasClasses) {
      const problem = "holds a FluffOS class whose declaration is not known, and LDMud can only keep it as an array";
      (this.settings.acceptLoss ? this.losses : this.errors).add(this.trail, "loss", problem);
    } else if (scope.program && this.isChecked && !plan.struct && !shape.isAnonymous && !shape.isClass) {
      this.refuse("unknown-struct", ...Fit.unknownStruct(shape, type, scope));
    } else if (!scope.takesStruct(type, shape, plan.struct ?? declarationOf(shape))) this.mismatch(struct, type);
  }

  private appendKept(shape: StructShape, values: unknown[], kept: Kept): StructShape {
    const members = [...(shape.members ?? [])];
    for (const [name, value] of kept) {
      if (members.includes(name)) continue;
      this.trail.member(name, members.push(name) - 1);
      values.push(this.unchecked(value));
      this.trail.back();
    }
    const wider = new StructShape(shape.name, shape.program, members);
    if (!this.widened.has(wider.header)) this.widened.set(wider.header, wider);
    return this.widened.get(wider.header) as StructShape;
  }

  private literal(literal: object, struct: StructType, type: LpcType): unknown {
    if (!this.substitutes.has(literal)) {
      const stray = struct.strayName(literal);
      if (stray !== undefined) {
        const problem = `has the property ${quote(stray)}, which is no member of struct ${struct.name} and would be lost`;
        this.refuse("unknown-name", problem, { expected: `${type}` });
      }
      this.substitutes.set(literal, struct.shape.make(struct.valuesFrom(literal)));
    }
    return this.struct(this.substitutes.get(literal) as LpcStruct, type, literal);
  }

  // ---- Inert values, and the host's

  private inert(value: InertValue, type: LpcType): unknown {
    const { format } = this.settings;
    const flaw = flawOf(value);
    if (flaw) return this.refuse("unsavable", flaw, { found: value.kind });
    if (value instanceof LpcReference && format < 3) {
      this.losses.add(this.trail, "loss", "is a reference; outside format 3, only the value that it refers to is kept");
      return this.visit(this.standIn(value, dereference), type);
    }
    if (!this.scope.fits(value, type)) this.mismatch(value instanceof LpcReference ? dereference(value) : value, type);
    if (value.kind === "closure" && format === 0) {
      this.losses.add(this.trail, "loss", "is a closure, which format 0 cannot hold");
      return this.drop(value);
    }
    if (value.kind === "quoted array") this.collection(value.array, Kind.ARRAY, MIXED);
    else if (hasIdentity(value) && this.isNew(value, value.parts)) {
      if (value.parts.length > 0 || value.kind === "lwobject") this.trail.checkDepth();
      const parts = this.elements(value.parts, MIXED);
      if (parts) this.substitutes.set(value, value.withParts(parts));
    }
    return value;
  }

  private foreign(value: unknown, kind: number, type: LpcType): unknown {
    const { host } = this.scope;
    const isObject = host?.isObject?.(value);
    const struct = kind === Kind.LITERAL && !isObject ? Fit.soleStruct(type) : undefined;
    if (struct) return this.literal(value as object, struct, type);
    if (this.settings.staysInMemory) return value;
    const standIn = this.standIn(value, this.askHost);
    if (standIn !== undefined && !(Kind.kindOf(standIn) & (Kind.FOREIGN | Kind.LITERAL)))
      return this.visit(standIn, type);
    if (isObject) {
      if (!this.scope.fits(value, type) || !(type.accepts & Kind.ZERO)) this.mismatch(value, type);
      return this.drop(value);
    }
    const found = Kind.typeNameOf(value);
    let advice =
      typeof value === "number" || typeof value === "bigint" ? "" : "; a converter or a host hook can take it";
    if (kind === Kind.LITERAL) advice = "; use a Map, or make a struct with its create()";
    const problem = `holds ${Kind.withArticle(found)}, which a savefile cannot hold${advice}`;
    return this.refuse("unsavable", problem, { expected: `${type}`, found });
  }

  private convert(value: unknown, type: LpcType, { stored, save }: Conversion): unknown {
    let result: unknown = 0;
    if (value !== null && value !== undefined && (value !== 0 || type.convertsZero)) {
      if (this.converting.has(value))
        return this.refuse("unsavable", "contains itself, and a converter cannot restore that", {});
      result = this.standIn(value, save);
    }
    if (result === 0 && !(type.accepts & Kind.ZERO)) this.mismatch(0, type);
    if (typeof value !== "object") return this.visit(result, stored);
    this.converting.add(value);
    const written = this.visit(result, stored);
    this.converting.delete(value);
    return written;
  }

  /** Runs the caller's code. If it throws, that is one more error of the save. */
  private standIn(value: unknown, maker: (value: never) => unknown): unknown {
    try {
      return this.standIns.of(value, maker);
    } catch (error) {
      this.cause ??= error;
      const found = Kind.typeNameOf(value);
      return this.refuse(
        "hook-failed",
        `holds ${Kind.describeValue(value)}, which did not convert: ${messageOf(error)}`,
        { found },
      );
    }
  }
}

function memberTypes(struct: StructType, names: readonly string[] | undefined): (LpcType | undefined)[] {
  const types: (LpcType | undefined)[] = [];
  const { sources } = matchMembers(struct, names, struct.members.length);
  for (const [index, position] of sources.entries()) if (position >= 0) types[position] = struct.members[index]?.type;
  return types;
}
