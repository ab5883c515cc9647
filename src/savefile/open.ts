// Turns input into a `Source`, by working out its encoding, its header and its syntax.

import type { Dialect } from "../dialects/dialect.js";
import { DIALECTS, dialectNamed } from "../dialects/table.js";
import { encodingOption } from "../issues/advice.js";
import { fail, type Issue, SavefileError, START_OF_FILE } from "../issues/error.js";
import { type Limits, resolveLimits, tooLarge } from "../issues/limits.js";
import { withCause } from "../issues/notes.js";
import { Fault } from "../text/grammar/fault.js";
import { type Codec, decodeLosslessly, guardCodec, LATIN1, nameOf, sameBytes, UTF8 } from "../text/source/codec.js";
import { type Decoded, decodeText, isGzip } from "../text/source/decode.js";
import { guessEncoding } from "../text/source/guess-encoding.js";
import { type KeptCodes, recordingCodes } from "../text/source/kept-codes.js";
import { Lines } from "../text/source/lines.js";
import type { Diagnosis, SourceText, Syntax } from "../text/source/source.js";
import { type DialectChoice, type Header, parseHeader, readHeader } from "./header.js";
import { containerReader } from "./read.js";
import { savedStringWriter } from "./saved-string.js";
import { warnOfUndecoded } from "./undecoded.js";

export interface ReadOptions extends DialectChoice {
  /** The file's encoding. The default is UTF-8 or UTF-16, or else Latin-1 with a warning. */
  codec?: Codec;
  limits?: Limits;
}

export interface Source extends SourceText, Decoded {
  header: Header;
  dialect: Dialect;
  warnings: Issue[];
  /** The original bytes of strings that would be encoded differently. The map is filled as strings are read. */
  keptCodes?: KeptCodes;
}

/** Checks the input's type and size, and returns the resolved limits. */
export function checkInput(input: string | Uint8Array, options: ReadOptions): Required<Limits> {
  if (typeof input !== "string" && !ArrayBuffer.isView(input)) {
    fail("bad-option", "a savefile must be given as a string or a Uint8Array");
  }
  dialectNamed(options.dialect);
  const limits = resolveLimits(options.limits);
  if (input.length > limits.size) tooLarge(limits.size);
  if (typeof input !== "string" && isGzip(input)) {
    fail("not-a-savefile", "this is a gzip file; lpc-save/node reads those", START_OF_FILE);
  }
  return limits;
}

export function openSource(input: string | Uint8Array, options: ReadOptions): Source {
  const limits = checkInput(input, options);
  const codec = options.codec && guardCodec(options.codec);
  let { text, encoding, byteOrderMark } = decodeText(input);
  let header = headerOf(text, options);
  let stringCodec: Codec | undefined;
  let decoded: string | undefined;
  let keptCodes: KeptCodes | undefined;
  const warnings: Issue[] = [];
  const isUnicode = encoding !== LATIN1.name;
  // A byte-order mark or the readable form is better evidence of this file's encoding than the MUD's setting.
  const saysUnicode = isUnicode && (byteOrderMark || header.style === "readable" || codec?.name === UTF8.name);

  if (codec && typeof input !== "string" && !saysUnicode) {
    encoding = nameOf(codec);
    const bytes = input.subarray(byteOrderMark ? 3 : 0);
    decoded = decodeLosslessly(bytes, codec);
    if (header.style === "driver") {
      keptCodes = encoding === UTF8.name || sameBytes(codec.encode(decoded), bytes) ? undefined : new Map();
      stringCodec = keptCodes ? recordingCodes(codec, keptCodes) : codec;
    }
    text = stringCodec ? LATIN1.decode(bytes) : decoded;
    header = headerOf(text, options);
    if (stringCodec && header.header) header.header = decodeLosslessly(LATIN1.encode(header.header), codec);
  } else if (!isUnicode) {
    const likely = guessEncoding(text);
    const advice = likely === LATIN1.name ? "which it probably is" : `but it looks like ${likely}`;
    const message = `the text is not UTF-8, so it was read as Latin-1, ${advice}; say so with "encoding": "${likely}" in lpcsave.json, or with ${encodingOption(likely)}`;
    const place = new Lines(text).extentOf(text.search(/[\x80-\xff]/));
    warnings.push(
      withCause({ code: "encoding", message, ...place }, `the text is not UTF-8; try ${encodingOption(likely)}`),
    );
  }
  if (header.isOverruled) {
    const message = `the header is not that of ${options.dialect}, but the file was read so, as asked; escapes in its strings may be misread`;
    warnings.push({ code: "bad-header", message, ...START_OF_FILE });
  }
  const [dialect, syntax] = [DIALECTS[header.dialect], syntaxOf(header, options)];
  if (header.style === "readable") syntax.writeSaved = savedStringWriter(header, options.codec, limits);
  syntax.readContainer = containerReader(dialect.Reader);
  const source = { text, encoding, byteOrderMark, header, dialect, syntax, stringCodec, keptCodes, limits, warnings };
  if (codec && decoded) warnings.unshift(...warnOfUndecoded(source, codec, decoded));
  return source;
}

function headerOf(text: string, options: DialectChoice): Header {
  try {
    return readHeader(text, options);
  } catch (fault) {
    throw fault instanceof Fault ? new SavefileError([fault.toIssue(new Lines(text))]) : fault;
  }
}

export function syntaxOf({ dialect: name, format, style }: Header, options: DialectChoice): Syntax {
  const dialect = DIALECTS[name];
  const own = dialect.syntaxOf(format, options.dialect !== undefined);
  return {
    ...(style === "driver" ? own : { escapes: "readable", hasClasses: own.hasClasses, hasNil: own.hasNil }),
    formatOf(line, at) {
      const later = parseHeader(line, at);
      return later?.style === style ? later.format : undefined;
    },
    explain: (...place) =>
      Object.values(DIALECTS).reduce<Diagnosis | undefined>(
        (found, other) => found ?? (other === dialect ? undefined : other.explain?.(...place)),
        undefined,
      ) ?? explainUnread(...place),
  };
}

/** Explains syntax that comes from an unsupported driver. */
function explainUnread(ahead: string, _behind: string, expectsValue: boolean): Diagnosis | undefined {
  const kind = /^#[-+]?\d[\w.+-]*#/.test(ahead) ? "a float" : /^\$\d+@[^$\n]*\$/.test(ahead) ? "an object" : undefined;
  if (expectsValue && kind) {
    return ["not-a-savefile", `this is ${kind} as the CD driver writes it, and CD's savefiles cannot be read`];
  }
  if (!ahead.startsWith("|")) return undefined;
  return ["syntax", "neither LDMud nor FluffOS writes | here; this is the syntax of another driver"];
}

/** Throws if the file holds a single value, for callers that need variables. */
export function refuseSingle({ header }: Source): void {
  if (header.isSingle) fail("not-a-savefile", "the file holds one value, and no object's variables", START_OF_FILE);
}
