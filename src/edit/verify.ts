// The safety net: the new text is read again, as its driver would read it, and compared with what was intended.
import { Losses } from "../dialects/capacity.js";
import { fail, type Issue, SavefileError } from "../issues/error.js";
import { causeOf } from "../issues/notes.js";
import { formatPath } from "../issues/path.js";
import { addIfNew } from "../issues/sets.js";
import { Trail } from "../issues/trail.js";
import { lowerUntyped } from "../persist/save/lines.js";
import type { Target } from "../savefile/form.js";
import { capacityFor, narrow } from "../savefile/narrow.js";
import { type Objection, withoutPlace } from "../savefile/verdict.js";
import type { Variable } from "../schema/program.js";
import { hasIdentity, isInert } from "../values/inert.js";
import { ARRAY, FLOAT, isSameScalar, kindOf } from "../values/kind.js";
import { keyIdentity, type Mapping, rowOf, widthOf } from "../values/mapping.js";
import { floatValue } from "../values/number.js";
import { readProperty, shapeOf } from "../values/struct.js";
import type { LpcStruct, Named } from "../values/value.js";
import type { BoundFile } from "./bound-file.js";

export function refuseChange(path: string, problem: string): never {
  return fail("loss", `the change is refused, since ${path || "the value"} ${problem}`, { path });
}

/** Throws unless the file holds these values. `hasLosses`: the writer has told of what the form cannot hold. */
export function verifyValues(after: BoundFile, intended: readonly Named[], target: Target, hasLosses: boolean): void {
  const { dialect, source } = after;
  const asHeld = (lines: readonly Named[]): readonly Named[] => {
    const fresh = lowerUntyped(lines, { limits: source.limits, sharesEmptyArrays: dialect.sharesEmptyArrays });
    return narrow(fresh, capacityFor(target), new Losses(dialect.title, true));
  };
  let path = new Lockstep(after, target, after.reading.shared).firstDifference(intended, after.lines);
  if (path !== undefined && hasLosses)
    path = new Lockstep(after, target).firstDifference(asHeld(intended), asHeld(after.lines));
  if (path !== undefined) refuseChange(path, "would not be read back as it was meant");
}

/** Throws unless each line goes to the variable that is meant to get it, and each value of a class to its member. */
export function verifyDestinations(after: BoundFile, intended: readonly (Named & { variable?: Variable })[]): void {
  // A line whose name the dialect cannot hold has been dropped, with a warning.
  const names = new Set(after.lines.map(({ name }) => name));
  const lines = intended.filter(({ name }) => names.has(name));
  for (const [position, found] of after.destinations().entries()) {
    const { name, variable } = lines[position] as (typeof lines)[number];
    if (!variable || variable === found) continue;
    const fate = found ? `go to ${found.name} of ${found.program}` : "be dropped";
    refuseChange(
      name,
      `of ${variable.program} would lose its value, which would ${fate}; set a variable to 0, and keep its line`,
    );
  }
  if (!after.dialect.byPosition || after.isReadable || !after.program) return;
  after.visitor.walk(after.roots(intended), undefined, ({ parent, step }) => {
    const shape = parent && step?.kind === "member" ? shapeOf(parent.value as object) : undefined;
    const members = shape?.members && after.visitor.declarationOf(shape, parent?.type)?.members;
    if (step?.kind === "member" && members && members[step.position as number]?.name !== step.name)
      refuseChange(
        formatPath([...(parent?.steps() ?? []), step]),
        `would go to another member, as ${after.dialect.title} goes by position`,
      );
  });
}

/** What the driver would say of the new text. It throws at what has been added to `before`, unless that is `accepted`. */
export function verifyVerdict(before: BoundFile | undefined, after: BoundFile, accepted: boolean): Objection[] {
  const ofOurs = after.objections(true);
  if (ofOurs.length === 0) return [];
  const old = !before || before.isReadable ? [] : before.objections(true);
  const isSure = ({ isAdvisory, limit }: Objection): boolean => !isAdvisory && limit !== "configurable";
  const added = onlyNew(old, ofOurs, causeOf);
  // The driver stops at a line's first slip, so mending that may show a second.
  const slipped = new Set(old.filter((objection) => isSure(objection) && !objection.limit).map(({ path }) => path));
  // A builder's program runs on this library, which reads all that it writes.
  const hasDriver = after.isForDriver && after.program?.isFromSource !== false;
  const refused = added.filter((one) => isSure(one) && !slipped.has(one.path) && (one.limit || hasDriver));
  if (refused.length > 0 && before && !accepted)
    throw new SavefileError(
      refused.map((one): Issue => Object.assign(withoutPlace(one), one.limit && { code: "limit" })),
    );
  return after.isForDriver
    ? [...new Map([...after.objections(), ...added].map((one) => [one.path + one.message, one])).values()]
    : [];
}

/** Those of `after` that `before` does not account for. Of several alike, the last ones count as new. */
export function onlyNew<T>(before: readonly T[], after: readonly T[], keyOf: (item: T) => string): T[] {
  const known = new Map<string, number>();
  for (const key of before.map(keyOf)) known.set(key, (known.get(key) ?? 0) + 1);
  return after.filter((item) => {
    const key = keyOf(item);
    return (known.set(key, (known.get(key) ?? 0) - 1).get(key) as number) < 0;
  });
}

/** Walks two values side by side. It shares no code with the search for alterations, whose faults it must catch. */
class Lockstep {
  private readonly trail = new Trail(Number.POSITIVE_INFINITY);
  private readonly intendedOf = new Map<unknown, unknown>();
  private readonly seen = new Set<unknown>();
  private readonly shares: boolean;
  private readonly hasOnlyPositions: boolean;
  private readonly rounded: (float: number) => number;

  constructor(
    private readonly file: BoundFile,
    target: Target,
    /** The only values that were read more than once, if that is known. */
    private readonly repeats?: ReadonlySet<unknown>,
  ) {
    const capacity = capacityFor(target);
    this.shares = capacity.shares;
    this.hasOnlyPositions = file.dialect.byPosition && !file.isReadable;
    this.rounded = capacity.rounded ?? ((float) => float);
  }

  /** The path at which they differ in a value or in what they share. */
  firstDifference(intended: readonly Named[], read: readonly Named[]): string | undefined {
    for (let position = 0; position < Math.max(intended.length, read.length); position++) {
      const [meant, found] = [intended[position], read[position]];
      this.trail.start((meant ?? (found as Named)).name);
      if (meant?.name !== found?.name || !this.same(meant?.value, found?.value)) return formatPath(this.trail.steps());
    }
    return undefined;
  }

  /** Where it gives false, the trail is left at the difference. */
  private same(meant: unknown, found: unknown): boolean {
    const kind = kindOf(meant);
    if (kind < ARRAY) return isSameScalar(meant, found) || (kind === FLOAT && isSameScalar(this.asRead(meant), found));
    if (kind !== kindOf(found)) return false;
    const isEmptyArray = Array.isArray(meant) && meant.length === 0 && !this.file.dialect.sharesEmptyArrays;
    if (!isEmptyArray && (!isInert(meant) || hasIdentity(meant))) {
      if (this.intendedOf.has(found)) return this.intendedOf.get(found) === meant;
      if (this.shares && !addIfNew(this.seen, meant)) return false;
      if (this.repeats?.has(found) ?? true) this.intendedOf.set(found, meant);
    }
    if (Array.isArray(meant)) return this.lists(meant, found as unknown[]);
    if (meant instanceof Map) return this.mappings(meant, found as Mapping);
    if (isInert(meant))
      return isInert(found) && meant.signature === found.signature && this.lists(meant.parts, found.parts);
    return this.structs(meant as LpcStruct, found as LpcStruct);
  }

  private asRead(value: unknown): unknown {
    return kindOf(value) === FLOAT ? floatValue(this.rounded(Number(value))) : value;
  }

  private lists(meant: readonly unknown[], found: readonly unknown[]): boolean {
    for (let index = 0; index < meant.length && meant.length === found.length; index++) {
      this.trail.index(index);
      if (!this.same(meant[index], found[index])) return false;
      this.trail.back();
    }
    return meant.length === found.length;
  }

  /** Keys that are containers are paired by their order, and any others by their values. */
  private mappings(meant: Mapping, found: Mapping): boolean {
    if (meant.size !== found.size || widthOf(meant) !== widthOf(found)) return false;
    const isContainer = (key: unknown): boolean => kindOf(key) >= ARRAY && keyIdentity(key) === key;
    const objects = [...found.keys()].filter((key) => typeof key === "object");
    const containers = objects.filter(isContainer).reverse();
    const keys = objects.length > 0 ? new Map(objects.map((key) => [keyIdentity(key), key])) : undefined;
    const keyLike = (key: unknown): unknown => {
      const plain = typeof key === "string" ? key : keyIdentity(key);
      return keys?.get(keyIdentity(key)) ?? (found.has(plain) ? plain : undefined);
    };
    for (const [key, entry] of meant) {
      const partner = isContainer(key) ? containers.pop() : (keyLike(key) ?? keyLike(this.asRead(key)));
      this.trail.entry(key);
      if (partner === undefined || !this.same(key, partner)) return false;
      const isSame =
        widthOf(meant) === 1
          ? this.same(entry, found.get(partner))
          : this.lists(rowOf(meant, entry), rowOf(found, found.get(partner)));
      if (!isSame) return false;
      this.trail.back();
    }
    return true;
  }

  private structs(meant: LpcStruct, found: LpcStruct): boolean {
    const [ours, theirs] = [shapeOf(meant)?.presentShapeOf(meant), shapeOf(found)];
    if (!ours || !theirs) return false;
    if (!this.hasOnlyPositions && (ours.name !== theirs.name || !ours.members?.length !== !theirs.members?.length))
      return false;
    if (!ours.members || !theirs.members) return this.lists(ours.valuesOf(meant), theirs.valuesOf(found));
    if (ours.members.length !== theirs.members.length) return false;
    for (const [position, name] of ours.members.entries()) {
      this.trail.member(name, position);
      if (!Object.hasOwn(found, name) || !this.same(readProperty(meant, name), readProperty(found, name))) return false;
      this.trail.back();
    }
    return true;
  }
}
