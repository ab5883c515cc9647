// What our own code needs to know of an issue. It is kept beside the issue, whose shape is public.
import type { Issue } from "./error.js";

export interface Misspelling {
  kind: "variable" | "member" | "struct" | "key";
  name: string;
  /** The names that may have been meant. Few callers ask. */
  known(): Iterable<string>;
}

/** What would mend an issue, for an editor's quick fix. Each applies at the issue's place. That of a misspelt member is its value. */
export type Remedy = Misspelling | { kind: "comma" | "plus" | "quotes" | "straight quotes" };

const remedies = new WeakMap<object, Remedy>();

/** `issue` may also be a fault, or the details from which an issue will be made. */
export function withRemedy<T extends object>(issue: T, remedy: Remedy | undefined): T {
  if (remedy) remedies.set(issue, remedy);
  return issue;
}

export function remedyOf(issue: object | undefined): Remedy | undefined {
  return issue && remedies.get(issue);
}

const causes = new WeakMap<object, string>();

/** `cause` is the message without what differs from one file to the next, such as a path or a count. */
export function withCause<T extends Issue>(issue: T, cause: string): T {
  causes.set(issue, cause);
  return issue;
}

export function causeOf(issue: Issue): string {
  return causes.get(issue) ?? issue.message;
}

/** Gives `copy` the notes of the issue that it was made from. */
export function withNotesOf<T extends Issue>(original: Issue, copy: T): T {
  return withCause(withRemedy(copy, remedyOf(original)), causeOf(original));
}
