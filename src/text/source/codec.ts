import { fail } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { hex, quote } from "../../issues/quote.js";

/** An encoding in which ASCII is itself. `getCodec` in `lpc-save/node` gives one by name. */
export interface Codec {
  /** For messages, and for the readable form, which records it. */
  name?: string;
  /** Puts U+FFFD for bytes that do not decode. */
  decode(bytes: Uint8Array): string;
  /** May put anything for a character that the encoding lacks. */
  encode(text: string): Uint8Array;
}

const PIECE = 8192;

export function fromCodes(codes: Uint8Array | Uint16Array): string {
  let text = "";
  for (let at = 0; at < codes.length; at += PIECE) {
    text += String.fromCharCode.apply(null, codes.subarray(at, at + PIECE) as unknown as number[]);
  }
  return text;
}

export const LATIN1: Required<Codec> = {
  name: "latin1",
  decode: fromCodes,
  encode(text) {
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return bytes;
  },
};

const utf8Decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const utf8Encoder = new TextEncoder();

export const UTF8: Required<Codec> = {
  name: "utf-8",
  decode: (bytes) => utf8Decoder.decode(bytes),
  encode: (text) => utf8Encoder.encode(text),
};

/** A name that can stand in a header line. */
export function nameOf(codec: Codec): string {
  return codec.name?.replace(/[^\w.:-]/g, "-") || "custom";
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export function isAscii(text: string): boolean {
  return !/[\x80-\uffff]/.test(text);
}

export function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}

/** A caller's codec is the host's code. */
export function guardCodec(codec: Codec): Codec {
  if (codec === UTF8 || codec === LATIN1) return codec;
  return {
    name: codec.name,
    decode: (bytes) => guard("the codec failed", () => codec.decode(bytes)),
    encode: (text) => guard("the codec failed", () => codec.encode(text)),
  };
}

// A byte that does not decode stands in the text as U+DC00 plus the byte, which no real text holds.
const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTE = /([\udc80-\udcff])/u;
const LONGEST_CHARACTER = 4;

const COLOURS = "(?:\x1b\\[[\\d;]*m)+";
const COLOURS_HERE = new RegExp(COLOURS, "y");
/** No byte of a longer character is below 0x30, so a fault cannot shift the reading beyond such a run. */
const RUN = new RegExp(`[\x80-\xff][0-\xff]*(?:${COLOURS}[0-\xff]*)*`, "g");
const SIGN_OF_SHIFT = /[\udc80-\udcff]|(?<=[^\0-\x7f])[A-Za-z]/gu;

/** Spells a character that has colour codes between its two bytes. */
type SplitSpelling = (character: string, colours: string, lead: string, trail: string) => string;

function asStray(byte: string): string {
  return byte < "\x80" ? byte : String.fromCharCode(STRAY_BYTE_BASE + byte.charCodeAt(0));
}

/** The first byte in the text that did not decode. */
export function findStrayByte(text: string): { at: number; hex: string } | undefined {
  const at = text.search(STRAY_BYTE);
  return at < 0 ? undefined : { at, hex: hex(text.charCodeAt(at) - STRAY_BYTE_BASE, 2).toUpperCase() };
}

/**
 * Text that `encodeLosslessly` can write again, whatever the bytes are. They come back the same, except that a character
 * with two codes gets the usual one. A character that a colour code splits stays two bytes, unless `spellSplit` joins it.
 */
export function decodeLosslessly(
  bytes: Uint8Array,
  codec: Codec,
  spellSplit: SplitSpelling = (_, colours, lead, trail) => asStray(lead) + colours + asStray(trail),
): string {
  const whole = codec.decode(bytes);
  if (!whole.includes("\ufffd")) return whole;

  const known = new Map<string, string | undefined>();
  const characterOf = (code: string): string | undefined => {
    if (known.has(code)) return known.get(code);
    const text = codec.decode(LATIN1.encode(code));
    // Unicode's encodings have a code for U+FFFD itself.
    const isSound = !text.includes("\ufffd") || (code.length > 2 && LATIN1.decode(codec.encode(text)) === code);
    return known.set(code, isSound ? text : undefined).get(code);
  };
  const decodeRun = (run: string, spell?: SplitSpelling): string => {
    let text = "";
    for (let at = 0, length = 1; at < run.length; at += length, length = 1) {
      const lead = run[at] as string;
      let character = lead < "\x80" ? lead : characterOf(lead);
      COLOURS_HERE.lastIndex = at + 1;
      const colours = character === undefined ? COLOURS_HERE.exec(run)?.[0] : undefined;
      if (colours) {
        const trail = run.charAt(at + 1 + colours.length);
        const joined = characterOf(lead + trail);
        character = joined && spell?.(joined, colours, lead, trail);
        length = colours.length + 2;
      } else {
        while (character === undefined && ++length <= LONGEST_CHARACTER)
          character = characterOf(run.slice(at, at + length));
      }
      if (character === undefined) length = 1;
      text += character ?? asStray(lead);
    }
    return text;
  };
  const signsIn = (text: string): number => text.match(SIGN_OF_SHIFT)?.length ?? 0;
  return LATIN1.decode(bytes).replace(RUN, (run) => {
    const plain = decodeRun(run);
    if (!run.includes("\x1b")) return plain;
    // Text that was cut off in a character is often followed by a colour code too. The reading with fewer faults wins.
    const joined = decodeRun(run, (character, colours) => character + colours);
    return signsIn(joined) < signsIn(plain) ? decodeRun(run, spellSplit) : plain;
  });
}

/** Reads as `codec` does, but joins each character that a colour code splits, and puts the code behind it. */
export function joiningSplitCharacters(codec: Codec, onJoin: (character: string) => void): Codec {
  const join: SplitSpelling = (character, colours) => {
    onJoin(character);
    return character + colours;
  };
  return {
    name: codec.name,
    decode: (bytes) => decodeLosslessly(bytes, codec, join),
    encode: (text) => codec.encode(text),
  };
}

export function encodeLosslessly(text: string, codec: Codec): Uint8Array {
  const pieces = text.split(STRAY_BYTE).map((piece, index) => {
    if (index % 2 === 1) return Uint8Array.of(piece.charCodeAt(0) - STRAY_BYTE_BASE);
    const bytes = codec.encode(piece);
    if (codec.decode(bytes) === piece) return bytes;
    const lacking = [...piece].find((character) => codec.decode(codec.encode(character)) !== character) ?? piece;
    const codePoint = hex(lacking.codePointAt(0) as number, 4).toUpperCase();
    return fail("encoding", `${nameOf(codec)} has no character ${quote(lacking)} (U+${codePoint})`);
  });
  return pieces.length === 1 ? (pieces[0] as Uint8Array) : joinBytes(pieces);
}

/** The codec of an encoding that a file names: one of ours, or else the caller's. */
export function codecNamed(name: string, given: Codec | undefined): Codec {
  const codec = [UTF8, LATIN1].find((ours) => ours.name === name) ?? (given && guardCodec(given));
  return codec ?? fail("encoding", `the file's encoding is ${name}; pass a codec for it`);
}
