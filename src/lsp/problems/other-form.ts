// From the driver form to the readable form, and back.

import type { TextEdit } from "vscode-languageserver";
import { BoundFile } from "../../edit/bound-file.js";
import { COMMENTS_LOST } from "../../edit/change.js";
import { fail, type IssueCode, SavefileError } from "../../issues/error.js";
import { withCodec } from "../../node/codecs.js";
import { readSavefile } from "../../persist/savefile.js";
import { hasComments } from "../../text/grammar/parse.js";
import { type Codec, codecNamed, decodeLosslessly, isAscii, nameOf, UTF8 } from "../../text/source/codec.js";
import { inOtherForm } from "../../tools/convert.js";
import { diffSavefiles } from "../../tools/diff.js";
import { OpenDocument } from "../document.js";
import { type Outcome, outcomeOf } from "../outcome.js";
import { findingsOf, isAlwaysParsed } from "./findings.js";

/** The reader's warnings of text that it leaves out. */
const DROPS: readonly IssueCode[] = ["duplicate", "bad-id", "loss", "float-edited"];
const USE_CONVERT = "lpcsave convert can do it";

export interface OtherForm {
  title: string;
  /** Worked out once, when first asked for. */
  edit(): Outcome<TextEdit[]>;
}

const known = new WeakMap<OpenDocument, OtherForm>();

/** Undefined if the text does not read, or is that of an `edit`, whose header must stay. */
export function otherFormOf(document: OpenDocument): OtherForm | undefined {
  if (known.has(document)) return known.get(document);
  const { file } = findingsOf(document);
  if (!file || document.origin.edit || file.lines.length === 0) return undefined;
  const { source } = file;
  const style = source.header.style === "driver" ? "readable" : "driver";
  const isCommented = isAlwaysParsed(source) ? document.parsed?.tree.hasComments : hasComments(source);
  const drops = isCommented ? ", and drop the comments" : "";
  let edit: Outcome<TextEdit[]> | undefined;
  known.set(document, {
    title: `Convert to the ${style} form${drops}`,
    edit: () => (edit ??= outcomeOf(() => convert(document, file, style))),
  });
  return known.get(document);
}

function convert(
  document: OpenDocument,
  { input, source, reading, savefile }: BoundFile,
  style: "driver" | "readable",
): TextEdit[] {
  const { uri, version, content, origin, options, program, saved } = document;
  const dropped = saved?.lacking?.issue ?? reading.warnings.find(({ code }) => DROPS.includes(code));
  if (dropped) throw new SavefileError([dropped]);
  const file = withCodec(savefile);
  const changed = inOtherForm(
    new BoundFile(input, { ...options, program, driverCheck: false }, source, reading, file),
    { style },
  );
  const [{ bytes }, losses] = [changed.file, changed.warnings.filter((warning) => warning !== COMMENTS_LOST)];
  // An action has no way to warn.
  if (losses[0]) fail("loss", `${losses[0].message}; ${USE_CONVERT}`);
  const codec = style === "driver" && file.driverEncoding ? codecNamed(file.driverEncoding, file.codec) : UTF8;
  const newText = decodeLosslessly(bytes, codec);
  if (newText.includes("\r"))
    fail("loss", `this form has a CR in a string, which editors turn into a line break; ${USE_CONVERT}`);

  // The editor chooses the encoding, so what counts is what its bytes would mean.
  const after = new OpenDocument(uri, version, content.changed({ text: newText }), origin).saved;
  const reread = style === "driver" ? { ...options, codec: file.codec } : options;
  const isSame =
    after &&
    !after.lacking &&
    diffSavefiles(readSavefile(bytes, reread), readSavefile(after.bytes, reread), options).length === 0;
  const isSavedSo = (used: Codec): boolean =>
    origin.stored.isSavedIn(used, content.text) && (style !== "driver" || nameOf(used) === nameOf(codec));
  if (!isSame || (!isAscii(newText) && !isSavedSo(after.codec)))
    fail("encoding", `this form is in ${nameOf(codec)}, which the editor would not save it in; ${USE_CONVERT}`);
  const range = { start: content.positionAt(0), end: content.positionAt(content.text.length) };
  return [{ range, newText }];
}
