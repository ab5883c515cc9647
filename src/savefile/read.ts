// Reads a file with the one-pass reader if possible, and otherwise with the full parser. Both give the same values.

import type { Dialect } from "../dialects/dialect.js";
import { type Issue, SavefileError } from "../issues/error.js";
import { isEngineLimit } from "../issues/limits.js";
import { Composer } from "../text/grammar/compose.js";
import { Fault, issuesOf } from "../text/grammar/fault.js";
import { type Parsed, parseSource } from "../text/grammar/parse.js";
import { textBuffer } from "../text/source/buffer.js";
import { hasLoneSurrogate, LATIN1, UTF8 } from "../text/source/codec.js";
import type { Format, SourceBytes, Style, Syntax } from "../text/source/source.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import type { SavedVariable } from "../values/value.js";
import type { Source } from "./open.js";
import { ReadableReader } from "./readable-reader.js";

export interface Reading {
  variables: SavedVariable[];
  format: Format | undefined;
  warnings: Issue[];
  /** The only values that may occur more than once. Undefined if any may. */
  shared?: Set<unknown>;
  /** The parse result, if the full parser read the file. */
  parsed?: Parsed;
}

const encoder = new TextEncoder();

/** Runs a one-pass reader on the input's bytes. Returns undefined if the reader gives up. */
export function attempt<T>(
  input: string | Uint8Array,
  read: (bytes: Uint8Array, ascii: string | undefined) => T,
): T | undefined {
  const isText = typeof input === "string";
  const buffer = isText ? textBuffer.borrow(input.length) : undefined;
  try {
    if (!isText || !buffer) return read(input as Uint8Array, undefined);
    const { read: taken, written } = encoder.encodeInto(input, buffer);
    if (taken === input.length && written === taken) return read(buffer.subarray(0, written), input);
    return hasLoneSurrogate(input) ? undefined : read(UTF8.encode(input), undefined);
  } catch (error) {
    // The grammar needs less stack for each level of nested structs.
    if (error === GIVE_UP || error instanceof Fault || isEngineLimit(error)) return undefined;
    throw error;
  } finally {
    if (buffer) textBuffer.takeBack(buffer, input.length);
  }
}

/** The readable form has one reader for all dialects. */
export function readerFor(style: Style, Reader: Dialect["Reader"]): Dialect["Reader"] {
  return style === "readable" ? ReadableReader : Reader;
}

export function readFast(source: Source, isSingle = source.header.isSingle): Reading | undefined {
  const { text, header, dialect, stringCodec } = source;
  return attempt(stringCodec ? LATIN1.encode(text) : text, (bytes, ascii) => {
    const bodyStart = stringCodec ? header.bodyStart : UTF8.encode(text.slice(0, header.bodyStart)).length;
    const body: SourceBytes = { ...source, bytes, ascii, header: { ...header, bodyStart } };
    const reader = new (readerFor(header.style, dialect.Reader))(body);
    const variables = reader.read(isSingle);
    // Ids count from 1, so the list has a gap. The walks skip their search for repeats only if the set is empty.
    const shared = new Set(reader.shared.filter((value) => value !== undefined));
    return { variables, format: header.format, warnings: source.warnings, shared };
  });
}

export function containerReader(Reader: Dialect["Reader"]): Syntax["readContainer"] {
  return ({ header: { style, format }, syntax, stringCodec, limits: { size } }, container, shapes, depth) =>
    attempt(stringCodec ? LATIN1.encode(container) : container, (bytes, ascii) => {
      const header = { style, format, bodyStart: 0, hasComments: false };
      const body = { bytes, ascii, header, syntax, stringCodec, limits: { size, depth } };
      const reader = new (readerFor(style, Reader))(body);
      if (container.includes("<")) for (const [id, shape] of shapes()) reader.shared[id] = shape;
      return reader.readAlone();
    });
}

/** Returns the variables that can be read, and an error for each one that cannot. */
export function readLeniently(
  source: Source,
  isSingle = source.header.isSingle,
  parsed = parseSource(source, isSingle),
): Reading & { parsed: Parsed; errors: Issue[] } {
  const composer = new Composer(parsed.tree, source);
  const variables = composer.variables();
  const warnings = source.warnings.concat(issuesOf(parsed.warnings.concat(composer.warnings), parsed.lines));
  const errors = issuesOf(parsed.faults.concat(composer.faults), parsed.lines);
  return { variables, format: parsed.format, warnings, parsed, errors };
}

export function readByGrammar(source: Source, isSingle = source.header.isSingle): Reading & { parsed: Parsed } {
  const reading = readLeniently(source, isSingle);
  if (reading.errors.length > 0) throw new SavefileError(reading.errors);
  return reading;
}

export function read(source: Source, isSingle = source.header.isSingle): Reading {
  return readFast(source, isSingle) ?? readByGrammar(source, isSingle);
}
