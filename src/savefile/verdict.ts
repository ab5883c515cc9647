// The driver check, which warns about whatever the real driver would reject or misread in a text.

import {
  ADVISORY,
  type DriverCheckOptions,
  type Mismatch,
  REPAIR,
  REWRITE,
  type WriteObserver,
} from "../dialects/judge.js";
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
  /** A sentence that says what the driver would do. It is set only if `repair` fixes the problem. */
  repairMessage?: string;
}

export function mismatchOf({ dialect }: Pick<Source, "dialect">, problem: string, advice: Advice): Issue {
  return { code: "driver-mismatch", message: `${dialect.title} ${problem}; ${spellAdvice(advice)}` };
}

/**
 * Whether a driver will read the file. A MUD built on this library may store the readable form, unless it names a
 * driver.
 */
export function isForDriver({ header }: Source, options: ReadOptions & Pick<LossOptions, "driverCheck">): boolean {
  return options.driverCheck !== false && (header.style === "driver" || options.dialect !== undefined);
}

/** Checks a text that has no syntax errors. Each warning has a position. */
export function verdictOn(source: Source, checkOptions: DriverCheckOptions): Objection[] {
  if (source.header.style === "readable") {
    return [{ ...mismatchOf(source, "does not read the readable form", REWRITE), ...START_OF_FILE, ...ADVISORY }];
  }
  return objectionsOf(new source.dialect.Judge(source, checkOptions).judge(), source);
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
      ...(advice === REPAIR && { repairMessage: `${source.dialect.title} ${cause}` }),
    };
    return withCause(objection, mismatchOf(source, cause, advice).message);
  });
}

export function asIssue(objection: Objection): Issue {
  const { limit: _limit, isAdvisory: _isAdvisory, repairMessage: _repairMessage, ...issue } = objection;
  return withNotesOf(objection, issue);
}

/** Removes the position from an issue about output text, since a user would take it for a position in the input. */
export function withoutPlace(issue: Issue): Issue {
  const { code, message, path } = issue;
  return withNotesOf(issue, path ? { code, message: `in ${path}: ${message}`, path } : { code, message });
}

/** Checks bytes that were just written in the driver form. */
export function verdictOnWritten(
  bytes: Uint8Array,
  target: Target,
  limits: Limits | undefined,
  checkOptions: DriverCheckOptions,
): Objection[] {
  const { dialect, codec, driverLimits } = target;
  const source = openSource(bytes, { dialect, codec, limits });
  const objections = verdictOn(source, {
    hasEncoding: codec !== undefined,
    driverLimits,
    ...checkOptions,
    isOurs: true,
  });
  forgetLastMatch();
  return objections;
}

/** Runs the driver check during a one-pass write. Returns undefined if the finished text must be checked instead. */
export function verdictWhileWriting(
  target: Target,
  checkOptions: DriverCheckOptions,
): { observer: WriteObserver; objections(): Objection[] } | undefined {
  const { dialect, header, codec, driverLimits } = target;
  if (header === undefined || codec) return undefined;
  const source = openSource(`${header}\n`, { dialect });
  const judge = new source.dialect.Judge(source, { hasEncoding: false, driverLimits, ...checkOptions, isOurs: true });
  const mismatches = judge.judge();
  const observer = judge.observer();
  return observer && { observer, objections: () => objectionsOf(mismatches, source) };
}

/** Returns the warnings of a write, followed by those of the driver check. */
export function withObjections(warnings: readonly Issue[], objections: readonly Objection[]): Issue[] {
  const knowsOfLimits = warnings.some(({ code }) => code === "limit");
  return warnings.concat(objections.filter(({ limit }) => !(limit && knowsOfLimits)).map(withoutPlace));
}
