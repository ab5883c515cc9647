// Moves a file's strings to another encoding. Their escapes are undone first, as half a character can be a backslash.

import { dialectNamed } from "../dialects/table.js";
import { fail, SavefileError } from "../issues/error.js";
import { abbreviate, quote } from "../issues/quote.js";
import { readSavefile, type WriteOptions, writeSavefile } from "../persist/savefile.js";
import type { ReadOptions } from "../savefile/open.js";
import { type Codec, LATIN1, UTF8 } from "../text/source/codec.js";
import { decodeStrictly } from "../text/source/decode.js";
import { ID, splitLines } from "./migrate/rewrite.js";

// An escape may stand for a byte.
const ENCODED = /[\x80-\xff]|\\[xuU\d]/;
const NOT_ASCII = /[^\0-\x7f]+/g;

/** Why text that is said to be in a legacy encoding may be UTF-8 by now. `readings` if it is as likely not to be. */
function signOfUtf8(bytes: Uint8Array, said: Codec): { readings?: string } | undefined {
  const text = decodeStrictly(bytes);
  const runs = text?.match(NOT_ASCII);
  if (!runs) return undefined;
  // A name of two Chinese characters is often valid UTF-8 by chance, with a character for each pair of bytes.
  const other = (run: string): string => said.decode(UTF8.encode(run));
  const pairsUp = (run: string): boolean =>
    /^[\x80-\u07ff]+$/.test(run) && other(run).length === run.length && !other(run).includes("\ufffd");
  if (!runs.every(pairsUp)) return {};
  // No conversion gives what the old encoding lacks. Western letters may have been typed since, though.
  const rare = runs.join("").replace(/[\xc0-\xff]/g, "");
  if (said.decode(said.encode(rare)) !== rare) return undefined;
  const [asSaid, asUtf8] = [other(runs[0]), runs[0]].map((run) => quote(abbreviate(run)));
  return { readings: `${asSaid} in ${said.name}, and ${asUtf8} in utf-8` };
}

/** Whether the text is in `to`, and not in the encoding that it is said to have. Throws if it may be in either. */
export function seemsTranscoded(bytes: Uint8Array, from: ReadOptions, to: Codec): boolean {
  const { codec } = from;
  if (!codec || codec.name === to.name) return false;
  if (to.name === UTF8.name) {
    const sign = signOfUtf8(bytes, codec);
    if (sign?.readings)
      fail(
        "encoding",
        `the text reads ${sign.readings}; for the first, convert this file by itself with --accept-loss`,
      );
    return sign !== undefined;
  }
  const decodes = (codec: Codec): boolean =>
    !readSavefile(bytes, { ...from, codec }).warnings.some(({ code }) => code === "encoding");
  return !decodes(codec) && decodes(to);
}

/** A line that is the same in every encoding keeps its bytes, and so does a file of such lines. */
function withPlainLines(old: Uint8Array, fresh: Uint8Array): Uint8Array {
  const [before, after] = [splitLines(old), splitLines(fresh)];
  if (!before.some((line) => ENCODED.test(line))) return old;
  const nameOf = (line = ""): string | undefined => /^\S*/.exec(line)?.[0];
  const isAligned =
    before.length === after.length &&
    before.every((line, index) => !line.endsWith("\r") && nameOf(line) === nameOf(after[index]));
  if (!isAligned) return fresh;
  const lines = before.map((line, index) => (ENCODED.test(line) || ID.test(line + after[index]) ? after[index] : line));
  return LATIN1.encode(`${lines.join("\n")}\n`);
}

export function transcode(bytes: Uint8Array, from: ReadOptions, codec: Codec, options: WriteOptions): Uint8Array {
  const file = readSavefile(bytes, from);
  const isLegacy = file.encoding === file.codec?.name && file.encoding !== UTF8.name;
  if (isLegacy && !options.acceptLoss && file.codec && signOfUtf8(bytes, file.codec)) {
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
  const fresh = writeSavefile(decoded, { ...options, style: "driver", codec: isDriversOwn ? undefined : codec });
  return file.style === "driver" ? withPlainLines(bytes, fresh) : fresh;
}
