import type { Issue, IssueCode } from "../../issues/error.js";
import type { Lines } from "../source/lines.js";

/** An error or a warning at an offset. Thrown inside the reader only, where a stack trace would be wasted work. */
export class Fault {
  /** The variable on whose line it lies. */
  variable: string | undefined;

  constructor(
    readonly code: IssueCode,
    readonly message: string,
    readonly at: number,
  ) {}

  toIssue(lines: Lines): Issue {
    const issue: Issue = { code: this.code, message: this.message, ...lines.positionOf(this.at) };
    if (this.variable) issue.path = this.variable;
    return issue;
  }
}

export function issuesOf(faults: readonly Fault[], lines: Lines): Issue[] {
  return faults.toSorted((a, b) => a.at - b.at).map((fault) => fault.toIssue(lines));
}

/** No more errors, or warnings, than this are listed for one text. */
export const MOST_FAULTS = 10_000;
