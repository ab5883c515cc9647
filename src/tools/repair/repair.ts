// Mends damage that has only one reading. It never guesses, and never drops a value.
import { BoundFile, type CheckOptions } from "../../edit/bound-file.js";
import { applyChange, type ChangeOfLines, COMMENTS_LOST } from "../../edit/change.js";
import { mending } from "../../edit/mending.js";
import { type Issue, type IssueCode, leniently, SavefileError, START_OF_FILE } from "../../issues/error.js";
import { openSource, type Source } from "../../savefile/open.js";
import { asIssue, type Objection } from "../../savefile/verdict.js";
import { describeForeign } from "../../text/grammar/diagnose.js";
import { isJson } from "../../text/json/decode.js";
import { type Repaired, repairText } from "./text-repairs.js";

/** Text with one of these warnings has a second reading, or hides a value. Writing it anew would settle that unasked. */
const DOUBTS: IssueCode[] = ["duplicate", "loss", "bad-id", "bad-number", "float-edited", "ambiguous-string"];
const VARIABLE_LINE = /^[ \t]*[A-Za-z_]\w*[ \t]+(?:[("<#]|-?\d[\w.+=:-]*\s*$)/m;
const CTRL_Z = 0x1a;

/** Says what a file is that is no savefile, and never was one. Binary data may be what a crash left of one. */
export function asForeign(bytes: Uint8Array, { text, header }: Source): Issue | undefined {
  if (header.bodyStart > 0 || header.isSingle || text.trim() === "") return undefined;
  const hasVariables = VARIABLE_LINE.test(text);
  const kind = isJson(bytes) ? "JSON" : (describeForeign(text) ?? (hasVariables ? undefined : "plain text"));
  if (!kind || kind.includes("binary") || (hasVariables && /^\s*\w+ [("\d-]/.test(text))) return undefined;
  return { code: "not-a-savefile", message: `this is no savefile: it looks like ${kind}`, ...START_OF_FILE };
}

/** Throws what is wrong with a file that cannot be mended. */
export function repair(bytes: Uint8Array, options: CheckOptions): Repaired & { warnings: Issue[] } {
  const source = openSource(bytes, options);
  if (bytes.at(-1) === CTRL_Z && !source.byteOrderMark) {
    const rest = repair(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== CTRL_Z) + 1), options);
    return { ...rest, repairs: ["took out the Ctrl-Z at the end", ...rest.repairs] };
  }
  const asItIs = leniently(() => new BoundFile(bytes, options, source));
  const { file, repairs } = repairText(bytes, options, source, asItIs !== undefined) ?? {
    file: asItIs ?? new BoundFile(bytes, options, source),
    repairs: [],
  };
  const cuts = file.reading.warnings.filter(({ code }) => code === "maybe-truncated");
  if (cuts.length > 0) throw new SavefileError(cuts);
  if (file.isReadable) return { file, repairs, warnings: [] };

  const repairable = file.objections().filter(({ repairMessage }) => repairMessage);
  const hasCrlf = repairs.length > 0 && file.source.text.includes("\r\n");
  const mended = repairable.length > 0 || hasCrlf ? respell(file) : { file, warnings: [] };
  const isSure = ({ isAdvisory, limit, repairMessage }: Objection): boolean =>
    !!repairMessage || (!isAdvisory && !limit && file.isForDriver);
  const remaining = mended.file.objections().filter(isSure);
  if (remaining.length > 0)
    throw new SavefileError((mended.file === asItIs ? remaining : ownOf(asItIs, remaining)).map(asIssue));
  const causes = [...new Set(repairable.map(({ repairMessage }) => `mended: ${repairMessage}`))];
  return { ...mended, repairs: [...repairs, ...causes, ...(hasCrlf ? ["made each line end in LF"] : [])] };
}

/** Lines and columns must be those of the file on disk. */
function ownOf(original: BoundFile | undefined, objections: readonly Objection[]): Objection[] {
  const own = original?.objections() ?? [];
  return objections.map(
    ({ code, message, path }) =>
      own.find((one) => one.message === message && one.path === path) ?? { code, message, path },
  );
}

/** Only the lines with a repairable mistake are rewritten, unless a mistake belongs to no variable's line. */
function respell(file: BoundFile): { file: BoundFile; warnings: Issue[] } {
  const lines = file.lines.map((line, position) => ({ ...line, position }));
  const attempt = (change: ChangeOfLines): { file: BoundFile; warnings: Issue[] } => {
    refuseDoubts(file, change);
    // Only a style that is asked for takes a file out of the UTF-16 that an editor gave it.
    const form = file.source.byteOrderMark ? { style: "driver" as const } : change.form;
    const changed = applyChange(file, { ...change, form, isRespelling: true });
    const losses = changed.warnings.filter((issue) => issue.code === "loss" && issue !== COMMENTS_LOST);
    if (losses.length > 0) throw new SavefileError(losses);
    return { file: changed.file, warnings: changed.warnings.filter((issue) => issue === COMMENTS_LOST) };
  };
  const patched = file.source.header.isSingle ? undefined : attempt({ tidies: true, ...mending(file, lines) });
  return patched && !patched.file.objections().some(({ repairMessage }) => repairMessage)
    ? patched
    : attempt({ lines, form: {} });
}

function refuseDoubts(file: BoundFile, { lines, form }: ChangeOfLines): void {
  const isRewritten = ({ line = 1, column = 1 }: Issue): boolean => {
    const at = file.parsed.lines.offsetOf({ line, column });
    return lines[file.parsed.tree.variables.findLastIndex(({ start }) => start <= at)]?.isRespelt === true;
  };
  const doubts = file.reading.warnings.filter((issue) => DOUBTS.includes(issue.code) && (form || isRewritten(issue)));
  if (doubts.length > 0) throw new SavefileError(doubts);
}
