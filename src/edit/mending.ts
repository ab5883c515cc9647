import { hasComments } from "../text/grammar/parse.js";
import type { NewLine } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import type { ChangeOfLines } from "./change.js";

/** The change to these lines that also writes anew each line of a driver's file that the driver would reject or misread. */
export function mending(file: BoundFile, lines: NewLine[]): ChangeOfLines {
  const objections = file.isReadable ? [] : file.objections().filter(({ limit }) => !limit);
  if (objections.length === 0) return { lines };
  const { source } = file;
  const slipped = new Set(objections.filter(({ isAdvisory }) => !isAdvisory).map(({ path }) => path));
  // A comment, or a shared value on a line of its own, belongs to no variable's line.
  const hasStrayText = slipped.size > 0 && (hasComments(source) || file.parsed.tree.hoisted.length > 0);
  if (source.byteOrderMark || hasStrayText) return { lines, form: {} };
  const isRespelt = ({ position = -1, isRespelt }: NewLine): boolean =>
    isRespelt || slipped.has(file.lines[position]?.name ?? "");
  return { lines: lines.map((line) => ({ ...line, isRespelt: isRespelt(line) })), tidies: true };
}
