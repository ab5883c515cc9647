/** What went wrong, or is worth a warning. Codes are stable; messages may be reworded. */
export type IssueCode =
  // Text that does not read.
  | "syntax"
  | "unclosed"
  | "missing-comma"
  | "merge-conflict"
  | "bad-number"
  | "bad-id"
  | "bad-header"
  | "not-a-savefile"
  | "encoding"
  | "limit"
  // Values that do not fit the declarations.
  | "type-mismatch"
  | "unknown-struct"
  | "unknown-name"
  | "missing-slot"
  | "newer-version"
  | "unsavable"
  | "hook-failed"
  // Warnings. "loss" is an error when the caller has not accepted it.
  | "maybe-truncated"
  | "float-edited"
  | "ambiguous-string"
  | "duplicate"
  | "int-to-float"
  | "member-count"
  | "loss"
  // The surroundings.
  | "declaration"
  | "bad-path"
  | "bad-name"
  | "bad-option"
  | "io";

/** One error or warning. Lines and columns count from 1. */
export interface Issue {
  code: IssueCode;
  message: string;
  file?: string;
  line?: number;
  column?: number;
  /** Such as `inventory[3].weight` or `stats["str"]`. */
  path?: string;
  /** The declaration that it concerns, such as `level` or `item.weight`. */
  slot?: string;
  expected?: string;
  found?: string;
}

const ISSUES_IN_MESSAGE = 5;

/** The only error that this package throws. */
export class SavefileError extends Error {
  override readonly name = "SavefileError";
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[], options?: { cause?: unknown }) {
    const lines = issues.slice(0, ISSUES_IN_MESSAGE).map((issue) => {
      const place = placeOf(issue);
      return place ? `${place}: ${issue.message}` : issue.message;
    });
    if (issues.length > lines.length) lines.push(`and ${issues.length - lines.length} more`);
    super(lines.join("\n"), options);
    this.issues = issues;
  }
}

export function placeOf({ file, line, column }: Issue): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

export function fail(code: IssueCode, message: string, details?: Partial<Issue>): never {
  throw new SavefileError([{ code, message, ...details }]);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function lossesFrom(...messages: (string | false)[]): Issue[] {
  return messages.flatMap((message): Issue[] => (message ? [{ code: "loss", message }] : []));
}
