import type { Issue, IssueCode } from "./error.js";
import { formatPath, type Step } from "./path.js";

/** An issue about a value, with the steps by which its place in a file can be found later. */
export interface Finding {
  issue: Issue;
  steps: Step[];
}

// Enough for some 100,000 findings at a common depth, and a bound on the memory that a hostile file can claim.
const STEP_BUDGET = 300_000;

/** Collects errors or warnings about values. */
export class Findings {
  readonly list: Finding[] = [];
  private budget = STEP_BUDGET;

  /** `problem` continues a sentence that starts with the path. */
  add(place: { steps(): Step[] }, code: IssueCode, problem: string, details?: Partial<Issue>): void {
    if (this.budget <= 0) return;
    const steps = place.steps();
    const path = formatPath(steps);
    const issue: Issue = path
      ? { code, message: `${path} ${problem}`, path }
      : { code, message: `the value ${problem}` };
    this.list.push({ issue: { ...issue, ...details }, steps });
    this.budget -= steps.length;
    if (this.budget > 0) return;
    const message = `stopped listing at the limit of ${this.list.length} findings; there may be more`;
    this.list.push({ issue: { code: "limit", message }, steps: [] });
  }

  get issues(): Issue[] {
    return this.list.map((finding) => finding.issue);
  }
}
