// From bytes to text and back, in the encodings that editors leave.
import { fail, START_OF_FILE } from "../../issues/error.js";
import { type Codec, encodeLosslessly, joinBytes, LATIN1, UTF8 } from "./codec.js";

export interface Decoded {
  text: string;
  encoding: string;
  byteOrderMark: boolean;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const BYTE_ORDER_MARK = "\ufeff";

function startsWith(bytes: Uint8Array, ...prefix: number[]): boolean {
  return prefix.every((byte, at) => bytes[at] === byte);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** UTF-16 if it has the mark, else UTF-8 if it can be, else Latin-1. */
export function decodeText(input: string | Uint8Array): Decoded {
  const withoutMark = (text: string, encoding: string): Decoded => {
    const byteOrderMark = text.startsWith(BYTE_ORDER_MARK);
    return { text: byteOrderMark ? text.slice(1) : text, encoding, byteOrderMark };
  };
  if (typeof input === "string") return withoutMark(input, UTF8.name);
  const utf16 = startsWith(input, 0xff, 0xfe) ? "utf-16le" : startsWith(input, 0xfe, 0xff) ? "utf-16be" : undefined;
  try {
    const decoder = utf16 ? new TextDecoder(utf16, { fatal: true, ignoreBOM: true }) : strictUtf8;
    return withoutMark(decoder.decode(input), utf16 ?? UTF8.name);
  } catch {
    if (utf16) fail("encoding", "the file starts as UTF-16, but is cut off or damaged", START_OF_FILE);
    const byteOrderMark = startsWith(input, 0xef, 0xbb, 0xbf);
    return { text: LATIN1.decode(input.subarray(byteOrderMark ? 3 : 0)), encoding: LATIN1.name, byteOrderMark };
  }
}

/** The inverse of `decodeText`, and of decoding with `codec`. */
export function encodeText({ text, encoding, byteOrderMark }: Decoded, codec: Codec): Uint8Array {
  if (!isUtf16(encoding)) {
    const bytes = encodeLosslessly(text, codec);
    return byteOrderMark ? joinBytes([UTF8.encode(BYTE_ORDER_MARK), bytes]) : bytes;
  }
  const marked = BYTE_ORDER_MARK + text;
  const view = new DataView(new ArrayBuffer(2 * marked.length));
  for (let at = 0; at < marked.length; at++) view.setUint16(2 * at, marked.charCodeAt(at), encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}

export function isUtf16(encoding: string): boolean {
  return encoding.startsWith("utf-16");
}

/** Undefined if the bytes are not UTF-8. */
export function decodeStrictly(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  return decodeStrictly(bytes) !== undefined;
}
