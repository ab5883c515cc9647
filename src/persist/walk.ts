// The base class of `Lift` and `Lower`, which walks a container's contents and keeps shared containers shared.
//
// A container has one result for each storage key (see schema/storage-key.ts). When it occurs again under another type
// with the same key, its contents are checked against that type too, and the one result is made to suit both.

import { type IssueCode, messageOf, SavefileError } from "../issues/error.js";
import { Findings } from "../issues/findings.js";
import { isEngineLimit, type Limits, resolveLimits } from "../issues/limits.js";
import { remedyOf, withRemedy } from "../issues/notes.js";
import { addIfNew } from "../issues/sets.js";
import { Trail } from "../issues/trail.js";
import { objectionTo } from "../schema/checks.js";
import { Fit, takesRecords } from "../schema/fit.js";
import { type HostCalls, isHostFailure } from "../schema/host-calls.js";
import { mismatch, type Problem } from "../schema/problems.js";
import type { Scope } from "../schema/scope.js";
import { StructType } from "../schema/struct-type.js";
import { type LpcType, sameType } from "../schema/type.js";
import * as Kind from "../values/kind.js";
import { cellsOf, createMapping, type Mapping, repeatedKey, setCells, widthOf } from "../values/mapping.js";
import type { Collection, PlainRecord } from "../values/record.js";

const { scalarKind } = Kind;

export interface WalkOptions {
  /** False lets any value into any slot. Members are still matched by name, and an unknown struct is still an error. */
  checkTypes?: boolean;
  limits?: Limits;
}

/** The state of one container under one storage key. */
export class Visit {
  result: unknown;
  isOpen = false;
  isListed = false;
  /** Whether the result is an instance whose members have not been assigned yet. */
  isBlank = false;
  /** The types that a collection has been checked against so far. A struct has `fields` instead. */
  types: readonly LpcType[] = NONE;
  fields: readonly Field[] | undefined;
  /** `given` holds the input contents and `cells` the output. The first `done` of them are finished. */
  given: readonly unknown[] = NONE;
  cells: unknown[] | undefined;
  done = 0;
  /** The visit of the same container under another storage key. */
  next: Visit | undefined;

  /**
   * `slotKey` is the storage key of the slot. It differs from `storageKey` when a converter or an upgrade gets the
   * container.
   */
  constructor(
    readonly storageKey: unknown,
    readonly slotKey: unknown,
  ) {}

  /** Starts a struct. `result` holds the input values at first, and `members` replaces them with the output values. */
  start(result: object, given: readonly unknown[], fields: readonly Field[]): this {
    this.result = result;
    this.given = given;
    this.fields = fields;
    return this;
  }
}

/** One member of a struct that is being built. */
export interface Field {
  name: string;
  /** The member's type, or undefined if its value is already finished. */
  type: LpcType | undefined;
  /** The member's name in the input struct. `position` is its index there. */
  label: string;
  position: number;
  /** The member's full name, such as `item.weight`, if it is declared. */
  slot?: string;
}

const NONE: readonly never[] = [];
const STOP = Symbol("stop");

export abstract class Walk {
  readonly errors = new Findings();
  readonly warnings = new Findings();
  readonly trail: Trail;
  /** The first error that the host's code threw. */
  cause: unknown;

  protected readonly visits = new Map<unknown, Visit>();
  protected readonly calls: HostCalls;
  protected readonly exactly: Fit;
  protected readonly leniently: Fit;
  protected readonly checksTypes: boolean;
  /** The name of the nearest enclosing variable or member. */
  protected slot = "";
  /** A mask of the scalar kinds that can be copied unchanged, if the slot's type allows that too. */
  protected passing = Kind.ANY_KIND;
  /** Whether the current value is in a shared collection that has already been walked under another type. */
  protected isRepeatedCell = false;
  private readonly checkedObjects = new Map<unknown, Set<unknown>>();
  private readonly postponed: [name: string, work: () => void][] = [];
  private recurring: Set<unknown> | undefined;
  private isStopped = false;

  constructor(
    readonly scope: Scope,
    options: WalkOptions,
  ) {
    this.trail = new Trail(resolveLimits(options.limits).depth);
    this.calls = scope.calls;
    this.checksTypes = options.checkTypes ?? true;
    this.exactly = new Fit("exactly", scope);
    this.leniently = new Fit("leniently", scope);
  }

  /**
   * `converterKey` is set if the value is the argument or result of a converter or an upgrade. It is that slot's
   * storage key.
   */
  protected abstract value(value: unknown, type: LpcType, converterKey?: string): unknown;
  protected abstract collidingKeys(mapping: Mapping): [code: IssueCode, problem: string];

  /** Walks one variable's value. The trail must already point at the variable. */
  variable(slot: string, value: unknown, type: LpcType): unknown {
    if (type.passes & this.passing & scalarKind(value)) return value;
    this.slot = slot;
    this.isRepeatedCell = false;
    return this.contain(() => this.value(value, type));
  }

  /**
   * Runs the postponed work. Kept values come last, so that a declared slot decides the form of a container that they
   * share.
   */
  finish(): void {
    for (const [name, work] of this.postponed) {
      this.trail.start(name);
      this.slot = "";
      this.contain(work);
    }
  }

  protected postpone(name: string, work: () => void): void {
    this.postponed.push([name, work]);
  }

  /** Catches errors from host code that runs implicitly, such as a getter. The walk cannot continue after one. */
  private contain(work: () => unknown): unknown {
    try {
      return this.isStopped ? 0 : work();
    } catch (error) {
      if (isEngineLimit(error) || (error instanceof SavefileError && !isHostFailure(error))) throw error;
      this.isStopped = true;
      if (error === STOP) return 0;
      this.cause ??= isHostFailure(error) ? error.cause : error;
      this.errors.add(this.trail, "hook-failed", `could not be walked: ${messageOf(error)}`);
      return 0;
    }
  }

  /** Runs work that calls the host's code through `guard`, and records a failure as one more error. */
  protected attempt(work: () => unknown): unknown {
    try {
      return work();
    } catch (error) {
      if (!isHostFailure(error)) throw error;
      this.cause ??= error.cause;
      return this.refuse("hook-failed", messageOf(error), {});
    }
  }

  protected refuse(code: IssueCode, ...[problem, details]: Problem): 0 {
    if (this.errors.budget.isSpent) throw STOP;
    this.errors.add(
      this.trail,
      code,
      problem,
      this.slot ? withRemedy({ slot: this.slot, ...details }, remedyOf(details)) : details,
    );
    return 0;
  }

  protected mismatch(value: unknown, type: LpcType): void {
    if (this.checksTypes) this.refuse("type-mismatch", ...mismatch(value, type));
  }

  /**
   * Runs a slot's checks on its host value. An object is checked after the walk, since in a cycle it is not complete
   * yet.
   */
  protected check(value: unknown, type: LpcType): void {
    if (!this.checksTypes) return;
    if (Object(value) !== value) {
      const objection = this.attempt(() => objectionTo(value, type));
      if (objection) this.refuse("type-mismatch", objection as string, {});
      return;
    }
    const checked = this.checkedObjects.get(type.spec.checks) ?? new Set();
    this.checkedObjects.set(type.spec.checks, checked);
    if (!addIfNew(checked, value)) return;
    const [steps, details] = [this.trail.steps(), this.slot ? { slot: this.slot } : {}];
    this.postpone("", () => {
      // After an error, the object may refer to half-built values.
      if (this.errors.list.length > 0) return;
      const place = { steps: () => steps };
      try {
        const objection = objectionTo(value, type);
        if (objection) this.errors.add(place, "type-mismatch", objection, details);
      } catch (error) {
        if (!isHostFailure(error)) throw error;
        this.cause ??= error.cause;
        this.errors.add(place, "hook-failed", messageOf(error), details);
      }
    });
  }

  // ---- Sharing

  /**
   * Names the only containers that can occur twice, so that no others are tracked. Undefined, the default, means any
   * can.
   */
  expectSharing(containers: Set<unknown> | undefined): void {
    this.recurring = containers;
  }

  /** Returns the container's visit under a storage key. A new visit has no result yet. */
  protected visit(container: unknown, storageKey: unknown, slotKey: unknown): Visit {
    if (this.recurring && !(this.recurring.size > 0 && this.recurring.has(container)))
      return new Visit(storageKey, slotKey);
    const first = this.visits.get(container);
    let found = first;
    let isSlotKeyKnown = first === undefined;
    for (let visit = first; visit; visit = visit.next) isSlotKeyKnown ||= visit.slotKey === slotKey;
    while (found && found.storageKey !== storageKey) found = found.next;
    if (!isSlotKeyKnown) this.warnOfSplit(container);
    if (found && isSlotKeyKnown) return found;

    // A result that is reused under a new slot key gets an entry with no storage key, so that the warning is given only
    // once.
    const added = new Visit(found ? undefined : storageKey, slotKey);
    added.next = first;
    added.isListed = this.recurring !== undefined;
    this.visits.set(container, added);
    return found ?? added;
  }

  private warnOfSplit(container: unknown): void {
    if (Array.isArray(container) && container.length === 0) return;
    const problem = "is shared with a slot that stores it in another way, so the two may no longer be one value";
    this.warnings.add(this.trail, "loss", problem, this.slot ? { slot: this.slot } : undefined);
  }

  /**
   * A plain object may fit several struct types. Reuse the type already chosen for this object, if the slot accepts it.
   */
  protected visitAs(container: object, struct: StructType | undefined, type: LpcType, converterKey?: string): Visit {
    let storageKey: unknown = struct ?? "";
    for (let visit = this.visits.size > 0 ? this.visits.get(container) : undefined; visit; visit = visit.next) {
      if (visit.storageKey instanceof StructType && type.takesStruct(visit.storageKey)) storageKey = visit.storageKey;
    }
    const visit = this.visit(container, storageKey, converterKey ?? storageKey);
    if (visit.isOpen) this.reenter(visit);
    return visit;
  }

  private open(visit: Visit, given: readonly unknown[]): void {
    this.trail.checkDepth();
    visit.given = given;
    visit.isOpen = true;
    // The contents of a shared container may be walked again, so they are tracked too.
    if (visit.isListed) for (const cell of given) if (typeof cell === "object") this.recurring?.add(cell);
  }

  /** Called when a container is found inside itself. */
  protected reenter(_visit: Visit): void {}

  /** Called with a member's value just before it is assigned. Returns the value to assign. */
  protected asMember(value: unknown, _owner: Visit): unknown {
    return value;
  }

  // ---- Contents. These methods use few stack frames per level, since a thousand levels must fit on the stack.

  /** Whether a plain object is stored as a mapping here. */
  protected isRecord(literal: unknown, type: LpcType): boolean {
    return takesRecords(type) && !this.scope.isObject(literal) && !this.leniently.structFor(literal as object, type);
  }

  protected emptyLike(collection: Collection, _type: LpcType): Collection {
    return Array.isArray(collection) ? [] : createMapping(widthOf(collection));
  }

  protected cellsOf(mapping: Mapping | PlainRecord, _type: LpcType): unknown[] {
    return cellsOf(mapping);
  }

  /** `type` is not a union: the caller has already chosen which of the slot's types applies. */
  protected collection(collection: Collection, type: LpcType, storageKey: string): unknown {
    const visit = this.visit(collection, storageKey, storageKey);
    if (visit.isOpen) this.reenter(visit);
    const isFirst = visit.result === undefined;
    if (!isFirst && (!type.element || visit.types.some((known) => sameType(known, type)))) return visit.result;
    visit.types = isFirst ? [type] : [...visit.types, type];
    if (!isFirst && this.mixesIntsAndFloats(visit)) return visit.result;

    const { trail } = this;
    const width = Array.isArray(collection) ? undefined : widthOf(collection);
    if (isFirst) {
      this.open(visit, width === undefined ? (collection as unknown[]) : this.cellsOf(collection as Mapping, type));
      visit.result = this.emptyLike(collection, type);
      visit.cells = width === undefined ? (visit.result as unknown[]) : [];
    }
    const { given, cells } = visit as Visit & { cells: unknown[] };
    const { untyped, key: keyType = untyped, element = untyped } = type;
    const { items } = type.spec;
    for (let index = 0; index < given.length; index++) {
      const part = width !== undefined && index % (width + 1) === 0 ? "key" : "element";
      const cellType = part === "key" ? keyType : (items?.[index] ?? element);
      let cell = given[index];
      if (!(cellType.passes & this.passing & scalarKind(cell))) {
        trail.cell(given, index, width);
        this.isRepeatedCell = index < visit.done;
        cell = this.value(cell, cellType);
        if (index < visit.done) this.checkAgreement(visit, index, cell, part);
        trail.back();
      }
      if (index >= visit.done) cells[visit.done++] = cell;
      else if (visit.types.every((other) => strictness(other[part]) <= strictness(type[part]))) cells[index] = cell;
    }
    if (isFirst) visit.isOpen = false;
    if (width !== undefined) this.fillMapping(visit.result as Mapping, cells, width);
    return visit.result;
  }

  protected fillMapping(mapping: Mapping, cells: readonly unknown[], width: number): void {
    const isWhole = setCells(mapping, cells).size * (width + 1) === cells.length && repeatedKey(mapping) === undefined;
    if (!isWhole && this.errors.list.length === 0) this.refuse(...this.collidingKeys(mapping), {});
  }

  /**
   * Refuses a collection shared by an int slot and a float slot. `[1]` fits both in JavaScript, but a file must choose.
   */
  private mixesIntsAndFloats({ types, given }: Visit): boolean {
    for (const part of ["key", "element"] as const) {
      const barring = types.find((type) => type[part] && !(type[part].accepts & Kind.FLOAT));
      if (!barring || !this.checksTypes || !types.some((type) => type[part]?.wantsFloat)) continue;
      const isCell = (index: number): boolean => !barring.key || index % 2 === Number(part === "element");
      if (!given.some((cell, index) => isCell(index) && Kind.kindOf(cell) & Kind.NUMBER && Number(cell) !== 0))
        continue;
      const problem = `is shared between a slot of floats and one declared ${barring}, and cannot be both`;
      this.refuse("type-mismatch", problem, { expected: `${barring}`, found: "float*" });
      return true;
    }
    return false;
  }

  /** Refuses an element of a shared collection if two slots convert it to different values. */
  private checkAgreement({ given, cells, types }: Visit, index: number, cell: unknown, part: "key" | "element"): void {
    if (cell === cells?.[index] || cells === given || !this.visits.get(given[index])?.next) return;
    if (types.filter((type) => strictness(type[part]) > 0).length < 2) return;
    this.refuse("type-mismatch", "is in a shared container whose slots each make another value of it", {});
  }

  protected members(visit: Visit): unknown {
    const { trail, slot } = this;
    const { given: values, fields = NONE } = visit;
    const result = visit.result as Record<string, unknown>;
    this.open(visit, values);
    for (; visit.done < fields.length; visit.done++) {
      const field = fields[visit.done] as Field;
      const value = values[visit.done];
      if (!field.type || field.type.passes & scalarKind(value)) {
        if (visit.isBlank) result[field.name] = value;
        continue;
      }
      this.slot = field.slot ?? slot;
      this.isRepeatedCell = false;
      trail.member(field.label, field.position);
      result[field.name] = this.asMember(this.value(value, field.type), visit);
      trail.back();
    }
    visit.isOpen = false;
    this.slot = slot;
    return result;
  }
}

/**
 * Ranks types. Among those that share a collection, the strictest decides whether its numbers are floats, and boxed.
 */
function strictness(type: LpcType | undefined): number {
  if (!type || type.kind === "mixed") return 0;
  return !(type.accepts & Kind.FLOAT) ? 4 : type.unboxes ? 3 : type.wantsFloat ? 2 : 1;
}

/** Returns the fields of a struct whose members keep their names and order. */
export function fieldsOf(
  names: readonly string[] | undefined,
  count: number,
  typeAt: (position: number) => LpcType,
): Field[] {
  return Array.from({ length: count }, (_, position) => {
    const name = names?.[position] ?? `${position}`;
    return { name, label: name, position, type: typeAt(position) };
  });
}
