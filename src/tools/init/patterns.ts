// Few patterns that give each file its program, and later files that of their neighbours. The first match counts.
import { addTo, baseNameOf, directoryOf, endingOf, groupBy, votesFor } from "./names.js";

/** Null for a file that must have no program. */
export type Owner = string | null;

export interface Owned {
  path: string;
  /** Undefined if any will do, as for an empty file. */
  owner: Owner | undefined;
  /** It says nothing of the files beside it. */
  isSingular?: boolean;
  /** What it says of them all the same, if there are enough like it. */
  base?: string;
}

export interface Rule {
  pattern: string;
  owner: Owner;
  files: string[];
}

const NAMES_PER_PATTERN = 8;
/** So many files, or directories, make a rule. */
const ENOUGH = 3;
const LETTER = /^.$/;

export function escapeGlob(path: string): string {
  return path.replace(/[\\*?[\]{}()!+@|^$"]/g, "\\$&");
}

const within = (directory: string, pattern: string): string =>
  directory === "" ? pattern : `${escapeGlob(directory)}/${pattern}`;

/** One pattern for several files, where their names allow it. They have one directory and one ending. */
function listed(directory: string, owner: Owner, files: readonly string[]): Rule[] {
  const ending = endingOf(files[0] ?? "");
  const stemOf = (file: string): string => baseNameOf(file).slice(0, -ending.length);
  const isPlain = (file: string): boolean => /^[\w-]+$/.test(stemOf(file));
  const plain = files.filter(isPlain);
  const lists = files.filter((file) => !isPlain(file)).map((file) => [file]);
  for (let at = 0; at < plain.length; at += NAMES_PER_PATTERN) lists.push(plain.slice(at, at + NAMES_PER_PATTERN));
  return lists.map((list) => {
    const names = `{${list.map(stemOf).join(",")}}${ending}`;
    return {
      pattern: list.length === 1 ? escapeGlob(list[0] as string) : within(directory, names),
      owner,
      files: list,
    };
  });
}

const kindOf = (file: string): string => `${directoryOf(file)}/${endingOf(file)}`;

/** Rules that name these files, and have no wildcard. */
export function rulesByName(files: readonly Owned[]): Rule[] {
  return [...groupBy(files, ({ path, owner }) => `${kindOf(path)} ${owner}`).values()].flatMap((group) => {
    const { path, owner = null } = group[0] as Owned;
    return listed(
      directoryOf(path),
      owner,
      group.map((file) => file.path),
    );
  });
}

/** What more than half have, with their count. */
function majorityOf(owners: readonly (Owner | undefined)[]): [Owner | undefined, number] {
  const [first] = votesFor(owners).ranked();
  return first && first[1] > owners.length / 2 ? first : [undefined, 0];
}

/** `general` is for all `.o` files that no other rule names. */
export function rulesFor(files: readonly Owned[], sources: readonly string[], general: Owner): Rule[] {
  const byEnding = groupBy(files, ({ path }) => endingOf(path));
  // A file with another ending is read only if a pattern spells that. Those come first, since `*` matches it too.
  const spelled = [...byEnding].flatMap(([ending, group]) => {
    if (ending === ".o") return [];
    const rules = wildcardRules(group, sources, null, `*${ending}`);
    const rest = rules.pop() as Rule;
    return [...rules, ...rulesByName(rest.files.map((path) => ({ path, owner: null })))];
  });
  const rules = wildcardRules(byEnding.get(".o") ?? [], sources, general, "*");
  return [...spelled, ...(general === null ? rules.slice(0, -1) : rules)];
}

/** The last rule is the general one. Where there is source, any program may save next. */
function wildcardRules(files: readonly Owned[], sources: readonly string[], general: Owner, anyName: string): Rule[] {
  const filesIn = groupBy(files, ({ path }) => directoryOf(path));
  const hasSource = new Set(sources.map(directoryOf));
  const hasSourceBelow = new Set(hasSource);
  for (const directory of hasSourceBelow) hasSourceBelow.add(directoryOf(directory));
  const children = new Map<string, string[]>();
  const directories = new Set(filesIn.keys());
  for (const directory of directories) {
    if (directory === "") continue;
    directories.add(directoryOf(directory));
    addTo(children, directoryOf(directory), directory);
  }

  const usual = new Map<string, { here?: Owner; below?: Owner; byLetter?: Owner }>();
  for (const directory of [...directories].sort((a, b) => b.length - a.length)) {
    const known = (filesIn.get(directory) ?? []).filter(({ owner }) => owner !== undefined);
    const [owner, count] = majorityOf(
      known.map((file) => (!file.isSingular ? file.owner : known.length >= ENOUGH ? file.base : undefined)),
    );
    const inner = children.get(directory) ?? [];
    const isForSaves = directory !== "" && !hasSource.has(directory) && inner.length === 0 && owner !== null;
    const here = isForSaves || count >= ENOUGH || (count > 1 && count === known.length) ? owner : undefined;
    const [common, agreeing] = majorityOf(inner.map((child) => usual.get(child)?.below ?? usual.get(child)?.here));
    const letters = inner.filter((child) => LETTER.test(baseNameOf(child)));
    const isByLetter = letters.length === inner.length;
    const [ofLetters, lettersAgreeing] = majorityOf(letters.map((child) => usual.get(child)?.here));
    const byLetter = lettersAgreeing > 1 ? (ofLetters ?? undefined) : undefined;
    const spreads = directory !== "" && !hasSourceBelow.has(directory) && (isByLetter || agreeing >= ENOUGH);
    usual.set(directory, { here, below: spreads ? (common ?? undefined) : undefined, byLetter });
  }

  const rules: Rule[] = [];
  const visit = (directory: string, outer: Rule, beside?: Rule): void => {
    const { here, below, byLetter } = usual.get(directory) ?? {};
    const widened = (from: Rule, owner: Owner | undefined, pattern: string): Rule =>
      owner === undefined || owner === from.owner ? from : { pattern: within(directory, pattern), owner, files: [] };
    const deep = widened(outer, below, anyName === "*" ? "**" : `**/${anyName}`);
    // Headers speak for themselves, also those of later files.
    const given = beside && deep === outer ? beside : deep;
    const flat = widened(given, here === null && given.owner === general ? undefined : here, anyName);
    for (const [owner, group] of groupBy(filesIn.get(directory) ?? [], (file) => file.owner)) {
      const paths = group.map(({ path }) => path);
      if (owner === undefined || owner === flat.owner) flat.files = flat.files.concat(paths);
      else for (const rule of listed(directory, owner, paths)) rules.push(rule);
    }
    if (flat !== given) rules.push(flat);
    // Where `**` would claim too much, the letters that have no directory yet still need a rule.
    const lettered = widened(deep, byLetter, `?/${anyName}`);
    for (const child of children.get(directory)?.sort() ?? [])
      visit(child, deep, LETTER.test(baseNameOf(child)) ? lettered : undefined);
    if (lettered !== deep) rules.push(lettered);
    if (deep !== outer) rules.push(deep);
  };
  const last: Rule = { pattern: "**", owner: general, files: [] };
  visit("", last);
  return [...rules, last];
}

/** Patterns for these files, and for none of the others. */
export function patternsApart(files: readonly string[], others: readonly string[]): string[] {
  const taken = new Set(others.map(kindOf));
  return [...groupBy(files, kindOf)].flatMap(([kind, group]) => {
    const [directory, ending] = [directoryOf(kind), baseNameOf(kind)];
    return taken.has(kind)
      ? listed(directory, null, group).map(({ pattern }) => pattern)
      : within(directory, `*${ending}`);
  });
}
