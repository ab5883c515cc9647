// An editor hands over characters, but `check` and the driver see bytes. The file on disk tells which it will save.

import type { Issue } from "../issues/error.js";
import { leniently } from "../issues/error.js";
import { getCodec } from "../node/codecs.js";
import { type Codec, encodeLosslessly, LATIN1, nameOf, UTF8 } from "../text/source/codec.js";
import { type Decoded, decodeText, encodeText } from "../text/source/decode.js";
import { guessEncoding } from "../text/source/guess-encoding.js";
import { outcomeOf } from "./outcome.js";

const MOST_SAMPLES = 12;
const UNDECODED: Issue = {
  code: "encoding",
  message: "the editor could not decode the file's bytes here, and may lose them; reopen it in the MUD's encoding",
};

/** A text as the editor would save it. */
export interface Saved {
  bytes: Uint8Array;
  codec: Codec;
  /** The first character that the editor could not decode, or else that the encoding lacks and the bytes have a `?` for. */
  lacking?: { issue: Issue; at: number };
}

/** Some runs of characters beyond ASCII. */
function samplesOf(text: string): string[] {
  const samples = new Set<string>();
  for (const [run] of text.matchAll(/[^\0-\x7f\ufffd]{1,16}/g)) if (samples.add(run).size === MOST_SAMPLES) break;
  return [...samples];
}

export class StoredText {
  private readonly form: Omit<Decoded, "text">;
  /** The ways in which an editor may have read the file, the likeliest first. */
  private readonly views: { codec: Codec; samples: string[] }[];

  constructor(
    bytes: Uint8Array = new Uint8Array(),
    private readonly mudCodec?: Codec,
  ) {
    const { text, ...form } = leniently(() => decodeText(bytes)) ?? decodeText("");
    const guesses = (): Codec[] => [guessEncoding(text), "windows-1252"].map(getCodec);
    const codecs =
      form.encoding === LATIN1.name ? [mudCodec ?? LATIN1, ...guesses(), LATIN1] : [UTF8, mudCodec ?? UTF8];
    this.form = form;
    this.views = [...new Set(codecs)]
      .map((codec) => ({ codec, samples: samplesOf(codec.decode(bytes)) }))
      .filter(({ samples }) => samples.length > 0);
  }

  /** Where the disk does not tell, the driver form is in the MUD's encoding, and the readable form in UTF-8. */
  save(text: string, isReadable: boolean): Saved {
    const saved = this.encode(text, isReadable);
    const at = this.isLegacy ? text.indexOf("\ufffd") : -1;
    return at < 0 ? saved : { ...saved, lacking: { issue: UNDECODED, at } };
  }

  /** Whether an editor that holds `text` can be counted on to save in this encoding. It keeps the one that it read with. */
  isSavedIn(codec: Codec, text: string): boolean {
    const view = this.viewIn(text);
    return view ? nameOf(view) === nameOf(codec) : !this.isLegacy;
  }

  private get isLegacy(): boolean {
    return this.form.encoding === LATIN1.name;
  }

  private encode(text: string, isReadable: boolean): Saved {
    const { form } = this;
    const isMarked = form.byteOrderMark && !this.isLegacy;
    const codec = isMarked ? UTF8 : (this.viewIn(text) ?? (isReadable ? UTF8 : (this.mudCodec ?? UTF8)));
    const whole = outcomeOf(() => encodeText({ ...form, text }, codec));
    if (!whole.error) return { bytes: whole.value, codec };

    const lacked = new Map<string, boolean>();
    let at: number | undefined;
    const encodable = text.replace(/[^\0-\x7f]/gu, (character, offset) => {
      if (!lacked.has(character)) lacked.set(character, !leniently(() => encodeLosslessly(character, codec)));
      if (!lacked.get(character)) return character;
      at ??= offset;
      return "?".repeat(character.length);
    });
    const lacking = { issue: whole.error.issues[0] as Issue, at: at ?? 0 };
    return { bytes: encodeText({ ...form, text: encodable }, codec), codec, lacking };
  }

  /** The reading of the file that the text has most of. */
  private viewIn(text: string): Codec | undefined {
    const shares = this.views.map(
      ({ samples }) => samples.filter((sample) => text.includes(sample)).length / samples.length,
    );
    const best = Math.max(0, ...shares);
    return best > 0 ? this.views[shares.indexOf(best)]?.codec : undefined;
  }
}
