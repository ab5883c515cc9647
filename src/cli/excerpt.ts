import stringWidth from "string-width";
import { showInvisible } from "../issues/quote.js";
import { isAscii } from "../text/source/codec.js";

const WIDTH = 80;
const MARGIN = "  ";
const CUT = "...";

/** Chinese characters take two columns. The library is slow, so plain ASCII does not go there. */
export function widthOnTerminal(text: string): number {
  return isAscii(text) ? text.length : stringWidth(text);
}

interface Cell {
  text: string;
  width: number;
}

function cellsOf(text: string): Cell[] {
  return Array.from(text, (character) => {
    const shown = character === "\t" ? " " : showInvisible(character);
    return { text: shown, width: widthOnTerminal(shown) };
  });
}

const widthOf = (cells: readonly Cell[]): number => cells.reduce((sum, cell) => sum + cell.width, 0);

/** As many cells as fit, and a mark if that is not all of them. */
function clip(cells: readonly Cell[], room: number): Cell[] {
  if (widthOf(cells) <= room) return [...cells];
  let width = CUT.length;
  const fitting = cells.filter((cell) => {
    width += cell.width;
    return width <= room;
  });
  return [...fitting, { text: CUT, width: CUT.length }];
}

/** Two lines of at most 80 columns: the text around a fault, and a caret under it. */
export function excerpt(before: string, after: string): string {
  const room = WIDTH - MARGIN.length;
  const ahead = cellsOf(after.slice(0, 4 * WIDTH));
  const left = clip(
    cellsOf(before.slice(-4 * WIDTH)).reverse(),
    room - Math.max(1, Math.min(widthOf(ahead), room / 2)),
  ).reverse();
  const line = [...left, ...clip(ahead, room - widthOf(left))].map((cell) => cell.text).join("");
  return `${MARGIN}${line}\n${MARGIN}${" ".repeat(widthOf(left))}^\n`;
}
