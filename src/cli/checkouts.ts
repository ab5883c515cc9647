// Two checkouts of a mudlib: which program had savefiles in the old one, and which gets them in the new.

import path from "node:path";
import { DEFAULT_DIALECT, type DialectName } from "../dialects/table.js";
import { fail, type Issue, leniently, placeOf, SavefileError } from "../issues/error.js";
import { normalisePath } from "../lpc/mudlib.js";
import { Tree as SourceTree } from "../node/mudlib/init/tree.js";
import { FROM_HEADER, PROJECT_FILE, programFinder, readProject } from "../node/mudlib/project.js";
import type { Program } from "../schema/program.js";
import { type Consequence, compareIn, EFFECTS } from "../tools/compat.js";
import { cached, withoutEnding } from "../tools/init/names.js";
import { skim } from "../tools/init/skim.js";
import { OldMudlib } from "./old-mudlib.js";
import { withProgress } from "./progress.js";
import { type Flags, Settings } from "./settings.js";
import { Tree } from "./tree-pair.js";

export interface ProgramConsequence extends Consequence {
  program?: string;
  /** The program that gets its savefiles, if that is another. */
  newProgram?: string;
}

interface Succession {
  older: string;
  /** Undefined if the new checkout names no program for the files. */
  newer: string | undefined;
  dialect: DialectName;
}

type Patterns = Record<string, string | null>;

/** A name that a pattern is likely to match, to stand for the savefiles that a checkout does not hold. */
function sampleOf(pattern: string): string {
  return normalisePath(pattern)
    .replace(/\{([^,}]*)[^}]*\}/g, "$1")
    .replace(/\[(\w)[^\]]*\]/g, "$1")
    .replace(/\*$/, "*.o")
    .replace(/\*+|\?/g, "_");
}

function* byPatterns(before: Patterns, after: Patterns, dialect: DialectName): Generator<Succession> {
  const [oldOwner, newOwner] = [programFinder(before), programFinder(after)];
  const owners = Object.keys({ ...before, ...after }).map((pattern) => {
    const [sample, named] = [sampleOf(pattern), before[pattern]];
    const isApt = !named || oldOwner(sample) === named;
    return isApt ? [oldOwner(sample), newOwner(sample)] : [named, after[pattern] ?? undefined];
  });
  for (const [older, newer] of owners)
    if (older) yield { older, newer: newer === FROM_HEADER ? older : newer, dialect };
}

/** The programs that a header could name. One that only inherits its saving does not count once it is gone. */
function savers(root: string, before: Settings, after: Settings, dialect: DialectName): Succession[] {
  return withProgress((progress) => {
    const tree = SourceTree.list(root, progress);
    const saves = cached((name: string) => skim(tree.text(name)).persists);
    return tree
      .each("reading programs", tree.programs, (name) => {
        const program = leniently(() => before.programNamed(name, dialect));
        const counts = program?.lineage.some((base) => saves(base.name)) && (saves(name) || load(after, name, dialect));
        return counts ? [{ older: name, newer: undefined, dialect }] : [];
      })
      .flat();
  });
}

function load(settings: Settings, name: string, dialect: DialectName): Program | SavefileError | undefined {
  try {
    return settings.programNamed(name, dialect);
  } catch (error) {
    if (error instanceof SavefileError) return error;
    throw error;
  }
}

function unknown(name: string, problem: string, { issues }: SavefileError): Consequence {
  const issue = issues[0] as Issue;
  return {
    effect: "may fail",
    name,
    message: `${problem}: ${issue.file ? `${placeOf(issue)}: ` : ""}${issue.message}`,
  };
}

/** Undefined if the old checkout had no such program, and so had nothing to lose. */
function judge(
  { older, newer, dialect }: Succession,
  before: Settings,
  after: Settings,
): ProgramConsequence[] | undefined {
  const [old, now] = [load(before, older, dialect), load(after, newer ?? older, dialect)];
  if (!old) return undefined;
  if (now instanceof SavefileError) return [unknown(newer ?? older, "does not load", now)];
  if (!now && newer)
    return [{ effect: "may fail", name: newer, message: "does not exist, but savefiles belong to it" }];
  if (!now) return [{ effect: "drops data", name: older, message: "is gone, so nothing restores its savefiles" }];
  if (old instanceof SavefileError) return [unknown(older, "did not load in the old mudlib", old)];
  const names = { program: old.name, ...(now.name !== old.name && { newProgram: now.name }) };
  return compareIn(dialect, old, now).changes.map((change) => ({ ...names, ...change }));
}

/** Equal declarations do not help a driver that cannot read the old text. */
function changedSettings(before: Settings, after: Settings): Consequence[] {
  const [old, now] = [before, after].map(({ options }) => ({
    dialect: options.dialect,
    encoding: options.codec?.name,
  }));
  return (["dialect", "encoding"] as const).flatMap((name): Consequence[] => {
    const [was, is] = [old?.[name], now?.[name]];
    const message = `changes from ${was} to ${is}, so old savefiles may need lpcsave convert`;
    return was && is && was !== is ? [{ effect: "may fail", name: `the ${name}`, message }] : [];
  });
}

/** The gravest consequences come first. `programs` counts the comparisons. */
export function compareCheckouts(
  older: string,
  newer: string,
  flags: Flags,
): { consequences: ProgramConsequence[]; programs: number } {
  if (flags.root !== undefined || flags.program !== undefined)
    fail(
      "bad-option",
      "two mudlibs are their own roots and name their own programs, so leave out --root and --program",
    );
  const [oldProject, newProject] = [older, newer].map((root) => readProject(path.resolve(root)));
  const after = new Settings({ ...flags, root: newer }, newer, oldProject?.settings);
  const before = new OldMudlib(older, after).own ?? after;
  const oldPatterns = (oldProject ?? newProject)?.settings.programs;
  if (!oldPatterns)
    fail("bad-option", `the old mudlib needs a ${PROJECT_FILE} with "programs" at its root; lpcsave init writes one`);
  const newPatterns = newProject ? (newProject.settings.programs ?? {}) : oldPatterns;
  const dialect = after.options.dialect ?? DEFAULT_DIALECT;

  const successions = new Map<string, Succession>();
  const add = (found: Succession): void => {
    const key = [found.older, found.newer ?? found.older].map((name) => withoutEnding(normalisePath(name))).join("\n");
    if (found.newer || !successions.has(key)) successions.set(key, found);
  };
  // These programs take over files that went by their headers, so only such a file tells whom they follow.
  const heirs = new Set<string | undefined>();
  for (const found of byPatterns(oldPatterns, newPatterns, dialect))
    if (found.older !== FROM_HEADER) add(found);
    else if (found.newer !== FROM_HEADER) heirs.add(found.newer);

  const consequences: ProgramConsequence[] = [];
  const [oldOwner, newOwner] = [programFinder(oldPatterns), programFinder(newPatterns)];
  const trees = oldProject ? [new Tree(older, before, newer)] : [new Tree(older, after, newer, newer)];
  trees.push(newProject ? new Tree(newer, after, older) : new Tree(newer, before, older, older));
  for (const name of new Set(trees.flatMap(({ names }) => [...names]))) {
    const owners = [oldOwner(name), newOwner(name)];
    if (!owners[0]) continue;
    const input = (trees.find(({ names }) => names.has(name)) as Tree).input(name);
    try {
      const { header, dialect: own } = input.source;
      const inHeader = (header.header && own.programIn?.(header.header)) || undefined;
      const [was, is] = owners.map((owner) => (owner === FROM_HEADER ? inHeader : owner));
      if (was) add({ older: was, newer: is, dialect: header.dialect });
      if (was && owners[0] === FROM_HEADER) heirs.delete(is);
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      if (owners.includes(FROM_HEADER)) consequences.push(unknown(input.name, "does not tell its program", error));
      else add({ older: owners[0], newer: owners[1], dialect });
    }
  }
  const message = "takes over savefiles that went by their headers, and no such file is here to tell its old program";
  for (const name of heirs) if (name) consequences.push({ effect: "may fail", name, message });
  // A checkout may hold a few savefiles, and none of the players'.
  if (Object.values(oldPatterns).includes(FROM_HEADER))
    for (const found of savers(path.resolve(older), before, after, dialect)) add(found);

  const judged = [...successions.values()]
    .map((found) => judge(found, before, after))
    .filter((own) => own !== undefined);
  if (judged.length === 0 && consequences.length === 0)
    fail("declaration", `no program that has savefiles was found in ${older}, so nothing was compared`);
  const all = consequences.concat(changedSettings(before, after), judged.flat());
  return {
    consequences: all.sort((a, b) => EFFECTS.indexOf(b.effect) - EFFECTS.indexOf(a.effect)),
    programs: judged.length,
  };
}
