// What `check` would say of the text once it is saved, or `edit` if the text is one of its own.

import { BoundFile } from "../../edit/bound-file.js";
import { newlyUnusual } from "../../edit/shapes/unusual.js";
import { type Issue, leniently, type SavefileError } from "../../issues/error.js";
import { gzipMismatches } from "../../node/gzip-mismatches.js";
import type { Source } from "../../savefile/open.js";
import { type Reading, readFast, readLeniently } from "../../savefile/read.js";
import type { Parsed } from "../../text/grammar/parse.js";
import type { OpenDocument } from "../document.js";
import { outcomeOf } from "../outcome.js";

export interface Findings {
  errors: readonly Issue[];
  warnings: readonly Issue[];
  /** What is wrong with the project file or the program. Its places lie in those files. */
  elsewhere?: SavefileError;
  /** Present if the whole text reads. */
  file?: BoundFile;
}

/** Each parse makes the next one quick, so that a first mistake is not slow to show. A longer text's tree is too large. */
const LONGEST_ALWAYS_PARSED = 8_000_000;

const known = new WeakMap<OpenDocument, Findings>();

export function findingsOf(document: OpenDocument): Findings {
  const { value, error } = outcomeOf(() => known.get(document) ?? examine(document));
  const findings = error ? { errors: error.issues, warnings: [] } : value;
  known.set(document, findings);
  return findings;
}

export function isAlwaysParsed({ text }: Source): boolean {
  return text.length <= LONGEST_ALWAYS_PARSED;
}

function parsedOf(document: OpenDocument): Parsed {
  const { parsed } = document;
  if (parsed) return parsed;
  throw document.failures.text;
}

function readingOf(document: OpenDocument, source: Source): Reading & { errors: Issue[] } {
  const isBroken = isAlwaysParsed(source) && parsedOf(document).faults.length > 0;
  const fast = isBroken ? undefined : readFast(source);
  if (!fast) {
    const parsed = parsedOf(document);
    const draft = document.origin.edit && document.origin.draftFor(document.program);
    return readLeniently(source, source.header.isSingle, draft?.withDeclarations(parsed) ?? parsed);
  }
  return {
    ...fast,
    errors: [],
    get parsed() {
      return parsedOf(document);
    },
  };
}

function bind({ saved, options, program }: OpenDocument, source: Source, reading: Reading): BoundFile {
  return new BoundFile(saved?.bytes as Uint8Array, { ...options, program }, source, reading);
}

function examine(document: OpenDocument): Findings {
  const { origin, options } = document;
  // Without its settings, even the file's encoding is unknown.
  if (origin.settings.error) return { errors: [], warnings: [], elsewhere: origin.settings.error };
  const { source } = document;
  if (!source) throw document.failures.text;
  const reading = readingOf(document, source);
  if (reading.errors[0]?.code === "not-a-savefile") return { errors: reading.errors, warnings: [] };
  const { program } = document;
  const elsewhere = document.failures.program;
  if (reading.errors.length > 0) return { ...besideFaults(document, source, reading), elsewhere };

  const file = bind(document, source, reading);
  const { value, error } = outcomeOf(() => {
    const draft = origin.draftFor(program);
    draft?.refuseOtherHeader(source);
    if (draft) return draft.review(file);
    const { errors, warnings } = file.check();
    const packing = origin.path ? gzipMismatches(source, origin.path, origin.isPacked, options) : [];
    const told = new Set(warnings.map(({ path }) => path));
    const unusual =
      origin.savedFile && isAlwaysParsed(source) ? newlyUnusual(origin.savedFile, file, origin.ownShape) : [];
    const ofNewKeys = file.place(unusual.filter(({ issue }) => issue.code === "unusual-key" && !told.has(issue.path)));
    return { errors, warnings: warnings.concat(ofNewKeys, packing) };
  });
  return { errors: error ? error.issues : value.errors, warnings: value?.warnings ?? [], elsewhere, file };
}

/** The faults, and what a restore would say of the variables that have none. */
function besideFaults(document: OpenDocument, source: Source, reading: Reading & { errors: Issue[] }): Findings {
  const parsed = parsedOf(document);
  const broken = new Set(reading.errors.map(({ path }) => path));
  const isSound = ({ name }: { name: string }): boolean => !broken.has(name);
  const rest: Reading = {
    variables: reading.variables.filter(isSound),
    format: reading.format,
    warnings: [],
    parsed: { ...parsed, tree: { ...parsed.tree, variables: parsed.tree.variables.filter(isSound) } },
  };
  const verdict = leniently(() => bind(document, source, rest).check(false));
  // What has no place is about a missing line, which may be a broken one.
  const placed = (issues: Issue[] = []): Issue[] => issues.filter(({ line }) => line !== undefined);
  return { errors: reading.errors.concat(placed(verdict?.errors)), warnings: placed(verdict?.warnings) };
}
