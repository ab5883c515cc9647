// Finds the keys that look like misspellings of usual ones, and the values of another kind than usual.
import { SavefileError } from "../../issues/error.js";
import { type Finding, Findings } from "../../issues/findings.js";
import { nearest } from "../../issues/nearest.js";
import { withCause, withRemedy } from "../../issues/notes.js";
import { formatKey, type Step } from "../../issues/path.js";
import { describeValue, withArticle } from "../../values/kind.js";
import type { BoundFile } from "../bound-file.js";
import { onlyNew } from "../verify.js";
import { type Contents, contentsOf, contentsOfFile, firstVisits } from "./contents.js";
import { Learner } from "./learn.js";
import { kindNameOf, type Shape, shapeAt, shapeOfKey } from "./shape.js";

/** A key is usual if this share of the mapping's files has it. */
const USUAL_SHARE = 0.1;
/** Shorter words are often one letter apart without being slips, as str and sta are. */
const SHORTEST_WORD = 4;
/** A mapping with more unknown keys than this is not of the usual sort, and a search for each would be slow. */
const MOST_UNKNOWN_KEYS = 200;

/** One slip leaves the start or the end of a word as it was. This spares most comparisons of whole words. */
function sharesAnEnd(a: string, b: string): boolean {
  const length = Math.max(1, (a.length >> 1) - 1);
  return b.startsWith(a.slice(0, length)) || b.endsWith(a.slice(-length));
}

/** Of the known keys, the one that is one slip away. Other numbers, and other Chinese characters, make other keys. */
function meantBy(key: string, known: readonly string[], isBeside: (key: string) => boolean): string | undefined {
  const [folded, letters] = [key.toLowerCase(), key.replace(/[^ -/:-~]/g, "")];
  const isSlip = (other: string): boolean =>
    Math.abs(other.length - key.length) <= 1 &&
    (other.length < SHORTEST_WORD || sharesAnEnd(other.toLowerCase(), folded)) &&
    other.replace(/[^ -/:-~]/g, "") !== letters &&
    (other.toLowerCase() === folded || other.length >= SHORTEST_WORD || !isBeside(other));
  return nearest(key, known.filter(isSlip), 1);
}

const usualKeys = new WeakMap<Shape, string[]>();

function usualKeysOf(shape: Shape): string[] {
  const { keys = [], files } = shape;
  const known =
    usualKeys.get(shape) ?? [...keys].flatMap(([name, one]) => (one.files >= USUAL_SHARE * files ? name : []));
  usualKeys.set(shape, known);
  return known;
}

/** Most values are plain ints and strings, and need no closer look. */
function isPlainlyUsual(value: unknown, { kinds, keys, each }: Shape): boolean {
  if (typeof value === "string") return !keys && !each && kinds.has("string");
  return value === 0 || (Number.isSafeInteger(value) && kinds.has("int"));
}

/** With `isOwn`, the shape is that of the same file before a change, and only the keys beside a new one count. */
export function unusualIn(file: BoundFile, root: Shape, isOwn = false): Finding[] {
  const findings = new Findings();
  const isFirstVisit = firstVisits(file);
  // A step is only worked out for a finding.
  const trail: [Contents, unknown][] = [];
  const here = { steps: () => trail.map(([contents, key], depth) => stepTo(contents, key, depth)) };

  function stepTo(contents: Contents, key: unknown, depth: number): Step {
    if (contents.kind === "elements") return { kind: "index", index: key as number };
    if (contents.kind === "keys") return { kind: "entry", key };
    const name = key as string;
    if (depth > 0) return { kind: "member", name, position: [...contents.entries.keys()].indexOf(name) };
    return { kind: "variable", name, position: file.lines.findLastIndex((line) => line.name === name) };
  }

  function judgeKey(key: unknown, shape: Shape, contents: Exclude<Contents, { kind: "elements" }>): void {
    const isBeside = (other: unknown): boolean => (contents.entries as ReadonlyMap<unknown, unknown>).has(other);
    const twin = typeof key === "number" ? `${key}` : /^-?\d+$/.test(key as string) ? Number(key) : undefined;
    const isTwin = isOwn && isBeside(twin);
    if (!isTwin && typeof key !== "string") return;
    const known = (): string[] => (isOwn ? [...(shape.keys?.keys() ?? [])].filter(isBeside) : usualKeysOf(shape));
    const meant = isTwin ? twin : meantBy(key as string, known(), isBeside);
    if (meant === undefined) return;
    const problem = `is ${isOwn ? "new" : "not usual"} here; did you mean ${formatKey(meant)}?`;
    const remedy = isTwin ? undefined : { kind: "key" as const, name: key as string, known: () => [meant as string] };
    const steps = [...here.steps(), stepTo(contents, key, trail.length)];
    findings.add({ steps: () => steps }, "unusual-key", problem, withRemedy({}, remedy));
    const added = findings.list.at(-1) as Finding;
    if (added.steps !== steps) return;
    // The message has the path of the value, but the mark belongs under the key.
    if (contents.kind === "keys") added.steps = [...steps.slice(0, -1), { kind: "key", key }];
    withCause(added.issue, `a key looks like a misspelling of ${formatKey(meant)}`);
  }

  function judge(value: unknown, shape: Shape, isInString: boolean): void {
    const { kinds } = shape;
    const kind = kindNameOf(value);
    if (kind && kinds.size > 0 && !kinds.has(kind) && !(kind === "int" && kinds.has("float"))) {
      const usual = [...kinds.keys()].map(withArticle).join(" or ");
      findings.add(here, "unusual-type", `holds ${describeValue(value)}, but is usually ${usual}`);
      withCause((findings.list.at(-1) as Finding).issue, `a value is ${withArticle(kind)} where ${usual} is usual`);
    }
    const contents = (shape.keys || shape.each) && isFirstVisit(value, isInString) && contentsOf(value, file);
    if (contents) judgeAll(contents, shape, isInString || kind === "string");
  }

  function judgeAll(contents: Contents, shape: Shape, isInString: boolean): void {
    const enter = (key: unknown, value: unknown, inner: Shape | undefined): void => {
      if (!inner || isPlainlyUsual(value, inner)) return;
      trail.push([contents, key]);
      judge(value, inner, isInString);
      trail.pop();
    };
    if (contents.kind === "elements") {
      for (let index = 0; shape.each && index < contents.values.length; index++)
        enter(index, contents.values[index], shape.each);
      return;
    }
    // A program knows its variables and members better than other files do.
    const judgesKeys =
      contents.kind === "keys" || (contents.kind === "variables" && !isOwn && (isInString || !file.program));
    let unknown = 0;
    for (const [key, value] of contents.entries) {
      const inner = shapeOfKey(shape, key);
      const isNew = typeof key === "string" ? !inner && (isOwn || shape.keys) : isOwn && typeof key === "number";
      if (isNew && judgesKeys && (typeof key === "number" || unknown++ < MOST_UNKNOWN_KEYS))
        judgeKey(key, shape, contents);
      enter(key, value, inner);
    }
  }

  judgeAll(contentsOfFile(file), root, false);
  return findings.list;
}

/** The keys of one file, by which a change to it is judged where nothing has been learned. */
export function ownShapeOf(file: BoundFile): Shape {
  const learner = new Learner();
  learner.add(file);
  return learner.everyKey();
}

/** What is unusual in a changed file, and was not before. */
export function newlyUnusual(before: BoundFile, after: BoundFile, own = ownShapeOf(before)): Finding[] {
  const added = (shape: Shape | undefined, isOwn: boolean): Finding[] => {
    const now = shape ? unusualIn(after, shape, isOwn) : [];
    // Removing an element shifts the paths behind it.
    const keyOf = ({ issue }: Finding): string => issue.message.replace(/\[\d+\]/g, "");
    return shape && now.length > 0 ? onlyNew(unusualIn(before, shape, isOwn), now, keyOf) : [];
  };
  const { learned, damage } = learnedShapeOf(before);
  const found = added(learned, false).concat(damage);
  const paths = new Set(found.map(({ issue }) => issue.path));
  // A key that the other files have is right, whatever stands beside it.
  const isUsual = ({ steps }: Finding): boolean =>
    shapeAt(learned, steps.slice(0, -1), after.dialect.byPosition)?.keys?.has(labelIn(steps) as string) === true;
  return found.concat(added(own, true).filter((one) => !paths.has(one.issue.path) && !isUsual(one)));
}

/** Shapes never stand in the way of a change, so here a damaged shapes file is only a warning. */
function learnedShapeOf(file: BoundFile): { learned?: Shape; damage: Finding[] } {
  try {
    return { learned: file.options.shapeOf?.(file), damage: [] };
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    const damage = error.issues.map(({ code, file, message }) => ({
      issue: { code, message: `${file} was not used: ${message}` },
      steps: [],
    }));
    return { damage };
  }
}

function labelIn(steps: readonly Step[]): unknown {
  const last = steps.at(-1);
  return last && "key" in last ? last.key : undefined;
}
