// The one way of a change: new values are fitted to their declarations, patched into the text, and verified.

import { dialectNamed } from "../dialects/table.js";
import { fail, type Issue, SavefileError } from "../issues/error.js";
import { withoutZeros } from "../persist/save/lines.js";
import { refuseMisnamed, type Savefile, writeSavefile } from "../persist/savefile.js";
import { type FormOptions, type Target, targetOf } from "../savefile/form.js";
import { openSource } from "../savefile/open.js";
import { type Objection, withObjections } from "../savefile/verdict.js";
import type { Program } from "../schema/program.js";
import { hasComments } from "../text/grammar/parse.js";
import { type Codec, isAscii, LATIN1, sameBytes } from "../text/source/codec.js";
import { twinKeysIn } from "../text/source/kept-codes.js";
import { isInert } from "../values/inert.js";
import { shapeOf } from "../values/struct.js";
import type { SavedVariable } from "../values/value.js";
import { type Alteration, alteredLines, type NewLine, newValuesOf } from "./alterations.js";
import { BoundFile } from "./bound-file.js";
import { alterationsFor } from "./compare.js";
import { Fitter } from "./fit.js";
import type { Location } from "./location.js";
import { type PatchOptions, patch } from "./patch.js";
import type { Excerpt } from "./splice.js";
import { refuseChange, verifyDestinations, verifyValues, verifyVerdict } from "./verify.js";

export const COMMENTS_LOST: Issue = { code: "loss", message: "the file's comments cannot be kept" };

/** The grammar's tree is some forty times as large as its text. Where a change needs more, the file is written anew. */
const LONGEST_PATCHED = 4_000_000;

/** All that a command supplies: the places that it changes, or else the lines that the file is to have. */
export type Change = { alterations: Alteration[]; typed?: Map<Location, Excerpt> } | ChangeOfLines;

export interface ChangeOfLines extends Pick<PatchOptions, "tidies" | "dropsUnusedIds"> {
  lines: NewLine[];
  /** The whole file is written anew, in its own form as changed by these options. */
  form?: FormOptions;
  /** For a file that goes to another driver: its program, as that driver compiles it. */
  program?: Program<object>;
  /** The file's text goes into another encoding. No codec stands for the dialect's own. */
  encoding?: { codec: Codec | undefined };
  /** The values have been fitted to their declarations already. */
  isFitted?: boolean;
  /** The values are the file's own, so whatever the driver would say of them, it had to say before. */
  isRespelling?: boolean;
}

export interface Changed {
  /** The new file. It is the old one itself if no byte differs. */
  file: BoundFile;
  /** What the new text lacks, and what the driver would say of it. */
  warnings: Issue[];
  /** The second kind alone. */
  objections: Objection[];
}

/** Touches no disk. It throws if the new text would not read back as intended, or would lose what is not accepted. */
export function applyChange(file: BoundFile, change: Change, acceptLoss = false): Changed {
  const losses: Issue[] = [];
  const {
    encoding,
    form,
    program,
    tidies,
    dropsUnusedIds,
    isRespelling,
    isFitted = isRespelling,
  }: Partial<ChangeOfLines> = "lines" in change ? change : {};
  const savefile = encoding ? { ...file.savefile, codec: undefined, driverEncoding: undefined } : file.savefile;
  const { limitsByDialect } = file.options;
  const asked = { ...form, limitsByDialect, ...(encoding && { style: "driver" as const, codec: encoding.codec }) };
  const target = targetOf(savefile, asked);
  const movesDialect = target.dialect !== savefile.dialect;
  if (movesDialect && program) target.header = dialectNamed(target.dialect).headerFor(target.format, program.name);
  const writing = {
    limits: file.source.limits,
    acceptLoss,
    driverCheck: false,
    onWarning: (loss: Issue) => void losses.push(loss),
  };

  const alterations =
    "alterations" in change
      ? change.alterations
      : form && isFitted
        ? []
        : alterationsFor(file, change.lines, encoding && hasTextBeyondAscii);
  const typed = "typed" in change ? change.typed : undefined;
  if (!isFitted) losses.push(...fit(file, alterations, typed, acceptLoss));
  let lines = "lines" in change ? change.lines : alteredLines(file, alterations);
  refuseMisnamed(lines);
  // A driver that has nil rejects another's 0 for a string. With no line, each variable gets what suits its type.
  if (movesDialect && dialectNamed(target.dialect).hasNil) lines = withoutZeros(lines);

  let output: string | Uint8Array | undefined;
  const room = "lines" in change ? LONGEST_PATCHED : undefined;
  if (!form)
    output =
      alterations.length > 0 || tidies
        ? patch(file, alterations, { ...writing, target, reencodes: !!encoding, typed, tidies, dropsUnusedIds, room })
        : file.input;
  const mayDropTwins = output === undefined || "lines" in change;
  if (output === undefined) {
    const whole: Savefile = {
      ...savefile,
      ...(movesDialect && { floatSpellings: undefined, ...target }),
      variables: lines as SavedVariable[],
    };
    output = writeSavefile(whole, { ...writing, ...asked });
    if (hasComments(file.source)) losses.unshift(COMMENTS_LOST);
  }

  const isSame = typeof output === "string" ? output === file.input : sameBytes(output, file.bytes);
  const after = reopen(
    file,
    output,
    target,
    encoding || form ? codecOf(target, savefile, asked) : file.options.codec,
    program,
  );
  verifyValues(inGuessedEncoding(after, target), lines, target, losses.length > 0);
  const wentTo = movesDialect ? [] : file.destinations();
  verifyDestinations(
    after,
    lines.map((line) => ({ ...line, variable: line.variable ?? wentTo[line.position ?? -1] })),
  );
  if (mayDropTwins) losses.push(...twinKeysLost(file, after, lines, acceptLoss));
  const objections = verifyVerdict(isRespelling ? undefined : file, after, acceptLoss);
  return { file: isSame ? file : after, warnings: withObjections(losses, objections), objections };
}

/** Of two keys that differ only in a character's code, a line that is written anew keeps one. */
export function twinKeysLost(
  before: BoundFile,
  after: BoundFile,
  lines: readonly NewLine[],
  acceptLoss = false,
): Issue[] {
  const [old, kept] = [twinKeysIn(before.reading.warnings), twinKeysIn(after.reading.warnings)];
  const countIn = (twins: Issue[], variable = ""): number => twins.filter(({ path = "" }) => path === variable).length;
  const lost = old
    .filter(({ path = "" }) => {
      // The variable may have been renamed. One that was dropped took both keys with it.
      const line = lines.find(({ name, position = -1 }) => (before.lines[position]?.name ?? name) === path);
      return line && countIn(kept, line.name) < countIn(old, path);
    })
    .map((twin): Issue => ({ ...twin, code: "loss", message: `${twin.message}, so the first would be lost` }));
  if (lost.length > 0 && !acceptLoss) throw new SavefileError(lost);
  return lost;
}

function hasTextBeyondAscii(value: unknown): boolean {
  const text = typeof value === "string" ? value : isInert(value) ? value.signature : shapeOf(Object(value))?.header;
  return !isAscii(text ?? "");
}

/** Gives a warning for each member that had to be dropped. */
function fit(
  file: BoundFile,
  alterations: readonly Alteration[],
  typed: Map<Location, Excerpt> | undefined,
  acceptLoss: boolean,
): Issue[] {
  const fitter = new Fitter(file);
  fitter.fit(alterations.flatMap(newValuesOf));
  if (fitter.changes > 0) typed?.clear();
  if (fitter.dropped.list.length > 0 && !acceptLoss) throw new SavefileError(fitter.dropped.issues);
  return fitter.dropped.issues;
}

/** The encoding that the new text is known to have. One that was only guessed is guessed again. */
function codecOf(target: Target, old: Savefile, asked: FormOptions): Codec | undefined {
  return target.style === "readable" ? old.codec : (asked.codec ?? old.codec) && target.codec;
}

function reopen(
  old: BoundFile,
  output: string | Uint8Array,
  { dialect }: Target,
  codec: Codec | undefined,
  program = old.program,
): BoundFile {
  const options = { ...old.options, codec, program };
  try {
    // The change may have removed all that showed the dialect.
    return new BoundFile(
      output,
      options,
      openSource(output, { ...options, dialect, expectsValue: old.source.header.isSingle }),
    );
  } catch (error) {
    const [issue] = error instanceof SavefileError ? error.issues : [];
    if (!issue) throw error;
    return issue.code === "limit"
      ? fail(issue.code, issue.message)
      : refuseChange(issue.path ?? "the file", `would not read: ${issue.message}`);
  }
}

/** Bytes that were read as Latin-1 may pass for UTF-8 after a change, but are still the same bytes. */
function inGuessedEncoding(file: BoundFile, target: Target): BoundFile {
  const isGuessedAnew = !file.options.codec && target.codec === LATIN1 && file.source.encoding !== LATIN1.name;
  return isGuessedAnew ? reopen(file, file.input, target, LATIN1) : file;
}
