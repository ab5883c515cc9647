import { fail } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import type { Savefile } from "../persist/savefile.js";
import { type Codec, LATIN1, UTF8 } from "../text/source/codec.js";
import { loadIconv } from "./load-iconv.cjs";

const SYNTAX = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code)).join("");

/** The codec of an encoding such as "gbk", "big5" or "windows-1252". */
export function getCodec(encoding: string): Codec {
  const name = encoding.toLowerCase();
  if (/^utf-?8$/.test(name)) return UTF8;
  if (/^(?:latin-?1|iso-?8859-?1)$/.test(name)) return LATIN1;
  const iconv = loadIconv();
  if (!/^[\w.:-]+$/.test(name) || !iconv.encodingExists(encoding))
    fail("bad-option", `there is no encoding named ${quote(name)}`);
  const codec: Codec = {
    name,
    decode: (bytes) =>
      iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), name, { stripBOM: false }),
    encode: (text) => iconv.encode(text, name),
  };
  if (LATIN1.decode(codec.encode(SYNTAX)) !== SYNTAX) {
    fail(
      "bad-option",
      `no driver writes ${name}, in which ASCII is not itself; UTF-16 with a byte-order mark needs no option`,
    );
  }
  return codec;
}

/** The readable form and JSON name the driver form's encoding, which the way back then needs. */
export function withCodec(file: Savefile): Savefile {
  const name = file.driverEncoding;
  return file.codec || name === undefined || name === LATIN1.name || name === UTF8.name
    ? file
    : { ...file, codec: getCodec(name) };
}
