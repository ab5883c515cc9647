// Old drivers store a newline in a string as a bare CR, and editors and FTP turn that into a line break.
// This finds where such a string ends, so that nobody takes a player's text for variables.
import type { Syntax } from "../source/source.js";

/** A line of the file, together with the lines over which its strings run on. */
export interface LogicalLine {
  end: number;
  /** The offsets of the line feeds inside its strings. */
  breaks: number[];
  /** False if a string is still open at the end. */
  isClosed: boolean;
}

const OUTSIDE = /["\n]|(?<!\()\/\/.*|(?<!\()\/\*[\s\S]*?(?:\*\/|$)/g;
const INSIDE = /["\n]|\\[^\n]/g;
const INSIDE_RAW = /["\n]/g;
const COMPLETE_LINE = /#(?!\d+:["(]).*\n?/y;
const COMPLETE_RAW_LINE = /\w+ "[^\n]*"[ \t\r]*(?:\n|$)/y;
const RAW_STRING = /\w+ "/y;
/** What stands before the first quote of a variable's line. */
const BEFORE_OPENING_QUOTE = /^[A-Za-z_]\w* (?:(?:<\d+>=)?\([{[/<](?:.*[{[/<,:;=|])?\s*)?$/;

export function hasBareNewlines({ hasEmptySlots, hasRawStrings }: Syntax): boolean {
  return Boolean(hasEmptySlots || hasRawStrings);
}

/** The end of the match, or 0. */
function matchAt(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Whether a quote opens a variable's string, so that an earlier string only lacks its closing quote. */
function opensString(text: string, lineStart: number, quote: number): boolean {
  if (!BEFORE_OPENING_QUOTE.test(text.slice(lineStart, quote))) return false;
  const rest = text.slice(quote + 1, matchAt(/\n/g, text, quote) || text.length);
  return !/^[,:;\r\n]|^$/.test(rest) || rest.replace(/\\./gs, "").split('"').length % 2 === 0;
}

export function logicalLineAt(text: string, start: number, { hasRawStrings }: Syntax): LogicalLine {
  const breaks: number[] = [];
  const complete = matchAt(COMPLETE_LINE, text, start) || (hasRawStrings && matchAt(COMPLETE_RAW_LINE, text, start));
  if (complete) return { end: complete, breaks, isClosed: true };
  const inside = hasRawStrings && matchAt(RAW_STRING, text, start) ? INSIDE_RAW : INSIDE;
  // The count of breaks at which the open string started, or -1 outside strings.
  let opened = -1;
  for (let at = start; ; ) {
    const pattern = opened < 0 ? OUTSIDE : inside;
    pattern.lastIndex = at;
    const token = pattern.exec(text)?.[0];
    if (token === undefined) return { end: text.length, breaks, isClosed: opened < 0 };
    at = pattern.lastIndex;
    if (token === "\n" && opened < 0) return { end: at, breaks, isClosed: true };
    if (token === "\n") breaks.push(at - 1);
    if (token !== '"') continue;
    if (opened >= 0 && breaks.length > opened && opensString(text, (breaks.at(-1) as number) + 1, at - 1))
      return { end: (breaks[opened] as number) + 1, breaks: breaks.slice(0, opened), isClosed: false };
    opened = opened < 0 ? breaks.length : -1;
  }
}

/** The text with the line breaks inside its closed strings spelt as newlines, and how many those were. */
export function rejoinStrings(text: string, bodyStart: number, syntax: Syntax): { text: string; count: number } {
  const newline = hasBareNewlines(syntax) ? "\r" : "\\n";
  const pieces: string[] = [];
  let copied = 0;
  for (let start = bodyStart; start < text.length; ) {
    const { end, breaks, isClosed } = logicalLineAt(text, start, syntax);
    // Where newlines have an escape, a backslash before a line break has two readings.
    const isPlain = (at: number): boolean => newline === "\r" || !/\\\r?$/.test(text.slice(at - 2, at));
    for (const at of isClosed && breaks.every(isPlain) ? breaks : []) {
      pieces.push(text.slice(copied, text[at - 1] === "\r" ? at - 1 : at));
      copied = at + 1;
    }
    start = end;
  }
  return { text: [...pieces, text.slice(copied)].join(newline), count: pieces.length };
}
