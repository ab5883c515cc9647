// What set, unset and add do at one place.

import { fail, type Issue } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { formatKey } from "../issues/path.js";
import { addIfNew } from "../issues/sets.js";
import { MIXED } from "../schema/type.js";
import { NIL } from "../values/inert.js";
import { describeValue, FLOAT, INT, kindOf, NIL as NIL_KIND, ZERO } from "../values/kind.js";
import { keyIdentity, type Mapping, setRow, widthOf } from "../values/mapping.js";
import { findRepeats } from "../values/repeats.js";
import { StructuralHasher } from "../values/structural-hash.js";
import { type Alteration, labelOf } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import { Location } from "./location.js";
import type { Place } from "./place.js";
import type { Excerpt } from "./splice.js";
import type { Supply } from "./typed-value.js";
import { isToken } from "./visitor.js";

export interface PlanOptions {
  acceptLoss?: boolean;
  /** A place that has the new value already is not written anew. */
  keepsEqual?: boolean;
}

/** Gathers the alterations of one change. */
export class Plan {
  readonly alterations: Alteration[] = [];
  readonly typed = new Map<Location, Excerpt>();
  readonly warnings: Issue[] = [];
  private readonly claimed = new Map<unknown, Set<unknown>>();
  private repeats: ReturnType<typeof findRepeats> | undefined;
  private hasher: StructuralHasher | undefined;

  constructor(
    readonly file: BoundFile,
    readonly options: PlanOptions,
  ) {}

  /** False for a location that another path has led to before, through a shared container. */
  claims(at: Location): boolean {
    const [container, label] = at.cell ?? [at.parent?.value, labelOf(at)];
    // A key and its value are two locations, and either may be changed.
    const cells = this.claimed.get(container) ?? new Set();
    this.claimed.set(container, cells);
    return addIfNew(
      cells,
      at.step?.kind === "key" ? `key ${at.step.row ?? formatKey(label, Infinity)}` : keyIdentity(label),
    );
  }

  areEqual(one: unknown, other: unknown): boolean {
    this.hasher ??= new StructuralHasher(this.file.source.limits.depth);
    return this.hasher.areSurelyEqual(one, other);
  }

  /** The value that `supply` gives for a place. */
  supplied(supply: Supply, place: Location): Location {
    const { value, typed, warnings = [] } = supply(this.file, place);
    const location = place.holding(value);
    if (typed) this.typed.set(location, typed);
    this.warnings.push(...warnings);
    return location;
  }

  isShared(container: object): boolean {
    this.repeats ??= findRepeats(this.file.lines, this.file.source.limits.depth);
    return this.repeats.has(container);
  }

  /** Puts a new value where `at` is, or would be. */
  put(at: Location, by: Location): void {
    const { parent, step } = at;
    if (by.value === NIL && step?.kind === "entry")
      fail("loss", "a pair whose value is nil does not exist; unset its key instead");
    if (!parent) this.warnings.push(...doubtsOnVariable(this.file, at, by.value));
    if (at.value !== undefined) return void this.alterations.push({ kind: "replace", at, by });
    const isEntry = parent && step?.kind === "entry";
    const cells = isEntry ? this.file.visitor.rowsOf(parent)(step.key) : [];
    const row = cells.map((cell, index) =>
      index === 1 + ((isEntry && step.column) || 0) ? by : cell.holding(cell.value ?? 0),
    );
    if (isEntry && parent.linePosition === undefined) {
      // The driver left the variable out, so the mapping is new too.
      setRow(parent.value as Mapping, step.key, [by.value]);
      this.alterations.push({ kind: "insert", into: undefined, rows: [[parent]] });
    } else this.alterations.push({ kind: "insert", into: parent, rows: [isEntry ? row : [by]] });
  }
}

/** One thing that an operation changes, for the report. */
export interface Effect {
  before?: Location;
  after?: Location;
}

export interface Operation {
  (plan: Plan, place: Place): Effect[];
  /** It works on a container's elements, so a string that holds a saved container stands for that. */
  isOnElements?: boolean;
}

function onElements(operation: Operation): Operation {
  return Object.assign(operation, { isOnElements: true });
}

export function setting(supply: Supply): Operation {
  return (plan, place) => {
    const { at } = place;
    const after = plan.supplied(supply, at);
    if (place.isMembership) return addKey(plan, place, after.value);
    if (at.step?.kind === "key" && at.value === undefined) place.missing();
    if (at.step?.kind === "key" && !(isToken(at.value) && isToken(after.value)))
      fail("bad-path", `${place.path} is a key, and only a string, a number or a symbol can be renamed to another`);
    if (plan.options.keepsEqual && plan.areEqual(at.value ?? place.value, after.value)) return [];
    plan.put(at, after);
    return [{ before: at, after }];
  };
}

function addKey(plan: Plan, { at, path }: Place, value: unknown): Effect[] {
  if (value !== 1)
    fail("bad-path", `${path} is in a mapping of keys only, which takes no value; set it to 1 to add the key`, {
      path,
    });
  if (at.value !== undefined) return [];
  const after = at.holding(labelOf(at));
  plan.alterations.push({ kind: "insert", into: at.parent, rows: [[after]] });
  return [{ after }];
}

/** A member, or one of a key's several values, cannot go, and becomes 0. */
export const unsetting: Operation = (plan, place) => {
  const { file, alterations } = plan;
  const { at, typed } = place;
  if (at.value === undefined) place.missing();
  const isWide = at.parent?.value instanceof Map && widthOf(at.parent.value) > 1;
  const isColumn = isWide && typed?.kind === "entry" && typed.column !== undefined;
  if (isColumn || at.step?.kind === "member" || !at.step || (!at.parent && file.source.header.isSingle)) {
    // An empty slot is 0 whatever its type, so it is not fitted to that.
    const after = new Location(0, file.dialect.hasNil ? at.type : MIXED, at.step, at.parent);
    if (plan.options.keepsEqual && at.value === 0) return [];
    alterations.push({ kind: "replace", at, by: after });
    return [{ before: at, after }];
  }
  const namesakes = at.parent ? [] : file.roots().filter((root) => labelOf(root) === labelOf(at));
  const declared = file.program && file.dialect.savedVariables(file.program).byName.get(labelOf(at) as string);
  // One variable with several lines would get an older value back if only the last went.
  const isAll = typed?.kind === "variable" && typed.occurrence === undefined && declared?.length === 1;
  for (const line of isAll ? namesakes : [at]) alterations.push({ kind: "remove", at: line });
  if (!file.program && namesakes.length > 1 && namesakes.at(-1)?.linePosition !== at.linePosition) {
    const message = `the later lines named ${labelOf(at)} move up, so their values may go to other variables; set it to 0 to prevent that`;
    plan.warnings.push({ code: "duplicate", message, path: at.path });
  }
  return [{ before: at }];
};

/** Removes an array's elements that equal a value, or a mapping's keys that have it. Of keys only, it removes that key. */
export function removing(supply: Supply): Operation {
  return onElements((plan, place) => {
    if (place.at.value === undefined) place.missing();
    const from = place.behind();
    const { path } = place;
    if (!Array.isArray(from.value) && !(from.value instanceof Map))
      fail("bad-path", `${path} holds ${describeValue(from.value)}, which has no elements`, { path });
    const { length, at } = plan.file.visitor.inside(from);
    const hasValues = from.value instanceof Map && widthOf(from.value) > 0;
    const { value } = supply(plan.file, from);
    const isEqual = (one: unknown): boolean =>
      plan.areEqual(one, value) || (kindOf(one) === FLOAT && typeof value === "number" && Number(one) === value);
    const equal = Array.from({ length }, (_, index) => at(index)).filter(
      (one) => !(hasValues && one.step?.kind === "key") && isEqual(one.value),
    );
    if (equal.length === 0) fail("bad-path", `${path} has no element that equals ${describeValue(value)}`, { path });
    const unclaimed = equal.filter((one) => plan.claims(one));
    for (const one of unclaimed) plan.alterations.push({ kind: "remove", at: one });
    return unclaimed.map((before) => ({ before }));
  });
}

/** Appends to an array. Where there is 0, nil or nothing, it makes one. */
export function adding(supply: Supply): Operation {
  return onElements((plan, place) => {
    const { file } = plan;
    const into = place.behind();
    const { value = 0 } = into;
    if (!Array.isArray(value) && value !== 0 && value !== NIL) {
      const { path } = place;
      const advice = value instanceof Map ? `; to add a key, set ${path}["key"]` : "";
      fail("bad-path", `${path} holds ${describeValue(value)}, and only an array can be added to${advice}`, { path });
    }
    if (into.step?.kind === "key") fail("bad-path", `${place.path} is a key, which cannot be added to`);
    const index = Array.isArray(value) ? value.length : 0;
    const { element = MIXED } = file.visitor.choiceFor(Array.isArray(value) ? value : [], into.type);
    const after = plan.supplied(supply, new Location(undefined, element, { kind: "index", index }, into));
    // Where there is only one empty array, those who have it do not share anything.
    if (!Array.isArray(value) || (index === 0 && !file.dialect.sharesEmptyArrays && plan.isShared(value)))
      plan.put(into, into.holding([after.value]));
    else if (plan.claims(new Location(undefined, element, after.step, into, [value, index])))
      plan.alterations.push({ kind: "insert", into, rows: [[after]] });
    else return [];
    return [{ after }];
  });
}

/** Without a program, the file's own lines are all that tell of a variable's name and type. */
function doubtsOnVariable(
  { program, lines, dialect, options }: BoundFile,
  { value: old, path }: Location,
  value: unknown,
): Issue[] {
  if (program) return [];
  if (old === undefined) {
    const hint = didYouMean(
      path,
      lines.map(({ name }) => name),
    );
    return hint ? [{ code: "unknown-name", message: `${path} was added as a new variable${hint}`, path }] : [];
  }
  const before = kindOf(old);
  const alike = before & (INT | ZERO) ? INT | ZERO : before === FLOAT ? FLOAT : before | NIL_KIND;
  if (!dialect.hasNil || options.driverCheck === false || before === NIL_KIND || kindOf(value) & alike) return [];
  const message = `${dialect.title} rejects ${describeValue(value)} for ${path} if it is declared as what it held; unset empties any variable`;
  return [{ code: "driver-mismatch", message, path }];
}
