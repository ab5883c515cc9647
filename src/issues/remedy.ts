// What would mend an issue, for an editor's quick fix. It is kept beside the issue, whose shape is public.

export interface Misspelling {
  kind: "variable" | "member" | "struct";
  name: string;
  /** The names that may have been meant. Few callers ask. */
  known(): Iterable<string>;
}

/** Each applies at the issue's place. That of a misspelt member is its value. */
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
