// From a path that a user typed to its place among a file's values.

import { counted, fail } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { formatPath, type Step } from "../issues/path.js";
import { MIXED } from "../schema/type.js";
import { isInert } from "../values/inert.js";
import { describeValue, FLOAT, kindOf, STRUCT } from "../values/kind.js";
import { keyIdentity, type Mapping, widthOf } from "../values/mapping.js";
import { floatValue } from "../values/number.js";
import { parseStructHeader, shapeOf } from "../values/struct.js";
import type { BoundFile } from "./bound-file.js";
import { declarations } from "./destinations.js";
import { Location } from "./location.js";
import { isTransparent } from "./visitor.js";

// A mapping's width is a number from the file, and a new row is written out in full.
const WIDEST_NEW_ROW = 10_000;

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

export class Finder {
  constructor(
    readonly file: BoundFile,
    readonly steps: readonly Step[],
  ) {}

  /** Its value is undefined where the file has no such thing yet, but could. */
  find(): Location {
    let found = this.variable(this.steps[0] as StepOf<"variable">);
    for (let depth = 1; depth < this.steps.length; depth++) found = this.step(this.containerAt(found, depth), depth);
    return found;
  }

  /** What `get` gives: also the 0 of a variable that the driver left out. Undefined if there is nothing. */
  valueAt(location: Location): unknown {
    // A key without values reads as 1, as `member()` gives it.
    if (location.step?.kind === "key") return location.value === undefined ? undefined : 1;
    if (location.value !== undefined) return this.file.namedValue(location);
    return this.isOmittedZero(location) ? 0 : undefined;
  }

  /** `depth` is the number of steps that led there. */
  missing({ step }: Location, depth = this.steps.length): never {
    const names = this.file.lines.map(({ name }) => name);
    return this.fail(depth, `is not in the file${step?.kind === "variable" ? didYouMean(step.name, names) : ""}`);
  }

  /** The value behind any quotes and references. */
  behind(location: Location): Location {
    let inner = location;
    while (isTransparent(inner.value)) inner = this.file.visitor.inside(inner).at(0);
    return inner;
  }

  private isOmittedZero({ step }: Location): boolean {
    const { dialect, program } = this.file;
    return (
      step?.kind === "variable" &&
      dialect.omitsZeros &&
      !!program &&
      dialect.savedVariables(program).byName.has(step.name)
    );
  }

  /** A declared mapping that the driver left out has no keys yet, and can be given one. */
  private containerAt(location: Location, depth: number): Location {
    if (this.isOmittedZero(location) && location.value === undefined && location.type.kind === "mapping")
      return location.holding(new Map());
    if (location.value === undefined || location.step?.kind === "key") this.missing(location, depth);
    return this.behind(location);
  }

  private fail(depth: number, problem: string): never {
    return fail("bad-path", `${formatPath(this.steps.slice(0, depth))} ${problem}`, { path: formatPath(this.steps) });
  }

  /** Of several lines, a bare name means the last, as it does in a program's state. */
  private variable({ name, occurrence }: StepOf<"variable">): Location {
    const { lines, program, dialect } = this.file;
    const all = this.file.roots().filter((_, position) => lines[position]?.name === name);
    const line = all.at(occurrence === undefined ? -1 : occurrence - 1);
    if (occurrence !== undefined && (!line || occurrence === 0))
      this.fail(1, `is not in the file, which has ${counted(all.length, "line")} of that name`);
    if (line) return line;
    const variable = declarations([...lines, { name }], program, dialect).at(-1);
    return new Location(undefined, variable?.type ?? MIXED, { kind: "variable", name });
  }

  private step(parent: Location, depth: number): Location {
    const { value } = parent;
    const step = this.steps[depth] as Step;
    const hasMembers = kindOf(value) === STRUCT || (isInert(value) && value.kind === "lwobject");
    if (step.kind === "member" && hasMembers) return this.member(parent, step.name, depth);
    if (step.kind === "entry" && value instanceof Map && !step.fromEnd) return this.entry(parent, step, depth);
    const hasPositions =
      hasMembers || Array.isArray(value) || (isInert(value) && value.kind !== "reference" && value.parts.length > 0);
    if (step.kind === "entry" && hasPositions && typeof step.key === "number" && step.column === undefined) {
      const items = this.file.visitor.inside(parent);
      const index = step.fromEnd ? items.length - step.key : step.key;
      const isThere = Number.isInteger(index) && index >= 0 && index < items.length;
      return isThere
        ? items.at(index)
        : this.fail(depth + 1, `is not there: there are ${counted(items.length, "element")}`);
    }
    const isKey = step.kind === "member" && value instanceof Map;
    const advice = isKey ? `; for a key, write ${formatPath([{ kind: "entry", key: step.name }])}` : "";
    return this.fail(depth, `holds ${describeValue(value)}, which has no ${formatPath([step])}${advice}`);
  }

  private entry(parent: Location, { key: typed, column = 0 }: StepOf<"entry">, depth: number): Location {
    const mapping = parent.value as Mapping;
    const width = widthOf(mapping);
    if (column >= Math.max(width, 1)) this.fail(depth, `has ${counted(width, "value")} per key, counted from 0`);
    const key = this.asStored(typed, mapping);
    if (width > WIDEST_NEW_ROW && !mapping.has(key))
      this.fail(depth + 1, `is not in the file, and would be a new row wider than the limit of ${WIDEST_NEW_ROW}`);
    const [ofKey, ...values] = this.file.visitor.rowsOf(parent)(key) as [Location, ...Location[]];
    return values[column] ?? (mapping.has(key) ? ofKey : ofKey.holding(undefined));
  }

  /** The mapping's own key, if it has an equal one. A file with short floats has 0.1 as the nearest of those. */
  private asStored(typed: unknown, mapping: Mapping): unknown {
    const { packedFloats } = this.file.dialect.syntaxOf(undefined, true);
    const key = packedFloats && kindOf(typed) === FLOAT ? floatValue(packedFloats.rounded(Number(typed))) : typed;
    const identity = keyIdentity(key);
    return typeof key === "object" ? ([...mapping.keys()].find((own) => keyIdentity(own) === identity) ?? key) : key;
  }

  private member(parent: Location, name: string, depth: number): Location {
    const { visitor } = this.file;
    const shape = shapeOf(parent.value as object);
    const contents = visitor.inside(parent);
    const members = Array.from({ length: contents.length }, (_, index) => contents.at(index));
    const nameOf = ({ step }: Location): string => (step as StepOf<"member">).name;
    const found = members.find((member) => nameOf(member) === name);
    if (found) return found;
    const struct = shape && visitor.declarationOf(shape, parent.type);
    if (shape && !shape.members && !struct)
      this.fail(depth, "has no member names in the file; give its program, or a position such as [0]");
    const declared = struct?.members.find((member) => member.name === name);
    if (!declared && !this.isListed(shape?.name, name)) {
      const names = members.map(nameOf);
      this.fail(depth, `has no member ${name}${didYouMean(name, names) || `; it has ${names.join(", ") || "none"}`}`);
    }
    return new Location(undefined, declared?.type ?? MIXED, { kind: "member", name }, parent);
  }

  /** In the readable form, a struct need not have every member of its `#struct` line. */
  private isListed(struct: string | undefined, member: string): boolean {
    const headers = this.file.isReadable ? [...this.file.parsed.tree.structs.values()].map(parseStructHeader) : [];
    return headers.some((shape) => shape?.name === struct && shape?.members?.includes(member));
  }
}
