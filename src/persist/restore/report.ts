import type { Issue } from "../../issues/error.js";
import { listIsCut, PathBudget, type PathSource } from "../../issues/findings.js";
import type { Step } from "../../issues/path.js";
import type { StructType } from "../../schema/struct-type.js";

/** Something that a restore did to a variable, or to every instance of a member. */
export interface Change {
  kind: "variable" | "member" | "struct";
  /** Such as `level`, `item.weight` or `item`. */
  name: string;
  /** Where it first happened. */
  path: string;
  count: number;
  /** The former name or the former type. */
  from?: string;
}

export interface RestoreReport {
  /** Names that were dropped, because the file has them but they are undeclared or `nosave`. */
  ignored: Change[];
  /** Declared names that the file lacks. Such a member gets its default, and such a variable keeps its value. */
  defaulted: Change[];
  /** Undeclared names in the file, whose values are kept for the next save. */
  kept: Change[];
  /** Variables, members and structs that were found under a former name. */
  renamed: Change[];
  /** Slots that held a value of a former type. */
  upgraded: Change[];
  /** Slots whose value went through a converter. */
  converted: Change[];
  /** The numbered migrations that ran, in order. */
  migrations: { variable: string; version: number }[];
  warnings: Issue[];
}

export type ChangeList = Exclude<keyof RestoreReport, "migrations" | "warnings">;

function emptyReport(): RestoreReport {
  return {
    ignored: [],
    defaulted: [],
    kept: [],
    renamed: [],
    upgraded: [],
    converted: [],
    migrations: [],
    warnings: [],
  };
}

/** Builds a restore report, with one entry for each change, however many instances it affects. */
export class Reporter {
  readonly report = emptyReport();
  /** Where each change first happened. */
  readonly places = new Map<Change, Step[]>();
  /**
   * For each change to a member, the structs where it happened. Several programs may have a struct of the same name.
   */
  readonly owners = new Map<Change, Set<StructType>>();
  private readonly changes = new Map<string, Change>();
  /** Caches the `converted` entries by slot, since one is looked up for every converted value. */
  private readonly converted = new Map<string, Change>();
  private readonly budget = new PathBudget();

  /** Returns the entry for a change, and creates it if necessary. The caller increments its count. */
  entry(list: ChangeList, what: Pick<Change, "kind" | "name" | "from">, place: PathSource): Change {
    const key = `${list} ${what.kind} ${what.name} ${what.from}`;
    const known = this.changes.get(key);
    if (known || this.budget.isSpent) return known ?? { ...what, path: "", count: 0 };
    const { path, steps } = this.budget.take(place);
    const { kind, name, from } = what;
    const change: Change = from === undefined ? { kind, name, path, count: 0 } : { kind, name, from, path, count: 0 };
    this.changes.set(key, change);
    this.places.set(change, steps);
    this.report[list].push(change);
    if (this.budget.isSpent) this.report.warnings.push(listIsCut(this.changes.size, "changes"));
    return change;
  }

  noteVariable(list: ChangeList, name: string, place: PathSource, from?: string): void {
    this.entry(list, { kind: "variable", name, ...(from && { from }) }, place).count++;
  }

  /** `slot` is a variable's name, or a member's such as `item.weight`. */
  noteSlot(list: "converted" | "upgraded", slot: string, place: PathSource, from?: string): void {
    const known = from === undefined ? this.converted.get(slot) : undefined;
    const kind = slot.includes(".") ? "member" : "variable";
    const change = known ?? this.entry(list, { kind, name: slot, ...(from && { from }) }, place);
    if (!known && from === undefined) this.converted.set(slot, change);
    change.count++;
  }
}
