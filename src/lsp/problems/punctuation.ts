// The edits for a missing comma, a bare word and curly quotes. Offsets are those of the editor's text.
import type { Span } from "../../text/grammar/tree.js";

export interface Change extends Span {
  text: string;
}

const CURLY = "\\u2018-\\u201f\\xab\\xbb\\uff02\\x91-\\x94";
const PARTNERS: Record<string, string> = { "“": "”", "„": "“", "‘": "’", "«": "»" };
/** Its closing quote is the first that the end of a value follows, so an apostrophe inside is none. */
const QUOTED = new RegExp(
  `["${CURLY}][^\\r\\n]{0,4096}?["${CURLY}](?=[ \\t]*(?:[,:;+)\\r\\n]|[\\]}>*/]\\)|/[/*]|$))`,
  "y",
);
const WORD = /(?:[^\s,:;"\\(){}[\]<>/*]|\/(?![/*)])){1,200}/.source;
const WORDS = new RegExp(`${WORD}(?: +(?!\\w+ *:)${WORD}){0,200}`, "y");
const UP_TO_QUOTE = /[^"\n,]{0,200}"\s*(?:[,:;\n]|[\]}>*/]?\)|$)/y;
const BEFORE_COMMENT = /^(?:"(?:[^"\\]|\\.)*"|[^"/]|\/(?!\/))*/;
const LONGEST_LINE = 4096;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Where the value before `at` ends. If comments make that hard to tell, `at` serves as well. */
function endOfPrevious(text: string, at: number): number {
  for (let end = at; end > 0; ) {
    const start = text.lastIndexOf("\n", end - 1) + 1;
    const line = text.slice(start, end);
    const mayHaveComment = end < at && /\/\/|\*\//.test(line);
    if (mayHaveComment && (line.length > LONGEST_LINE || line.includes("*/"))) break;
    const code = (mayHaveComment ? (BEFORE_COMMENT.exec(line)?.[0] ?? "") : line).trimEnd();
    if (code !== "") return start + code.length;
    end = start - 1;
  }
  return at;
}

export function insertAfterPrevious(text: string, at: number, inserted: string): Change {
  const end = endOfPrevious(text, at);
  return { start: end, end, text: inserted };
}

export function quoteWords(text: string, at: number): Change | undefined {
  // In a legacy encoding the reader sees only the bytes of a curly quote.
  const straightened = straightenQuotes(text, at);
  if (straightened) return straightened;
  if (matchAt(UP_TO_QUOTE, text, at)) return { start: at, end: at, text: '"' };
  const words = matchAt(WORDS, text, at)?.[0];
  return words ? { start: at, end: at + words.length, text: `"${words}"` } : undefined;
}

/** Where a comma is missing too, the match runs on to the end of the next string. */
function firstStringOf(quoted: string): string {
  const open = quoted.charAt(0);
  const close = PARTNERS[open] ?? quoted.charAt(quoted.length - 1);
  const reopens = quoted.slice(0, -1).search(new RegExp(`(?<=.)["${open}]`));
  const closes = open === close ? -1 : quoted.lastIndexOf(close, reopens - 1);
  return closes > 0 ? quoted.slice(0, closes + 1) : quoted;
}

export function straightenQuotes(text: string, at: number): Change | undefined {
  const match = matchAt(QUOTED, text, at);
  if (!match) return undefined;
  const quoted = firstStringOf(match[0]);
  const escaped = quoted.slice(1, -1).replace(/\\.|"/g, (found) => (found === '"' ? '\\"' : found));
  return { start: at, end: at + quoted.length, text: `"${escaped}"` };
}
