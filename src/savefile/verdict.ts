// What the real driver would make of a text, as warnings.

import { ADVISORY, type DriverCheckOptions, type Mismatch, REPAIR, REWRITE, type Witness } from "../dialects/judge.js";
import { type Advice, spellAdvice } from "../issues/advice.js";
import { type Issue, START_OF_FILE } from "../issues/error.js";
import type { Limits } from "../issues/limits.js";
import { withCause, withNotesOf } from "../issues/notes.js";
import { Lines } from "../text/source/lines.js";
import { forgetLastMatch } from "../text/spelling/strings.js";
import type { Target } from "./form.js";
import { openSource, type ReadOptions, type Source } from "./open.js";
import type { LossOptions } from "./write.js";

export interface Objection extends Issue, Pick<Mismatch, "limit" | "isAdvisory"> {
  /** If `repair` mends it: what the driver would do, as a sentence. */
  slip?: string;
}

export function mismatchOf({ dialect }: Pick<Source, "dialect">, problem: string, advice: Advice): Issue {
  return { code: "driver-mismatch", message: `${dialect.title} ${problem}; ${spellAdvice(advice)}` };
}

/** A MUD that embeds us may store the readable form. One that names its driver does not. */
export function isForDriver({ header }: Source, options: ReadOptions & Pick<LossOptions, "driverCheck">): boolean {
  return options.driverCheck !== false && (header.style === "driver" || options.dialect !== undefined);
}

/** For a text that reads. Each warning has its place. */
export function verdictOn(source: Source, trial: DriverCheckOptions): Objection[] {
  if (source.header.style === "readable") {
    return [{ ...mismatchOf(source, "does not read the readable form", REWRITE), ...START_OF_FILE, ...ADVISORY }];
  }
  return objectionsOf(new source.dialect.Judge(source, trial).judge(), source);
}

function objectionsOf(mismatches: readonly Mismatch[], source: Source): Objection[] {
  const lines = mismatches.length > 0 ? new Lines(source.text) : undefined;
  return mismatches.map(({ at, end, problem, cause = problem, advice, variable, limit, isAdvisory }) => {
    const objection = {
      ...mismatchOf(source, problem, advice),
      ...(variable && { path: variable }),
      ...lines?.extentOf(at, end),
      ...(limit && { limit }),
      ...(isAdvisory && { isAdvisory }),
      ...(advice === REPAIR && { slip: `${source.dialect.title} ${cause}` }),
    };
    return withCause(objection, mismatchOf(source, cause, advice).message);
  });
}

export function asIssue(objection: Objection): Issue {
  const { limit: _limit, isAdvisory: _isAdvisory, slip: _slip, ...issue } = objection;
  return withNotesOf(objection, issue);
}

/** For a text that nobody has in front of them, and whose lines would be taken for those of the input. */
export function withoutPlace(issue: Issue): Issue {
  const { code, message, path } = issue;
  return withNotesOf(issue, path ? { code, message: `in ${path}: ${message}`, path } : { code, message });
}

/** For bytes that we have just written in the driver form. */
export function verdictOnWritten(
  bytes: Uint8Array,
  target: Target,
  limits: Limits | undefined,
  trial: DriverCheckOptions,
): Objection[] {
  const { dialect, codec, driverLimits } = target;
  const source = openSource(bytes, { dialect, codec, limits });
  const objections = verdictOn(source, { hasEncoding: codec !== undefined, driverLimits, ...trial, isOurs: true });
  forgetLastMatch();
  return objections;
}

/** The same verdict, gathered while plain values are written. Undefined where only the text can tell. */
export function verdictWhileWriting(
  { dialect, header, codec, driverLimits }: Target,
  trial: DriverCheckOptions,
): { witness: Witness; objections(): Objection[] } | undefined {
  if (header === undefined || codec) return undefined;
  const source = openSource(`${header}\n`, { dialect });
  const judge = new source.dialect.Judge(source, { hasEncoding: false, driverLimits, ...trial, isOurs: true });
  const mismatches = judge.judge();
  const witness = judge.witness();
  return witness && { witness, objections: () => objectionsOf(mismatches, source) };
}

/** The warnings of a write, and what the verdict adds to them. */
export function withObjections(warnings: readonly Issue[], objections: readonly Objection[]): Issue[] {
  const knowsOfLimits = warnings.some(({ code }) => code === "limit");
  return warnings.concat(objections.filter(({ limit }) => !(limit && knowsOfLimits)).map(withoutPlace));
}
