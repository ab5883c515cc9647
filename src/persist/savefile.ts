// Savefiles without declarations: what a tool calls.

import {
  checkDialect,
  checkFormat,
  type Format,
  ldmudHeader,
  NEWEST_FORMAT,
  parseHeader,
  type Style,
} from "../dialects/header.js";
import { forgetLastMatch, type Reading, read } from "../dialects/read.js";
import { fail, type Issue } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { isIdentifier, quote } from "../issues/quote.js";
import type { Dialect } from "../schema/program.js";
import type { SavedVariable } from "../text/grammar/compose.js";
import { type Codec, codecNamed, LATIN1, nameOf, UTF8 } from "../text/source/codec.js";
import {
  driverEncodingOf,
  encodeText,
  escapesControls,
  isUtf16,
  openSource,
  type ReadOptions,
  type Source,
} from "../text/source/source.js";
import { bytesOf, textOf } from "../text/spelling/output.js";
import type { Survey } from "./save/survey.js";
import {
  type LossOptions,
  type Named,
  surveyFor,
  surveyUntyped,
  type Target,
  writeDriverForm,
  writeReadableForm,
} from "./save/write.js";

export interface Savefile {
  /** In file order, duplicates kept. Structs are records of what the file said. */
  variables: SavedVariable[];
  dialect: Dialect;
  /** LDMud's format. Undefined for FluffOS, and for LPMud's form, which has no header. */
  format: Format | undefined;
  /** The first line of the driver form, such as `#3:2` or `#/obj/player.c`. */
  header: string | undefined;
  style: Style;
  /** The encoding of the bytes that were read. */
  encoding: string;
  /** The encoding of raw text in the driver form. Undefined means `\u` escapes for LDMud, and UTF-8 for FluffOS. */
  driverEncoding: string | undefined;
  /** For a file with no header: it spells a newline in a container `\n`, and not as a bare CR as LPMud does. */
  escapesControls?: boolean;
  /** The codec that it was read with. */
  codec: Codec | undefined;
  warnings: Issue[];
}

/** Whatever is not given stays as it came. */
export interface WriteOptions extends LossOptions {
  /** "driver" also undoes what an editor did to the encoding, so that the driver reads the result. */
  style?: Style;
  format?: Format;
  dialect?: Dialect;
  /** The encoding of raw text in the driver form. */
  codec?: Codec;
}

export function readSavefile(input: string | Uint8Array, options: ReadOptions = {}): Savefile {
  return withinEngineLimits(() => {
    const source = openSource(input, options);
    const file = savefileOf(
      source,
      read(source, { single: false, dialectGiven: Boolean(options.dialect) }),
      options.codec,
    );
    forgetLastMatch();
    return file;
  });
}

export function savefileOf(
  source: Source,
  { variables, format, warnings }: Pick<Reading, "variables" | "format" | "warnings">,
  codec: Codec | undefined,
): Savefile {
  const { dialect, header, style } = source.header;
  const driverEncoding = driverEncodingOf(source, codec);
  return {
    variables,
    dialect,
    format,
    header,
    style,
    encoding: source.encoding,
    driverEncoding,
    escapesControls: escapesControls(source),
    codec,
    warnings,
  };
}

export function writeSavefile(file: Savefile, options: WriteOptions = {}): Uint8Array {
  return withinEngineLimits(() => {
    const misnamed = file.variables.find(({ name }) => !isIdentifier(name) || name.length > 1024);
    if (misnamed) fail("unsavable", `${quote(misnamed.name)} cannot be the name of a variable`);
    const target = targetOf(file, options);
    const survey = surveyFor(target, options);
    return writeLike(file, surveyUntyped(survey, file.variables), survey, target, options);
  });
}

/** Writes surveyed variables, and keeps the file's own encoding unless a style was asked for. */
export function writeLike(
  file: Savefile,
  variables: Named[],
  survey: Survey,
  target: Target,
  options: WriteOptions,
): Uint8Array {
  const encoding = options.style ? UTF8.name : file.encoding;
  if (target.style === "driver") {
    const written = writeDriverForm(variables, survey, target, options);
    if (!isUtf16(encoding)) return bytesOf(written);
    return encodeText({ text: textOf(written), encoding, byteOrderMark: true }, UTF8);
  }
  const text = writeReadableForm(variables, survey, target, options.limits);
  const isUnicode = encoding === UTF8.name || isUtf16(encoding);
  return encodeText({ text, encoding, byteOrderMark: false }, isUnicode ? UTF8 : codecNamed(encoding, file.codec));
}

export function checkStyleAndDialect({
  style,
  dialect,
  format,
}: Pick<WriteOptions, "style" | "dialect" | "format">): void {
  if (style !== undefined && style !== "driver" && style !== "readable") {
    fail("bad-option", `there is no style ${style}; there are driver and readable`);
  }
  checkDialect(dialect);
  if (format !== undefined) checkFormat(format);
  if (format !== undefined && dialect === "fluffos")
    fail("bad-option", "formats are LDMud's; a FluffOS savefile has none");
}

export function targetOf(file: Savefile, options: WriteOptions): Target {
  const { dialect = file.dialect, style = file.style } = options;
  checkStyleAndDialect({ dialect, style, format: options.format });
  const movesDialect = dialect !== file.dialect;
  const format = dialect === "fluffos" ? undefined : (options.format ?? (movesDialect ? NEWEST_FORMAT : file.format));

  let { header } = file;
  // FluffOS ignores what its header says, but without one the file would pass for LPMud's.
  if (movesDialect && dialect === "fluffos") header = "#/unknown.c";
  else if (dialect === "ldmud" && (movesDialect || header === undefined || parseHeader(header, 0)?.format !== format)) {
    header = format === undefined ? undefined : ldmudHeader(format);
  }

  let driverEncoding = options.codec ? nameOf(options.codec) : file.driverEncoding;
  if (movesDialect && dialect === "fluffos") driverEncoding ??= file.codec && nameOf(file.codec);
  // Text goes into the escapes that LDMud 3.6 needs, unless its encoding was only guessed.
  const isGuessed = driverEncoding === LATIN1.name && !file.codec;
  const isUpgraded = (movesDialect || format !== file.format) && !isGuessed;
  const isTyped = options.style === "driver" && file.style === "driver" && driverEncoding === UTF8.name && !file.codec;
  if (format === NEWEST_FORMAT && !options.codec && (isUpgraded || isTyped)) driverEncoding = undefined;

  const needsCodec = style === "driver" && driverEncoding !== undefined;
  const codec = needsCodec ? codecNamed(driverEncoding as string, options.codec ?? file.codec) : undefined;
  // Given UTF-8, FluffOS text may hold bytes that do not decode.
  const ofFluffos = dialect === "fluffos" && file.codec?.name === UTF8.name ? file.codec : undefined;
  return {
    dialect,
    format,
    header,
    style,
    driverEncoding,
    escapesControls: file.escapesControls,
    codec: codec ?? ofFluffos,
  };
}
