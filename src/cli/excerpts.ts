// The parts in which two long strings differ, each with a few words around it.

/** A start and an end in the old string, and the same in the new. */
type Hunk = [number, number, number, number];

const CONTEXT = 24;
const ANCHOR = 2 * CONTEXT;
/** Each split searches the text once, so their number is bounded. */
const MOST_SPLITS = 4;

function hunksOf(a: string, b: string, [start, end, from, to]: Hunk, splits: number): Hunk[] {
  while (start < end && from < to && a[start] === b[from]) [start, from] = [start + 1, from + 1];
  while (start < end && from < to && a[end - 1] === b[to - 1]) [end, to] = [end - 1, to - 1];
  if (start === end && from === to) return [];
  const middle = (start + end - ANCHOR) >> 1;
  if (splits === 0 || end - start < 2 * ANCHOR) return [[start, end, from, to]];
  // In text that repeats itself, the right match is the one near the same place.
  const [anchor, rest] = [a.slice(middle, middle + ANCHOR), b.slice(from, to)];
  const near = middle - start;
  const [found] = [rest.indexOf(anchor, near), rest.lastIndexOf(anchor, near)]
    .filter((at) => at >= 0)
    .sort((x, y) => Math.abs(x - near) - Math.abs(y - near));
  if (found === undefined) return [[start, end, from, to]];
  return [
    ...hunksOf(a, b, [start, middle, from, from + found], splits - 1),
    ...hunksOf(a, b, [middle, end, from + found, to], splits - 1),
  ];
}

/** It is cut between words where there are any, and never inside a character. */
function excerpt(text: string, start: number, end: number): string {
  const [before, after] = [text.slice(Math.max(0, start - CONTEXT), start), text.slice(end, end + CONTEXT)];
  return (
    (start > CONTEXT ? before.replace(/^\S*\s|^[\udc00-\udfff]/, "") : before) +
    text.slice(start, end) +
    (end + CONTEXT < text.length ? after.replace(/\s\S*$|[\ud800-\udbff]$/, "") : after)
  );
}

/** Both strings, with `...` outside the quotes for what they have in common. */
export function changedParts(a: string, b: string, spell: (part: string) => string): [string, string] {
  const hunks = hunksOf(a, b, [0, a.length, 0, b.length], MOST_SPLITS);
  const side = (text: string, spans: [number, number][]): string => {
    const parts = spans.map(([start, end]) => spell(excerpt(text, start, end))).join("...");
    const [first = 0, last = text.length] = [spans[0]?.[0], spans.at(-1)?.[1]];
    return `${first > CONTEXT ? "..." : ""}${parts}${last + CONTEXT < text.length ? "..." : ""}`;
  };
  return [
    side(
      a,
      hunks.map(([start, end]) => [start, end]),
    ),
    side(
      b,
      hunks.map(([, , from, to]) => [from, to]),
    ),
  ];
}
