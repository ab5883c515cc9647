import { leniently } from "../issues/error.js";
import { type Codec, encodeLosslessly } from "../text/source/codec.js";
import { indexOfSpan } from "../text/source/lines.js";

/** From one list of marks to another. Between two marks, both count alike. */
function translate(offset: number, from: readonly number[], to: readonly number[]): number {
  const index = indexOfSpan(from, offset);
  const translated = (to[index] as number) + offset - (from[index] as number);
  return Math.min(translated, to[index + 1] ?? translated);
}

/** Between the offsets of a text and those of its bytes. */
export class ByteOffsets {
  /** The ends of the characters that are longer as bytes. */
  private readonly inText = [0];
  private readonly inBytes = [0];

  constructor(text: string, codec: Codec) {
    const surpluses = new Map<string, number>();
    let ahead = 0;
    for (const { 0: character, index } of text.matchAll(/[^\0-\x7f]/gu)) {
      const { length } = character;
      const surplus =
        surpluses.get(character) ?? (leniently(() => encodeLosslessly(character, codec))?.length ?? length) - length;
      surpluses.set(character, surplus);
      if (surplus === 0) continue;
      ahead += surplus;
      this.inText.push(index + length);
      this.inBytes.push(index + length + ahead);
    }
  }

  toBytes(offset: number): number {
    return translate(offset, this.inText, this.inBytes);
  }

  /** An offset inside a character is its end. */
  toText(offset: number): number {
    return translate(offset, this.inBytes, this.inText);
  }
}
