// Gives the values of each class the names that the old declarations had for them. A restore's matching does the rest.

import type { Dialect } from "../../dialects/dialect.js";
import { destinations } from "../../edit/destinations.js";
import { Location } from "../../edit/location.js";
import { SKIP, Visitor } from "../../edit/visitor.js";
import { counted } from "../../issues/error.js";
import { Findings, type PathSource } from "../../issues/findings.js";
import { addIfNew } from "../../issues/sets.js";
import { Fit } from "../../schema/fit.js";
import type { Program } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import type { StructType } from "../../schema/struct-type.js";
import { type LpcType, MIXED } from "../../schema/type.js";
import { StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct, SavedVariable } from "../../values/value.js";
import { type ClassChange, classChangeOf } from "./class-change.js";
import type { KeptLine } from "./lines.js";

/** Where a value stands: its type then and now, and what the nearest declarations say with `@holds`. */
interface SlotTypes {
  older: LpcType;
  newer: LpcType;
  holds?: readonly string[];
}

/** Gives the slot of a value in a container. Undefined for a value that is dropped. */
type SlotTypesOf = (location: Location) => SlotTypes | undefined;

const UNTYPED: SlotTypes = { older: MIXED, newer: MIXED };

function slotTypes(older: LpcType = MIXED, newer: LpcType = MIXED): SlotTypes {
  const holds = [...(older.spec.holds ?? []), ...(newer.spec.holds ?? [])];
  return { older, newer, holds: holds.length > 0 ? holds : undefined };
}

function structsOf(type: LpcType): StructType[] {
  return type.alternatives.flatMap(({ struct }) => struct ?? []);
}

function namesOf(changes: readonly ClassChange[], conjunction: string): string {
  return changes.map(({ older }) => older.name).join(` ${conjunction} `);
}

/** A class in a header is declared once for each program that includes it. */
function withoutTwins(changes: ClassChange[]): ClassChange[] {
  if (changes.length < 2) return changes;
  const spell = ({ older, newer, heirs }: ClassChange): string =>
    [older, newer].map((struct) => `${struct?.name} ${struct?.members.map(({ name, type }) => `${type} ${name}`)}`) +
    `${heirs.map((heir) => heir?.name)}`;
  return [...new Map(changes.map((change) => [spell(change), change])).values()];
}

export class ClassNamer {
  readonly errors = new Findings();
  readonly warnings = new Findings();
  /** Each shape that was given, with the one that the file has. */
  readonly named = new Map<StructShape, StructShape>();
  /** Classes whose values would move, and that look the same before and after. */
  readonly doubts = new Findings();
  /** What shows that the file is not as the old program left it. */
  signOfNewer: string | undefined;

  private readonly visitor: Visitor;
  /** Where the class stands that is being identified. */
  private place: PathSource = { steps: () => [] };
  private readonly changes: readonly ClassChange[];
  /** Whether every class does. */
  private readonly staysInPlace: boolean;
  private readonly changeOf: ReadonlyMap<StructType, ClassChange>;
  private readonly byCount = { older: new Map<number, ClassChange[]>(), newer: new Map<number, ClassChange[]>() };
  private readonly exactly = new Fit("exactly", new Scope());
  private readonly leniently = new Fit("leniently", new Scope());
  private readonly shapes = new Map<StructShape, Map<StructType, StructShape[]>>();
  private readonly forms = new Map<ClassChange, string>();
  private readonly told = new Set<string>();

  constructor(
    private readonly older: Program<object>,
    private readonly newer: Program<object>,
    depthLimit: number,
    /** A script may take values out of what is otherwise dropped, so that gets its names too. */
    private readonly namesAll = false,
  ) {
    this.visitor = new Visitor(new Scope(), depthLimit);
    this.changes = older.structs.map((struct) => classChangeOf(struct, newer));
    this.staysInPlace = this.changes.every((change) => change.staysInPlace);
    this.changeOf = new Map(this.changes.map((change) => [change.older, change]));
    for (const change of this.changes) {
      for (const version of ["older", "newer"] as const) {
        const [count, table] = [change[version]?.members.length ?? -1, this.byCount[version]];
        (table.get(count) ?? table.set(count, []).get(count))?.push(change);
      }
    }
  }

  /** Names the classes in place. Only the lines that stay are looked at. */
  name(variables: readonly SavedVariable[], kept: readonly KeptLine[], dialect: Dialect): void {
    const wentTo = destinations(variables, this.older, dialect);
    const { byName } = dialect.savedVariables(this.older);
    const keptAt = new Map(kept.map((line) => [line.position, line]));
    const ofLine: SlotTypesOf = ({ linePosition: position = -1, path: name }) => {
      const { variable, isSpared } = keptAt.get(position) ?? {};
      if (variable && !byName.has(name) && !this.older.skippedNames.has(name))
        this.signOfNewer ??= `the file has ${name}, which the old program did not save`;
      return variable || isSpared || this.namesAll ? slotTypes(wentTo[position]?.type, variable?.type) : undefined;
    };
    const roots = variables.map(
      ({ name, value }, position) => new Location(value, MIXED, { kind: "variable", name, position }),
    );
    this.visitor.walk(roots, ofLine, (location, slotAt) => {
      const slot = slotAt(location);
      return slot ? this.slotsInside(location, slot) : SKIP;
    });
  }

  private slotsInside(location: Location, slot: SlotTypes): SlotTypesOf {
    const { value } = location;
    const shape = shapeOf(Object(value));
    if (!shape) {
      const inside = (type: LpcType): LpcType => (Array.isArray(value) ? type.soleArray?.element : undefined) ?? MIXED;
      return () => ({ older: inside(slot.older), newer: inside(slot.newer), holds: slot.holds });
    }
    const values = shape.valuesOf(value as LpcStruct);
    this.place = location;
    const change = shape.members ? undefined : this.identify(values, shape, slot);
    if (change) this.shapeFor(shape, change.older, values.length).adopt(value as object, values);
    return ({ step }) => {
      const position = (step?.kind === "member" && step.position) || 0;
      const [member, heir] = [change?.older.members[position], change?.heirs[position]];
      return !member ? UNTYPED : heir || this.namesAll ? slotTypes(member.type, heir?.type) : undefined;
    };
  }

  /** The old class of these values. Undefined if they are to stay as they are, or are at fault. */
  private identify(values: readonly unknown[], shape: StructShape, slot: SlotTypes): ClassChange | undefined {
    const declared = this.declaredFor(shape, slot);
    if (declared?.length === 0)
      return this.refuse(`is said to hold ${slot.holds?.join(" or ")}, which is not declared`);
    const counting = (version: "older" | "newer"): readonly ClassChange[] =>
      declared?.filter((change) => change[version]?.members.length === values.length) ??
      this.byCount[version].get(values.length) ??
      [];
    const alike = counting("older");
    const asOld = withoutTwins(this.fitting(values, alike, "older"));
    const asNew = this.fitting(values, counting("newer"), "newer").filter((change) => !change.staysInPlace);

    if (asOld.length > 1) {
      if (asOld.every((change) => change.staysInPlace)) return undefined;
      return this.refuse(`could be the class ${namesOf(asOld, "or")}; say which with // @holds NAME at its slot`);
    }
    if (asOld[0]) {
      const isDoubtful = asNew.length > 0 && !asOld[0].staysInPlace;
      if (isDoubtful && this.doubts.list.length === 0)
        this.doubts.add(
          this.place,
          "member-count",
          `fits the class ${asOld[0].older.name} both as it was and as it is`,
        );
      return this.accept(asOld[0]);
    }
    if (asNew[0]) {
      return this.leaveAsNew(asNew[0]);
    }
    return declared?.length === 1 ? this.misfit(values, declared[0] as ClassChange) : this.stranger(values, alike);
  }

  /** The classes that the header, the slot's type or `@holds` allows. Undefined if none of them says. */
  private declaredFor(shape: StructShape, { older, newer, holds }: SlotTypes): readonly ClassChange[] | undefined {
    const byHeader = shape.isClass ? undefined : this.older.findStruct(shape.name, shape.program);
    const before = byHeader ? [byHeader] : structsOf(older);
    if (before.length > 0) return before.flatMap((struct) => this.changeOf.get(struct) ?? []);
    const names = holds ?? structsOf(newer).map(({ name }) => name);
    if (names.length === 0) return undefined;
    const allowed = this.changes.filter((change) =>
      names.some((name) => name === change.older.name || name === change.newer?.name),
    );
    // A class that is new has no old values.
    return allowed.length === 0 && names.every((name) => this.newer.findStruct(name)) ? undefined : allowed;
  }

  /** An int where a float is declared counts only if no class fits without that. */
  private fitting(
    values: readonly unknown[],
    among: readonly ClassChange[],
    version: "older" | "newer",
  ): ClassChange[] {
    const under = (fit: Fit): ClassChange[] =>
      among.filter((change) => change[version]?.members.every(({ type }, at) => fit.fits(values[at], type)));
    const exact = under(this.exactly);
    return exact.length > 0 ? exact : under(this.leniently);
  }

  private accept(change: ClassChange): ClassChange | undefined {
    const { name } = change.older;
    this.noteForm(change, "older");
    if (change.newer || this.namesAll) return change;
    return this.refuse(`holds the class ${name}, which is gone; if it was renamed, add // @formerly ${name} there`);
  }

  private leaveAsNew(change: ClassChange): undefined {
    this.signOfNewer ??= `a class ${change.newer?.name} in the file is in its new form`;
    this.noteForm(change, "newer");
  }

  private noteForm(change: ClassChange, form: "older" | "newer"): void {
    const { name } = change.older;
    const problem = `shows that the file has the class ${name} in two forms; those that look new stay as they are, but may be older still`;
    if ((this.forms.get(change) ?? form) !== form) this.warnOnce(`forms of ${name}`, problem);
    this.forms.set(change, form);
  }

  /** Its slot says what it is. The old program read it by position, and the type check will tell of the rest. */
  private misfit(values: readonly unknown[], change: ClassChange): ClassChange | undefined {
    const { name, members } = change.older;
    const problem = `has ${counted(values.length, "value")}, but the old class ${name} has ${counted(members.length, "member")}`;
    if (values.length === members.length) return this.accept(change);
    // Only its types kept it from passing for the new form.
    if (values.length === change.newer?.members.length) return this.leaveAsNew(change);
    if (values.length > members.length) return this.refuse(`${problem}, so it is not as the old program wrote it`);
    this.warnOnce(name, `${problem}; they were taken for its first`);
    return this.accept(change);
  }

  private stranger(values: readonly unknown[], alike: readonly ClassChange[]): undefined {
    const suspects = alike.filter((change) => !change.staysInPlace);
    if (suspects.length > 0) {
      const problem = `has as many values as the class ${namesOf(suspects, "and")}, but of other types`;
      return this.refuse(`${problem}; if that is what it is, say so with // @holds NAME at its slot`);
    }
    const problem = `is a class of ${counted(values.length, "value")} that fits none of ${this.older.name}`;
    if (alike.length === 0 && !this.staysInPlace)
      this.warnOnce(`${values.length}`, `${problem}; it may be another program's, and stays as it is`);
    return undefined;
  }

  private shapeFor(inFile: StructShape, struct: StructType, count: number): StructShape {
    const byStruct = this.shapes.get(inFile) ?? new Map<StructType, StructShape[]>();
    const byCount = byStruct.get(struct) ?? [];
    this.shapes.set(inFile, byStruct.set(struct, byCount));
    byCount[count] ??= new StructShape(struct.name, struct.program, struct.shape.members?.slice(0, count));
    this.named.set(byCount[count], inFile);
    return byCount[count];
  }

  private warnOnce(topic: string, problem: string): void {
    if (addIfNew(this.told, topic)) this.warnings.add(this.place, "member-count", problem);
  }

  private refuse(problem: string): undefined {
    this.errors.add(this.place, "unknown-struct", problem);
  }
}
