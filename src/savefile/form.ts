// How a file is written: its dialect, format, style and encoding.
import type { DriverForm, WriteTarget } from "../dialects/driver-form.js";
import { DEFAULT_DIALECT, type DialectName, dialectNamed, type LimitsByDialect } from "../dialects/table.js";
import { fail } from "../issues/error.js";
import { type Codec, codecNamed, guardCodec, isAscii, LATIN1, nameOf, UTF8 } from "../text/source/codec.js";
import { isUtf16 } from "../text/source/decode.js";
import type { KeptCodes } from "../text/source/kept-codes.js";
import type { Format, Style } from "../text/source/source.js";
import { oddSpellingsIn } from "../text/spelling/kept-floats.js";
import { withoutBareNames } from "../text/spelling/names.js";
import { detach } from "../text/spelling/strings.js";
import type { Source } from "./open.js";

export interface Form extends DriverForm {
  dialect: DialectName;
  style: Style;
  /** The encoding of raw text in the driver form. Undefined means the dialect's default: `\u` escapes, or UTF-8. */
  driverEncoding: string | undefined;
  /** @internal */
  rivalDialect?: DialectName;
  /** @internal */
  keptCodes?: KeptCodes;
}

/** The form to write in. `codec` is the codec for `driverEncoding`. */
export interface Target extends Form, Pick<WriteTarget, "codec"> {
  /** @internal */
  halves?: WriteTarget["halves"];
  /** @internal */
  driverLimits?: WriteTarget["driverLimits"];
}

export interface FormOptions extends Partial<Pick<Target, "dialect" | "format" | "style" | "codec">> {
  /** @internal */
  limitsByDialect?: LimitsByDialect;
}

/** The program to name in a header when none is known. A file with no header would be mistaken for LPMud's. */
export const UNKNOWN_PROGRAM = "unknown.c";

/** The form that the options ask for, with the newest format by default. */
export function newTarget(options: FormOptions, program: string | undefined): Target {
  const { dialect = DEFAULT_DIALECT, style = "driver", codec } = options;
  const driver = dialectNamed(dialect);
  const { format = driver.formats.at(-1) } = options;
  if (style !== "driver" && style !== "readable") {
    fail("bad-option", `there is no style ${style}; there are driver and readable`);
  }
  if (format !== undefined && !driver.formats.includes(format)) {
    const known = driver.formats.length > 0 ? `${driver.formats[0]} to ${driver.formats.at(-1)}` : "none";
    fail("bad-option", `there is no format ${format}; ${driver.title} has ${known}`);
  }
  return { dialect, format, header: driver.headerFor(format, program), style, driverEncoding: codec?.name, codec };
}

/** The form that a file came in, changed by the options. */
export function targetOf(file: Target, options: FormOptions): Target {
  const { dialect = file.dialect, style = file.style } = options;
  const driver = dialectNamed(dialect);
  const movesDialect = dialect !== file.dialect;
  const asked = newTarget({ dialect, style, format: options.format }, UNKNOWN_PROGRAM);
  const format =
    movesDialect || options.format !== undefined || driver.formats.length === 0 ? asked.format : file.format;
  const keepsHeader = !movesDialect && (file.header && driver.parseHeader(file.header, 0)?.format) === format;
  const header = keepsHeader ? file.header : driver.headerFor(format, UNKNOWN_PROGRAM);

  let driverEncoding = options.codec ? nameOf(options.codec) : file.driverEncoding;
  if (movesDialect && !driver.escapesUnicode) driverEncoding ??= file.codec && nameOf(file.codec);
  // Converting to the newest format turns raw text into escapes, unless the text's encoding was only guessed.
  const isGuessed = driverEncoding === LATIN1.name && !file.codec;
  const isUpgraded = (movesDialect || format !== file.format) && !isGuessed;
  const isTyped = options.style === "driver" && file.style === "driver" && driverEncoding === UTF8.name && !file.codec;
  const hasEscapes = driver.escapesUnicode && format === driver.formats.at(-1);
  if (hasEscapes && !options.codec && (isUpgraded || isTyped)) driverEncoding = undefined;

  const needsCodec = style === "driver" && driverEncoding !== undefined;
  const named = needsCodec ? codecNamed(driverEncoding as string, options.codec ?? file.codec) : undefined;
  // Text that the caller declared as UTF-8 may still hold bytes that do not decode.
  const lenient = !driver.escapesUnicode && file.codec?.name === UTF8.name ? guardCodec(file.codec) : undefined;
  const { escapesControls } = file;
  const halves = driver.halvesOf?.(format);
  const floats = halves && !movesDialect && { halves, floatSpellings: file.floatSpellings };
  const { isDialectGuessed, rivalDialect } = file;
  const doubts = options.dialect === undefined && header === undefined && { isDialectGuessed, rivalDialect };
  const driverLimits = options.limitsByDialect?.[dialect];
  const codec = named ?? lenient;
  return { dialect, format, header, style, driverEncoding, escapesControls, codec, driverLimits, ...doubts, ...floats };
}

/** Returns the form that a file was written in. `format` is the highest format that any of its header lines names. */
export function formOf(source: Source, format: Format | undefined, codec: Codec | undefined): Form {
  const { dialect, header, style } = source.header;
  const driverEncoding = driverEncodingOf(source, codec);
  const form: Form = { dialect, format, header, style, driverEncoding, escapesControls: escapesControls(source) };
  const halves = source.dialect.halvesOf?.(format);
  const floatSpellings = halves ? oddSpellingsIn(source.text, halves).map(detach) : [];
  if (floatSpellings.length > 0) form.floatSpellings = floatSpellings;
  if (source.header.isDialectGuessed) form.isDialectGuessed = true;
  if (source.header.rivalDialect) form.rivalDialect = source.header.rivalDialect;
  if (source.keptCodes) form.keptCodes = source.keptCodes;
  return form;
}

const UNICODE_ESCAPE = /(?<!\\)(?:\\\\)*\\(?:u[0-9a-f]{4}|U[0-9a-f]{8})/;

function driverEncodingOf({ text, encoding, header, dialect }: Source, codec: Codec | undefined): string | undefined {
  const { format, style } = header;
  if (style === "readable" && (!codec || header.driverEncoding)) return codec ? nameOf(codec) : header.driverEncoding;
  const raw = codec ? nameOf(codec) : isUtf16(encoding) ? UTF8.name : encoding;
  if (!dialect.escapesUnicode) return raw === UTF8.name ? undefined : raw;
  if (style === "readable" || (text.includes("\\") && UNICODE_ESCAPE.test(text))) return undefined;
  // The newest driver writes the names of variables, closures and types as UTF-8, which says nothing about its strings.
  const hasUtf8Names = raw === UTF8.name && format === dialect.formats.at(-1);
  if (!isAscii(text) && !(hasUtf8Names && isAscii(withoutBareNames(text)))) return raw;
  // The driver that writes the newest format takes raw UTF-8 for Latin-1.
  return codec && (format !== dialect.formats.at(-1) || raw !== UTF8.name) ? raw : undefined;
}

/** Whether a file with no header uses escapes such as `\n`. LPMud itself escapes only quotes and backslashes. */
function escapesControls({ text, header, syntax }: Source): boolean {
  if (!syntax.hasRawStrings) return header.escapesControls ?? false;
  return (
    text.includes("\\") &&
    text.split("\n").some((line) => /^\s*\w+\s+[(<]/.test(line) && /\\[abtnvf]/.test(line.replaceAll("\\\\", "")))
  );
}
