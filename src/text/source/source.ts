// The one place where input becomes text.

import { checkDialect, type HeaderLine, readHeader } from "../../dialects/header.js";
import { fail, type Issue, SavefileError } from "../../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../../issues/limits.js";
import type { Dialect } from "../../schema/program.js";
import { Fault } from "../grammar/fault.js";
import { type Codec, decodeLosslessly, encodeLosslessly, isAscii, joinBytes, LATIN1, nameOf, UTF8 } from "./codec.js";
import { guessEncoding } from "./guess-encoding.js";
import { Lines } from "./lines.js";

export interface ReadOptions {
  /** By default the header tells, and a file without one is LPMud's. */
  dialect?: Dialect;
  /** `dialect` is only for a file without a header. @internal */
  headerDecides?: boolean;
  /** The file's encoding. By default UTF-8 or UTF-16, and failing those Latin-1 with a warning. */
  codec?: Codec;
  limits?: Limits;
}

export interface Decoded {
  text: string;
  encoding: string;
  byteOrderMark: boolean;
}

export interface Source extends Decoded {
  header: HeaderLine;
  /**
   * Set when `text` holds one character per byte, and each string is decoded after its escapes are undone.
   * Drivers escape byte by byte, and half of a Big5 or GBK character can be a backslash.
   */
  stringCodec: Codec | undefined;
  limits: Required<Limits>;
  warnings: Issue[];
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
    if (utf16) fail("encoding", "the file starts as UTF-16, but is cut off or damaged", { line: 1, column: 1 });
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

export function openSource(input: string | Uint8Array, options: ReadOptions): Source {
  const { dialect, headerDecides, codec, limits } = options;
  if (typeof input !== "string" && !ArrayBuffer.isView(input)) {
    fail("bad-option", "a savefile must be given as a string or a Uint8Array");
  }
  checkDialect(dialect);
  const resolvedLimits = resolveLimits(limits);
  if (input.length > resolvedLimits.size) tooLarge(resolvedLimits.size);
  if (typeof input !== "string" && isGzip(input)) {
    fail("not-a-savefile", "this is a gzip file; lpc-save/node reads those", { line: 1, column: 1 });
  }

  let { text, encoding, byteOrderMark } = decodeText(input);
  let header = headerOf(text, dialect, headerDecides);
  let stringCodec: Codec | undefined;
  const warnings: Issue[] = [];
  const isUnicode = encoding !== LATIN1.name;
  // A mark, or the readable form, says more about these very bytes than the MUD's encoding does.
  const saysUnicode = isUnicode && (byteOrderMark || header.style === "readable" || codec?.name === UTF8.name);

  if (codec && typeof input !== "string" && !saysUnicode) {
    encoding = nameOf(codec);
    const bytes = input.subarray(byteOrderMark ? 3 : 0);
    if (header.style === "driver") stringCodec = codec;
    text = stringCodec ? LATIN1.decode(bytes) : decodeLosslessly(bytes, codec);
    header = headerOf(text, dialect, headerDecides);
    if (stringCodec && header.header) header.header = decodeLosslessly(LATIN1.encode(header.header), codec);
    if (codec.decode(bytes).includes("\ufffd")) {
      warnings.push({ code: "encoding", message: `some bytes are not ${encoding}, and are kept as they are` });
    }
  } else if (!isUnicode) {
    const likely = guessEncoding(text);
    const advice = likely === LATIN1.name ? "which it probably is" : `but it looks like ${likely}`;
    const message = `the text is not UTF-8, so it was read as Latin-1, ${advice}; say so with --encoding ${likely}`;
    warnings.push({ code: "encoding", message, ...new Lines(text).positionOf(text.search(/[\x80-\xff]/)) });
  }
  if (header.isOverruled) {
    const message = `the header is not that of ${dialect}, but the file was read so, as asked; escapes in its strings may be misread`;
    warnings.push({ code: "bad-header", message, line: 1, column: 1 });
  }
  return { text, encoding, byteOrderMark, header, stringCodec, limits: resolvedLimits, warnings };
}

function headerOf(text: string, dialect: Dialect | undefined, headerDecides: boolean | undefined): HeaderLine {
  try {
    return readHeader(text, dialect, headerDecides);
  } catch (fault) {
    throw fault instanceof Fault ? new SavefileError([fault.toIssue(new Lines(text))]) : fault;
  }
}

const UNICODE_ESCAPE = /(?<!\\)(?:\\\\)*\\(?:u[0-9a-f]{4}|U[0-9a-f]{8})/;

/** In which encoding the driver that reads this file expects raw text, or undefined if it expects `\u` escapes. */
export function driverEncodingOf({ text, encoding, header }: Source, codec: Codec | undefined): string | undefined {
  const { dialect, format, style } = header;
  if (style === "readable" && (!codec || header.driverEncoding)) return codec ? nameOf(codec) : header.driverEncoding;
  const raw = codec ? nameOf(codec) : isUtf16(encoding) ? UTF8.name : encoding;
  if (dialect === "fluffos") return raw === UTF8.name ? undefined : raw;
  if (style === "readable") return undefined;
  if (text.includes("\\") && UNICODE_ESCAPE.test(text)) return undefined;
  if (!isAscii(text)) return raw;
  // LDMud 3.6 writes format 3, and takes raw UTF-8 for Latin-1.
  return codec && (format !== 3 || raw !== UTF8.name) ? raw : undefined;
}

/** LPMud escapes only quotes and backslashes, and would read `\n` as the letter. A file that has one shows otherwise. */
export function escapesControls({ text, header }: Source): boolean {
  if (header.style === "readable" || header.dialect !== "ldmud" || header.format !== undefined)
    return header.escapesControls ?? false;
  return (
    text.includes("\\") &&
    text.split("\n").some((line) => /^\s*\w+\s+[(<]/.test(line) && /\\[abtnvf]/.test(line.replaceAll("\\\\", "")))
  );
}
