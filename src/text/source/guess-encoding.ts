const SAMPLE = 1 << 20;

/** Names the likely encoding of text that is not UTF-8, from its bytes read as Latin-1. It only ever advises. */
export function guessEncoding(latin1: string): string {
  const text = latin1.slice(0, SAMPLE);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const highBytes = count(/[\x80-\xff]/g);
  const utf8Bytes = 2 * count(/[\xc2\xc3][\x80-\xbf]/g) + 3 * count(/[\xe2-\xe9\xef][\x80-\xbf]{2}/g);
  if (utf8Bytes > 0.6 * highBytes) return "utf-8";

  const pairs = text.match(/[\x81-\xfe][\x40-\xfe]|[\x80-\xff]/g) ?? [];
  const unpaired = pairs.filter((pair) => pair.length === 1).length;
  // An accented letter stands alone in a word of ASCII letters; Chinese characters come in runs.
  const inWords = count(/[A-Za-z]{2}[\xc0-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff].?)[\x91-\x97\xc0-\xff][a-z]{2}/g);
  if (inWords > 0.2 * pairs.length || unpaired > 0.08 * pairs.length) {
    if (count(/[\xc0-\xff]{4,}/g) > 0.05 * highBytes) return "windows-1251";
    return /[\x80-\x9f]/.test(text) ? "windows-1252" : "latin1";
  }
  // The second byte of a character is often ASCII in Big5, and hardly ever in GBK.
  const asciiTrails = pairs.filter((pair) => pair.charCodeAt(1) < 0x80).length;
  const gbkOnlyLeads = pairs.filter((pair) => pair.charCodeAt(0) < 0xa1 || pair.charCodeAt(0) > 0xc8).length;
  return asciiTrails > 0.15 * pairs.length && gbkOnlyLeads < 0.2 * pairs.length ? "big5" : "gbk";
}
