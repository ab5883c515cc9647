import type { Issue } from "../../issues/error.js";
import { formatPath, type Step } from "../../issues/path.js";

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

export type Outcome = Exclude<keyof RestoreReport, "migrations" | "warnings">;

/** Gathers a report, with one entry however many instances a change concerns. */
export class Reporter {
  readonly report: RestoreReport = {
    ignored: [],
    defaulted: [],
    kept: [],
    renamed: [],
    upgraded: [],
    converted: [],
    migrations: [],
    warnings: [],
  };
  /** Where each change first happened. */
  readonly places = new Map<Change, Step[]>();
  private readonly changes = new Map<string, Change>();

  /** Counts one occurrence. A caller that has more can count them on the entry. */
  note(outcome: Outcome, what: Pick<Change, "kind" | "name" | "from">, place: { steps(): Step[] }): Change {
    const key = `${outcome} ${what.kind} ${what.name} ${what.from}`;
    let change = this.changes.get(key);
    if (!change) {
      const steps = place.steps();
      change = { ...what, path: formatPath(steps), count: 0 };
      this.changes.set(key, change);
      this.places.set(change, steps);
      this.report[outcome].push(change);
    }
    change.count++;
    return change;
  }
}
