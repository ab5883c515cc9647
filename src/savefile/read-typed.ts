// Reads host values straight from a file's bytes, if the file causes no warning.

import type { Dialect } from "../dialects/dialect.js";
import type { Declarations } from "../dialects/reader.js";
import { DIALECTS } from "../dialects/table.js";
import { type Codec, guardCodec, isAscii, UTF8 } from "../text/source/codec.js";
import { LF, SLASH } from "../text/spelling/ascii.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import type { SavedVariable } from "../values/value.js";
import { readHeader } from "./header.js";
import { checkInput, type ReadOptions, syntaxOf } from "./open.js";
import { attempt, readerFor } from "./read.js";

const LONGEST_HEAD = 1000;

/** Returns undefined if the one-pass reader gives up. */
export function readTyped<D extends Declarations>(
  input: string | Uint8Array,
  options: ReadOptions,
  declare: (dialect: Dialect) => D,
): { variables: SavedVariable[]; declarations: D } | undefined {
  const limits = checkInput(input, options);
  return attempt(input, (bytes, ascii) => {
    const header = readHeader(headOf(bytes), options);
    const isReadable = header.style === "readable";
    if (header.isOverruled || (!isReadable && header.hasComments)) throw GIVE_UP;
    const dialect = DIALECTS[header.dialect];
    const { codec } = options;
    const isLegacy = codec && codec.name !== UTF8.name && !isReadable && typeof input !== "string";
    const syntax = isReadable
      ? syntaxOf(header, options)
      : dialect.syntaxOf(header.format, options.dialect !== undefined);
    const source = { bytes, ascii, header, syntax, stringCodec: isLegacy ? strictly(codec) : undefined, limits };
    const declarations = declare(dialect);
    const reader = new (readerFor(header.style, dialect.Reader))(source, declarations);
    return { variables: reader.read(false), declarations };
  });
}

/** Returns the header line and the comments above it. */
function headOf(bytes: Uint8Array): string {
  let end = bytes.indexOf(LF);
  for (let start = 0; bytes[start] === SLASH && end >= 0; end = bytes.indexOf(LF, start)) start = end + 1;
  const head = end >= 0 && end <= LONGEST_HEAD ? UTF8.decode(bytes.subarray(0, end)) : undefined;
  if (head === undefined || !isAscii(head)) throw GIVE_UP;
  return head;
}

/** Wraps a codec so that the reader gives up on an undecodable byte, which needs a warning. */
function strictly(codec: Codec): Codec {
  const { decode, encode } = guardCodec(codec);
  return {
    encode,
    decode(bytes) {
      const text = decode(bytes);
      if (text.includes("\ufffd")) throw GIVE_UP;
      return text;
    },
  };
}
