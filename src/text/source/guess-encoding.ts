const SAMPLE = 1 << 20;
const PAIR = /[\x81-\xfe][\x40-\xfe]|[\x80-\xff]/g;

/** Each standard puts its punctuation and its everyday characters in a few rows. */
const FAMILIES: { names: RegExp; everyday: RegExp }[] = [
  { names: /^(?:gb|.*936$)/, everyday: /[\xa1-\xa3\xa9\xb0-\xd7][\xa1-\xfe]/ },
  { names: /big-?5|950$/, everyday: /[\xa1-\xc6\xf9][\x40-\x7e\xa1-\xfe]/ },
  { names: /euc-?kr|949$|^ks/, everyday: /[\xa1-\xa3\xa6\xb0-\xc8][\xa1-\xfe]/ },
  { names: /euc-?jp/, everyday: /[\xa1\xa3-\xa5\xa8\xb0-\xcf][\xa1-\xfe]/ },
  { names: /s(?:hift)?[-_]?jis|932$|31j$/, everyday: /[\x81-\x84\x88-\x98][\x40-\xfc]/ },
];

/** The same for an encoding and its variants, such as big5 and cp950. Undefined unless its characters have two bytes. */
export function familyOf(encoding: string): (typeof FAMILIES)[number] | undefined {
  return FAMILIES.find(({ names }) => names.test(encoding));
}

/** The two-byte codes and lone bytes beyond ASCII, of bytes that were read as Latin-1. */
export function codesOf(latin1: string): string[] {
  return latin1.match(PAIR) ?? [];
}

export function countEveryday(codes: readonly string[], encoding: string): number {
  const everyday = familyOf(encoding)?.everyday;
  return codes.filter((code) => everyday?.test(code)).length;
}

/** Names the likely encoding of text that is not UTF-8, from its bytes read as Latin-1. It only ever advises. */
export function guessEncoding(latin1: string): string {
  const text = latin1.slice(0, SAMPLE);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const highBytes = count(/[\x80-\xff]/g);
  const utf8Bytes = 2 * count(/[\xc2\xc3][\x80-\xbf]/g) + 3 * count(/[\xe2-\xe9\xef][\x80-\xbf]{2}/g);
  if (utf8Bytes > 0.6 * highBytes) return "utf-8";

  const pairs = codesOf(text);
  const unpaired = pairs.filter((pair) => pair.length === 1).length;
  // An accented letter stands alone in a word of ASCII letters; Chinese characters come in runs.
  const inWords = count(/[A-Za-z]{2}[\xc0-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff].?)[\x91-\x97\xc0-\xff][a-z]{2}/g);
  if (inWords > 0.2 * pairs.length || unpaired > 0.08 * pairs.length) {
    if (count(/[\xc0-\xff]{4,}/g) > 0.05 * highBytes) return "windows-1251";
    return /[\x80-\x9f]/.test(text) ? "windows-1252" : "latin1";
  }
  return countEveryday(pairs, "big5") > countEveryday(pairs, "gbk") ? "big5" : "gbk";
}
