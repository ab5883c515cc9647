const LONGEST_NAME = 64;

/** Edits between two words, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  let [beforeLast, last]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const cost = (cells: number[], column: number): number => cells[column] ?? Number.POSITIVE_INFINITY;
      const swapped =
        a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cost(beforeLast, j - 2) + 1 : Number.POSITIVE_INFINITY;
      row[j] = Math.min(
        cost(last, j) + 1,
        cost(row, j - 1) + 1,
        cost(last, j - 1) + Number(a[i - 1] !== b[j - 1]),
        swapped,
      );
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length] as number;
}

/** The candidate that `name` is most likely a misspelling of. By default, a longer name may have more edits. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  mostEdits = Math.max(1, Math.round(name.length / 3)),
): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let best: string | undefined;
  let limit = Math.min(mostEdits, name.length - 1);
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = nearest(name, candidates);
  return suggestion ? `; did you mean ${suggestion}?` : "";
}
