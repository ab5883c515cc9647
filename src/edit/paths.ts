// Get, set, unset and add by path.

import { fail, type Issue, leniently, SavefileError } from "../issues/error.js";
import { tellWarnings } from "../issues/guard.js";
import { withinEngineLimits } from "../issues/limits.js";
import { didYouMean } from "../issues/nearest.js";
import { checkSource } from "../persist/restore/dry-run.js";
import { openSource, type Source } from "../savefile/open.js";
import { isForDriver, verdictOn, withoutPlace } from "../savefile/verdict.js";
import { type LpcType, MIXED } from "../schema/type.js";
import { Composer } from "../text/grammar/compose.js";
import { definedNode, type Node } from "../text/grammar/tree.js";
import { NIL } from "../values/inert.js";
import type { LpcValue } from "../values/value.js";
import { Document, type EditOptions, type NewValue, type PathOptions } from "./document.js";
import { describeNode, type Found } from "./find.js";
import { nameMembers } from "./name-members.js";
import { withoutOrphans } from "./orphans.js";
import { type Edit, type Fragment, splice } from "./splice.js";
import {
  addElement,
  addMember,
  addRow,
  addStructs,
  addVariable,
  removeItem,
  removeRow,
  removeVariable,
  replace,
  replaceValue,
} from "./text-edits.js";

/** Text gives text, and bytes give bytes. */
export type Edited<Input> = Input extends string ? string : Uint8Array;

// A new row is written out in full, and its width is a number from the file.
const WIDEST_NEW_ROW = 10_000;

/** The value at a path such as `inventory[2].weight`, `stats["str"]`, `board["k", 1]` or `bag[<1]`. */
export function getValue(input: string | Uint8Array, path: string, options: PathOptions = {}): LpcValue {
  return withinEngineLimits(() => {
    const document = new Document(input, path, options);
    const found = document.finder.find();
    return valueAt(document, found, path) ?? document.finder.missing(found);
  });
}

/** Undefined if the file has none there. */
export function valueAt({ tree, source, options }: Document, found: Found, path: string): LpcValue | undefined {
  if (found.kind === "entry" && found.row && !found.node) return 1;
  const declared = options.program && source.dialect.savedVariables(options.program);
  const isOmittedZero = found.kind === "variable" && source.dialect.omitsZeros && declared?.byName.has(found.name);
  if (!found.node) return isOmittedZero ? 0 : undefined;
  const composer = new Composer(tree, source);
  const [variable] = composer.variables([{ ...found.node, name: path, value: found.node }]);
  return nameMembers((variable ?? fail("limit", composer.faults[0]?.message ?? "", { path })).value, found.type);
}

/** The savefile with one value replaced or added, and every other byte as it was. `value` is LPC. */
export function setValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  value: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, setting(typed(value))).result;
}

/** The savefile without one variable, element or key. A member or a column cannot go, and becomes 0. */
export function unsetValue<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: PathOptions = {},
): Edited<Input> {
  return edit(input, path, options, unsetting).result;
}

/** Gives the value for a slot of this type. */
export type Supply = (document: Document, type: LpcType) => NewValue;

/** `value` is the new one, if there is one. `path` is where it will be, if that is not the path that was given. */
export type Operation = (
  document: Document,
  found: Found,
  path: string,
) => { edits: Edit[]; path?: string; value?: unknown };

export function typed(lpc: string): Supply {
  return (document) => document.readTyped(lpc);
}

export function setting(supply: Supply): Operation {
  return (document, found, path) => {
    const { type, kind } = found;
    const given = supply(document, type);
    const spelt = document.spellFor(given, type, kind === "variable", kind === "entry");
    return { edits: put(document, found, path, spelt), value: given.value };
  };
}

export const unsetting: Operation = (document, found) => {
  if (found.kind === "entry" && found.row && (found.column === undefined || found.mapping.width <= 1)) {
    return { edits: removeRow(document, found.mapping, found.row) };
  }
  const node: Node = found.node ?? document.finder.missing(found);
  if (found.kind === "variable") return { edits: found.lines.map((line) => removeVariable(document, line)) };
  return found.kind === "element" ? { edits: removeItem(document, node) } : { edits: [replace(node, "0")], value: 0 };
};

/** Appends to an array. Where there is 0, nil or nothing, it makes one. */
export function adding(supply: Supply): Operation {
  return (document, found, path) => {
    const { tree, source } = document;
    const type = found.type.alternatives.find(({ kind }) => kind === "array")?.element ?? MIXED;
    const held = found.node && definedNode(found.node, tree);
    const node = held?.kind === "quoted array" ? definedNode(held.items[0] as Node, tree) : held;
    if (node?.kind === "array") {
      // Where there is only one empty array, those who have it do not share anything.
      if (node.items.length > 0 || source.dialect.sharesEmptyArrays || node === found.node || node !== held) {
        const given = supply(document, type);
        const spelt = document.spellFor(given, type, false);
        return { edits: addElement(document, node, spelt), path: `${path}[${node.items.length}]`, value: given.value };
      }
    } else if (node && !(node.kind === "scalar" && (node.value === 0 || node.value === NIL))) {
      const advice = node.kind === "mapping" ? `; to add a key, set ${path}["key"]` : "";
      fail("bad-path", `${path} holds ${describeNode(node)}, and only an array can be added to${advice}`, { path });
    }
    const array = [document.fitted(supply(document, type).value, type)];
    const spelt = document.spellFor({ value: array }, found.type, found.kind === "variable");
    return { edits: put(document, found, path, spelt), path: `${path}[0]`, value: array[0] };
  };
}

function put(document: Document, found: Found, path: string, spelt: Fragment): Edit[] {
  const { options, tree } = document;
  const refuse = (problem: string): never => fail("bad-path", `${path} ${problem}`, { path });
  if (found.node) return [replaceValue(document, found.node, spelt)];
  if (found.kind === "variable") {
    const names = options.program ? [] : tree.variables.map(({ name }) => name);
    const hint = didYouMean(found.name, names);
    const message = `${found.name} was added as a new variable${hint}`;
    if (hint) tellWarnings([{ code: "unknown-name", message, path }], options);
    return addVariable(document, found.name, spelt);
  }
  if (found.kind === "member")
    return (
      addMember(document, found, spelt) ?? refuse("is not in the file, whose values go by position; migrate it first")
    );
  const entry = found as Extract<Found, { kind: "entry" }>;
  if (entry.mapping.width === 0) refuse("is in a mapping of keys only, which takes no value; set the whole mapping");
  if (entry.mapping.width > WIDEST_NEW_ROW) refuse(`would be a new row wider than the limit of ${WIDEST_NEW_ROW}`);
  return addRow(document, entry, spelt);
}

export interface Outcome<Input> {
  result: Edited<Input>;
  /** The old value and the new, as the file has it now. Reading that costs another pass. */
  change(): { path: string; before?: LpcValue | undefined; after?: LpcValue | undefined };
}

export function edit<Input extends string | Uint8Array>(
  input: Input,
  path: string,
  options: EditOptions,
  operation: Operation,
): Outcome<Input> {
  return withinEngineLimits(() => {
    const document = new Document(input, path, options);
    const found = document.finder.find();
    const { edits, path: newPath, value } = operation(document, found, path.trim());
    const text = splice(document, [...addStructs(document), ...edits], !document.isReadable);
    const result = document.encode(withoutOrphans(document, text));
    const before = document.source;
    // The edit may have removed all that showed the dialect.
    const rereading = { ...options, dialect: before.header.dialect, onWarning: undefined };
    const after = openSource(result, rereading);
    const faults = onlyNew(before, after, (source) => faultsOf(source, options));
    if (faults.length > 0) throw new SavefileError(faults.map(withoutPosition));
    judge(before, after, options);
    return {
      result: result as Edited<Input>,
      change: () => ({
        path: newPath ?? path.trim(),
        before: newPath ? undefined : valueAt(document, found, path),
        // A path that runs through a cycle may lead nowhere once its last step has been changed.
        after:
          value === undefined
            ? undefined
            : (leniently(() => getValue(result, newPath ?? path, rereading)) ?? (value as LpcValue)),
      }),
    };
  });
}

function faultsOf(source: Source, options: PathOptions): Issue[] {
  const { errors, warnings } = checkSource(source, options.program, options);
  return [...errors, ...warnings.filter(({ code }) => code === "unknown-name")];
}

/** Warns of all that the driver would not read in the result, and refuses to add what no driver could. */
function judge(before: Source, after: Source, options: PathOptions): void {
  // A builder's program runs on this library, which knows its former names.
  const trial = {
    program: options.program?.isFromSource ? options.program : undefined,
    hasEncoding: options.codec !== undefined,
  };
  const added = onlyNew(before, after, (source) => verdictOn(source, { ...trial, isOurs: true }));
  const refused = options.acceptLoss ? [] : added.filter(({ limit }) => limit === "fixed");
  if (refused.length > 0) throw new SavefileError(refused.map((issue) => ({ ...withoutPlace(issue), code: "limit" })));
  if (!options.onWarning || !isForDriver(after, options)) return;
  const all = new Map([...verdictOn(after, trial), ...added].map((issue) => [issue.path + issue.message, issue]));
  tellWarnings(Array.from(all.values(), withoutPlace), options);
}

/** What is wrong after the edit and was not before. A file with several faults can be mended one at a time. */
function onlyNew<T extends Issue>(before: Source, after: Source, issuesOf: (source: Source) => T[]): T[] {
  const remaining = issuesOf(after);
  if (remaining.length === 0) return [];
  // Removing an element shifts the paths of those behind it, so faults are told apart without their paths.
  const kindOf = ({ code, slot, message, path = "" }: Issue): string =>
    `${code} ${slot} ${code === "unknown-name" ? "" : message.slice(message.startsWith(path) ? path.length : 0)}`;
  const known = new Map<string, number>();
  for (const kind of issuesOf(before).map(kindOf)) known.set(kind, (known.get(kind) ?? 0) + 1);
  return remaining.filter(
    (issue) => (known.set(kindOf(issue), (known.get(kindOf(issue)) ?? 0) - 1).get(kindOf(issue)) as number) < 0,
  );
}

function withoutPosition({
  line: _line,
  column: _column,
  endLine: _endLine,
  endColumn: _endColumn,
  ...issue
}: Issue): Issue {
  return issue;
}
