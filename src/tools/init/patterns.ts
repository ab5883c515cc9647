// Few patterns that give each file its program, and later files that of their neighbours. The first match counts.
import { addTo, baseNameOf, directoryOf, groupBy, votesFor } from "./names.js";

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

/** One pattern for several files, where their names allow it. */
function listed(directory: string, owner: Owner, files: readonly string[]): Rule[] {
  const isPlain = (file: string): boolean => /^[\w-]+\.o$/.test(baseNameOf(file));
  const plain = files.filter(isPlain);
  const lists = files.filter((file) => !isPlain(file)).map((file) => [file]);
  for (let at = 0; at < plain.length; at += NAMES_PER_PATTERN) lists.push(plain.slice(at, at + NAMES_PER_PATTERN));
  return lists.map((list) => {
    const stems = list.map((file) => baseNameOf(file).slice(0, -".o".length));
    const pattern = list.length === 1 ? escapeGlob(list[0] as string) : within(directory, `{${stems.join(",")}}.o`);
    return { pattern, owner, files: list };
  });
}

/** What more than half have, with their count. */
function majorityOf(owners: readonly (Owner | undefined)[]): [Owner | undefined, number] {
  const [first] = votesFor(owners).ranked();
  return first && first[1] > owners.length / 2 ? first : [undefined, 0];
}

/** `general` is for all files that no other rule names. Where there is source, any program may save next. */
export function rulesFor(files: readonly Owned[], sources: readonly string[], general: Owner): Rule[] {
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
    const deep = widened(outer, below, "**");
    // Headers speak for themselves, also those of later files.
    const given = beside && deep === outer ? beside : deep;
    const flat = widened(given, here === null && given.owner === general ? undefined : here, "*");
    for (const [owner, group] of groupBy(filesIn.get(directory) ?? [], (file) => file.owner)) {
      const paths = group.map(({ path }) => path);
      if (owner === undefined || owner === flat.owner) flat.files = flat.files.concat(paths);
      else for (const rule of listed(directory, owner, paths)) rules.push(rule);
    }
    if (flat !== given) rules.push(flat);
    // Where `**` would claim too much, the letters that have no directory yet still need a rule.
    const lettered = widened(deep, byLetter, "?/*");
    for (const child of children.get(directory)?.sort() ?? [])
      visit(child, deep, LETTER.test(baseNameOf(child)) ? lettered : undefined);
    if (lettered !== deep) rules.push(lettered);
    if (deep !== outer) rules.push(deep);
  };
  const last: Rule = { pattern: "**", owner: general, files: [] };
  visit("", last);
  return general === null ? rules : [...rules, last];
}

/** Patterns for these files, and for none of the others. */
export function patternsApart(files: readonly string[], others: readonly string[]): string[] {
  const taken = new Set(others.map(directoryOf));
  return [...groupBy(files, directoryOf)].flatMap(([directory, group]) =>
    taken.has(directory) ? listed(directory, null, group).map(({ pattern }) => pattern) : within(directory, "*.o"),
  );
}
