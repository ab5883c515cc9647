// Reads and writes savefiles without declarations, as tools do.

import { dialectNamed } from "../dialects/table.js";
import { fail, type Issue } from "../issues/error.js";
import { type Limits, resolveLimits, tooLarge, withinEngineLimits } from "../issues/limits.js";
import { isIdentifier, quote } from "../issues/quote.js";
import { type Form, type FormOptions, formOf, type Target, targetOf } from "../savefile/form.js";
import { headerTag } from "../savefile/header.js";
import { openSource, type ReadOptions, type Source } from "../savefile/open.js";
import { type Reading, read } from "../savefile/read.js";
import type { LossOptions, UseBytes } from "../savefile/write.js";
import { Scope } from "../schema/scope.js";
import { decodeJson } from "../text/json/decode.js";
import { encodeJson, encodeJsonValue } from "../text/json/encode.js";
import { ReadableWriter } from "../text/readable/writer.js";
import { type Codec, codecNamed, UTF8 } from "../text/source/codec.js";
import { encodeText, isUtf16 } from "../text/source/decode.js";
import { withKeptCodes } from "../text/source/kept-codes.js";
import { forgetLastMatch } from "../text/spelling/strings.js";
import { findRepeats } from "../values/repeats.js";
import type { Named, SavedVariable } from "../values/value.js";
import { lowerUntyped, withoutZeros } from "./save/lines.js";
import { writeLines } from "./save/save.js";

export interface Savefile extends Form {
  /**
   * The variables in file order, including duplicates. A file that holds a single value has one variable, named "".
   * Each struct has the members that the file lists.
   */
  variables: SavedVariable[];
  /** The encoding of the bytes that were read. */
  encoding: string;
  /** The codec that the file was read with. */
  codec: Codec | undefined;
  warnings: Issue[];
}

/**
 * An option that is not given keeps the file's own setting. `codec` is the encoding of raw text in the driver form. The
 * style "driver" also undoes an editor's change of encoding, so that the driver can read the result.
 */
export interface WriteOptions extends LossOptions, FormOptions {}

export interface FormatOptions {
  oneLine?: boolean;
  limits?: Limits;
}

export function readSavefile(input: string | Uint8Array, options: ReadOptions = {}): Savefile {
  return withinEngineLimits(() => {
    const source = openSource(input, options);
    const file = savefileOf(source, read(source), options.codec);
    forgetLastMatch();
    return file;
  });
}

export function savefileOf(
  source: Source,
  { variables, format, warnings }: Reading,
  codec: Codec | undefined,
): Savefile {
  return { variables, ...formOf(source, format, codec), encoding: source.encoding, codec, warnings };
}

export function writeSavefile(file: Savefile, options: WriteOptions = {}): Uint8Array {
  return withinEngineLimits(() => {
    const isSingle = refuseMisnamed(file.variables);
    const target = targetOf(file, options);
    if (isSingle && dialectNamed(target.dialect).savesBareValues) target.header = undefined;
    if (file.keptCodes?.size && target.codec) target.codec = withKeptCodes(target.codec, file.keptCodes);
    const lines = file.variables.map(({ name, value }) => ({ name, value }));
    // A driver that has nil rejects 0 for a string variable. Without a line, each variable gets the empty value of its
    // type.
    const dropsZeros = target.dialect !== file.dialect && dialectNamed(target.dialect).hasNil;
    return writeLines(
      dropsZeros ? withoutZeros(lines) : lines,
      new Scope(),
      target,
      options,
      inEncodingOf(file, target, options),
      { checkOptions: { hasEncoding: (options.codec ?? file.codec) !== undefined } },
    );
  });
}

/** Throws if a name is invalid. Returns true if the lines are a single unnamed value, which is a valid file too. */
export function refuseMisnamed(lines: readonly Named[]): boolean {
  const misnamed = lines.find(({ name }) => !isIdentifier(name) || name.length > 1024);
  const isSingle = lines.length === 1 && misnamed?.name === "";
  if (misnamed && !isSingle) fail("unsavable", `${quote(misnamed.name)} cannot be the name of a variable`);
  return isSingle;
}

/** Keeps the encoding that an editor gave the file, unless a style was asked for. */
export function inEncodingOf(file: Savefile, target: Target, options: WriteOptions): UseBytes<Uint8Array> {
  const encoding = options.style ? UTF8.name : file.encoding;
  const isAsWritten = !isUtf16(encoding) && (target.style === "driver" || encoding === UTF8.name);
  return (bytes) => {
    if (isAsWritten) return bytes.slice();
    const codec = isUtf16(encoding) ? UTF8 : codecNamed(encoding, file.codec);
    return encodeText({ text: UTF8.decode(bytes), encoding, byteOrderMark: false }, codec);
  };
}

/** Formats a value as readable LPC. */
export function formatValue(value: unknown, options: FormatOptions = {}): string {
  return withinEngineLimits(() => {
    const { size, depth } = resolveLimits(options.limits);
    const lines = lowerUntyped([{ name: "", value }], options);
    const settings = { sizeLimit: size, definesInPlace: true, oneLine: options.oneLine };
    const writer = new ReadableWriter(findRepeats(lines, depth), settings);
    writer.value(lines[0]?.value, "");
    return writer.text;
  });
}

export function valueToJson(value: unknown, limits?: Limits): unknown {
  return encodeJsonValue(lowerUntyped([{ name: "", value }], { limits }), resolveLimits(limits));
}

/** Returns JSON with one property per variable, and a `$savefile` property with what `savefileFromJson` needs. */
export function savefileToJson(file: Savefile, options: { limits?: Limits } = {}): string {
  return withinEngineLimits(() => {
    const about = { header: headerTag(file), encoding: file.driverEncoding, floats: file.floatSpellings };
    const { sharesEmptyArrays } = dialectNamed(file.dialect);
    return encodeJson(
      lowerUntyped(file.variables, { ...options, sharesEmptyArrays }),
      about,
      resolveLimits(options.limits),
    );
  });
}

/** The inverse of `savefileToJson`. Without `$savefile`, the result is in LDMud's newest format. */
export function savefileFromJson(input: string | Uint8Array, options: ReadOptions = {}): Savefile {
  return withinEngineLimits(() => readJson(input, options).file);
}

/** The returned `source` holds only the header that the JSON names. */
export function readJson(input: string | Uint8Array, options: ReadOptions): { source: Source; file: Savefile } {
  const limits = resolveLimits(options.limits);
  if (input.length > limits.size) tooLarge(limits.size);
  const { source, variables, warnings } = decodeJson(input, limits.depth, (line) => openSource(line, options));
  const file = savefileOf(source, { variables, format: source.header.format, warnings }, options.codec);
  return { source, file: { ...file, style: "driver" } };
}
