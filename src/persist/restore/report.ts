import type { Issue } from "../../issues/error.js";
import { listIsCut, PathBudget, type Place } from "../../issues/findings.js";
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
  /** The former name, or the former type. */
  from?: string;
}

export interface RestoreReport {
  /** In the file, but not declared, or `nosave`: dropped. */
  ignored: Change[];
  /** Declared, but not in the file. Such a member gets its default, and such a variable keeps its value. */
  defaulted: Change[];
  /** In the file, but not declared: held on to for the next save. */
  kept: Change[];
  /** Found under a former name. */
  renamed: Change[];
  /** Held a value of a former type. */
  upgraded: Change[];
  /** Turned into a host value by a converter. */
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

/** Gathers a report, with one entry however many instances a change concerns. */
export class Reporter {
  readonly report = emptyReport();
  /** Where each change first happened. */
  readonly places = new Map<Change, Step[]>();
  /** For the change of a member, the structs that it happened in. Several programs may have a struct of one name. */
  readonly owners = new Map<Change, Set<StructType>>();
  private readonly changes = new Map<string, Change>();
  /** By slot, since these are noted for every value. */
  private readonly converted = new Map<string, Change>();
  private readonly budget = new PathBudget();

  /** The entry for a change, on which the caller counts its occurrences. */
  entry(list: ChangeList, what: Pick<Change, "kind" | "name" | "from">, place: Place): Change {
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

  noteVariable(list: ChangeList, name: string, place: Place, from?: string): void {
    this.entry(list, { kind: "variable", name, ...(from && { from }) }, place).count++;
  }

  /** `slot` is a variable's name, or a member's such as `item.weight`. */
  noteSlot(list: "converted" | "upgraded", slot: string, place: Place, from?: string): void {
    const known = from === undefined ? this.converted.get(slot) : undefined;
    const kind = slot.includes(".") ? "member" : "variable";
    const change = known ?? this.entry(list, { kind, name: slot, ...(from && { from }) }, place);
    if (!known && from === undefined) this.converted.set(slot, change);
    change.count++;
  }
}
