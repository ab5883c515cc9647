import { fail } from "../../issues/error.js";
import { guard } from "../../issues/guard.js";
import { hex, quote } from "../../issues/quote.js";

/** An encoding in which ASCII is itself. `getCodec` in `lpc-save/node` gives one by name. */
export interface Codec {
  /** For messages, and for the readable form, which records it. */
  name?: string;
  /** May put U+FFFD for bytes that do not decode. */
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

function decodeExactly(bytes: Uint8Array, codec: Codec): string | undefined {
  const text = codec.decode(bytes);
  return sameBytes(codec.encode(text), bytes) ? text : undefined;
}

/** Text from which `encodeLosslessly` gives back the same bytes, whatever they are. */
export function decodeLosslessly(bytes: Uint8Array, codec: Codec): string {
  const whole = decodeExactly(bytes, codec);
  if (whole !== undefined) return whole;
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at] as number;
    let character = byte < 0x80 ? String.fromCharCode(byte) : undefined;
    let length = character ? 1 : 0;
    while (character === undefined && ++length <= Math.min(LONGEST_CHARACTER, bytes.length - at)) {
      character = decodeExactly(bytes.subarray(at, at + length), codec);
    }
    text += character ?? String.fromCharCode(STRAY_BYTE_BASE + byte);
    at += character === undefined ? 1 : length;
  }
  return text;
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
