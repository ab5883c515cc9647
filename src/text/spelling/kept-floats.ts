// A float with two halves can be spelt in several ways, and a value alone does not say which one its driver chose.
// So a file's spellings travel beside its values, and a float that nobody edited is written as it came.

/** How one form of file spells a float twice over. */
export interface TwoHalves {
  /** Global. */
  pattern: RegExp;
  /** Undefined if the halves differ. */
  valueOf(match: RegExpMatchArray): number | undefined;
  format(value: number): string;
}

/** In the readable form, a line that keeps a spelling. */
export const FLOAT_LINE = "#float ";

/** A Map would take -0 for 0. */
function keyOf(value: number): number | string {
  return Object.is(value, -0) ? "-0" : value;
}

/** Line by line, so that a string without escapes cannot swallow what follows it. */
function withoutStrings(text: string): string {
  return text.replace(/\\./g, "").replace(/"[^"\n]*"/g, '""');
}

function byValue(text: string, halves: TwoHalves): Map<number | string, string[]> {
  const spellings = new Map<number | string, string[]>();
  for (const match of text.includes("=") ? withoutStrings(text).matchAll(halves.pattern) : []) {
    const value = halves.valueOf(match);
    if (value === undefined) continue;
    const all = spellings.get(keyOf(value)) ?? [];
    if (all.push(match[0]) === 1) spellings.set(keyOf(value), all);
  }
  return spellings;
}

/** Those that a writer would not arrive at. A value that is spelt in several ways has one for each occurrence. */
export function oddSpellingsIn(text: string, halves: TwoHalves): string[] {
  return Array.from(byValue(text, halves)).flatMap(([value, all]) => {
    const first = all[0] as string;
    return all.some((spelling) => spelling !== first) ? all : first === halves.format(Number(value)) ? [] : [first];
  });
}

export class KeptFloats {
  private readonly spellings: Map<number | string, string[]>;

  constructor(spellings: readonly string[], halves: TwoHalves) {
    this.spellings = byValue(spellings.join("\n"), halves);
    for (const all of this.spellings.values()) all.reverse();
  }

  /** The spelling for the value's next occurrence. */
  next(value: number): string | undefined {
    const left = this.spellings.get(keyOf(value));
    return left && left.length > 1 ? left.pop() : left?.[0];
  }
}
