// Guesses a mudlib's encoding from its savefiles and its source.
import { isAscii, LATIN1 } from "../../../text/source/codec.js";
import { isUtf8 } from "../../../text/source/decode.js";
import { sampleOf } from "../../../tools/init/names.js";
import { getCodec } from "../../codecs.js";
import { detectEncodings, type EncodingGuess, passagesOf } from "../detect-encoding.js";
import type { Tree } from "./tree.js";

export interface GuessedEncoding {
  name: string;
  /** Some decoded text, by which the keeper can judge the guess, and the file that has it. */
  sample: string;
  file: string;
}

const SOURCE_SAMPLE = 1000;
const FILES_POOLED = 200;
const BYTES_PER_FILE = 1000;
const SAMPLE_LENGTH = 50;
const ENOUGH_BYTES = 200;
/** Above this confidence, runs are drawings in a Western text. */
const PLAIN = 30;
const LATIN = /^(?:latin1|iso-8859-[29]|windows-125[02478])$/;
const USUAL = /^(?:latin1|windows-1252|gbk)$/;
const COLOUR = /\x1b\[[\d;]*m/g;

const lengthOf = (passages: readonly string[]): number => passages.reduce((sum, { length }) => sum + length, 0);

export class EncodingCensus {
  utf8 = 0;
  /** The files in some other encoding. */
  readonly others: { file: string; passages: string[] }[] = [];

  add(file: string, bytes: Uint8Array): void {
    const text = LATIN1.decode(bytes);
    // Binary junk is in no encoding.
    if (isAscii(text) || text.includes("\0")) return;
    const all = isUtf8(bytes) ? [] : passagesOf(text);
    const legacy = all.filter((passage) => !isUtf8(LATIN1.encode(passage)));
    // A UTF-8 file with a damaged string is still UTF-8.
    if (lengthOf(legacy) <= lengthOf(all) / 2) return void this.utf8++;
    // The copy lets go of the file's whole text.
    const kept = LATIN1.decode(LATIN1.encode(legacy.join("\n").replace(COLOUR, "").slice(0, BYTES_PER_FILE)));
    this.others.push({ file, passages: kept.split("\n") });
  }
}

/** chardet needs some sentences. For a few names, the shape of the words and what is usual in MUDs must help it. */
function likeliest(passages: readonly string[]): string {
  const text = passages.join(" ");
  // An accented letter stands among ASCII letters; the letters of other scripts come in runs.
  const inRuns = lengthOf(text.match(/[\x80-\xff]{4,}|(?:[\x80-\xff][\x40-\xff]){3,}/g) ?? []);
  const isLatin = inRuns < (text.match(/[\x80-\xff]/g)?.length ?? 0) / 3;
  // It gives no opinion on ten Chinese characters or fewer, unless it sees them several times.
  const repeats = Math.ceil(ENOUGH_BYTES / text.length);
  const guesses = detectEncodings(Array.from({ length: repeats }, () => text)).filter(
    ({ name, confidence }) =>
      name !== "utf-8" && (isLatin ? LATIN.test(name) : !LATIN.test(name) || confidence > PLAIN),
  );
  const scoreOf = ({ name, confidence }: EncodingGuess): number => confidence * (USUAL.test(name) ? 1.2 : 1);
  const name = guesses.sort((a, b) => scoreOf(b) - scoreOf(a))[0]?.name ?? LATIN1.name;
  if (repeats === 1 || (name !== "gbk" && name !== "euc-kr")) return name;
  // These two share their codes. Read as Korean, much of a Chinese text is not Hangul.
  const korean = getCodec("euc-kr").decode(LATIN1.encode(text));
  if (/[\p{Script=Han}\ufffd]/u.test(korean)) return "gbk";
  return /(?:\p{Script=Hangul}\P{Script=Hangul}*){5}/u.test(korean) ? "euc-kr" : name;
}

/** The passage with the most different letters beyond ASCII tells more than a drawing does. */
function sampleIn(name: string, files: EncodingCensus["others"]): GuessedEncoding {
  const codec = getCodec(name);
  const samples = files.flatMap(({ file, passages }) =>
    passages.map((passage) => {
      const text = codec
        .decode(LATIN1.encode(passage))
        .replace(/(?:\s|\\n)+/g, " ")
        .trim();
      const start = Math.max(0, text.search(/[^\0-\x7f]/) - SAMPLE_LENGTH + 10);
      const sample = [...text.slice(start)].slice(0, SAMPLE_LENGTH).join("");
      return { file, sample, letters: new Set(sample.match(/(?![a-zA-Z])\p{L}/gu)).size };
    }),
  );
  const { file, sample } = samples.reduce((best, next) => (next.letters > best.letters ? next : best));
  return { name, sample, file };
}

/** Undefined for a tree in ASCII or UTF-8. `saved` has seen all the `savefiles`. */
export function guessEncodingOf(tree: Tree, saved: EncodingCensus, savefiles: number): GuessedEncoding | undefined {
  const source = new EncodingCensus();
  const read = sampleOf(tree.sources, SOURCE_SAMPLE);
  tree.each("guessing the encoding", read, (file) => source.add(file, tree.bytes(file) ?? new Uint8Array()));
  const isInSource = source.others.length > Math.max(source.utf8, read.length / 10);
  const hasText = saved.utf8 + saved.others.length > 0;
  if (hasText ? saved.others.length <= saved.utf8 : !isInSource) return undefined;

  const [ofSaved, ofSource] = [sampleOf(saved.others, FILES_POOLED), sampleOf(source.others, FILES_POOLED)];
  const name = likeliest([...ofSaved, ...ofSource].flatMap(({ passages }) => passages));
  // A MUD's list of other MUDs may have a few words of any script.
  const isStray = saved.others.length < savefiles / 50 && !isInSource && !/^(?:latin1|windows-1252)$/.test(name);
  return isStray ? undefined : sampleIn(name, hasText ? ofSaved : ofSource);
}
