// Special bytes are replaced by this marker, because V8 decodes pure ASCII and finds a single character very quickly.
import { UTF8 } from "../../text/source/codec.js";
import { BACKSLASH, CR, LF } from "../../text/spelling/ascii.js";

export const MARK = "\0";

const STANDS_FOR = Uint8Array.from({ length: 256 }, (_, code) =>
  code === CR ? LF : code === BACKSLASH || code === LF || code >= 0x80 ? MARK.charCodeAt(0) : code,
);
const PIECE = 32_768;
const piece = new Uint8Array(PIECE);
const words = new Int32Array(piece.buffer);

/** Decodes one character per byte. A CR becomes a newline, and a backslash, LF or non-ASCII byte becomes `MARK`. */
export function markedText(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += PIECE) {
    const part = bytes.subarray(start, start + PIECE);
    piece.set(part);
    markPiece((part.length + 3) >> 2);
    text += UTF8.decode(piece.subarray(0, part.length));
  }
  return text;
}

function markPiece(count: number): void {
  for (let index = 0; index < count; index++) {
    const word = words[index] as number;
    if (((word | ((word - 0x0e0e0e0e) | 0) | (((word ^ 0x5c5c5c5c) - 0x01010101) | 0)) & 0x80808080) === 0) continue;
    for (let at = 4 * index; at < 4 * index + 4; at++) piece[at] = STANDS_FOR[piece[at] as number] as number;
  }
}
