import { fail } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import type { Savefile } from "../persist/savefile.js";
import { type Codec, joinBytes, LATIN1, UTF8 } from "../text/source/codec.js";
import { loadIconv } from "./load-iconv.cjs";

const SYNTAX = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code)).join("");

/** Where glibc's iconv writes another code than iconv-lite, or iconv-lite reads a code that it cannot write. */
const USUAL_CODES: [names: RegExp, codes: number[]][] = [
  [/^(?:cp|ms|windows)?950$/, [0xa451, 0xa4ca]],
  [/^(?:cn|cs|xx)?big5$/, [0xa2a4, 0xa2a5, 0xa2a6, 0xa2a7, 0xc969]],
  [
    /^big5hkscs$/,
    [0x90c4, 0x9975, 0x9def, 0x9dfb, 0xa0dc, 0xc969, 0xf9fa, 0xf9fb, 0xf9fc, 0xf9fd, 0xfbfd, 0xfcd3, 0xfec1],
  ],
  // These are the user-defined characters of Shift JIS.
  [
    /932$|31j$|sjis$|shiftjis$|^mskanji$/,
    Array.from({ length: 0xa00 }, (_, index) => 0xf000 + index).filter((code) => (code & 0xff) >= 0x40),
  ],
];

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
  const codes = USUAL_CODES.find(([names]) => names.test(name.replace(/[^a-z\d]/g, "")))?.[1];
  return codes ? preferring(codes, codec) : codec;
}

/** The codec, but it writes these two-byte codes for their characters. */
function preferring(codes: readonly number[], codec: Codec): Codec {
  const all = codes.map((code) => Uint8Array.of(code >> 8, code & 0xff));
  const characters = codec.decode(joinBytes(all.flatMap((bytes) => [bytes, Uint8Array.of(10)]))).split("\n");
  const byCharacter = new Map(all.map((bytes, index) => [characters[index] as string, bytes]));
  const special = new RegExp(`([${[...byCharacter.keys()].filter((text) => !text.includes("\ufffd")).join("")}])`);
  const encode = (text: string): Uint8Array =>
    special.test(text)
      ? joinBytes(text.split(special).map((piece) => byCharacter.get(piece) ?? codec.encode(piece)))
      : codec.encode(text);
  return { ...codec, encode };
}

/** The readable form and JSON name the driver form's encoding, which the way back then needs. */
export function withCodec(file: Savefile): Savefile {
  const name = file.driverEncoding;
  return file.codec || name === undefined || name === LATIN1.name || name === UTF8.name
    ? file
    : { ...file, codec: getCodec(name) };
}
