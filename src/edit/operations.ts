// What set, unset and add do at one place.

import { fail, type Issue } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { MIXED } from "../schema/type.js";
import { NIL } from "../values/inert.js";
import { describeValue, FLOAT, INT, kindOf, NIL as NIL_KIND, ZERO } from "../values/kind.js";
import { type Mapping, setRow, widthOf } from "../values/mapping.js";
import { findRepeats } from "../values/repeats.js";
import { type Alteration, labelOf } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import type { Finder } from "./find.js";
import { Location } from "./location.js";
import type { Excerpt } from "./splice.js";
import type { Supply } from "./typed-value.js";

/** Gathers the alterations of one change. */
export class Plan {
  readonly alterations: Alteration[] = [];
  readonly typed = new Map<Location, Excerpt>();
  readonly warnings: Issue[] = [];

  constructor(
    readonly file: BoundFile,
    readonly finder: Finder,
  ) {}

  /** The value that `supply` gives for a place. */
  supplied(supply: Supply, place: Location): Location {
    const { value, typed, warnings = [] } = supply(this.file, place);
    const location = place.holding(value);
    if (typed) this.typed.set(location, typed);
    this.warnings.push(...warnings);
    return location;
  }

  isShared(container: object): boolean {
    return findRepeats(this.file.lines, this.file.source.limits.depth).has(container);
  }

  /** Puts a new value where `at` is, or would be. */
  put(at: Location, by: Location): void {
    const { parent, step, path } = at;
    if (step?.kind === "key")
      fail("bad-path", `${path} is in a mapping of keys only, which takes no value; set the whole mapping`, { path });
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

/** Gives the place of what is new, for the report. */
export type Operation = (plan: Plan, at: Location) => { before?: Location; after?: Location };

export function setting(supply: Supply): Operation {
  return (plan, at) => {
    const after = plan.supplied(supply, at);
    plan.put(at, after);
    return { before: at, after };
  };
}

/** A member, or one of a key's several values, cannot go, and becomes 0. */
export const unsetting: Operation = (plan, at) => {
  const { file, finder, alterations } = plan;
  if (at.value === undefined) finder.missing(at);
  const typed = finder.steps.at(-1);
  const isColumn =
    at.parent?.value instanceof Map &&
    widthOf(at.parent.value) > 1 &&
    typed?.kind === "entry" &&
    typed.column !== undefined;
  if (isColumn || at.step?.kind === "member" || !at.step) {
    // An empty slot is 0 whatever its type, so it is not fitted to that.
    const after = new Location(0, file.dialect.hasNil ? at.type : MIXED, at.step, at.parent);
    alterations.push({ kind: "replace", at, by: after });
    return { before: at, after };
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
  return { before: at };
};

/** Appends to an array. Where there is 0, nil or nothing, it makes one. */
export function adding(supply: Supply): Operation {
  return (plan, at) => {
    const { file, finder } = plan;
    const into = finder.behind(at);
    const { value = 0, path } = into;
    if (!Array.isArray(value) && value !== 0 && value !== NIL) {
      const advice = value instanceof Map ? `; to add a key, set ${path}["key"]` : "";
      fail("bad-path", `${path} holds ${describeValue(value)}, and only an array can be added to${advice}`, { path });
    }
    const index = Array.isArray(value) ? value.length : 0;
    const { element = MIXED } = file.visitor.choiceFor(Array.isArray(value) ? value : [], into.type);
    const after = plan.supplied(supply, new Location(undefined, element, { kind: "index", index }, into));
    // Where there is only one empty array, those who have it do not share anything.
    if (Array.isArray(value) && (index > 0 || file.dialect.sharesEmptyArrays || !plan.isShared(value)))
      plan.alterations.push({ kind: "insert", into, rows: [[after]] });
    else plan.put(into, into.holding([after.value]));
    return { after };
  };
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
