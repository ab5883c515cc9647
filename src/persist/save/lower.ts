// `Lower` turns host values into stored values. It checks what a restore would check, and runs the host's converters.

import type { IssueCode } from "../../issues/error.js";
import { PathBudget } from "../../issues/findings.js";
import { guard } from "../../issues/guard.js";
import { quote } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import { declarationOf } from "../../schema/declared-shape.js";
import { choicesFor, Fit, floatFor } from "../../schema/fit.js";
import { LiveValue } from "../../schema/host-calls.js";
import { unknownStruct, unsavable } from "../../schema/problems.js";
import type { Scope } from "../../schema/scope.js";
import { PLAIN } from "../../schema/storage-key.js";
import { StructType } from "../../schema/struct-type.js";
import { type Conversion, type LpcType, sameType, UNDECLARED } from "../../schema/type.js";
import { flawOf } from "../../text/spelling/inert-rules.js";
import { hasIdentity, type InertValue, LpcNil, LpcReference, NIL } from "../../values/inert.js";
import { keptOf } from "../../values/kept.js";
import * as Kind from "../../values/kind.js";
import { type Mapping, repeatedKey, widthOf } from "../../values/mapping.js";
import { floatValue, intValue, LpcFloat } from "../../values/number.js";
import { isMap } from "../../values/realm.js";
import { type Collection, entriesOf, type PlainRecord, sizeOf } from "../../values/record.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import { Visit, Walk, type WalkOptions } from "../walk.js";
import { type Arranged, Arranger } from "./arrange.js";

export interface LowerOptions extends WalkOptions {
  /** The driver's name, if that driver stores a struct as its values alone. */
  byPosition?: string;
  acceptLoss?: boolean;
  /** Whether a live object, and 0 in a non-numeric slot, are stored as nil. */
  hasNil?: boolean;
  sharesEmptyArrays?: boolean;
  exact?: boolean;
  /** Whether the values go to another program instead of a file, so that the host's own objects stay as they are. */
  carriesHostValues?: boolean;
}

/** The nil that is written for an empty slot, as distinct from a nil that the state itself holds. */
export const EMPTY_SLOT = new LpcNil();

const NO_ENTRIES: Mapping = new Map();

export class Lower extends Walk {
  hasKeptMembers = false;
  /** Whether the walk met no inert value, no class, and only strings and numbers as keys. */
  arePlain = true;
  private readonly arranger: Arranger;
  private readonly faithfully = new Fit("faithfully", this.scope);
  private readonly askHost = (value: unknown): unknown => this.scope.host?.save?.(value);
  /**
   * Values whose type their own slot leaves open, such as a plain object in `mixed`, or whole numbers in `int*|float*`.
   */
  private readonly guesses = new Set<object>();
  private readonly checkedUnions = new Map<object, Set<LpcType>>();
  private readonly paths = new PathBudget();
  private readonly unnamed = new Set<StructType>();

  /** `hints` gives the types that other slots declare for the values that an earlier walk had to guess. */
  constructor(
    scope: Scope,
    private readonly options: LowerOptions,
    private readonly hints?: ReadonlyMap<object, StructType | "floats">,
  ) {
    super(scope, options);
    this.arranger = new Arranger(this.leniently, options.byPosition !== undefined);
    if (options.hasNil) this.passing &= ~Kind.ZERO;
  }

  /** Returns the guessed values whose type another slot declares. If there are any, a second walk can do better. */
  resolvedGuesses(): Map<object, StructType | "floats"> {
    const hints = new Map<object, StructType | "floats">();
    for (const guess of this.guesses) {
      for (let visit = this.visits.get(guess); visit; visit = visit.next) {
        if (visit.storageKey instanceof StructType) hints.set(guess, visit.storageKey);
        else if (visit.types.some((type) => type.element?.wantsFloat || type.key?.wantsFloat))
          hints.set(guess, "floats");
      }
    }
    return hints;
  }

  protected value(value: unknown, type: LpcType, converterKey?: string): unknown {
    if (type.spec.checks) return this.checked(value, type, converterKey);
    const constant = type.constants && this.constant(value, type);
    if (constant !== undefined) return constant;
    if (type.spec.conversion) return this.convert(value, type, converterKey);
    const kind = Kind.kindOf(value);
    if (kind === Kind.NIL && type.kind !== "mixed") return this.scalar(0, Kind.ZERO, type);
    if (kind < Kind.ARRAY) return this.scalar(value, kind, type);
    if (kind >= Kind.STRUCT && !(kind === Kind.LITERAL && this.isRecord(value, type))) {
      const made =
        kind === Kind.STRUCT
          ? this.struct(value as object, type, converterKey)
          : kind & (Kind.LITERAL | Kind.FOREIGN)
            ? this.foreign(value, kind, type, converterKey)
            : this.inert(value as InertValue, type, converterKey);
      return made instanceof Visit ? this.members(made) : made;
    }
    const choice = this.choose(value as Collection, type);
    if (kind !== Kind.ARRAY || (value as unknown[]).length > 0 || this.options.sharesEmptyArrays) {
      return this.collection(value as Collection, choice, converterKey ?? choice.storageKey);
    }
    // The empty array is never shared.
    this.trail.checkDepth();
    return [];
  }

  private checked(value: unknown, type: LpcType, converterKey: string | undefined): unknown {
    const errors = this.errors.list.length;
    const result = this.value(value, type.unchecked, converterKey);
    if (this.errors.list.length === errors) this.check(value, type);
    return result;
  }

  /**
   * Returns the stored form of `true`, `false`, `null` or `undefined`, or undefined if the value needs normal handling.
   */
  private constant(value: unknown, type: LpcType): unknown {
    const { constants, spec } = type;
    const token = constants?.tokenOf(value) ?? (spec.isStored && constants?.isToken(value) ? value : undefined);
    if (token === 0) return this.emptySlot();
    this.arePlain &&= token === undefined;
    if (token !== undefined || spec.conversion) return token;
    const isLookalike = value !== 0 && constants?.isToken(value);
    const isNoJson = spec.isJson && !spec.isStored && (value === undefined || typeof value === "bigint");
    return isLookalike || isNoJson ? this.refuse("unsavable", ...unsavable(value, type, this.scope)) : undefined;
  }

  private scalar(value: unknown, kind: number, type: LpcType): unknown {
    const isZeroFloat = kind === Kind.ZERO && type.kind === "float" && type.accepts & kind;
    const float = isZeroFloat ? Number(value ?? 0) : type.wantsFloat ? floatFor(value) : undefined;
    if (float !== undefined) return floatValue(float);
    if (!type.takesScalar(value, kind)) this.mismatch(value, type);
    if (kind === Kind.ZERO && !(type.accepts & Kind.NUMBER)) return this.emptySlot();
    if (kind === Kind.BYTES) return new Uint8Array(value as Uint8Array);
    return value instanceof LpcFloat
      ? floatValue(value.value)
      : typeof value === "bigint"
        ? intValue(value)
        : (value ?? 0);
  }

  private emptySlot(): unknown {
    if (!this.options.hasNil) return 0;
    this.arePlain = false;
    return EMPTY_SLOT;
  }

  // ---- Arrays and mappings

  /**
   * Chooses a union member. A restore takes the first one that the stored values fit, so a save must choose the same.
   */
  private choose(collection: Collection, type: LpcType): LpcType {
    const choices = choicesFor(isMap(collection) || Array.isArray(collection) ? collection : NO_ENTRIES, type);
    const own = Array.isArray(collection) ? choices : choices.filter(({ isRecord }) => isRecord !== isMap(collection));
    const chosen = own.length < 2 ? own[0] : this.chooseAmong(collection, this.preferringExactNulls(collection, own));
    if (!chosen) this.mismatch(collection, type);
    if (chosen && choices.length > 1) this.checkLater(collection, chosen, choices, type);
    return chosen ?? type.untyped;
  }

  /** Prefers the union members that would not restore `null` as 0, or 0 as `null`. */
  private preferringExactNulls(collection: Collection, choices: readonly LpcType[]): readonly LpcType[] {
    if (!choices.some(holdsConstants)) return choices;
    const faithful = choices.filter((choice) => this.faithfully.holds(collection, choice.asHost));
    return faithful.length > 0 ? faithful : choices;
  }

  private chooseAmong(collection: Collection, choices: readonly LpcType[]): LpcType | undefined {
    const plain = choices.filter(({ storageKey }) => storageKey === PLAIN);
    const exact = plain.find((choice) => this.exactly.holds(collection, choice.asHost));
    const lenient = plain.find((choice) => choice !== exact && this.leniently.holds(collection, choice.asHost));
    if (exact && lenient) this.guesses.add(collection);
    const isTaken = (choice: LpcType): boolean => choice.storageKey !== PLAIN && this.exactly.holds(collection, choice);
    const isHidden = exact && choices.slice(0, choices.indexOf(exact)).some(isTaken);
    if (lenient && (!exact || this.hints?.has(collection))) return lenient;
    if (exact && !isHidden) return exact;
    const converting = choices.filter(
      (choice) => choice.storageKey !== PLAIN && this.leniently.holds(collection, choice.asHost),
    );
    const rival = converting.find(({ storageKey }) => storageKey !== converting[0]?.storageKey);
    if (rival && [...entriesOf(collection)].some(([, value]) => value !== 0)) {
      this.refuse(
        "unsavable",
        `fits two choices with converters, ${converting[0]} and ${rival}, and could be either`,
        {},
      );
    }
    return converting[0] ?? exact;
  }

  /**
   * Checks that a restore would choose the same union member. The check waits, since a cycle's values are not complete
   * yet.
   */
  private checkLater(collection: Collection, chosen: LpcType, choices: readonly LpcType[], union: LpcType): void {
    const earlier = choices.slice(0, choices.indexOf(chosen));
    const isNameless = this.options.byPosition !== undefined && holdsStructs(chosen);
    const rivals = earlier.filter(
      (other) => other.storageKey !== chosen.storageKey || (isNameless && holdsStructs(other)),
    );
    // An empty collection restores the same under any union member, unless one is a Map and the other a plain object.
    if (rivals.length === 0 || (sizeOf(collection) === 0 && earlier[0]?.isRecord === chosen.isRecord)) return;
    const unions = this.checkedUnions.get(collection) ?? new Set();
    if (unions.has(union)) return;
    this.checkedUnions.set(collection, unions.add(union));
    const { steps } = this.paths.isSpent ? { steps: [] } : this.paths.take(this.trail);
    this.postpone("", () => {
      let visit = this.visits.get(collection);
      while (visit?.next && !visit.types.some((type) => sameType(type, chosen))) visit = visit.next;
      const taker = rivals.find(
        (other) => other.storageKey === chosen.storageKey || this.exactly.holds(visit?.result as Collection, other),
      );
      const problem = `is stored as ${chosen} in a way that a restore would take for an earlier choice, ${taker}`;
      if (taker && this.errors.list.length === 0) this.errors.add({ steps: () => steps }, "unsavable", problem);
    });
  }

  protected override cellsOf(mapping: Mapping | PlainRecord, type: LpcType): unknown[] {
    const cells: unknown[] = [];
    const width = widthOf(mapping);
    for (const [key, entry] of entriesOf(mapping)) {
      if (type.isRecord && isLeftOutOfJson(entry, type.element)) continue;
      const isPlain = Kind.scalarKind(key) !== 0 && !type.key?.spec.conversion;
      this.arePlain &&= isPlain;
      if (!isPlain && this.isLeftOut(key, type.key ?? type.untyped)) continue;
      if (width === 1) cells.push(key, entry);
      else if (Array.isArray(entry) && entry.length === width) for (const cell of [key, ...entry]) cells.push(cell);
      else {
        this.trail.entry(key);
        this.refuse("unsavable", `must be an array of ${width} values, as its mapping has the width ${width}`, {});
        this.trail.back();
      }
    }
    return cells;
  }

  /** Whether a key is a live object, whose whole entry is left out of the mapping. */
  protected isLeftOut(key: unknown, slot: LpcType): boolean {
    const type = slot.spec.checks ? slot.unchecked : slot;
    if (this.options.carriesHostValues || !(type.direct & Kind.OBJECT) || !isForeign(key)) return false;
    return (
      !this.scope.classOf(key, type) &&
      this.scope.isObject(key) &&
      this.calls.tries(() => this.standInFor(key) === undefined)
    );
  }

  /** An empty mapping value is stored as 0, because a nil value would remove its entry. */
  protected override fillMapping(mapping: Mapping, cells: readonly unknown[], width: number): void {
    const kept = (cell: unknown, index: number): unknown => (cell === EMPTY_SLOT && index % (width + 1) > 0 ? 0 : cell);
    super.fillMapping(mapping, this.options.hasNil ? cells.map(kept) : cells, width);
  }

  protected collidingKeys(mapping: Mapping): [IssueCode, string] {
    const key = repeatedKey(mapping);
    return ["unsavable", `has two keys that are both saved as ${key === undefined ? "one" : Kind.describeValue(key)}`];
  }

  // ---- Structs

  private struct(given: object, type: LpcType, converterKey: string | undefined): unknown {
    const shape = shapeOf(given) as StructShape;
    this.arePlain &&= !shape.isClass;
    const declared = declarationOf(shape);
    const isLookedUp = type !== UNDECLARED || declared !== undefined;
    const isAsDeclared = declared !== undefined && declared === type.struct;
    const struct = isAsDeclared ? declared : isLookedUp ? this.scope.resolve(shape, type) : undefined;
    if (this.scope.program && type !== UNDECLARED && !struct && !shape.isAnonymous && !shape.isClass) {
      this.refuse("unknown-struct", ...unknownStruct(shape, type, this.scope));
    } else if (!isAsDeclared && !this.exactly.takesStruct(type, shape)) this.mismatch(given, type);
    else if (struct && !shape.isClass) this.checkStructNameLoss(struct, type);

    const visit = this.visit(given, shape.isClass ? (struct ?? PLAIN) : PLAIN, converterKey ?? PLAIN);
    if (visit.result !== undefined) return visit.result;
    const present = shape.presentShapeOf(given);
    if (present !== shape && present.members?.some((name) => name.includes(","))) {
      this.refuse("unsavable", "has a member with a comma in its name, which a struct's header cannot hold", {});
    }
    return this.record(visit, given, this.arranger.instance(given, present, struct ?? declared, type.untyped));
  }

  /**
   * Reports a loss if the format stores no struct names, and the slot's type would restore this struct as something
   * else.
   */
  private checkStructNameLoss(struct: StructType, type: LpcType): void {
    const { byPosition, acceptLoss } = this.options;
    const declared = type.soleStruct;
    if (!byPosition || !this.scope.program || declared?.isA(struct)) return;
    const dropsMembers = declared !== undefined && declared.members.length < struct.members.length;
    const fate = declared ? `a struct ${declared.name}` : "values by position";
    const problem = `holds a struct ${struct.name}, and since ${byPosition} stores no names, it will come back as ${fate}`;
    if ((dropsMembers || struct.hostClass) && !acceptLoss) this.refuse("loss", problem, {});
    else if (addIfNew(this.unnamed, struct)) this.warnings.add(this.trail, "loss", problem);
  }

  private instance(given: object, struct: StructType, type: LpcType, converterKey: string | undefined): unknown {
    if (type.takesStruct(struct)) this.checkStructNameLoss(struct, type);
    else if (this.checksTypes) this.refuse("type-mismatch", ...unsavable(given, type, this.scope));
    const visit = this.visitAs(given, struct, type, converterKey);
    if (visit.result !== undefined) return visit.result;
    // Without this check, a misspelt member or a #private field would always be saved as 0.
    const lacking = struct.members.find(({ name, type }) => !(name in given || type.constants?.takes(undefined)));
    if (lacking && this.checksTypes) {
      const advice = "a #private field cannot be a member, and .optional() allows for a missing one";
      this.refuse("missing-slot", `has no property ${lacking.name}, which its t.class declares; ${advice}`, {});
    }
    return this.record(visit, given, this.arranger.instance(given, struct.shape, struct, type.untyped));
  }

  private literal(literal: object, struct: StructType, type: LpcType, converterKey: string | undefined): unknown {
    const visit = this.visitAs(literal, struct, type, converterKey);
    if (visit.result !== undefined) return visit.result;
    const stray = struct.strayName(literal);
    if (stray !== undefined) {
      const problem = `has the property ${quote(stray)}, which is no member of struct ${struct.name} and would be lost`;
      this.refuse("unknown-name", problem, { expected: `${type}` });
    }
    const values = this.attempt(() => guard("could not get its members", () => struct.valuesFrom(literal)));
    return values ? this.record(visit, literal, this.arranger.declared(struct, values as unknown[])) : 0;
  }

  private record(visit: Visit, given: object, { shape, values, fields, problem }: Arranged): unknown {
    if (problem) this.refuse(...problem, {});
    const kept = this.scope.program && keptOf(given);
    const [wider, extra] = kept ? this.arranger.withKept(shape, kept) : [shape, []];
    const record: Record<string, unknown> = wider.make(extra.length > 0 ? values.concat(extra.map(() => 0)) : values);
    this.hasKeptMembers ||= kept !== undefined;
    for (const [name, value] of extra) {
      this.postpone(name, () => {
        record[name] = this.value(value, UNDECLARED);
      });
    }
    return visit.start(record, values, fields);
  }

  // ---- Inert values, and the host's own objects

  private inert(value: InertValue, type: LpcType, converterKey: string | undefined): unknown {
    const { references } = this.calls;
    this.arePlain = false;
    const flaw = type === UNDECLARED ? undefined : flawOf(value, references);
    if (flaw) return this.refuse("unsavable", flaw, { found: value.kind });
    if (type.kind !== "mixed" && !this.exactly.fits(value, type)) {
      this.mismatch(value instanceof LpcReference ? references.valueOf(value) : value, type);
    }
    if (value.kind === "quoted array") return value.withParts([this.value(value.array, type.untyped)]);
    if (!hasIdentity(value)) return value instanceof LpcNil ? NIL : value;
    const visit = this.visit(value, PLAIN, converterKey ?? PLAIN);
    if (visit.result !== undefined) return visit.result;
    const copy = value.withParts([]);
    visit.result = copy;
    if (value.parts.length > 0 || value.kind === "lwobject") {
      copy.parts = this.collection(value.parts, type.untyped, PLAIN) as never[];
    }
    return copy;
  }

  protected standInFor(value: unknown): unknown {
    const standIn = this.scope.host?.save ? this.calls.once(this.askHost, value) : undefined;
    return isForeign(standIn) ? undefined : standIn;
  }

  private foreign(value: unknown, kind: number, type: LpcType, converterKey: string | undefined): unknown {
    if (value instanceof LiveValue) return this.value(value.value, value.type);
    const declared = this.scope.classOf(value, type);
    if (declared) return this.instance(value as object, declared, type, converterKey);
    const isObject = this.scope.isObject(value);
    if (kind === Kind.LITERAL && !isObject) {
      const hint = this.hints?.get(value as object);
      const hinted = hint instanceof StructType && type.takesStruct(hint) ? hint : undefined;
      const struct = this.leniently.structFor(value as object, type) ?? hinted;
      if (struct) this.checkStructNameLoss(struct, type);
      if (struct) return this.literal(value as object, struct, type, converterKey);
    }
    const errors = this.errors.list.length;
    const standIn = this.options.carriesHostValues ? undefined : this.attempt(() => this.standInFor(value));
    if (standIn !== undefined) return this.errors.list.length > errors ? 0 : this.value(standIn, type, converterKey);
    if (kind === Kind.LITERAL && !isObject) this.guesses.add(value as object);
    if (this.options.carriesHostValues) return value;
    if (isObject) {
      if (!(type.accepts & Kind.OBJECT && type.accepts & Kind.ZERO)) this.mismatch(value, type);
      return this.emptySlot();
    }
    return this.refuse("unsavable", ...unsavable(value, type, this.scope));
  }

  private convert(value: unknown, type: LpcType, converterKey: string | undefined): unknown {
    const { isRepeatedCell } = this;
    const { stored, blank, isJsonLike } = type.spec.conversion as Conversion;
    const slotKey = converterKey ?? type.storageKey;
    const visit = Object(value) === value ? this.visit(value, `converted ${type.storageKey}`, slotKey) : undefined;
    if (visit?.isOpen && !blank) {
      return this.refuse("unsavable", "contains itself, and a converter cannot restore that", {});
    }
    const errors = this.errors.list.length;
    const saved = this.attempt(() => this.calls.save(value, type));
    if (this.errors.list.length > errors) return 0;
    if (saved === 0 && !(type.accepts & Kind.ZERO)) this.mismatch(0, type);
    if (visit) visit.isOpen = true;
    const result = this.value(saved, stored, slotKey);
    if (visit) visit.isOpen = false;
    const isNeverShared = Array.isArray(saved) && saved.length === 0 && !this.options.sharesEmptyArrays;
    if (visit && isNeverShared && !isJsonLike && !isRepeatedCell && !Array.isArray(value) && ++visit.done === 2) {
      const problem = "is shared, but is stored as the empty array, so each slot will get one of its own";
      this.warnings.add(this.trail, "loss", problem);
    }
    if (
      value !== 0 &&
      !isJsonLike &&
      this.errors.list.length === errors &&
      type.constants?.isToken(result === EMPTY_SLOT ? 0 : result)
    ) {
      this.refuse("unsavable", `is stored as ${Kind.describeValue(result)}, which its slot would restore as none`, {});
    }
    return result;
  }
}

/** `JSON.stringify` leaves out a property for which JSON has no value. */
function isLeftOutOfJson(value: unknown, type: LpcType | undefined): boolean {
  if (!type?.spec.conversion?.isJsonLike) return false;
  return value === undefined ? !type.constants?.takes(value) : typeof value === "function" || typeof value === "symbol";
}

function isForeign(value: unknown): boolean {
  return (Kind.kindOf(value) & (Kind.LITERAL | Kind.FOREIGN)) !== 0;
}

function holdsStructs(type: LpcType): boolean {
  return type.struct !== undefined || type.parts().some(holdsStructs);
}

function holdsConstants(type: LpcType): boolean {
  return type.constants !== undefined || type.spec.isJson === true || type.parts().some(holdsConstants);
}
