// `Lift` turns stored values into host values. It matches members by name, checks types, and runs converters and
// upgrades.
import type { IssueCode } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { intForBoolean } from "../../schema/constants.js";
import { declarationOf } from "../../schema/declared-shape.js";
import { choicesFor, Fit, floatFor, isEmptyRecord } from "../../schema/fit.js";
import { LiveValue } from "../../schema/host-calls.js";
import { unknownStruct } from "../../schema/problems.js";
import type { UnknownPolicy } from "../../schema/program.js";
import type { Scope } from "../../schema/scope.js";
import { numberOf, PLAIN } from "../../schema/storage-key.js";
import { type Creations, StructType } from "../../schema/struct-type.js";
import { type Conversion, type LpcType, UNDECLARED, type Upgrade } from "../../schema/type.js";
import { type InertValue, LpcNil, LpcReference, NIL } from "../../values/inert.js";
import { setKept } from "../../values/kept.js";
import * as Kind from "../../values/kind.js";
import { cellsOf, type Mapping } from "../../values/mapping.js";
import { floatLiteral, floatValue, intValue, LpcFloat } from "../../values/number.js";
import { isMap } from "../../values/realm.js";
import type { Collection, PlainRecord } from "../../values/record.js";
import { type StructShape, shapeOf, writeProperty } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { type Field, fieldsOf, Visit, Walk, type WalkOptions } from "../walk.js";
import { Matches } from "./matches.js";
import { Reporter } from "./report.js";
import { removeReadGuards, Unfinished } from "./unfinished.js";
import { Upgrades } from "./upgrades.js";

export interface LiftOptions extends WalkOptions {
  unknown: UnknownPolicy;
  /** Whether the values come from a live object instead of a file, and so may include the host's own objects. */
  carriesHostValues?: boolean;
}

export class Lift extends Walk {
  readonly reporter = new Reporter();
  private readonly unboxed = new Fit("unboxed", this.scope);
  private readonly upgrades = new Upgrades(this.exactly, this.leniently);
  readonly matches: Matches;
  private readonly unfinished = new Unfinished((cell, type) => this.value(cell, type));
  /** Maps each private copy that an upgrade left unchanged to a function that returns the shared original. */
  private readonly originals = new Map<unknown, () => unknown>();
  /** The instances that numbered migrations made with `create()`, and the defaults that it filled in. */
  readonly madeBySteps: Creations = new Map();

  constructor(
    scope: Scope,
    private readonly options: LiftOptions,
  ) {
    super(scope, options);
    this.matches = new Matches(this, options.unknown);
  }

  /** Schedules undeclared values that the restore keeps, so that `finish` lifts them after all declared ones. */
  keep(kept: [name: string, value: unknown][]): void {
    for (const entry of kept) {
      this.postpone(entry[0], () => {
        entry[1] = this.value(entry[1], UNDECLARED);
      });
    }
  }

  /** Returns the value of a variable whose line the driver left out because it held 0. */
  zeroFor(name: string, type: LpcType): unknown {
    return type.accepts & Kind.ZERO || type.zeroUpgrade
      ? this.variable(name, 0, type)
      : this.defaultFor(() => type.createDefault());
  }

  private defaultFor(make: () => unknown): unknown {
    if (this.errors.budget.isSpent) return 0;
    return this.attempt(() => guard("could not get its default", make));
  }

  protected value(value: unknown, type: LpcType, converterKey?: string): unknown {
    const { conversion, upgrades, role, checks } = type.spec;
    if (checks) return this.checked(value, type, converterKey);
    if (type.constants?.takes(value)) return type.constants.constantFor(value);
    if (value instanceof LpcNil && !(conversion && role === "host")) {
      // Only an untyped slot distinguishes nil from 0. Any other slot treats nil as empty.
      return type.kind === "mixed" && !conversion ? NIL : this.value(0, type, converterKey);
    }
    if (
      value instanceof LpcReference &&
      (type.storageKeyWithUpgrades !== PLAIN || needsHostForm(type)) &&
      role !== "host"
    ) {
      if (type.storageKey !== PLAIN || needsHostForm(type) || !this.exactly.fits(value, type))
        return this.value(this.dereference(value), type, converterKey);
    }
    const upgrade = upgrades && this.upgrades.for(value, type);
    if (upgrade) return this.upgrade(value, type, upgrade, converterKey);
    if (conversion) return role === "host" ? this.checkConverted(value, type) : this.convert(value, type, converterKey);

    const kind = Kind.kindOf(value);
    if (kind < Kind.ARRAY) return this.scalar(value, kind, type);
    const known = role === "host" ? this.ownContainerFor(value) : role && this.liveForm(value);
    if (known === value || known instanceof LiveValue) return known;
    if (known) return this.value(known, type, converterKey);
    if (kind >= Kind.STRUCT && !(kind === Kind.LITERAL && this.isRecord(value, type))) {
      const made =
        kind === Kind.STRUCT
          ? this.struct(value as object, shapeOf(value as object) as StructShape, type, converterKey)
          : kind & (Kind.LITERAL | Kind.FOREIGN)
            ? this.foreign(value, kind, type, converterKey)
            : this.inert(value as InertValue, type, converterKey);
      return made instanceof Visit ? this.members(made) : made;
    }
    const choice = this.choose(value as Collection, type);
    const storageKey = converterKey ?? choice.storageKey + this.upgrades.within(value as Collection, choice);
    return this.collection(value as Collection, choice, storageKey);
  }

  private checked(value: unknown, type: LpcType, converterKey: string | undefined): unknown {
    const errors = this.errors.list.length;
    const result = this.value(value, type.unchecked, converterKey);
    if (this.errors.list.length === errors) this.check(result, type);
    return result;
  }

  /**
   * Finds a declared slot's result for a container, so that a kept value still shares it after conversion or unboxing.
   */
  private liveForm(container: unknown): LiveValue | undefined {
    let found: LiveValue | undefined;
    for (let visit = this.visits.get(container); visit; visit = visit.next) {
      const unboxing = visit.slotKey === PLAIN ? visit.types.find((type) => type.holdsFloats) : undefined;
      if (visit.slotKey === PLAIN || visit.slotKey instanceof StructType)
        return unboxing && new LiveValue(visit.result, unboxing);
      const [type] = visit.types;
      const isAsStored =
        type && (type.storageKeyWithUpgrades === type.storageKey || this.exactly.fits(container, type));
      if (isAsStored && type.storageKey === visit.slotKey) found = new LiveValue(visit.result, type);
    }
    return found;
  }

  /** Recognises a container of ours inside an upgrade's result, which must not be walked again as a host value. */
  private ownContainerFor(value: unknown): unknown {
    return this.unfinished.has(value) ? value : this.originals.get(value)?.();
  }

  private scalar(value: unknown, kind: number, type: LpcType): unknown {
    if (isEmptyRecord(value, type)) return {};
    if (type.takesScalar(value, kind)) {
      if (value instanceof LpcFloat) return type.unboxes ? value.value : value;
      return typeof value === "bigint" ? intValue(value) : (value ?? 0);
    }
    const float = type.wantsFloat ? floatFor(value) : undefined;
    if (float === undefined) this.mismatch(value, type);
    else if (type.spec.role !== "host") {
      const problem = `holds the int ${value}, but is declared ${type}; it became ${floatLiteral(float)}`;
      this.warnings.add(this.trail, "int-to-float", problem, { slot: this.slot, expected: `${type}`, found: "int" });
    }
    return float === undefined ? value : type.unboxes ? float : floatValue(float);
  }

  // ---- Arrays and mappings

  private choose(collection: Collection, type: LpcType): LpcType {
    const choices = choicesFor(collection, type);
    // Even with type checks off, a key that is not a string must not be lost in a plain object.
    const isKept =
      this.checksTypes ||
      !choices[0]?.isRecord ||
      !isMap(collection) ||
      [...collection.keys()].every((key) => typeof key === "string");
    if (choices.length === 1) return isKept ? (choices[0] as LpcType) : type.untyped;
    const first = (fit: Fit): LpcType | undefined => choices.find((choice) => fit.holds(collection, choice));
    const chosen = first(this.exactly) ?? first(this.leniently);
    if (!chosen) this.mismatch(collection, type);
    if (!chosen) return type.untyped;
    // A save tells floats from ints by value, so whole floats stay boxed if they would otherwise fit another union
    // member.
    const isRival = (other: LpcType): boolean =>
      other !== chosen && other.isRecord === chosen.isRecord && this.unboxed.holds(collection, other);
    return choices.some((other) => other.storageKey === PLAIN && isRival(other)) ? chosen.boxed : chosen;
  }

  protected override emptyLike(collection: Collection, type: LpcType): Collection {
    if (type.isRecord) return isUpdatedInPlace(collection, type) && !isMap(collection) ? collection : {};
    return isUpdatedInPlace(collection, type) ? collection : super.emptyLike(collection, type);
  }

  protected override fillMapping(mapping: Mapping | PlainRecord, cells: readonly unknown[], width: number): void {
    if (isMap(mapping)) {
      removeReadGuards(mapping);
      super.fillMapping(mapping, cells, width);
    } else
      for (let at = 0; at < cells.length; at += 2)
        if (typeof cells[at] === "string") writeProperty(mapping, cells[at] as string, cells[at + 1]);
  }

  protected collidingKeys(): [IssueCode, string] {
    return ["duplicate", "has keys that become one key under its declaration"];
  }

  // ---- Structs

  private struct(given: object, asMade: StructShape, type: LpcType, converterKey: string | undefined): unknown {
    const struct = type === UNDECLARED ? undefined : this.scope.resolve(asMade, type);
    if (!struct && !asMade.isAnonymous && !asMade.isClass && type !== UNDECLARED) {
      this.refuse("unknown-struct", ...unknownStruct(asMade, type, this.scope));
      return given;
    }
    if ((!struct || struct !== type.struct) && !this.exactly.takesStruct(type, asMade)) this.mismatch(given, type);
    const visit = this.visitAs(given, struct, type, converterKey);
    if (visit.result !== undefined) return visit.result;

    const shape = asMade.presentShapeOf(given);
    const values = shape.valuesOf(given as LpcStruct);
    const itself = isUpdatedInPlace(given, type) && (!struct || shape === struct.shape) ? given : undefined;
    if (!struct)
      return visit.start(
        itself ?? shape.make(values),
        values,
        fieldsOf(shape.members, values.length, () => type.untyped),
      );
    // An instance of a declared struct was made by the host's code, so it holds host values. One from a file holds
    // stored values.
    const defaults = this.madeBySteps.size > 0 ? this.madeBySteps.get(given) : undefined;
    this.instance(visit, itself, values, shape, struct, declarationOf(shape) !== undefined && !defaults);
    if (defaults) visit.fields = visit.fields?.map((field, index) => this.inStep(field, visit.given[index], defaults));
    return visit;
  }

  /**
   * A migration step passes stored values to `create()`. A default, or a value that does not fit as stored, is a host
   * value.
   */
  private inStep(field: Field, value: unknown, defaults: ReadonlyMap<string, unknown>): Field {
    const { type, label } = field;
    const isDefault = defaults.has(label) && Object.is(defaults.get(label), value) && !this.madeBySteps.has(value);
    return type && (isDefault || !this.leniently.fits(value, type)) ? { ...field, type: type.asHost } : field;
  }

  private instance(
    visit: Visit,
    itself: object | undefined,
    values: readonly unknown[],
    shape: StructShape,
    struct: StructType,
    isHostForm: boolean,
  ): Visit {
    const { sources, isInOrder, fields, kept } = this.matches.of(shape, values.length, struct, isHostForm);
    // A setter must only see finished values.
    visit.isBlank = struct.hostClass?.runsHostCode ?? false;
    const blank = visit.isBlank && !itself ? struct.shape.blank() : undefined;
    const matched = isInOrder
      ? values
      : sources.map((position, index) => (position < 0 ? this.absent(struct, index, blank) : values[position]));
    const result = itself ?? blank ?? struct.shape.make(matched);
    if (kept.length > 0) {
      const entries = kept.map(([name, position]): [string, unknown] => [name, values[position]]);
      setKept(result, entries);
      this.keep(entries);
    }
    return visit.start(result, matched, fields);
  }

  /** Returns the value for a member that the struct's header lacks. */
  absent(struct: StructType, index: number, blank: object | undefined): unknown {
    const member = struct.members[index] as StructType["members"][number];
    const { name, type } = member;
    if (!blank && !needsDefault(type)) return 0;
    const { slot } = this;
    this.slot = `${struct.name}.${name}`;
    this.trail.member(name, struct.members.length);
    if (type.spec.required) this.refuse("missing-slot", "is required, but the file does not have it", {});
    const value = this.defaultFor(() => struct.defaultOf(member, blank));
    this.trail.back();
    this.slot = slot;
    return value;
  }

  // ---- Inert values, and the host's own objects

  private inert(value: InertValue, type: LpcType, converterKey: string | undefined): unknown {
    if (type.kind !== "mixed" && !this.exactly.fits(value, type)) {
      this.mismatch(value instanceof LpcReference ? this.calls.references.valueOf(value) : value, type);
    }
    // A value that the host's code returned is not copied, because other slots may hold it too.
    if (type.spec.role === "host") return value;
    const visit = this.visit(value, PLAIN, converterKey ?? PLAIN);
    if (visit.result !== undefined) return visit.result;
    const copy = value.withParts([]);
    visit.result = copy;
    // A quoted array and its array count as one level of nesting.
    if (value.kind === "quoted array") copy.parts = [this.value(value.array, type.untyped) as never];
    else if (value.parts.length > 0) copy.parts = this.collection(value.parts, type.untyped, PLAIN) as never[];
    const { host } = this.scope;
    if (!host?.restore || type === UNDECLARED || this.errors.list.length > 0) return copy;
    visit.result = this.callHost("could not be restored by the host", () => host.restore?.(copy)) ?? copy;
    return visit.result;
  }

  private dereference(reference: LpcReference): unknown {
    this.warnings.add(
      this.trail,
      "loss",
      "is a reference, and a converter or an upgrade only gets the value behind it",
    );
    this.expectSharing(undefined);
    return this.calls.references.valueOf(reference);
  }

  /** Handles a value that no file can hold, which comes from a migration, an upgrade or a live object. */
  private foreign(value: unknown, kind: number, type: LpcType, converterKey: string | undefined): unknown {
    const declared = this.scope.classOf(value, type);
    if (declared) return this.struct(value as object, declared.shape, type, converterKey);
    const isObject = this.scope.isObject(value);
    const struct = kind === Kind.LITERAL && !isObject ? this.leniently.structFor(value as object, type) : undefined;
    if (struct) {
      const visit = this.visitAs(value as object, struct, type, converterKey);
      if (visit.result !== undefined) return visit.result;
      const shape = this.matches.shapeOfLiteral(value as object, struct);
      return this.instance(visit, undefined, Object.values(value as object), shape, struct, type.spec.role === "host");
    }
    const mayBeHostValue = this.options.carriesHostValues || (type.spec.role === "host" && kind === Kind.FOREIGN);
    if (!(type.accepts & (isObject ? Kind.OBJECT : mayBeHostValue ? Kind.HOST_KINDS : 0))) this.mismatch(value, type);
    return value;
  }

  // ---- Converters and upgrades

  protected override reenter(visit: Visit): void {
    this.unfinished.add(visit);
  }

  /** A setter may copy a collection that is still being filled, so the collection is made readable first. */
  protected override asMember(value: unknown, { isBlank }: Visit): unknown {
    if (isBlank) this.unfinished.prepareCollection(value);
    return value;
  }

  private callHost(failure: string, work: () => unknown): unknown {
    this.unfinished.prepare();
    return this.attempt(() => guard(failure, work));
  }

  private convert(value: unknown, type: LpcType, converterKey: string | undefined): unknown {
    const { stored, restore, blank, name } = type.spec.conversion as Conversion;
    const slotKey = converterKey ?? type.storageKey;
    const visit = Object(value) === value ? this.visit(value, `converted ${type.storageKey}`, slotKey) : undefined;
    if (visit?.isOpen) return visit.result ?? this.containsItself();
    if (visit?.types.includes(type)) return visit.result;
    const isFirst = !visit?.types.length;
    if (visit) Object.assign(visit, { isOpen: true, types: [...visit.types, type], result: visit.result ?? blank?.() });

    const errors = this.errors.list.length;
    let result = this.value(name === "t.boolean" ? intForBoolean(value) : value, stored, slotKey);
    if (result === 0 && !(type.accepts & Kind.ZERO)) this.mismatch(0, type);
    if (this.errors.list.length === errors && (result !== 0 || type.convertsZero) && (isFirst || blank)) {
      const argument = result;
      if (isFirst) this.reporter.noteSlot("converted", this.slot, this.trail);
      result = this.callHost("did not convert", () => (blank ? restore(argument, visit?.result) : restore(argument)));
    }
    if (!visit) return result;
    visit.isOpen = false;
    if (isFirst) visit.result = result;
    return visit.result;
  }

  /**
   * Checks that a value which the host's code put into a slot with a converter can be saved. It is not converted again.
   */
  private checkConverted(value: unknown, type: LpcType): unknown {
    const errors = this.errors.list.length;
    const saved = this.attempt(() => this.calls.save(value, type));
    const fits = saved === 0 ? type.accepts & Kind.ZERO : this.leniently.fits(value, type);
    if (!fits && this.errors.list.length === errors) this.mismatch(saved, type);
    return value;
  }

  private upgrade(value: unknown, type: LpcType, { from, apply }: Upgrade, converterKey: string | undefined): unknown {
    // An upgrade's result may hold any container any number of times.
    this.expectSharing(undefined);
    const storageKey = `u${numberOf(apply)}(${from.storageKeyWithUpgrades})`;
    const visit =
      Object(value) === value ? this.visit(value, `upgraded ${storageKey}`, converterKey ?? storageKey) : undefined;
    if (visit?.isOpen) return this.containsItself();
    let upgraded = visit?.result;
    if (!visit?.types.length) {
      if (visit) Object.assign(visit, { isOpen: true, types: [type] });
      const errors = this.errors.list.length;
      const old = this.value(value, from, converterKey ?? storageKey);
      if (visit) visit.isOpen = false;
      if (this.errors.list.length > errors) return old;
      this.reporter.noteSlot("upgraded", this.slot, this.trail, `${from}`);
      const before = (Array.isArray(old) || old instanceof Map) && !from.spec.conversion ? contentsOf(old) : undefined;
      upgraded = this.callHost(`could not be upgraded from ${from}`, () => apply(old));
      if (this.errors.list.length > errors) return old;
      if (visit) visit.result = upgraded;
      // The upgrade got a copy, in case it changed its argument. If it only wrapped the copy, the original can stay
      // shared.
      const after = before && upgraded !== old ? contentsOf(old as Collection) : undefined;
      if (after && after.length === before?.length && after.every((cell, index) => Object.is(cell, before[index]))) {
        this.originals.set(old, () => this.value(value, from));
      }
    }
    return this.value(upgraded, type.asHost, converterKey);
  }

  private containsItself(): 0 {
    return this.refuse("type-mismatch", "contains itself, so it cannot be converted or upgraded", {});
  }
}

/** Whether a missing member of this type needs more than a plain 0. */
export function needsDefault(type: LpcType): boolean {
  const { spec } = type;
  return Boolean(spec.required || spec.makeDefault || spec.conversion);
}

/** Whether a container that the host's code made is checked and completed in place, instead of being copied. */
function isUpdatedInPlace(container: object, type: LpcType): boolean {
  return type.spec.role === "host" && !Object.isFrozen(container);
}

/**
 * Whether the host expects a constant, an enum's word or a class instance here, which an LPC reference cannot replace.
 */
function needsHostForm({ constants, words, alternatives }: LpcType): boolean {
  return constants !== undefined || words !== undefined || alternatives.some(({ struct }) => struct?.hostClass);
}

function contentsOf(collection: Collection): unknown[] {
  return Array.isArray(collection) ? collection.slice() : cellsOf(collection);
}
