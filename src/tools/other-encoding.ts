// Notices a file that is in another encoding than it is said to be. A guess from one file needs a second sign.
import { type Codec, decodeLosslessly, LATIN1, nameOf, UTF8 } from "../text/source/codec.js";
import { codesOf, countEveryday, familyOf } from "../text/source/guess-encoding.js";

/** Guesses from bytes that were read as Latin-1, the likeliest first. Confidence runs from 0 to 100. */
export type EncodingDetector = (latin1: string) => readonly { name: string; confidence: number }[];

const SAMPLE = 1 << 20;
const FEWEST_CODES = 8;

/** The encoding that the text is plainly in, if that is not `said`. */
export function otherEncodingOf(bytes: Uint8Array, said: Codec, detect: EncodingDetector): string | undefined {
  const text = LATIN1.decode(bytes.subarray(0, SAMPLE));
  // Each code counts once, or a drawn box would outweigh the words in it.
  const codes = [...new Set(codesOf(text))];
  if (codes.length < FEWEST_CODES) return undefined;
  const own = nameOf(said);
  const isOwn = (name: string): boolean => name === own || (!!familyOf(own) && familyOf(name) === familyOf(own));
  const guesses = detect(text);
  // The letters of a one-byte encoding often pair up by chance, and then leave bytes over at the ends of words.
  const leavesBytes = (): boolean =>
    (decodeLosslessly(LATIN1.encode(text), said).match(/\p{Surrogate}/gu)?.length ?? 0) > 0.2 * codesOf(text).length;
  const [best] = guesses;
  if (!best || best.name === UTF8.name) return undefined;
  if (guesses.some(({ name, confidence }) => isOwn(name) && confidence >= best.confidence)) return undefined;
  if (!familyOf(best.name)) return best.confidence >= 30 && familyOf(own) && leavesBytes() ? best.name : undefined;
  const everyday = countEveryday(codes, best.name);
  // Korean's rows lie within those of GBK, so a tie counts where chance cannot explain it.
  const lead = codes.length < 3 * FEWEST_CODES ? 0.25 * codes.length : 0;
  return everyday >= 0.9 * codes.length && everyday >= countEveryday(codes, own) + lead ? best.name : undefined;
}
