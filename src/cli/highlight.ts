// Colours and dates for the readable form, as we write it.
import { dateOf } from "../values/times.js";
import type { Colour } from "./terminal.js";

// A long string is matched in runs, since the engine keeps a frame for each repetition.
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|<\d+>|\.\.\. \d+ \w+|-?\d[\w.]*(?:[+-]\d+)?|[#'\p{L}_][\p{L}\w#]*/gu;
const LONGEST_LINE = 100_000;

export function highlightLine(line: string, paint: (name: Colour, text: string) => string): string {
  if (line.startsWith("#")) return paint("dim", line);
  if (line.length > LONGEST_LINE) return line;
  return line.replace(TOKEN, (token: string, at: number) => {
    const end = at + token.length;
    if (token.startsWith('"')) return paint(line[end] === ":" ? "cyan" : "green", token);
    if (token.startsWith("...")) return paint("dim", token);
    if (/^-?\d/.test(token)) {
      // A path must stay as it can be pasted.
      const date = /^\d+$/.test(token) && line[at - 1] !== "[" ? dateOf(Number(token)) : undefined;
      return paint("yellow", token) + (date ? ` ${paint("dim", `/* ${date} */`)}` : "");
    }
    return paint(at === 0 && token[0] !== "<" ? "blue" : line[end] === ":" ? "cyan" : "magenta", token);
  });
}
