// A run over many files, counted by cause.
import { counted, type Issue, type IssueCode } from "../issues/error.js";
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

function causeOf(issue: Issue): string {
  const { code, slot, found, message, path, file } = issue;
  if (code === "encoding" && message.includes("--encoding"))
    return `the text is not UTF-8; try ${message.slice(message.lastIndexOf("--encoding"))}`;
  if (code === "driver-mismatch") return message.replace(/^in \S+: /, "").replace(/(?<=these )\d+ /, "");
  if (code === "declaration") return file ? `${file}: ${message}` : message;
  if (slot && found)
    return `\`${slot}\` holds ${withArticle(found)}${code === "unknown-struct" ? ", which is not declared" : ""}`;
  if (slot && code === "unknown-name") return `\`${slot}\` is not declared, and is dropped`;
  return (
    PHRASES[code] ??
    (path && message.startsWith(path) ? `${slot ? `\`${slot}\`` : "a value"}${message.slice(path.length)}` : message)
  );
}

export class Summary {
  files = 0;
  failed = 0;
  warned = 0;
  private readonly byCause = new Map<string, Cause>();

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
    return this.causes.map(
      ({ severity, cause, files }) =>
        `  ${counted(files, "file")}: ${cause}${severity === "warning" ? " (warning)" : ""}`,
    );
  }

  private causeFor(severity: Severity, issue: Issue): Cause {
    const own = causeOf(issue);
    const cause =
      this.byCause.size < MOST_CAUSES || this.byCause.has(severity + own)
        ? own
        : `another cause of the kind ${issue.code}`;
    const known = this.byCause.get(severity + cause) ?? { severity, code: issue.code, cause, files: 0, examples: [] };
    this.byCause.set(severity + cause, known);
    return known;
  }
}
