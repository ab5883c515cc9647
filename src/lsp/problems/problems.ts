// Findings as the protocol has them.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Diagnostic, DiagnosticSeverity, type Range } from "vscode-languageserver";
import { type Issue, placeOf, type SavefileError } from "../../issues/error.js";
import { listIsCut } from "../../issues/findings.js";
import { type Remedy, remedyOf } from "../../issues/notes.js";
import { showInvisible } from "../../issues/quote.js";
import { Lines } from "../../text/source/lines.js";
import type { OpenDocument } from "../document.js";
import { findingsOf } from "./findings.js";

const MOST_PROBLEMS = 200;
const LONGEST_FIRST_LINE = 200;

export interface Problem {
  diagnostic: Diagnostic;
  remedy?: Remedy;
  /** Where it starts, in the source. */
  at?: number;
}

function diagnosticOf({ code, message }: Issue, severity: DiagnosticSeverity, range: Range): Diagnostic {
  return { range, severity, code, source: "lpcsave", message: showInvisible(message) };
}

/** For what is about the whole text. */
function firstLineOf({ content }: OpenDocument): Range {
  const end = content.positionAt(content.offsetAt({ line: 0, character: LONGEST_FIRST_LINE }));
  return { start: { line: 0, character: 0 }, end };
}

function ofOtherFile(document: OpenDocument, { issues }: SavefileError): Diagnostic {
  const relatedInformation = issues.slice(0, MOST_PROBLEMS).flatMap((issue) => {
    const { file, message, line = 1, column = 1, endLine = line, endColumn = column } = issue;
    if (file === undefined) return [];
    const uri = pathToFileURL(path.resolve(document.root ?? ".", file)).href;
    const range = {
      start: { line: line - 1, character: column - 1 },
      end: { line: endLine - 1, character: endColumn - 1 },
    };
    return { location: { uri, range }, message: showInvisible(message) };
  });
  // Not every editor shows related information.
  const first = issues[0] as Issue;
  const message = first.file === undefined ? first.message : `${placeOf(first)}: ${first.message}`;
  return {
    ...diagnosticOf({ ...first, message }, DiagnosticSeverity.Error, firstLineOf(document)),
    relatedInformation,
  };
}

/** Errors come first, so that the bound on their number takes warnings. */
export function problemsOf(document: OpenDocument): Problem[] {
  const { errors, warnings, elsewhere } = findingsOf(document);
  const problems: Problem[] = elsewhere ? [{ diagnostic: ofOtherFile(document, elsewhere) }] : [];
  if (document.origin.settings.error) return problems;
  const { content, source, saved } = document;
  const lines = new Lines(source?.text ?? content.text.replace(/^\ufeff/, ""));
  const add = (issue: Issue, severity: DiagnosticSeverity): void => {
    const { line, column = 1, endLine = line, endColumn = column } = issue;
    const at = line && lines.offsetOf({ line, column });
    const end = endLine && lines.offsetOf({ line: endLine, column: endColumn });
    const range = at === undefined ? firstLineOf(document) : document.rangeOf({ start: at, end: end ?? at });
    problems.push({ diagnostic: diagnosticOf(issue, severity, range), remedy: remedyOf(issue), at });
  };

  for (const error of errors.slice(0, MOST_PROBLEMS)) add(error, DiagnosticSeverity.Error);
  for (const warning of warnings.slice(0, Math.max(0, MOST_PROBLEMS - errors.length)))
    add(warning, DiagnosticSeverity.Warning);
  if (errors.length + warnings.length > MOST_PROBLEMS)
    add(listIsCut(MOST_PROBLEMS, "findings"), DiagnosticSeverity.Information);
  if (source && saved?.lacking && errors[0]?.code !== "not-a-savefile") {
    const { issue, at } = saved.lacking;
    const start = document.inContent(0) + at;
    const { length } = String.fromCodePoint(content.text.codePointAt(start) ?? 0);
    const range = { start: content.positionAt(start), end: content.positionAt(start + length) };
    problems.push({ diagnostic: diagnosticOf(issue, DiagnosticSeverity.Warning, range) });
  }
  return problems;
}
