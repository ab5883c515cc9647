// A run over many files, counted by cause.

import { counted, type Issue, type IssueCode } from "../issues/error.js";
import { causeOf } from "../issues/notes.js";
import { withArticle } from "../values/kind.js";
import type { Severity } from "./messages.js";

export interface Cause {
  severity: Severity;
  code: IssueCode;
  cause: string;
  files: number;
  /** The first few of the files. */
  examples: string[];
}

const MOST_EXAMPLES = 5;
// Causes have names from the files in them, and memory must not grow with the number of files.
const MOST_CAUSES = 1000;
// What a run over many files prints must be short enough to read.
const SHOWN_FILES_PER_CAUSE = 3;
const SHOWN_PER_FILE = 5;
const SHOWN_IN_ALL: Record<Severity, number> = { error: 20, warning: 10 };
const LISTED_CAUSES = 15;

const PHRASES: Partial<Record<IssueCode, string>> = {
  syntax: "the text is damaged",
  unclosed: "a bracket or a string is not closed",
  "missing-comma": "a comma is missing",
  "merge-conflict": "a merge conflict is not resolved",
  "bad-number": "a number does not read",
  "bad-id": "an id is not defined, or defined twice",
  "bad-header": "the header is damaged",
  "maybe-truncated": "the file is empty, or may have been cut off",
  "float-edited": "the halves of an old float differ",
  "ambiguous-string": "a string can be read in two ways",
  duplicate: "a name or a key occurs too often, or too seldom",
};

function summaryOf(issue: Issue): string {
  const { code, slot, found, file } = issue;
  if (code === "declaration") return file ? `${file}: ${causeOf(issue)}` : causeOf(issue);
  if (slot && found)
    return `\`${slot}\` holds ${withArticle(found)}${code === "unknown-struct" ? ", which is not declared" : ""}`;
  if (slot && code === "unknown-name") return `\`${slot}\` is not declared, and is dropped`;
  return PHRASES[code] ?? causeOf(issue);
}

export class Summary {
  files = 0;
  failed = 0;
  warned = 0;
  private readonly byCause = new Map<string, Cause>();
  /** For how many files each cause has been shown. */
  private readonly shown = new Map<Cause, number>();
  private readonly room = { ...SHOWN_IN_ALL };

  add(file: string, errors: readonly Issue[], warnings: readonly Issue[]): void {
    this.files++;
    if (errors.length > 0) this.failed++;
    else if (warnings.length > 0) this.warned++;
    else return;
    const causes = new Set<Cause>();
    for (const issue of errors) causes.add(this.causeFor("error", issue));
    for (const issue of warnings) causes.add(this.causeFor("warning", issue));
    for (const cause of causes) if (++cause.files <= MOST_EXAMPLES) cause.examples.push(file);
  }

  /** Errors first, and the most common first. */
  get causes(): Cause[] {
    return [...this.byCause.values()].sort((a, b) => a.severity.localeCompare(b.severity) || b.files - a.files);
  }

  get lines(): string[] {
    const { causes } = this;
    return (["error", "warning"] as const).flatMap((severity) => {
      const own = causes.filter((cause) => cause.severity === severity);
      const lines = own.slice(0, LISTED_CAUSES).map((entry) => {
        const { cause, files, examples } = entry;
        const example = this.shown.has(entry) ? "" : ` [${examples[0]}${files > 1 ? ", …" : ""}]`;
        return `  ${counted(files, "file")}: ${cause}${severity === "warning" ? " (warning)" : ""}${example}`;
      });
      const rest = own.length - lines.length;
      return rest > 0
        ? [...lines, `  and ${counted(rest, "more cause")} of ${severity}s; --json lists them all`]
        : lines;
    });
  }

  /** A file's first issue of each cause that has not been shown often enough yet. */
  worthShowing(errors: readonly Issue[], warnings: readonly Issue[]): Record<"errors" | "warnings", Issue[]> {
    const pick = (severity: Severity, issues: readonly Issue[]): Issue[] => {
      const picked: Issue[] = [];
      const causes = new Set<Cause>();
      for (const issue of issues) {
        if (picked.length === Math.min(SHOWN_PER_FILE, this.room[severity])) break;
        const cause = this.causeFor(severity, issue);
        if (causes.has(cause) || (this.shown.get(cause) ?? 0) >= SHOWN_FILES_PER_CAUSE) continue;
        picked.push(issue);
        causes.add(cause);
      }
      this.room[severity] -= picked.length;
      for (const cause of causes) this.shown.set(cause, (this.shown.get(cause) ?? 0) + 1);
      return picked;
    };
    return { errors: pick("error", errors), warnings: pick("warning", warnings) };
  }

  private causeFor(severity: Severity, issue: Issue): Cause {
    const own = summaryOf(issue);
    const cause =
      this.byCause.size < MOST_CAUSES || this.byCause.has(severity + own)
        ? own
        : `another cause of the kind ${issue.code}`;
    const known = this.byCause.get(severity + cause) ?? { severity, code: issue.code, cause, files: 0, examples: [] };
    this.byCause.set(severity + cause, known);
    return known;
  }
}
