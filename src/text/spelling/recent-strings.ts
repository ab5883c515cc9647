// Keys and names come again and again, in one file and in the next. A string that is used again costs no memory, and
// a Map has worked out its hash already.

/** Longer strings are mostly prose, which does not come again. */
export const LONGEST_RECENT = 16;
const SLOTS = 4096;

const strings = Array.from({ length: SLOTS }, () => "");
const spellings = new Uint8Array(SLOTS * LONGEST_RECENT);

export function nextHash(hash: number, code: number): number {
  return ((hash << 5) + hash + code) | 0;
}

function slotOf(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> 20;
}

/** The string that these ASCII bytes spell, if it is still remembered. */
export function recall(hash: number, bytes: Uint8Array, start: number, end: number): string | undefined {
  const slot = slotOf(hash);
  const text = strings[slot] as string;
  if (text.length !== end - start) return undefined;
  for (let at = start, known = slot * LONGEST_RECENT; at < end; at++)
    if (bytes[at] !== spellings[known++]) return undefined;
  return text;
}

/** Makes the string that these ASCII bytes spell. */
export function remember(hash: number, bytes: Uint8Array, start: number, end: number): string {
  const slot = slotOf(hash);
  const codes = codesOfLength(end - start);
  for (let index = 0; index < codes.length; index++) {
    codes[index] = bytes[start + index] as number;
    spellings[slot * LONGEST_RECENT + index] = bytes[start + index] as number;
  }
  strings[slot] = String.fromCharCode.apply(null, codes);
  return strings[slot];
}

const codesByLength: number[][] = [];

/** An array to fill and to use at once. Changing the length of one array would cost more than the rest of a string. */
export function codesOfLength(length: number): number[] {
  codesByLength[length] ??= new Array(length).fill(0);
  return codesByLength[length];
}
