import type { Issue, IssueCode } from "./error.js";
import { remedyOf, withCause, withRemedy } from "./notes.js";
import { formatPath, type Step } from "./path.js";

/** An issue about a value, with the steps by which its place in a file can be found later. */
export interface Finding {
  issue: Issue;
  steps: Step[];
}

/** Gives the path of a finding on demand, since most values never need one. */
export interface PathSource {
  steps(): Step[];
}

// Enough for some 70,000 paths of a common length, and a bound on the memory that any file can claim.
const ROOM = 8_000_000;
const COST_OF_A_STEP = 24;

/** Builds paths for a list, until the list has had its share of memory. */
export class PathBudget {
  private room = ROOM;

  get isSpent(): boolean {
    return this.room <= 0;
  }

  take(place: PathSource): { path: string; steps: Step[] } {
    const steps = place.steps();
    const path = formatPath(steps);
    this.room -= path.length + COST_OF_A_STEP * (steps.length + 2);
    return { path, steps };
  }
}

export function listIsCut(count: number, what: string): Issue {
  return { code: "limit", message: `stopped listing at the limit of ${count} ${what}; there may be more` };
}

/** Collects errors or warnings about values. */
export class Findings {
  readonly list: Finding[] = [];
  readonly budget = new PathBudget();

  /** `problem` continues a sentence that starts with the path. */
  add(place: PathSource, code: IssueCode, problem: string, details?: Partial<Issue>): void {
    if (this.budget.isSpent) return;
    const { path, steps } = this.budget.take(place);
    const issue: Issue = path
      ? { code, message: `${path} ${problem}`, path }
      : { code, message: `the value ${problem}` };
    const cause = `${details?.slot ? `\`${details.slot}\`` : "a value"} ${problem}`;
    this.list.push({ issue: withCause(withRemedy({ ...issue, ...details }, remedyOf(details)), cause), steps });
    if (this.budget.isSpent) this.list.push({ issue: listIsCut(this.list.length, "findings"), steps: [] });
  }

  get issues(): Issue[] {
    return this.list.map((finding) => finding.issue);
  }
}
