// Moves a file's strings to another encoding. Their escapes are undone first, as half a character can be a backslash.
import type { ReadOptions } from "../dialects/open.js";
import { dialectNamed } from "../dialects/table.js";
import { fail, SavefileError } from "../issues/error.js";
import { readSavefile, type WriteOptions, writeSavefile } from "../persist/savefile.js";
import { type Codec, UTF8 } from "../text/source/codec.js";
import { decodeStrictly } from "../text/source/decode.js";

/** Text in another encoding is seldom valid UTF-8, unless it is all ASCII. */
function isPlainlyUtf8(bytes: Uint8Array): boolean {
  return (decodeStrictly(bytes)?.length ?? bytes.length) < bytes.length;
}

/** Whether the text looks as if it were in `to`, and not in the encoding that it is said to have. */
export function seemsTranscoded(bytes: Uint8Array, from: ReadOptions, to: Codec): boolean {
  if (from.codec?.name === to.name) return false;
  if (to.name === UTF8.name) return from.codec !== undefined && isPlainlyUtf8(bytes);
  const decodes = (codec: Codec): boolean =>
    !readSavefile(bytes, { ...from, codec }).warnings.some(({ code }) => code === "encoding");
  return from.codec !== undefined && !decodes(from.codec) && decodes(to);
}

export function transcode(bytes: Uint8Array, from: ReadOptions, codec: Codec, options: WriteOptions): Uint8Array {
  const file = readSavefile(bytes, from);
  const isLegacy = file.codec && file.encoding === file.codec.name && file.encoding !== UTF8.name;
  if (isLegacy && !options.acceptLoss && isPlainlyUtf8(bytes)) {
    fail(
      "loss",
      `the text is valid UTF-8, so it may have been converted already, and reading it as ${file.encoding} would garble it`,
    );
  }
  const doubt = file.warnings.find(({ code }) => code === "encoding");
  if (doubt && !file.codec) throw new SavefileError([doubt]);
  if (doubt && !options.acceptLoss) {
    throw new SavefileError([{ ...doubt, code: "loss", message: `some bytes are not ${file.encoding}` }]);
  }
  const { escapesUnicode, formats } = dialectNamed(file.dialect);
  const isDriversOwn = codec.name === UTF8.name && (!escapesUnicode || file.format === formats.at(-1));
  const decoded = { ...file, codec: undefined, driverEncoding: undefined };
  return writeSavefile(decoded, { ...options, style: "driver", codec: isDriversOwn ? undefined : codec });
}
