// Converts a file to another form, format, driver or encoding.
import { DIALECT_NAMES, type DialectName, dialectNamed, isDialectName } from "../dialects/table.js";
import type { NewLine } from "../edit/alterations.js";
import { BoundFile, type CheckOptions, copyOfLines } from "../edit/bound-file.js";
import { applyChange, type Changed, COMMENTS_LOST, twinKeysLost } from "../edit/change.js";
import { Fitter } from "../edit/fit.js";
import { verifyValues } from "../edit/verify.js";
import { Visitor } from "../edit/visitor.js";
import { fail, type Issue, leniently, SavefileError } from "../issues/error.js";
import { withCause } from "../issues/notes.js";
import { quote } from "../issues/quote.js";
import { readJson, savefileToJson } from "../persist/savefile.js";
import { type FormOptions, formOf, targetOf } from "../savefile/form.js";
import { openSource } from "../savefile/open.js";
import type { Program } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import { hasComments } from "../text/grammar/parse.js";
import { isJson } from "../text/json/decode.js";
import { type Codec, joiningSplitCharacters, LATIN1, nameOf, sameBytes, UTF8 } from "../text/source/codec.js";
import { isUtf8 } from "../text/source/decode.js";
import type { Format } from "../text/source/source.js";
import { ESC } from "../text/spelling/ascii.js";
import { type EncodingDetector, otherEncodingOf } from "./other-encoding.js";
import { resavedLines } from "./resave.js";
import { seemsTranscoded, transcode } from "./transcode.js";

export const FORMS = ["readable", "driver", "json", ...DIALECT_NAMES] as const;

export interface Conversion {
  to?: (typeof FORMS)[number];
  format?: Format;
  /** The encoding that its strings go into. */
  toCodec?: Codec;
  acceptLoss?: boolean;
}

/** What a conversion may have to ask about the file's surroundings. */
export interface Surroundings {
  /** The file's program, as the driver of a dialect compiles it. By default, that of its own. */
  program(dialect?: DialectName): Program<object> | undefined;
  /** For the encoding that a readable file or JSON names. */
  codecNamed(name: string): Codec;
  /** The file as it was before its last change of encoding, if that was kept. */
  backup?(): Uint8Array | undefined;
  /** Of many files, one that is in the new encoding already is passed over, and not refused. */
  isOneOfMany?: boolean;
  /** With it, a file that is plainly in another encoding than it is said to be is refused. */
  detectEncodings?: EncodingDetector;
}

export interface Converted {
  bytes: Uint8Array;
  warnings: readonly Issue[];
}

export function checkConversion({ to, format, toCodec }: Conversion): void {
  if (to === undefined && format === undefined && toCodec === undefined)
    fail("bad-option", `convert needs --to ${FORMS.join("|")}, --format or --to-encoding`);
  if (toCodec && (to === "readable" || to === "json"))
    fail("bad-option", `--to-encoding goes with the driver form; the form ${to} is UTF-8`);
  if (to === "json" && format !== undefined) fail("bad-option", "--format goes with a savefile, not with JSON");
}

export function convertSavefile(
  input: Uint8Array,
  options: CheckOptions,
  conversion: Conversion,
  around: Surroundings,
): Converted {
  const { codec } = options;
  if (!codec || !leavesEncoding(input, options, codec, conversion))
    return convertAsRead(input, options, conversion, around);
  let joined: string | undefined;
  const joining = joiningSplitCharacters(codec, (character) => {
    joined ??= character;
  });
  const { bytes, warnings } = convertAsRead(input, { ...options, codec: joining }, conversion, around);
  if (joined === undefined || bytes === input) return { bytes, warnings };
  const cause = "a colour code stood between the two bytes of a character, and now stands behind it";
  const warning = withCause<Issue>({ code: "encoding", message: `${cause}; the first is ${quote(joined)}` }, cause);
  return { bytes, warnings: [warning, ...warnings] };
}

/** LDMud's `\u` escapes count as another encoding. */
function leavesEncoding(
  input: Uint8Array,
  options: CheckOptions,
  codec: Codec,
  { to, format, toCodec }: Conversion,
): boolean {
  if (codec.name === UTF8.name || !input.includes(ESC) || isJson(input)) return false;
  if (toCodec) return toCodec.name !== codec.name;
  if (to === "readable" || to === "json") return false;
  const source = openSource(input, options);
  const file = { ...formOf(source, source.header.format, codec), codec };
  return !targetOf(file, { style: to && "driver", dialect: isDialectName(to) ? to : undefined, format }).driverEncoding;
}

function convertAsRead(
  input: Uint8Array,
  options: CheckOptions,
  conversion: Conversion,
  around: Surroundings,
): Converted {
  const { to, format, toCodec, acceptLoss } = conversion;
  if (!toCodec) return rewrite(input, options, conversion, around);
  // A second change of encoding would garble the text.
  const redo = (old: Uint8Array): Uint8Array =>
    convertSavefile(
      old,
      options,
      { ...conversion, acceptLoss: true },
      { ...around, backup: undefined, isOneOfMany: false },
    ).bytes;
  const isMadeOfBackup = leniently(() => {
    const backup = around.backup?.();
    return backup && sameBytes(redo(backup), input);
  });
  if (isMadeOfBackup) return { bytes: input, warnings: [] };
  const isDrivers = !isJson(input) && openSource(input, options).header.style === "driver";
  if (around.isOneOfMany && isDrivers && seemsTranscoded(input, options, toCodec)) {
    const message = `the text reads as ${toCodec.name} already, so it is left alone; if it is not that, convert it by itself with --accept-loss`;
    return { bytes: input, warnings: [{ code: "encoding", message }] };
  }

  const { codec } = options;
  // Over a tree, --accept-loss is meant for the odd half character, and must not let a whole file be garbled.
  if (codec && isDrivers && around.detectEncodings && (around.isOneOfMany || !acceptLoss) && !isUtf8(input)) {
    const other = otherEncodingOf(input, codec, around.detectEncodings);
    if (other)
      fail(
        "encoding",
        `the text looks like ${other}, not ${nameOf(codec)}; convert this file by itself with --encoding ${other}, or with --accept-loss if it is ${nameOf(codec)} after all`,
      );
  }

  const isOnlyTranscoded = to === undefined && format === undefined && !isJson(input);
  const first = isOnlyTranscoded
    ? { bytes: input, warnings: [] }
    : rewrite(input, { ...options, driverCheck: false }, conversion, around);
  const { file, warnings } = transcode(
    new BoundFile(first.bytes, { ...options, dialect: isDialectName(to) ? to : options.dialect }),
    toCodec,
    acceptLoss,
  );
  return { bytes: file.bytes, warnings: [...first.warnings, ...warnings] };
}

function rewrite(input: Uint8Array, options: CheckOptions, conversion: Conversion, around: Surroundings): Converted {
  const { to, format, acceptLoss } = conversion;
  const dialect = isDialectName(to) ? to : undefined;
  const file = bind(input, { ...options, driverCheck: to !== "readable" && options.driverCheck }, dialect, around);
  if (to === "json") return toJson(file.named(), acceptLoss);
  const form: FormOptions = { style: to === "readable" ? to : to && "driver", dialect, format };
  const isMove = dialect !== undefined && dialect !== file.savefile.dialect;
  if (!isMove || !file.program) {
    const changed = isMove
      ? applyChange(file, { lines: [...file.lines], form, isFitted: true }, acceptLoss)
      : inOtherForm(file, form, acceptLoss);
    return {
      bytes: changed.file.bytes,
      warnings: [...file.reading.warnings, ...(to === "readable" ? codesLost(file) : []), ...changed.warnings],
    };
  }
  // Source that only its own driver compiles still names the variables.
  const program = leniently(() => around.program(dialect)) ?? file.program;
  const { lines, warnings } = resavedLines(file, { dialect, style: "driver", program }, conversion);
  const dropped = inDeclaredOrder(file, lines, dialect, program, acceptLoss);
  const changed = applyChange(file, { lines, form, program, isFitted: true }, acceptLoss);
  return { bytes: changed.file.bytes, warnings: [...warnings, ...dropped, ...changed.warnings] };
}

/** The same values in another style or format of their dialect. */
export function inOtherForm(file: BoundFile, form: FormOptions, acceptLoss?: boolean): Changed {
  const { style = file.savefile.style } = form;
  const lines = copyOfLines(style === "readable" ? file.named().lines : file.lines).map((line, position) => ({
    ...line,
    position,
  }));
  const dropped =
    style === "driver" ? inDeclaredOrder(file, lines, file.savefile.dialect, file.program, acceptLoss) : [];
  const changed = applyChange(file, { lines, form, isRespelling: true }, acceptLoss);
  return { ...changed, warnings: dropped.concat(changed.warnings) };
}

/** Where members lose their names, each must stand in its declared place. Gives a warning for each that has none. */
function inDeclaredOrder(
  file: BoundFile,
  lines: NewLine[],
  name: DialectName,
  program: Program<object> | undefined,
  acceptLoss?: boolean,
): Issue[] {
  const dialect = dialectNamed(name);
  if (!dialect.byPosition || !program) return [];
  const fitter = new Fitter(
    { dialect, program, visitor: new Visitor(new Scope(program), file.source.limits.depth) },
    { keepsScalars: true },
  );
  fitter.fit(file.roots(lines));
  if (fitter.dropped.list.length > 0 && !acceptLoss) throw new SavefileError(fitter.dropped.issues);
  return fitter.dropped.issues;
}

/** The program is only loaded where it matters: for classes, and for a move to another driver. */
function bind(input: Uint8Array, options: CheckOptions, to: DialectName | undefined, around: Surroundings): BoundFile {
  const json = isJson(input) ? readJson(input, options) : undefined;
  const source = json?.source ?? openSource(input, options);
  const needsProgram = !json && (source.dialect.byPosition || (to !== undefined && to !== source.header.dialect));
  const file = new BoundFile(
    input,
    { ...options, program: needsProgram ? around.program() : undefined },
    source,
    json?.file,
    json?.file,
  );
  const { codec, driverEncoding: name } = file.savefile;
  if (codec || name === undefined || name === LATIN1.name || name === UTF8.name) return file;
  return new BoundFile(input, file.options, source, file.reading, { ...file.savefile, codec: around.codecNamed(name) });
}

function codesLost({ source }: BoundFile): Issue[] {
  const message = `some characters have the rarer of their two codes in ${source.encoding}; the way back writes the usual one`;
  return source.keptCodes?.size ? [{ code: "encoding", message }] : [];
}

function toJson(file: BoundFile, acceptLoss?: boolean): Converted {
  const bytes = UTF8.encode(savefileToJson(file.savefile, file.options));
  const json = readJson(bytes, { limits: file.options.limits });
  const after = new BoundFile(bytes, {}, json.source, json.file);
  verifyValues(after, file.lines, { ...file.savefile, style: "readable" }, false);
  return {
    bytes,
    warnings: [
      ...file.reading.warnings,
      ...codesLost(file),
      ...twinKeysLost(file, after, file.lines, acceptLoss),
      ...(hasComments(file.source) ? [COMMENTS_LOST] : []),
    ],
  };
}
