// From a path that a user typed to its places among a file's values.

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
import { Place } from "./place.js";
import { unfold } from "./saved-strings.js";

// A mapping's width is a number from the file, and a new row is written out in full.
const WIDEST_NEW_ROW = 10_000;

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

const NOT_THERE = Symbol("not there");

export class Finder {
  /** Whether the path has a `[*]`. */
  readonly isPlural: boolean;
  /** Where a miss is no error, no message is made for it. */
  private isQuiet = false;

  constructor(readonly steps: readonly Step[]) {
    this.isPlural = steps.some(({ kind }) => kind === "every");
  }

  /**
   * A place's value is undefined where the file has no such thing yet, but could. It throws where the path leads nowhere.
   * Behind a `[*]`, such elements are passed over.
   */
  find(file: BoundFile, isQuiet = false): Place[] {
    this.isQuiet = isQuiet;
    let places = this.quietly(() => this.start(file));
    for (let depth = 1; depth < this.steps.length; depth++) {
      places = places.flatMap((place) => this.quietly(() => this.follow(place, this.steps[depth] as Step, depth)));
      this.isQuiet ||= this.steps[depth]?.kind === "every";
    }
    return places;
  }

  private quietly(work: () => Place[]): Place[] {
    try {
      return work();
    } catch (error) {
      if (error !== NOT_THERE) throw error;
      return [];
    }
  }

  private fail(depth: number, problem: () => string): never {
    if (this.isQuiet) throw NOT_THERE;
    const place = formatPath(this.steps.slice(0, depth)) || "the file";
    return fail("bad-path", `${place} ${problem()}`, { path: formatPath(this.steps) });
  }

  private start(file: BoundFile): Place[] {
    const step = this.steps[0] as StepOf<"variable">;
    if (!file.source.header.isSingle) {
      if (!step.name) this.fail(0, () => "holds variables, so a path starts with the name of one, as in bag[0].name");
      return [new Place(file, this.variable(file, step), undefined, step)];
    }
    const whole = new Place(file, file.roots()[0] as Location);
    return step.name ? this.follow(whole, { kind: "member", name: step.name }, 0) : [whole];
  }

  /** `depth` is the number of steps that led to `from`. */
  private follow(from: Place, step: Step, depth: number): Place[] {
    const container = this.containerAt(from);
    const saved = unfold(from.file, container.value);
    if (!saved) return this.step(from.file, container, step, depth).map((at) => from.beside(at, step));
    const holder = from.beside(container);
    const roots = saved.roots();
    if (saved.source.header.isSingle) return this.follow(new Place(saved, roots[0] as Location, holder), step, depth);
    if (step.kind === "every") return roots.map((root) => new Place(saved, root, holder, step));
    const name = step.kind === "member" ? step.name : step.kind === "entry" ? step.key : undefined;
    if (typeof name !== "string") this.fail(depth, () => `holds saved variables, which have no ${formatPath([step])}`);
    // Here one of several namesakes is spelt as a member, as in s."hp#2".
    const [, bare = name, count] = /^(.+)#(\d+)$/.exec(name) ?? [];
    const variable = { kind: "variable", name: bare, occurrence: count ? Number(count) : undefined } as const;
    return [new Place(saved, this.variable(saved, variable, depth + 1), holder, step)];
  }

  /** A declared mapping that the driver left out has no keys yet, and can be given one. */
  private containerAt(place: Place): Location {
    const { at } = place;
    if (at.value === undefined && at.type.kind === "mapping" && place.value === 0) return at.holding(new Map());
    if (at.value !== undefined && !place.isMembership) return place.behind();
    if (this.isQuiet) throw NOT_THERE;
    return place.missing(formatPath(this.steps));
  }

  /** Of several lines, a bare name means the last, as it does in a program's state. */
  private variable(file: BoundFile, { name, occurrence }: StepOf<"variable">, depth = 1): Location {
    const { lines, program, dialect } = file;
    const all = file.roots().filter((_, position) => lines[position]?.name === name);
    const line = all.at(occurrence === undefined ? -1 : occurrence - 1);
    if (occurrence !== undefined && (!line || occurrence === 0))
      this.fail(depth, () => `is not in the file, which has ${counted(all.length, "line")} of that name`);
    if (line) return line;
    const variable = declarations([...lines, { name }], program, dialect).at(-1);
    return new Location(undefined, variable?.type ?? MIXED, { kind: "variable", name });
  }

  private step(file: BoundFile, parent: Location, step: Step, depth: number): Location[] {
    const { value } = parent;
    const hasMembers = kindOf(value) === STRUCT || (isInert(value) && value.kind === "lwobject");
    const hasPositions =
      hasMembers || Array.isArray(value) || (isInert(value) && value.kind !== "reference" && value.parts.length > 0);
    if (step.kind === "every" && (hasPositions || value instanceof Map)) {
      const { length, at } = file.visitor.inside(parent);
      const all = Array.from({ length }, (_, index) => at(index));
      return value instanceof Map && widthOf(value) > 0 ? all.filter((one) => one.step?.kind !== "key") : all;
    }
    if (step.kind === "member" && hasMembers) return [this.member(file, parent, step.name, depth)];
    if (value instanceof Map && step.kind === "member") return [this.entry(file, parent, { key: step.name }, depth)];
    if (value instanceof Map && step.kind === "entry" && !step.fromEnd) return [this.entry(file, parent, step, depth)];
    if (value instanceof Map && step.kind === "key") return [this.entry(file, parent, { ...step, column: -1 }, depth)];
    const isIndex = step.kind === "entry" && typeof step.key === "number" && step.column === undefined;
    if (hasPositions && (isIndex || step.kind === "index")) {
      const items = file.visitor.inside(parent);
      const index =
        step.kind === "index" ? step.index : step.fromEnd ? items.length - Number(step.key) : Number(step.key);
      const isThere = Number.isInteger(index) && index >= 0 && index < items.length;
      return isThere
        ? [items.at(index)]
        : this.fail(depth + 1, () => `is not there: there are ${counted(items.length, "element")}`);
    }
    return this.fail(depth, () => `holds ${describeValue(value)}, which has no ${formatPath([step])}`);
  }

  /** The column -1 is the key itself. */
  private entry(file: BoundFile, parent: Location, step: Omit<StepOf<"entry">, "kind">, depth: number): Location {
    const { row, column = 0 } = step;
    const mapping = parent.value as Mapping;
    const width = widthOf(mapping);
    if (column >= Math.max(width, 1)) this.fail(depth, () => `has ${counted(width, "value")} per key, counted from 0`);
    const key = row === undefined ? asStored(file, step.key, mapping) : [...mapping.keys()][row];
    if (key === undefined) this.fail(depth + 1, () => `is not there: there are ${counted(mapping.size, "key")}`);
    if (width > WIDEST_NEW_ROW && !mapping.has(key))
      this.fail(
        depth + 1,
        () => `is not in the file, and would be a new row wider than the limit of ${WIDEST_NEW_ROW}`,
      );
    const [ofKey, ...values] = file.visitor.rowsOf(parent)(key) as [Location, ...Location[]];
    return values[column] ?? (mapping.has(key) ? ofKey : ofKey.holding(undefined));
  }

  private member(file: BoundFile, parent: Location, name: string, depth: number): Location {
    const { visitor } = file;
    const shape = shapeOf(parent.value as object);
    const contents = visitor.inside(parent);
    const struct = shape && visitor.declarationOf(shape, parent.type);
    // A guess gives names only. Its types would change what is written.
    const guess = struct ? undefined : visitor.guessClass(parent);
    const members = Array.from({ length: contents.length }, (_, position) => {
      const at = contents.at(position);
      const guessed = guess?.members[position]?.name;
      return guessed
        ? new Location(at.value, at.type, { kind: "member", name: guessed, position }, parent, at.cell)
        : at;
    });
    const nameOf = ({ step }: Location): string => (step as StepOf<"member">).name;
    const found = members.find((member) => nameOf(member) === name);
    if (found) return found;
    if (shape && !shape.members && !struct && !guess) {
      const advice = file.program ? ", and no one declaration fits it; give" : "; give its program, or";
      const problem = depth === 0 ? "holds one value, which has no member names" : "has no member names in the file";
      this.fail(depth, () => `${problem}${advice} a position such as [0]`);
    }
    const declared = struct?.members.find((member) => member.name === name);
    if (!declared && !isListed(file, shape?.name, name)) {
      const names = members.map(nameOf);
      this.fail(
        depth,
        () => `has no member ${name}${didYouMean(name, names) || `; it has ${names.join(", ") || "none"}`}`,
      );
    }
    return new Location(undefined, declared?.type ?? MIXED, { kind: "member", name }, parent);
  }
}

/** The mapping's own key, if it has an equal one. A file with short floats has 0.1 as the nearest of those. */
function asStored({ dialect }: BoundFile, typed: unknown, mapping: Mapping): unknown {
  if (typeof typed === "string") return typed;
  const { packedFloats } = dialect.syntaxOf(undefined, true);
  const key = packedFloats && kindOf(typed) === FLOAT ? floatValue(packedFloats.rounded(Number(typed))) : typed;
  const identity = keyIdentity(key);
  return typeof key === "object" ? ([...mapping.keys()].find((own) => keyIdentity(own) === identity) ?? key) : key;
}

/** In the readable form, a struct need not have every member of its `#struct` line. */
function isListed(file: BoundFile, struct: string | undefined, member: string): boolean {
  const headers = file.isReadable ? [...file.parsed.tree.structs.values()].map(parseStructHeader) : [];
  return headers.some((shape) => shape?.name === struct && shape?.members?.includes(member));
}
