import { counted, type Issue, placeOf } from "../issues/error.js";
import { showInvisible } from "../issues/quote.js";
import type { Source } from "../savefile/open.js";
import { decodeLosslessly, LATIN1 } from "../text/source/codec.js";
import { Lines } from "../text/source/lines.js";
import { excerpt } from "./excerpt.js";
import { colour, printError, say } from "./terminal.js";

export type Severity = "error" | "warning";

/** The file that issues are about, unless they name another. */
export interface Subject {
  name: string;
  /** Undefined when the issues' lines do not refer to a text that we have. */
  text?(): Pick<Source, "text" | "stringCodec"> | undefined;
}

const MOST_PER_FILE = 20;
const CONTEXT = 2000;

export function printIssues(severity: Severity, issues: readonly Issue[], subject?: Subject): void {
  if (issues.length === 0) return;
  const source = issues.some((issue) => issue.line) ? subject?.text?.() : undefined;
  const lines = source && new Lines(source.text);
  const decode = (text: string): string =>
    source?.stringCodec ? decodeLosslessly(LATIN1.encode(text), source.stringCodec) : text;
  const label = colour(severity === "error" ? "red" : "yellow", severity);

  for (const issue of issues.slice(0, MOST_PER_FILE)) {
    const { file = subject?.name ?? "lpcsave", line, column = 1 } = issue;
    printError(`${showInvisible(placeOf({ ...issue, file }))}: ${label}: ${showInvisible(issue.message)}\n`);
    const text = line && file === subject?.name ? lines?.textOf(line) : undefined;
    if (!text) continue;
    const at = column - 1;
    printError(excerpt(decode(text.slice(Math.max(0, at - CONTEXT), at)), decode(text.slice(at, at + CONTEXT))));
  }
  if (issues.length > MOST_PER_FILE)
    say(`${subject?.name ?? "lpcsave"}: ${counted(issues.length - MOST_PER_FILE, `more ${severity}`)}`);
}
