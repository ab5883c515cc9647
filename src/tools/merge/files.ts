// The three-way merge of whole savefiles. The result is our file, with their changes patched into it.

import type { NewLine } from "../../edit/alterations.js";
import { BoundFile, type CheckOptions, copyOfLines } from "../../edit/bound-file.js";
import { applyChange } from "../../edit/change.js";
import { fold, haveOneHeader, unfold } from "../../edit/saved-strings.js";
import { namingOptions } from "../../issues/advice.js";
import { fail, type Issue, leniently } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { formatPath, type Step } from "../../issues/path.js";
import { hasComments } from "../../text/grammar/parse.js";
import { LATIN1 } from "../../text/source/codec.js";
import { StructuralHasher } from "../../values/structural-hash.js";
import { numberNamesakes, type SavedVariable } from "../../values/value.js";
import { groupBy } from "../init/names.js";
import { isSameItem, type MergeRules, mergeVariables } from "./merge.js";
import { withPositions } from "./positions.js";

export interface MergeOptions extends CheckOptions {
  /** The side that wins each conflict. */
  prefer?: "ours" | "theirs";
  acceptLoss?: boolean;
}

export interface MergedSavefile {
  /** Undefined if there are conflicts and no side is preferred. */
  bytes: Uint8Array | undefined;
  /** The paths that both sides changed, each in its own way. */
  conflicts: string[];
  warnings: Issue[];
}

type Choices = Pick<MergeOptions, "prefer" | "acceptLoss">;

type Three<T> = [base: T, ours: T, theirs: T];

export function mergeSavefiles(
  base: string | Uint8Array,
  ours: string | Uint8Array,
  theirs: string | Uint8Array,
  options: MergeOptions = {},
): MergedSavefile {
  if (![undefined, "ours", "theirs"].includes(options.prefer)) fail("bad-option", 'prefer must be "ours" or "theirs"');
  const open = (input: string | Uint8Array): BoundFile => new BoundFile(input, options);
  return namingOptions(() => withinEngineLimits(() => mergeFiles([open(base), open(ours), open(theirs)], options)));
}

export function mergeFiles(files: Three<BoundFile>, choices: Choices): MergedSavefile {
  const { file, conflicts, warnings } = merge(files, choices);
  return { bytes: file?.bytes, conflicts: conflicts.map((steps) => formatPath(steps)), warnings };
}

function merge(
  files: Three<BoundFile>,
  { prefer, acceptLoss }: Choices,
): { file?: BoundFile; conflicts: Step[][]; warnings: Issue[] } {
  const [base, ours, theirs] = inOneEncoding(files).map((file) => file.named()) as Three<BoundFile>;
  const { dialect } = ours.savefile;
  const foreign = [base, theirs].find((file) => file.lines.length > 0 && file.dialect !== ours.dialect);
  if (foreign) fail("bad-header", `a file of ${foreign.savefile.dialect} cannot be merged with one of ${dialect}`);

  const { limits } = ours.source;
  // The loser's namesakes become the original ones, so that only the winner has changed them.
  const unclear = unclearNamesakes([base, ours, theirs], new StructuralHasher(limits.depth));
  const original = [
    ...base.lines.filter(({ name }) => !unclear.has(name)),
    ...(prefer === "theirs" ? ours : theirs).lines.filter(({ name }) => unclear.has(name)),
  ];
  const version = (lines: readonly SavedVariable[]) => ({ dialect, variables: copyOfLines(lines) });
  // That merge carries its "ours" over to its "theirs", so the sides change places.
  const winner = prefer && (prefer === "ours" ? "theirs" : "ours");
  const merged = mergeVariables(version(original), version(theirs.lines), version(ours.lines), {
    limits,
    winner,
    mergeStrings: savedStringMerger([base, ours, theirs], prefer),
  });
  const conflicts = [...Array.from(unclear, (name): Step[] => [{ kind: "variable", name }]), ...merged.conflictSteps];
  if (conflicts.length > 0 && !prefer) return { conflicts, warnings: [] };

  const lines = inTheirOrder(withPositions(merged.variables, ours), theirs);
  const { file, warnings } = applyChange(ours, { lines }, acceptLoss);
  return { file, conflicts, warnings: [...leftBehind([base, ours, theirs]), ...warnings] };
}

/** For `mergeVariables`, which carries their changes over to our text. */
export function savedStringMerger(
  [base, ours, theirs]: Three<BoundFile>,
  prefer?: Choices["prefer"],
): MergeRules["mergeStrings"] {
  return ([was, other, mine], isElement) =>
    mergeSavedStrings(
      [unfold(base, was, true), unfold(ours, mine, true), unfold(theirs, other, true)],
      mine,
      isElement,
      prefer,
    );
}

/** Undefined unless all three strings hold versions of one saved value, which merge without any loss. */
function mergeSavedStrings(
  [base, ours, theirs]: Three<BoundFile | undefined>,
  ourText: string,
  isElement: boolean,
  prefer: Choices["prefer"],
): ReturnType<NonNullable<MergeRules["mergeStrings"]>> {
  if (!base || !ours || !theirs) return undefined;
  const hasher = new StructuralHasher(base.source.limits.depth);
  const isVersion = (side: BoundFile): boolean =>
    haveOneHeader(base, side) && (!isElement || isSameItem(base.savefile, side.savefile, hasher));
  const merged = isVersion(ours) && isVersion(theirs) && leniently(() => merge([base, ours, theirs], { prefer }));
  if (!merged || merged.warnings.some(({ code }) => code === "loss")) return undefined;
  const conflicts = merged.conflicts.map((steps) =>
    steps.flatMap((step): Step[] =>
      step.kind !== "variable" ? [step] : step.name ? [{ kind: "member", name: step.name }] : [],
    ),
  );
  return { text: merged.file ? fold(merged.file) : ourText, conflicts };
}

/** Where the encoding is a guess and one file is not UTF-8, all are read byte by byte, so that no text is recoded. */
function inOneEncoding(files: readonly BoundFile[]): readonly BoundFile[] {
  const isGuessed = ({ options, isReadable }: BoundFile): boolean => !options.codec && !isReadable;
  if (!files.every(isGuessed) || !files.some(({ source }) => source.encoding === LATIN1.name)) return files;
  return files.map((file) =>
    file.source.encoding === LATIN1.name ? file : new BoundFile(file.bytes, { ...file.options, codec: LATIN1 }),
  );
}

/** Variables of one name are known only by their order. Once one has come or gone, two changes to them cannot be joined. */
function unclearNamesakes(files: Three<BoundFile>, hasher: StructuralHasher): Set<string> {
  const sides = files.map(({ lines }) => groupBy(lines, ({ name }) => name));
  const names = new Set(sides.flatMap((side) => [...side.keys()]));
  return new Set(
    [...names].filter((name) => {
      const groups = sides.map((side) => side.get(name) ?? []);
      const counts = groups.map(({ length }) => length);
      if (Math.max(...counts) < 2 || new Set(counts).size === 1) return false;
      return new Set(groups.map((group) => group.map(({ value }) => hasher.of(value)).join())).size === groups.length;
    }),
  );
}

/** A new line follows the one that it follows in their file, since a driver tells namesakes apart by their neighbours. */
function inTheirOrder(lines: readonly NewLine[], theirs: BoundFile): NewLine[] {
  const ids = numberNamesakes(lines);
  const byId = new Map(lines.map((line, index) => [ids[index], line]));
  const anchors = new Map<NewLine, NewLine | undefined>();
  let anchor: NewLine | undefined;
  for (const line of numberNamesakes(theirs.lines).flatMap((id) => byId.get(id) ?? [])) {
    if (line.position === undefined) anchors.set(line, anchor);
    else anchor = line;
  }
  const followers = groupBy([...anchors.keys()], (line) => anchors.get(line));
  const rest = lines.filter((line) => !anchors.has(line)).flatMap((line) => [line, ...(followers.get(line) ?? [])]);
  return [...(followers.get(undefined) ?? []), ...rest];
}

/** Only values are merged. */
function leftBehind(files: Three<BoundFile>): Issue[] {
  const [original, our, their] = files.map(({ source }) => source.header.header);
  const parts = [
    ...(their !== original && their !== our ? ["header line is"] : []),
    ...(hasComments(files[2].source) ? ["comments are"] : []),
  ];
  return parts.map((part) => ({ code: "loss", message: `the other file's ${part} not carried over` }));
}
