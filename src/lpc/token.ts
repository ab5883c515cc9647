import { fail, type IssueCode } from "../issues/error.js";

export interface SourcePosition {
  file: string;
  line: number;
  column: number;
}

export interface Token {
  /** A string is spelt as in JSON, a character as its number, a closure as `#'`, and a template with code as a backtick. */
  text: string;
  /** For the tokens of a macro, where it was used. */
  place: SourcePosition;
  /** The macro that produced it. */
  origin: Expansion | undefined;
}

export interface Expansion {
  macro: string;
  /** The expansion that produced the macro's name. */
  outer: Expansion | undefined;
  depth: number;
}

/** A comment with a tag of annotations.ts in it, such as `@formerly`. */
export interface Note {
  text: string;
  /** Where it ends. */
  place: SourcePosition;
  /** Code stands before it on its line, and it is about that code. */
  isTrailing: boolean;
}

export function isWord(text: string): boolean {
  return /^[A-Za-z_\x80-\uffff]/.test(text) && !text.endsWith('"');
}

export function failAt(place: SourcePosition, message: string, code: IssueCode = "declaration", length = 1): never {
  return fail(code, message, { ...place, endLine: place.line, endColumn: place.column + length });
}
