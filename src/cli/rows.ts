// The rows of a table, as aligned columns, CSV or JSON lines.
import { type Options, stringify } from "csv-stringify/sync";
import type { Limits } from "../issues/limits.js";
import { showInvisible } from "../issues/quote.js";
import { formatValue, valueToJson } from "../persist/savefile.js";
import { printJson } from "../text/json/encode.js";
import { kindOf, NUMBER, ZERO } from "../values/kind.js";
import { widthOnTerminal } from "./excerpt.js";
import { print, printRaw } from "./terminal.js";

export interface RowPrinter {
  /** Spells a row at once, so that no value is kept. Gives what prints it. An undefined cell is empty. */
  row(file: string, cells: readonly unknown[]): () => void;
  end(): void;
}

type Cell = { text: string; isNumber: boolean };

/** Rows are printed this many at a time. Columns are aligned within a block, so memory does not grow with the files. */
const BLOCK = 2000;
/** A longer cell pushes the rest of its row aside, and does not widen its column. */
const WIDEST_COLUMN = 60;

/** A spreadsheet runs text that starts like a formula, but a negative number must stay one. */
const CSV: Options = {
  quoted_match: /\r/,
  cast: { object: ({ text, isNumber }) => ({ value: text as string, escape_formulas: !isNumber }) },
};

function aligned(rows: readonly Cell[][], widths: number[]): string {
  const shown = rows.map((row) =>
    row.map(({ text: given, isNumber }, column) => {
      const text = showInvisible(given);
      const width = widthOnTerminal(text);
      if (width <= WIDEST_COLUMN) widths[column] = Math.max(widths[column] ?? 0, width);
      return { text, width, isNumber };
    }),
  );
  const pad = ({ text, width, isNumber }: Cell & { width: number }, column: number): string => {
    const gap = " ".repeat(Math.max(0, (widths[column] ?? 0) - width));
    return isNumber ? gap + text : text + gap;
  };
  return shown.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}

export function rowPrinter(style: "columns" | "csv" | "json", names: readonly string[], limits?: Limits): RowPrinter {
  if (style === "json") {
    const row = (file: string, cells: readonly unknown[]): (() => void) => {
      const named = cells.map((cell, column) => [names[column], cell === undefined ? null : valueToJson(cell, limits)]);
      const line = `${printJson(Object.fromEntries([["file", file], ...named]), 0)}\n`;
      return () => print(line);
    };
    return { row, end() {} };
  }
  const cellOf = (value: unknown = ""): Cell => ({
    text: typeof value === "string" ? value : formatValue(value, { oneLine: true, limits }),
    isNumber: (kindOf(value) & (NUMBER | ZERO)) !== 0,
  });
  const block = [["file", ...names].map((name) => cellOf(name))];
  const widths: number[] = [];
  const end = (): void => {
    if (style === "csv") printRaw(stringify(block.splice(0), CSV));
    else print(aligned(block.splice(0), widths));
  };
  const row = (file: string, values: readonly unknown[]): (() => void) => {
    const cells = [file, ...values].map((value) => cellOf(value));
    return () => void (block.push(cells) >= BLOCK && end());
  };
  return { row, end };
}
