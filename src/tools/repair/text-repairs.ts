// The repairs that come before reading. One is taken only if no other gives a file that reads.
import { BoundFile, type CheckOptions } from "../../edit/bound-file.js";
import { counted, leniently } from "../../issues/error.js";
import { openSource, type Source } from "../../savefile/open.js";
import { readLeniently } from "../../savefile/read.js";
import { rejoinStrings } from "../../text/grammar/broken-strings.js";
import { LATIN1, UTF8 } from "../../text/source/codec.js";
import { decodeText, encodeText } from "../../text/source/decode.js";
import { withoutStrayBackslashes } from "./stray-backslashes.js";

export interface Repaired {
  file: BoundFile;
  /** What was done, in words. Empty for a file that keeps its bytes. */
  repairs: string[];
}

interface Candidate {
  input: string | Uint8Array;
  repairs: string[];
  isEvident: boolean;
}

/** Each text that the file may have been. */
function candidatesFor(input: string | Uint8Array, { syntax, header }: Source, rejoins: boolean): Candidate[] {
  const decoded = decodeText(input);
  const isLatin1 = decoded.encoding === LATIN1.name;
  const unescaped =
    isLatin1 || header.style === "readable" ? [] : withoutStrayBackslashes(decoded.text, syntax.escapes);
  const readings = [{ text: decoded.text, count: 0, isEvident: false }, ...unescaped];
  return [...new Map(readings.map((one) => [one.text, one])).values()].flatMap(({ text, count, isEvident }) => {
    const joined = rejoins ? rejoinStrings(text, 0, syntax) : { text, count: 0 };
    const repairs = [
      count > 0 ? `took out ${count} ${count === 1 ? "backslash" : "backslashes"} that iconv left` : [],
      joined.count > 0 ? `joined strings at ${counted(joined.count, "line break")}` : [],
    ].flat();
    if (repairs.length === 0) return [];
    const mended = { ...decoded, text: joined.text };
    return {
      input: typeof input === "string" ? mended.text : encodeText(mended, isLatin1 ? LATIN1 : UTF8),
      repairs,
      isEvident,
    };
  });
}

/** Undefined if the text needs no such repair, or if none or several would serve. `reads`: it reads as it is. */
export function repairText(
  input: string | Uint8Array,
  options: CheckOptions,
  source: Source,
  reads: boolean,
): Repaired | undefined {
  const candidates = candidatesFor(input, source, !reads);
  const showsBackslashes = candidates.some(({ isEvident }) => isEvident);
  const results = candidates.flatMap(({ input, repairs, isEvident }) => {
    const file = (reads || showsBackslashes) && !isEvident ? undefined : leniently(() => new BoundFile(input, options));
    return file ? { file, repairs } : [];
  });
  return results.length === 1 ? results[0] : undefined;
}

/** For a file with other damage too: the text in which the most variables read, if that is a repaired one. */
export function repairWhatCanBe(
  input: string | Uint8Array,
  options: CheckOptions,
  source: Source,
  variables: number,
): (Repaired & { lost: ReadonlySet<string | undefined> }) | undefined {
  const results = candidatesFor(input, source, true).map(({ input, repairs }) => {
    const mended = openSource(input, options);
    const reading = readLeniently(mended);
    const lost = new Set(reading.errors.map(({ path }) => path));
    return { file: new BoundFile(input, options, mended, reading), repairs, lost };
  });
  const [best, second] = results.sort((a, b) => b.file.lines.length - a.file.lines.length);
  return best && best.file.lines.length > Math.max(variables, second?.file.lines.length ?? 0) ? best : undefined;
}
