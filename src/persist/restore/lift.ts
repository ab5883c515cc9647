// From stored values to host values: members by name, values by type, and the host's converters and upgrades.
import type { IssueCode } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { declarationOf } from "../../schema/declared-shape.js";
import { type Collection, choicesFor, Fit, floatFor, unknownStruct } from "../../schema/fit.js";
import { Converted } from "../../schema/host-calls.js";
import type { UnknownPolicy } from "../../schema/program.js";
import type { Scope } from "../../schema/scope.js";
import { StructType } from "../../schema/struct-type.js";
import { type Conversion, type LpcType, UNDECLARED, type Upgrade } from "../../schema/type.js";
import { numberOf, PLAIN } from "../../schema/way.js";
import { type InertValue, LpcReference } from "../../values/inert.js";
import { setKept } from "../../values/kept.js";
import * as Kind from "../../values/kind.js";
import type { Mapping } from "../../values/mapping.js";
import { floatLiteral, floatValue, intValue, LpcFloat } from "../../values/number.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { fieldsOf, type Visit, Walk, type WalkOptions } from "../walk.js";
import { Matches } from "./matches.js";
import { Reporter } from "./report.js";
import { finishOnDemand, forgetDemand } from "./unfinished.js";

export interface LiftOptions extends WalkOptions {
  unknown: UnknownPolicy;
  /** The values come from another program and not from a file, so the host's own are among them. */
  carriesHostValues?: boolean;
}

export class Lift extends Walk {
  readonly reporter = new Reporter();
  private readonly unboxed = new Fit("unboxed", this.scope);
  private readonly matches: Matches;
  /** The open containers that have turned up inside themselves since the host's code last ran. */
  private readonly reentered = new Set<Visit>();
  /** Our own results, once an upgrade has run and may hand them back. */
  private made: Map<unknown, Visit> | undefined;
  /** The visits whose results are not in `made` yet. */
  private readonly fresh: Visit[] = [];

  constructor(
    scope: Scope,
    private readonly options: LiftOptions,
  ) {
    super(scope, options);
    this.matches = new Matches(this, options.unknown);
  }

  /** Gives values that no declaration knows their last form, in `finish`. */
  keep(kept: [name: string, value: unknown][]): void {
    for (const entry of kept) this.postpone(entry[0], () => entry.splice(1, 1, this.value(entry[1], UNDECLARED)));
  }

  /** What a variable holds when its file says 0 by saying nothing. */
  zeroFor(name: string, type: LpcType): unknown {
    return type.accepts & Kind.ZERO ? this.variable(name, 0, type) : this.defaultFor(type);
  }

  private defaultFor(type: LpcType): unknown {
    if (this.errors.budget.isSpent) return 0;
    return this.attempt(() => guard("could not get its default", () => type.createDefault()));
  }

  protected value(value: unknown, type: LpcType, lender?: string): unknown {
    const { conversion, upgrades, role } = type.spec;
    if (type.upgradingWay !== PLAIN && value instanceof LpcReference && role !== "host") {
      if (type.way !== PLAIN || !this.exactly.fits(value, type))
        return this.value(this.dereference(value), type, lender);
    }
    if (upgrades && !this.exactly.fits(value, type)) {
      const upgrade = upgrades.find(({ from }) => this.exactly.fits(value, from));
      if (upgrade) return this.upgrade(value, type, upgrade, lender);
    }
    if (conversion) return role === "host" ? this.checkConverted(value, type) : this.convert(value, type, lender);

    const kind = Kind.kindOf(value);
    if (kind < Kind.ARRAY) return this.scalar(value, kind, type);
    const live = type === UNDECLARED ? this.convertedForm(value) : undefined;
    if (live) return live;
    if (role === "host" && this.made?.get(value)?.isOpen) return value;
    if (kind === Kind.STRUCT)
      return this.struct(value as object, shapeOf(value as object) as StructShape, type, lender);
    if (kind & (Kind.LITERAL | Kind.FOREIGN)) return this.foreign(value, kind, type, lender);
    if (kind > Kind.STRUCT) return this.inert(value as InertValue, type, lender);
    const choice = this.choose(value as Collection, type);
    const upgradesWithin = choice.upgradingWay !== choice.way && !this.exactly.fits(value, choice);
    return this.collection(value as Collection, choice, lender ?? (upgradesWithin ? choice.upgradingWay : choice.way));
  }

  /** A kept value goes on sharing a container with a declared slot, even with one that converts it. */
  private convertedForm(container: unknown): Converted | undefined {
    let found: Converted | undefined;
    for (let visit = this.visits.get(container); visit; visit = visit.next) {
      if (visit.heldAs === PLAIN || visit.heldAs instanceof StructType) return undefined;
      const [type] = visit.types;
      const isAsStored = type && (type.upgradingWay === type.way || this.exactly.fits(container, type));
      if (isAsStored && type.way === visit.heldAs) found = new Converted(visit.result, type);
    }
    return found;
  }

  private scalar(value: unknown, kind: number, type: LpcType): unknown {
    if (type.accepts & kind) {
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
    if (choices.length === 1) return choices[0] as LpcType;
    const first = (fit: Fit): LpcType | undefined => choices.find((choice) => fit.holds(collection, choice));
    const chosen = first(this.exactly) ?? first(this.leniently);
    if (!chosen) this.mismatch(collection, type);
    if (!chosen) return type.untyped;
    // A save tells floats from ints by their values, so floats that would pass for another choice keep their boxes.
    const isRival = (other: LpcType): boolean => other !== chosen && this.unboxed.holds(collection, other);
    return choices.some((other) => other.way === PLAIN && isRival(other)) ? chosen.boxed : chosen;
  }

  protected override visit(container: unknown, way: unknown, heldAs: unknown): Visit {
    const visit = super.visit(container, way, heldAs);
    if (this.made && visit.result === undefined) this.fresh.push(visit);
    return visit;
  }

  /** What an upgrade hands back of our own results stays the same value, and is only checked and completed. */
  private isOwn(value: unknown): boolean {
    return this.made?.has(value) ?? false;
  }

  protected override emptyLike(collection: Collection): Collection {
    return this.isOwn(collection) ? collection : super.emptyLike(collection);
  }

  protected override fillMapping(mapping: Mapping, cells: readonly unknown[], width: number): void {
    forgetDemand(mapping);
    super.fillMapping(mapping, cells, width);
  }

  protected collidingKeys(): [IssueCode, string] {
    return ["duplicate", "has keys that become one key under its declaration"];
  }

  // ---- Structs

  /** A declared instance was made by the host's code, and so holds host values. Any other holds stored ones. */
  private struct(given: object, asMade: StructShape, type: LpcType, lender: string | undefined): unknown {
    // Only the host's code can have changed a record's members.
    const shape = this.recurring ? asMade : asMade.presentShapeOf(given);
    const struct = type === UNDECLARED ? undefined : this.scope.resolve(shape, type);
    if (!struct && !shape.isAnonymous && !shape.isClass && type !== UNDECLARED) {
      this.refuse("unknown-struct", ...unknownStruct(shape, type, this.scope));
      return given;
    }
    if ((!struct || struct !== type.struct) && !this.exactly.takesStruct(type, shape)) this.mismatch(given, type);
    const visit = this.visitAs(given, struct, type, lender);
    if (visit.isOpen) this.reenter(visit);
    if (visit.result !== undefined) return visit.result;

    const values = shape.valuesOf(given as LpcStruct);
    if (struct) return this.instance(visit, given, values, shape, struct, declarationOf(shape) !== undefined);
    visit.result = this.isOwn(given) ? given : shape.make(values);
    return this.members(
      visit,
      values,
      fieldsOf(shape.members, values.length, () => type.untyped),
    );
  }

  private instance(
    visit: Visit,
    given: object,
    values: readonly unknown[],
    shape: StructShape,
    struct: StructType,
    isHostForm: boolean,
  ): unknown {
    const { sources, isInOrder, fields, kept } = this.matches.of(shape, values.length, struct, isHostForm);
    const matched = isInOrder
      ? values
      : sources.map((position, index) => (position < 0 ? this.absent(struct, index) : values[position]));
    visit.result = this.isOwn(given) && shape === struct.shape ? given : struct.shape.make(matched);
    if (kept.length > 0) {
      const entries = kept.map(([name, position]): [string, unknown] => [name, values[position]]);
      setKept(visit.result as object, entries);
      this.keep(entries);
    }
    return this.members(visit, matched, fields);
  }

  private absent(struct: StructType, index: number): unknown {
    const { name, type } = struct.members[index] as StructType["members"][number];
    if (!type.spec.required && !type.spec.makeDefault && !type.spec.conversion) return 0;
    const { slot } = this;
    this.slot = `${struct.name}.${name}`;
    this.trail.member(name, struct.members.length);
    if (type.spec.required) this.refuse("missing-slot", "is required, but the file does not have it", {});
    const value = this.defaultFor(type);
    this.trail.back();
    this.slot = slot;
    return value;
  }

  // ---- Inert values, and the host's

  private inert(value: InertValue, type: LpcType, lender: string | undefined): unknown {
    if (type.kind !== "mixed" && !this.exactly.fits(value, type)) {
      this.mismatch(value instanceof LpcReference ? this.calls.references.valueOf(value) : value, type);
    }
    // The host's code may have handed back one that others hold too.
    if (type.spec.role === "host") return value;
    const visit = this.visit(value, PLAIN, lender ?? PLAIN);
    if (visit.result !== undefined) return visit.result;
    const copy = value.withParts([]);
    visit.result = copy;
    // A quoted array and its array are one level.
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
    this.recurring = undefined;
    return this.calls.references.valueOf(reference);
  }

  /** No file holds such a value. It comes from a migration, an upgrade or a live object. */
  private foreign(value: unknown, kind: number, type: LpcType, lender: string | undefined): unknown {
    const isObject = this.scope.isObject(value);
    const struct = kind === Kind.LITERAL && !isObject ? type.soleStruct : undefined;
    if (struct) {
      const visit = this.visitAs(value as object, struct, type, lender);
      if (visit.isOpen) this.reenter(visit);
      const shape = this.matches.shapeOfLiteral(value as object, struct);
      const values = Object.values(value as object);
      return visit.result ?? this.instance(visit, value as object, values, shape, struct, type.spec.role === "host");
    }
    const mayBeTheHosts = this.options.carriesHostValues || (type.spec.role === "host" && kind === Kind.FOREIGN);
    if (!(type.accepts & (isObject ? Kind.OBJECT : mayBeTheHosts ? Kind.HOST_KINDS : 0))) this.mismatch(value, type);
    return value;
  }

  // ---- Converters and upgrades

  protected override reenter(visit: Visit): void {
    this.reentered.add(visit);
  }

  private callHost(failure: string, work: () => unknown): unknown {
    for (const visit of this.reentered) if (visit.isOpen) finishOnDemand(visit, (cell, type) => this.value(cell, type));
    this.reentered.clear();
    return this.attempt(() => guard(failure, work));
  }

  private convert(value: unknown, type: LpcType, lender: string | undefined): unknown {
    const { stored, restore, blank } = type.spec.conversion as Conversion;
    const heldAs = lender ?? type.way;
    const visit = Object(value) === value ? this.visit(value, `converted ${type.way}`, heldAs) : undefined;
    if (visit?.isOpen) return visit.result ?? this.containsItself();
    if (visit?.types.includes(type)) return visit.result;
    const isFirst = !visit?.types.length;
    if (visit) Object.assign(visit, { isOpen: true, types: [...visit.types, type], result: visit.result ?? blank?.() });

    const errors = this.errors.list.length;
    let result = this.value(value, stored, heldAs);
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

  /** A value that the host's code has put into a converter's slot is the host's form already, if it can be saved. */
  private checkConverted(value: unknown, type: LpcType): unknown {
    const { stored, restore } = type.spec.conversion as Conversion;
    const visit = Object(value) === value ? this.visit(value, `checked ${type.way}`, type.way) : undefined;
    if (visit?.types.length) return value;
    if (visit) visit.types = [type];
    const saves = this.calls.tries(() => Boolean([this.calls.save(value, type)]));
    if (!saves && this.exactly.fits(value, stored)) {
      return this.callHost("did not convert", () => restore(this.value(value, stored)));
    }
    const errors = this.errors.list.length;
    const saved = this.attempt(() => this.calls.save(value, type));
    if (this.errors.list.length > errors) return value;
    if (saved === 0 && !(type.accepts & Kind.ZERO)) this.mismatch(0, type);
    else this.value(saved, stored, type.way);
    return value;
  }

  private upgrade(value: unknown, type: LpcType, { from, apply }: Upgrade, lender: string | undefined): unknown {
    // What it makes may hold anything any number of times.
    this.recurring = undefined;
    const way = `u${numberOf(apply)}(${from.upgradingWay})`;
    const visit = Object(value) === value ? this.visit(value, `upgraded ${way}`, lender ?? way) : undefined;
    if (visit?.isOpen) return this.containsItself();
    let upgraded = visit?.result;
    if (!visit?.types.length) {
      if (visit) Object.assign(visit, { isOpen: true, types: [type] });
      const errors = this.errors.list.length;
      const old = this.value(value, from, lender ?? way);
      if (visit) visit.isOpen = false;
      if (this.errors.list.length > errors) return old;
      this.reporter.noteSlot("upgraded", this.slot, this.trail, `${from}`);
      upgraded = this.callHost(`could not be upgraded from ${from}`, () => apply(old));
      if (this.errors.list.length > errors) return old;
      if (visit) visit.result = upgraded;
    }
    this.indexResults();
    return this.value(upgraded, type.asHost, lender);
  }

  private indexResults(): void {
    if (!this.made) {
      for (const first of this.visits.values()) {
        for (let visit: Visit | undefined = first; visit; visit = visit.next) this.fresh.push(visit);
      }
    }
    this.made ??= new Map();
    // What a converter or an upgrade returned is the host's, and must not be changed.
    for (const visit of this.fresh.splice(0)) if (visit.cells || visit.fields) this.made.set(visit.result, visit);
  }

  private containsItself(): 0 {
    return this.refuse("type-mismatch", "contains itself, so it cannot be converted or upgraded", {});
  }
}
