// Moves a file's strings to another encoding. Their escapes are undone first, as half a character can be a backslash.

import type { BoundFile } from "../edit/bound-file.js";
import { applyChange, type Changed } from "../edit/change.js";
import { fail, type Issue, SavefileError } from "../issues/error.js";
import { withNotesOf } from "../issues/notes.js";
import { abbreviate, quote } from "../issues/quote.js";
import { readSavefile } from "../persist/savefile.js";
import type { ReadOptions } from "../savefile/open.js";
import { hasComments } from "../text/grammar/parse.js";
import { type Codec, isAscii, UTF8 } from "../text/source/codec.js";
import { decodeStrictly } from "../text/source/decode.js";

const HIDES_TEXT = ["duplicate", "loss", "bad-id"];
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

/** Text that is all ASCII keeps its bytes, and so does a file of such text. */
export function transcode(file: BoundFile, codec: Codec, acceptLoss = false): Changed {
  const { savefile, source, dialect, bytes } = file;
  const isLegacy = savefile.encoding === savefile.codec?.name && savefile.encoding !== UTF8.name;
  if (isLegacy && !acceptLoss && savefile.codec && signOfUtf8(bytes, savefile.codec)) {
    fail(
      "loss",
      `the text is valid UTF-8, so it may have been converted already, and reading it as ${savefile.encoding} would garble it`,
    );
  }
  const doubts = savefile.warnings.filter(({ code }) => code === "encoding");
  if (doubts.length > 0 && !savefile.codec) throw new SavefileError(doubts);
  if (doubts.length > 0 && !acceptLoss)
    throw new SavefileError(doubts.map((doubt) => withNotesOf<Issue>(doubt, { ...doubt, code: "loss" })));

  const isDriversOwn =
    codec.name === UTF8.name && (!dialect.escapesUnicode || savefile.format === dialect.formats.at(-1));
  // Text that belongs to no value, such as a comment or a key that a later one hides, would stay in the old encoding.
  const hasStrayText =
    hasComments(source) ||
    !isAscii(savefile.header ?? "") ||
    savefile.warnings.some(({ code }) => HIDES_TEXT.includes(code));
  const isWhole = file.isReadable || source.byteOrderMark || (hasStrayText && !isAscii(source.text));
  const lines = file.lines.map((line, position) => ({ ...line, position }));
  const encoding = { codec: isDriversOwn ? undefined : codec };
  return applyChange(file, { lines, encoding, form: isWhole ? {} : undefined, isRespelling: true }, acceptLoss);
}
