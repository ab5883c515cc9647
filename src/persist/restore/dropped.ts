// Makes warnings for the names in a file that a restore drops, or that are former names.

import type { Dialect } from "../../dialects/dialect.js";
import type { Issue } from "../../issues/error.js";
import type { Finding } from "../../issues/findings.js";
import { didYouMean } from "../../issues/nearest.js";
import { type Misspelling, withRemedy } from "../../issues/notes.js";
import { LOST_VARIABLE_HOOK, type Program } from "../../schema/program.js";
import type { Change, Reporter } from "./report.js";

// A suggestion costs a comparison with every declared name.
const MOST_SUGGESTIONS = 200;

// Files of one program tend to have the same unknown names, so hints are cached. This limit bounds the cache.
const MOST_KEPT = 1000;
const hintsByProgram = new WeakMap<object, Map<string, string>>();

function hintFor({ name, known }: Misspelling, change: Change, program: Program<object>): string {
  const hints = hintsByProgram.get(program) ?? new Map<string, string>();
  const hint = hints.get(change.name) ?? didYouMean(name, known());
  if (hints.size >= MOST_KEPT) hints.clear();
  hintsByProgram.set(program, hints.set(change.name, hint));
  return hint;
}

/** Lists the former names that the file uses. Each message is a noun phrase, for the caller to complete. */
export function formerNames({ report, places }: Reporter): Finding[] {
  return report.renamed
    .filter(({ kind }) => kind !== "struct")
    .map((change) => {
      const message = `${change.from}, a former name of ${change.name}`;
      return { steps: places.get(change) ?? [], issue: { code: "unknown-name", message, path: change.path } };
    });
}

export function droppedNames({ report, places }: Reporter, program: Program<object>, dialect: Dialect): Finding[] {
  return report.ignored.map((change, index) => {
    const steps = places.get(change) ?? [];
    const { path } = change;
    const [problem, misspelling] = whyDropped(change, program, dialect);
    const hint = misspelling && index < MOST_SUGGESTIONS ? hintFor(misspelling, change, program) : "";
    const issue: Issue = { code: "unknown-name", message: `${path} ${problem}${hint}`, path, slot: change.name };
    return { steps, issue: withRemedy(issue, misspelling) };
  });
}

function whyDropped({ kind, name, count }: Change, program: Program<object>, dialect: Dialect): [string, Misspelling?] {
  const namesOf = (declared: readonly { name: string }[] = []): string[] => declared.map((slot) => slot.name);
  if (kind === "variable") {
    const isTaken = dialect?.offersLostVariables && program.takesLostVariables;
    const fate = isTaken ? `goes to ${LOST_VARIABLE_HOOK}()` : "is dropped";
    if (program.indexes.all.byName.has(name)) return [`is not restored by ${program.name}, so this line ${fate}`];
    return [
      `is not declared in ${program.name}, so it ${fate}`,
      { kind, name, known: () => namesOf(program.variables) },
    ];
  }
  const [struct = "", member = ""] = name.split(/\.(.*)/s);
  const where = count > 1 ? ` in ${count} places` : "";
  return [
    `is not a member of struct ${struct}, so it is dropped${where}`,
    { kind: "member", name: member, known: () => namesOf(program.findStruct(struct)?.members) },
  ];
}
