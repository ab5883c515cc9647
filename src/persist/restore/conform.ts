// Makes what a file said into what the program declares: members by name, values by type.
// Both readers stand in front of this one walk. It changes the freshly read values in place.

import { counted, type IssueCode, messageOf } from "../../issues/error.js";
import { Findings } from "../../issues/findings.js";
import { Trail } from "../../issues/trail.js";
import * as Fit from "../../schema/fit.js";
import type { MemberMatch } from "../../schema/match.js";
import type { UnknownPolicy } from "../../schema/program.js";
import type { Member, StructType } from "../../schema/struct-type.js";
import { type Conversion, type LpcType, MIXED, sameType } from "../../schema/type.js";
import { type InertValue, LpcReference } from "../../values/inert.js";
import { setKept } from "../../values/kept.js";
import * as Kind from "../../values/kind.js";
import { type Mapping, widthOf } from "../../values/mapping.js";
import { floatLiteral, floatValue, LpcFloat } from "../../values/number.js";
import { dereference } from "../../values/reference.js";
import { StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import { memberChanges, type Plan, Plans } from "./plans.js";
import type { Change, Outcome, Reporter } from "./report.js";

const { scalarKind } = Kind;

export interface ConformSettings {
  scope: Fit.Scope;
  checkTypes: boolean;
  unknown: UnknownPolicy;
  depthLimit: number;
  /** The containers that may occur twice. Undefined when any may, because a caller's code has had the values. */
  shared: ReadonlySet<object> | undefined;
  /** The values come from another program and not from a file, so the host's own are among them. */
  staysInMemory?: boolean;
  reporter: Reporter;
}

interface Visit {
  type: LpcType;
  result: unknown;
}

const CONVERTING = Symbol("converting");

export class Conformer {
  readonly errors = new Findings();
  readonly warnings = new Findings();
  readonly reporter: Reporter;
  readonly trail: Trail;
  cause: unknown;

  private readonly scope: Fit.Scope;
  private readonly plans: Plans;
  /** What each struct or inert value became. */
  private readonly results = new Map<object, unknown>();
  /** What each array, mapping or converted value became under each type. */
  private readonly visits = new Map<object, Visit[]>();
  private readonly keptLists: [name: string, value: unknown][][] = [];
  private shared: ReadonlySet<object> | undefined;
  /** Set inside a shared array or mapping, whose contents may be walked once for each type that it has. */
  private mayRevisit = false;
  /** Set inside what an upgrade returned, which is already in the host's form. */
  private isUpgraded = false;
  private isKeeping = false;
  /** The variable or member under way, for the report. */
  private owner: StructType | undefined;
  private slotName = "";

  constructor(private readonly settings: ConformSettings) {
    this.trail = new Trail(settings.depthLimit);
    this.scope = settings.scope;
    this.plans = new Plans(settings.scope);
    this.reporter = settings.reporter;
    this.shared = settings.shared;
  }

  /** The trail must stand at the variable. */
  variable(name: string, value: unknown, type: LpcType): unknown {
    if (type.passes & scalarKind(value)) return value;
    this.owner = undefined;
    this.slotName = name;
    return this.value(value, type);
  }

  /** Holds on to values that no declaration knows. `finish` gives them their last form. */
  keep(list: [name: string, value: unknown][]): void {
    this.keptLists.push(list);
  }

  /** Kept values come last, so that where they share a struct with a live one, they get the live one. */
  finish(): void {
    this.isKeeping = true;
    for (const entry of this.keptLists.flat()) {
      this.trail.start(entry[0]);
      entry[1] = this.value(entry[1], MIXED);
    }
  }

  /** Runs the caller's code. If it throws, that is one more error of the restore. */
  call(what: string, work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      this.cause ??= error;
      this.refuse("hook-failed", `${what}: ${messageOf(error)}`, {});
      return 0;
    }
  }

  defaultFor(type: LpcType): unknown {
    return this.call("could not get its default", () => type.createDefault());
  }

  /** What a variable holds when its file says 0 by saying nothing. */
  zeroFor({ name, type }: Member): unknown {
    return type.accepts & Kind.ZERO ? this.variable(name, 0, type) : this.defaultFor(type);
  }

  private refuse(code: IssueCode, ...[problem, details]: Fit.Problem): void {
    this.errors.add(this.trail, code, problem, this.slot ? { slot: this.slot, ...details } : details);
  }

  private mismatch(value: unknown, type: LpcType): void {
    if (this.settings.checkTypes) this.refuse("type-mismatch", ...Fit.mismatch(value, type));
  }

  private get slot(): string {
    return this.owner ? `${this.owner.name}.${this.slotName}` : this.slotName;
  }

  private noteSlot(outcome: Outcome, from?: string): void {
    const slot = { kind: this.owner ? "member" : "variable", name: this.slot } as const;
    this.reporter.note(outcome, from ? { ...slot, from } : slot, this.trail);
  }

  private mayRecur(container: object): boolean {
    const { shared } = this;
    return shared === undefined || this.mayRevisit || (shared.size > 0 && shared.has(container));
  }

  /** The walk spends few stack frames on a level, since a thousand levels must fit. */
  private value(value: unknown, type: LpcType, mayTransform = true): unknown {
    if (mayTransform && type.transforms) return this.transformed(value, type);
    const kind = Kind.kindOf(value);
    if (kind === Kind.STRUCT) return this.struct(value as LpcStruct, type);
    if (kind === Kind.ARRAY || kind === Kind.MAPPING) return this.collection(value as object, kind, type);
    if (kind >= Kind.CLOSURE) {
      return kind & (Kind.LITERAL | Kind.FOREIGN)
        ? this.foreign(value, kind, type)
        : this.inert(value as InertValue, type);
    }
    if (type.accepts & kind) return value instanceof LpcFloat && type.kind === "float" ? value.value : (value ?? 0);

    const float = type.wantsFloat && kind & (Kind.INT | Kind.BIG_INT) ? Fit.exactFloat(value) : undefined;
    if (float === undefined) {
      this.mismatch(value, type);
      return value;
    }
    if (!this.isUpgraded) {
      const problem = `holds the int ${value}, but is declared ${type}; it became ${floatLiteral(float)}`;
      this.warnings.add(this.trail, "int-to-float", problem, { slot: this.slot, expected: `${type}`, found: "int" });
    }
    return type.kind === "float" ? float : floatValue(float);
  }

  // ---- Arrays and mappings

  private collection(container: object, kind: number, slotType: LpcType): unknown {
    let type = this.scope.choose(container, kind, slotType);
    if (!type) this.mismatch(container, slotType);
    type ??= MIXED;
    const mayRecur = this.mayRecur(container);
    const visit = mayRecur ? this.visit(container, type) : undefined;
    if (visit?.isDone) return visit.result;

    const result = (visit?.result ?? container) as object;
    const { mayRevisit } = this;
    this.mayRevisit = mayRecur;
    this.trail.checkDepth();
    if (Array.isArray(result)) this.elements(result, type.element ?? MIXED);
    else this.entries(result as Mapping, type.key ?? MIXED, type.element ?? MIXED);
    this.mayRevisit = mayRevisit;
    return result;
  }

  /** What a container that may occur again is under this type, and whether that needs no more work. */
  private visit(container: object, type: LpcType): { result: unknown; isDone: boolean } {
    const visits = this.visitsOf(container);
    const earlier = visits.find((visit) => (type.element ? sameType(visit.type, type) : visit.result === container));
    if (earlier) return { result: earlier.result, isDone: true };
    // Another slot may need the values as they are stored, so converted ones go into a copy.
    const converts = type.element?.transforms || type.key?.transforms;
    const result = !converts ? container : Array.isArray(container) ? container.slice() : new Map(container as Mapping);
    const inPlace = visits.filter((visit) => visit.result === container).map((visit) => visit.type);
    visits.push({ type, result });

    const barring = converts ? undefined : Fit.typeBarringFloats([...inPlace, type]);
    if (barring && Fit.holdsNumbers(container) && this.settings.checkTypes) {
      this.refuse("type-mismatch", ...Fit.floatConflict(barring));
      return { result, isDone: true };
    }
    return { result, isDone: false };
  }

  private visitsOf(value: object): Visit[] {
    const visits = this.visits.get(value) ?? [];
    this.visits.set(value, visits);
    return visits;
  }

  private elements(array: unknown[], type: LpcType): void {
    for (let index = 0; index < array.length; index++) {
      const element = array[index];
      if (type.passes & scalarKind(element)) continue;
      this.trail.index(index);
      array[index] = this.value(element, type);
      this.trail.back();
    }
  }

  private entries(mapping: Mapping, keyType: LpcType, valueType: LpcType): void {
    const { trail } = this;
    const isWide = widthOf(mapping) !== 1;
    let changedKeys: Mapping | undefined;
    for (const [key, entry] of mapping) {
      if (!(keyType.passes & scalarKind(key))) {
        trail.key(key);
        const result = this.value(key, keyType);
        trail.back();
        if (result !== key) changedKeys = (changedKeys ?? new Map()).set(key, result);
      }
      if (isWide) this.row(key, entry as unknown[]);
      else if (!(valueType.passes & scalarKind(entry))) {
        trail.entry(key);
        const result = this.value(entry, valueType);
        trail.back();
        if (result !== entry) mapping.set(key, result);
      }
    }
    if (changedKeys) this.replaceKeys(mapping, changedKeys);
  }

  private row(key: unknown, row: unknown[]): void {
    for (let column = 0; column < row.length; column++) {
      if (scalarKind(row[column])) continue;
      this.trail.entry(key, column);
      row[column] = this.value(row[column], MIXED);
      this.trail.back();
    }
  }

  private replaceKeys(mapping: Mapping, changed: Mapping): void {
    const entries = [...mapping];
    mapping.clear();
    for (const [key, entry] of entries) mapping.set(changed.has(key) ? changed.get(key) : key, entry);
    if (mapping.size < entries.length)
      this.refuse("duplicate", "has keys that become one key under its declaration", {});
  }

  // ---- Structs

  private struct(record: LpcStruct, type: LpcType): unknown {
    const asRead = shapeOf(record) as StructShape;
    const shape = this.shared ? asRead : asRead.presentShapeOf(record);
    const mayRecur = this.mayRecur(record);
    const earlier = mayRecur ? (this.results.get(record) as LpcStruct | undefined) : undefined;
    const plan = this.isKeeping ? undefined : this.plans.for(record, shape, type);
    if (plan && (plan.struct === undefined || plan.struct !== type.struct)) {
      if (!plan.struct && !shape.isAnonymous && !shape.isClass) {
        this.refuse("unknown-struct", ...Fit.unknownStruct(shape, type, this.scope));
        return record;
      }
      if (!this.scope.takesStruct(type, shape, plan.struct)) this.mismatch(record, type);
    }
    if (earlier) return earlier;

    this.trail.checkDepth();
    const { mayRevisit, owner, slotName } = this;
    this.mayRevisit = false;
    const blank = mayRecur && plan?.match ? plan.struct?.shape.blank() : undefined;
    const result = blank ?? record;
    if (mayRecur) this.results.set(record, result).set(result, result);
    const values = shape.valuesOf(record);
    const conformed = plan?.match
      ? this.rematch(values, shape, plan, blank)
      : this.members(record, values, shape, plan);
    this.mayRevisit = mayRevisit;
    this.owner = owner;
    this.slotName = slotName;
    return conformed;
  }

  /** For an instance that keeps its shape: the declared one, or one that no declaration knows. */
  private members(record: LpcStruct, values: unknown[], shape: StructShape, plan: Plan | undefined): LpcStruct {
    const members = plan?.members ?? [];
    for (let position = 0; position < values.length; position++) {
      const value = values[position];
      const member = members[position];
      const type = member === undefined ? MIXED : member.type;
      if (type.passes & scalarKind(value)) continue;
      const name = shape.members?.[position] ?? `${position}`;
      if (member) {
        this.owner = plan?.struct;
        this.slotName = name;
      }
      this.trail.member(name, position);
      const result = this.value(value, type);
      this.trail.back();
      if (result !== value) (record as Record<string, unknown>)[name] = result;
    }
    return record;
  }

  private rematch(values: unknown[], shape: StructShape, plan: Plan, blank: LpcStruct | undefined): LpcStruct {
    const struct = plan.struct as StructType;
    const { names, sources, vanished } = plan.match as MemberMatch;
    if (plan.changes) for (const change of plan.changes) change.count++;
    else plan.changes = this.reportMatch(shape, struct, plan.match as MemberMatch);

    const matched: unknown[] = [];
    for (let index = 0; index < sources.length; index++) {
      const { name, type } = plan.members[index] as Member;
      const position = sources[index] as number;
      matched.push(position < 0 ? 0 : values[position]);
      if (position >= 0 && type.passes & scalarKind(matched[index])) continue;
      this.owner = struct;
      this.slotName = name;
      this.trail.member(names[position] ?? name, position < 0 ? names.length : position);
      matched[index] = position < 0 ? this.absent(type) : this.value(matched[index], type);
      this.trail.back();
    }
    const result = blank ? struct.shape.fill(blank, matched) : struct.shape.make(matched);
    if (vanished.length > 0 && this.settings.unknown === "keep" && shape.members) {
      const kept = vanished.map((position): [string, unknown] => [names[position] as string, values[position]]);
      setKept(result, kept);
      this.keep(kept);
    }
    return result;
  }

  private absent(type: LpcType): unknown {
    if (type.spec.required) this.refuse("missing-slot", "is required, but the file does not have it", {});
    return this.defaultFor(type);
  }

  private reportMatch(shape: StructShape, struct: StructType, match: MemberMatch): Change[] {
    const { trail, reporter } = this;
    const { unknown } = this.settings;
    const changes: Change[] = [];
    if (!shape.isClass && shape.name !== struct.name) {
      changes.push(reporter.note("renamed", { kind: "struct", name: struct.name, from: shape.name }, trail));
    }
    if (shape.isClass && match.names.length !== match.sources.length) {
      const problem = `has ${counted(match.names.length, "value")}, but class ${struct.name} has ${counted(match.sources.length, "member")}`;
      this.warnings.add(trail, "member-count", `${problem}; they were matched by position`);
    }
    for (const { outcome, name, from, position } of memberChanges(
      struct,
      match,
      unknown === "keep" && !!shape.members,
    )) {
      const slot = `${struct.name}.${name}`;
      trail.member(from ?? name, position);
      if (outcome === "ignored" && unknown === "refuse")
        this.refuse("unknown-name", `is not a member of struct ${struct.name}`, { slot });
      changes.push(reporter.note(outcome, { kind: "member", name: slot, ...(from && { from }) }, trail));
      trail.back();
    }
    return changes;
  }

  // ---- Inert values, and the host's

  private inert(value: InertValue, type: LpcType): unknown {
    if (!this.scope.fits(value, type)) this.mismatch(value instanceof LpcReference ? dereference(value) : value, type);
    if (this.results.has(value)) return this.results.get(value);
    this.results.set(value, value);
    if (value.kind === "quoted array") this.collection(value.array, Kind.ARRAY, MIXED);
    else if (value.parts.length > 0) this.collection(value.parts, Kind.ARRAY, MIXED);
    const { host } = this.scope;
    if (!host?.restore || this.isKeeping || this.isUpgraded || this.errors.list.length > 0) return value;
    const bound = this.call("could not be restored by the host", () => host.restore?.(value)) ?? value;
    this.results.set(value, bound);
    if (Object(bound) === bound) this.results.set(bound as object, bound);
    return bound;
  }

  /** No file holds such a value. It comes from a migration, an upgrade or a live object. */
  private foreign(value: unknown, kind: number, type: LpcType): unknown {
    const isObject = this.scope.host?.isObject?.(value);
    const struct = kind === Kind.LITERAL && !isObject ? Fit.soleStruct(type) : undefined;
    if (struct) return this.struct(this.recordOf(value as object, struct), type);
    if (this.results.get(value as object) === value) return value;
    const mayBeTheHosts = this.settings.staysInMemory || (this.isUpgraded && kind === Kind.FOREIGN);
    const hostKinds = Kind.OBJECT | Kind.CLOSURE | Kind.LWOBJECT;
    if (isObject ? !this.scope.fits(value, type) : !(mayBeTheHosts && type.accepts & hostKinds))
      this.mismatch(value, type);
    return value;
  }

  /** A plain object as a file would have said it. */
  private recordOf(literal: object, struct: StructType): LpcStruct {
    const [earlier] = this.visitsOf(literal);
    if (earlier) return earlier.result as LpcStruct;
    const record = new StructShape(struct.name, struct.program, Object.keys(literal)).make(Object.values(literal));
    this.visitsOf(literal).push({ type: MIXED, result: record });
    return record;
  }

  // ---- Converters and upgrades

  private transformed(value: unknown, type: LpcType): unknown {
    const { conversion, upgrades } = type.spec;
    if (conversion && this.isUpgraded) return value;
    const mayUpgrade = upgrades && !this.isUpgraded && !this.scope.fits(value, type);
    const upgrade = mayUpgrade ? upgrades.find(({ from }) => this.scope.fits(value, from)) : undefined;
    if (!upgrade && !conversion) return this.value(value, type, false);

    const isContainer = typeof value === "object" && value !== null && this.mayRecur(value);
    const visits = isContainer ? this.visitsOf(value) : [];
    const earlier = visits.find((visit) => sameType(visit.type, type));
    if (earlier?.result === CONVERTING)
      this.refuse("type-mismatch", "contains itself, so it cannot be converted or upgraded", {});
    if (earlier) return earlier.result;
    const visit: Visit = { type, result: CONVERTING };
    visits.push(visit);
    visit.result = upgrade
      ? this.upgrade(value, upgrade.from, upgrade.apply, type)
      : this.convert(value, type, conversion as Conversion);
    return visit.result;
  }

  private convert(value: unknown, type: LpcType, { stored, restore }: Conversion): unknown {
    const errors = this.errors.list.length;
    const checked = this.value(value, stored);
    if (checked === 0 && !(type.accepts & Kind.ZERO)) this.mismatch(0, type);
    if (this.errors.list.length > errors || (checked === 0 && !type.convertsZero)) return checked;
    this.noteSlot("converted");
    return this.call("did not convert", () => restore(checked));
  }

  private upgrade(value: unknown, from: LpcType, apply: (old: unknown) => unknown, type: LpcType): unknown {
    const errors = this.errors.list.length;
    const old = this.value(value, from);
    if (this.errors.list.length > errors) return old;
    this.noteSlot("upgraded", `${from}`);
    const upgraded = this.call(`could not be upgraded from ${from}`, () => apply(old));
    if (this.errors.list.length > errors) return upgraded;
    const { shared } = this;
    this.shared = undefined;
    this.isUpgraded = true;
    const checked = this.value(upgraded, type);
    this.isUpgraded = false;
    this.shared = shared;
    return checked;
  }
}
