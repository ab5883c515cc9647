// Keys and names come again and again, in one file and in the next. A string that is used again costs no memory, and
// a Map has worked out its hash already.

const LONGEST_RECENT = 32;
const SLOTS = 4096;

const strings = Array.from({ length: SLOTS }, () => "");
const spellings = new Uint8Array(SLOTS * LONGEST_RECENT);

export function nextHash(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x9e3779b1);
}

/** The string that these ASCII bytes spell, if it is still remembered. */
export function recall(hash: number, bytes: Uint8Array, start: number, end: number): string | undefined {
  const slot = hash >>> 20;
  const text = strings[slot] as string;
  if (text.length !== end - start) return undefined;
  for (let at = start, known = slot * LONGEST_RECENT; at < end; at++)
    if (bytes[at] !== spellings[known++]) return undefined;
  return text;
}

export function remember(hash: number, bytes: Uint8Array, start: number, text: string): string {
  const slot = hash >>> 20;
  if (text.length > LONGEST_RECENT) return text;
  for (let index = 0; index < text.length; index++)
    spellings[slot * LONGEST_RECENT + index] = bytes[start + index] as number;
  strings[slot] = text;
  return text;
}
