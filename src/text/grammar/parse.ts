// Runs the grammar, and carries on after a fault, so that each broken variable gets its own.

import { SavefileError } from "../../issues/error.js";
import { DEFAULT_LIMITS } from "../../issues/limits.js";
import type { Step } from "../../issues/path.js";
import { Lines } from "../source/lines.js";
import type { Format, SourceText, Syntax } from "../source/source.js";
import { decodeString, spellingOf } from "../spelling/strings.js";
import { hasBareNewlines, logicalLineAt } from "./broken-strings.js";
import { describeForeign } from "./diagnose.js";
import type { EarlierValues } from "./earlier.js";
import { Fault, MOST_FAULTS } from "./fault.js";
import { Folds } from "./folds.js";
import { parse } from "./generated/savefile.js";
import { MendingBuilder } from "./mend.js";
import { normalId, type Tree, type ValueNode } from "./tree.js";
import { type Miscount, TreeBuilder } from "./tree-builder.js";

export interface Parsed {
  tree: Tree;
  lines: Lines;
  format: Format | undefined;
  faults: Fault[];
  warnings: Fault[];
  /** The containers whose counts are wrong or missing. */
  miscounts: Miscount[];
}

/** Up to here the grammar reads all of a text that may have faults. */
const LONGEST_UNFOLDED = 250_000;

function run(text: string, startRule: string, tree: TreeBuilder, start: number): unknown {
  return parse(text, { startRule, tree, peg$currPos: start });
}

export function parseSource(
  source: SourceText,
  isSingle = source.header.isSingle ?? false,
  earlier?: EarlierValues,
  isSound = false,
): Parsed {
  const { text, header } = source;
  const lines = new Lines(text);
  earlier?.follow(source);
  const tree = new TreeBuilder(source, lines, isSingle, earlier);
  // Where repeats go by position, every container defines an id.
  if ((isSound || text.length > LONGEST_UNFOLDED) && !tree.hasCounts)
    tree.folds = new Folds(source, tree, isSound, (start) => run(text, "Unfolded", tree, start) as ValueNode);
  const faults: Fault[] = [];

  for (let start = header.bodyStart; ; tree.resumeAt(start)) {
    const fault = attempt(() => run(text, isSingle ? "SingleValue" : "File", tree, start));
    if (!fault) break;
    fault.variable = tree.variable;
    const mayBeForeign = faults.length === 0 && header.bodyStart === 0 && !isSingle && tree.variables.length < 2;
    const foreign = mayBeForeign ? describeForeign(text) : undefined;
    if (foreign) {
      faults.push(new Fault("not-a-savefile", `this is not a savefile: it looks like ${foreign}`, fault.at));
      tree.variables.length = 0;
      break;
    }
    faults.push(fault);
    if (isSingle) break;
    const reached = Math.max(fault.at, tree.reached - 1);
    start = nextEntry(text, Math.max(reached, endOfBrokenStrings(source, reached)));
    if (tree.hasCounts) tree.skipContainers(start);
    else recoverIds(source, tree, tree.entryStart, start);
    if (faults.length < MOST_FAULTS) continue;
    faults.push(new Fault("limit", `stopped reading at the limit of ${MOST_FAULTS} errors`, start));
    break;
  }

  // FluffOS reads a bare word as a variable that is 0, but it writes a space behind every name.
  if (
    faults.length === 0 &&
    header.bodyStart === 0 &&
    tree.variables.length > 0 &&
    !isSingle &&
    !/\w[ \t]/.test(text)
  ) {
    faults.push(new Fault("not-a-savefile", "this is not a savefile: it looks like plain text", 0));
    tree.variables.length = 0;
  }
  if (faults.length === 0) tree.warnOfUnusedDefinitions();
  const isBare = !text.includes("\n") && text.length === header.bodyStart && !source.syntax.mayBeEmpty;
  if (!isSingle && isBare && header.style === "driver") {
    const message = text ? "the file stops in its header: it may have been cut off" : "the file is empty";
    tree.warnings.push(new Fault("maybe-truncated", message, 0));
  }
  earlier?.learn(tree, tree.warnings, tree.idOffsets);
  return { tree, lines, format: tree.format, faults, warnings: tree.warnings, miscounts: tree.miscounts };
}

/** For the positions in a text that has been read. It has no use for the warnings, so its containers can stay folded. */
export function parseSound(source: SourceText, isSingle?: boolean): Parsed {
  return parseSource(source, isSingle, undefined, true);
}

export function hasComments(source: SourceText): boolean {
  const mayHaveAny = source.header.hasComments || /\/[/*]|\n#(?!struct )/.test(source.text);
  return mayHaveAny && parseSound(source).tree.hasComments;
}

/** For an editor: the tree with all that can be kept of the lines that have faults. Its values are not to be trusted. */
export function mendedTree(source: SourceText, parsed: Parsed): Tree {
  const { text, header } = source;
  const isForeign = parsed.faults[0]?.code === "not-a-savefile" && parsed.tree.variables.length === 0;
  if (parsed.faults.length === 0 || isForeign) return parsed.tree;
  const tree = new MendingBuilder(source, parsed.lines, header.isSingle ?? false);
  // Only nesting past the limit still is a fault.
  for (let start = header.bodyStart; start < text.length; tree.resumeAt(start)) {
    const fault = attempt(() => run(text, header.isSingle ? "SingleValue" : "File", tree, start));
    if (!fault || header.isSingle) break;
    start = nextEntry(text, fault.at);
  }
  return tree;
}

function attempt(work: () => unknown): Fault | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}

/** The next line that starts like a variable, a definition or a directive. */
function nextEntry(text: string, after: number): number {
  const entry = /\n(?=[A-Za-z_]\w*[ \t\xa0]+[^\s:,]|[A-Za-z_]\w*[ \t]*(?:=|\r?\n)|<\d+> =|#)/g;
  entry.lastIndex = after;
  return entry.test(text) ? entry.lastIndex : text.length;
}

/** The lines over which a string runs on hold a player's text, however much they look like variables. */
function endOfBrokenStrings({ text, syntax, header }: SourceText, at: number): number {
  const { end, isClosed } = logicalLineAt(text, text.lastIndexOf("\n", at - 1) + 1, syntax);
  // Where a newline has an escape, a string that is never closed only lacks its quote.
  return isClosed || (hasBareNewlines(syntax) && header.style === "driver") ? end - 1 : 0;
}

/** Later variables may need a struct header that a damaged line defines, and a header is easily picked out. */
function recoverIds(source: SourceText, tree: TreeBuilder, start: number, end: number): void {
  const definition = /(\(<)?<(\d{1,30})> ?=(?:"([^"\n]{1,4096})",)?/g;
  for (const match of source.text.slice(start, end).matchAll(definition)) {
    const [, isHeader, digits = "", header] = match;
    const id = normalId(digits);
    if (tree.definitions.has(id)) continue;
    tree.damagedIds.add(id);
    if (!isHeader || !header || !/^\S+ \S+ #\d+(?: [\w,-]+)?$/.test(header)) continue;
    const span = { start: start + match.index, end: start + match.index };
    attempt(() =>
      tree.define(id, span.start, tree.scalar(decodeString(header, 0, header.length, spellingOf(source)), span), span),
    );
  }
}

/** Text that a user typed as an argument: a value or a path, in the readable form's spelling. */
export function typedSource(text: string, like?: SourceText): SourceText {
  // A path belongs to no dialect, and may have nil as a key.
  const { hasClasses, hasNil, explain }: Partial<Syntax> = like?.syntax ?? { hasNil: true };
  return {
    text,
    header: { style: "readable", format: 3, bodyStart: 0, hasComments: false },
    syntax: { escapes: "readable", hasClasses, hasNil, explain },
    stringCodec: undefined,
    limits: like?.limits ?? DEFAULT_LIMITS,
  };
}

/** `isStrict` refuses a key with a doubtful escape. */
export function parsePath(path: string, isStrict = false): Step[] {
  return parseTyped(path, "Path", isStrict) as Step[];
}

/** A path, perhaps with an operator. `at` is the offset of what follows that. */
export function parseCondition(text: string): { steps: Step[]; operator?: string; at?: number } {
  return parseTyped(text, "Condition", true) as { steps: Step[] };
}

function parseTyped(path: string, rule: string, isStrict: boolean): unknown {
  const tree = new TreeBuilder(typedSource(path), new Lines(path), true);
  try {
    const parsed = run(path, rule, tree, 0);
    if (isStrict && tree.warnings[0]) throw tree.warnings[0];
    return parsed;
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    throw new SavefileError([
      { code: "bad-path", message: `in the path, at column ${fault.at + 1}: ${fault.message}`, path },
    ]);
  }
}
