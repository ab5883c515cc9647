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
  | "symbol-in-step"
  | "driver-mismatch"
  | "unusual-key"
  | "unusual-type"
  | "save-failed"
  | "loss"
  // The surroundings.
  | "declaration"
  | "bad-path"
  | "bad-name"
  | "bad-option"
  | "io";

/** One error or warning. Lines and columns count from 1, and the end is exclusive. */
export interface Issue {
  code: IssueCode;
  message: string;
  file?: string;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
  /** Such as `inventory[3].weight` or `stats["str"]`. */
  path?: string;
  /** The declaration that it concerns, such as `level` or `item.weight`. */
  slot?: string;
  expected?: string;
  found?: string;
}

/** The place of an issue that is about the whole text. */
export const START_OF_FILE = { line: 1, column: 1, endLine: 1, endColumn: 1 } as const;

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
  // Not by `instanceof`, since the error may come from another realm.
  const message = (error as Error | undefined)?.message;
  if (typeof message === "string") return message;
  return typeof error === "object" && error !== null && !("toString" in error) ? "an object" : String(error);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Undefined if the input is at fault. */
export function leniently<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof SavefileError) return undefined;
    throw error;
  }
}
