import { showInvisible } from "../issues/quote.js";

const WIDTH = 80;
const MARGIN = "  ";
const CUT = "...";
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

interface Cell {
  text: string;
  width: number;
}

function cellsOf(text: string): Cell[] {
  return Array.from(text, (character) => {
    const shown = character === "\t" ? " " : showInvisible(character);
    if (shown !== character) return { text: shown, width: shown.length };
    return { text: shown, width: WIDE.test(shown) ? 2 : /\p{Mn}/u.test(shown) ? 0 : 1 };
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
