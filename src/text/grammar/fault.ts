import type { Issue, IssueCode } from "../../issues/error.js";
import { type Remedy, withRemedy } from "../../issues/notes.js";
import type { Lines } from "../source/lines.js";

/** An error or a warning at an offset. Thrown inside the reader only, where a stack trace would be wasted work. */
export class Fault {
  /** The variable on whose line it lies. */
  variable: string | undefined;

  constructor(
    readonly code: IssueCode,
    readonly message: string,
    readonly at: number,
    readonly end?: number,
    readonly remedy?: Remedy,
  ) {}

  static about(node: { start: number; end: number }, code: IssueCode, message: string, remedy?: Remedy): Fault {
    return new Fault(code, message, node.start, node.end, remedy);
  }

  /** A copy that lies on the line of this variable. */
  in(variable: string | undefined): Fault {
    return Object.assign(new Fault(this.code, this.message, this.at, this.end, this.remedy), { variable });
  }

  toIssue(lines: Lines): Issue {
    const issue: Issue = { code: this.code, message: this.message, ...lines.extentOf(this.at, this.end) };
    if (this.variable) issue.path = this.variable;
    return withRemedy(issue, this.remedy);
  }
}

/** Undefined if the work throws a Fault. */
export function unlessFaulty<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

export function issuesOf(faults: readonly Fault[], lines: Lines): Issue[] {
  return faults.toSorted((a, b) => a.at - b.at).map((fault) => fault.toIssue(lines));
}

/** No more errors, or warnings, than this are listed for one text. */
export const MOST_FAULTS = 10_000;
