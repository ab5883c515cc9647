// Two readers, one meaning: the fast one where it can, and else the grammar.
import { type Issue, SavefileError } from "../issues/error.js";
import { Composer, type SavedVariable } from "../text/grammar/compose.js";
import { Fault, issuesOf } from "../text/grammar/fault.js";
import { type Parsed, parseSource } from "../text/grammar/parse.js";
import { type PreferShape, Shapes } from "../text/grammar/shapes.js";
import type { Tree } from "../text/grammar/tree.js";
import type { ParseSettings } from "../text/grammar/tree-builder.js";
import { FastReadableReader } from "../text/readable/reader.js";
import type { Source } from "../text/source/source.js";
import { IRREGULAR } from "../text/spelling/scanner.js";
import type { Format } from "./header.js";
import { FastReader } from "./reader.js";

export interface Reading {
  variables: SavedVariable[];
  /** Every container that may occur more than once. */
  shared: ReadonlySet<object>;
  format: Format | undefined;
  warnings: Issue[];
  /** Present when the grammar did the reading. */
  parsed?: Parsed;
}

export interface ReadSettings extends ParseSettings {
  prefer?: PreferShape;
}

export function readFast(source: Source, settings: ReadSettings): Reading | undefined {
  const Reader = source.header.style === "readable" ? FastReadableReader : FastReader;
  try {
    const reader = new Reader(source, new Shapes(settings.prefer));
    const variables = reader.read(settings);
    return { variables, shared: reader.shared, format: source.header.format, warnings: source.warnings };
  } catch (error) {
    if (error === IRREGULAR || error instanceof Fault) return undefined;
    throw error;
  }
}

export function composerFor(tree: Tree, { limits, header }: Source, prefer?: PreferShape): Composer {
  return new Composer(tree, {
    shapes: new Shapes(prefer),
    depthLimit: limits.depth,
    byPosition: header.dialect === "fluffos",
  });
}

/** Gives the variables that read, and an error for each that does not. */
export function readLeniently(source: Source, settings: ReadSettings): Reading & { parsed: Parsed; errors: Issue[] } {
  const parsed = parseSource(source, settings);
  const composer = composerFor(parsed.tree, source, settings.prefer);
  const variables = composer.variables();
  const warnings = source.warnings.concat(issuesOf(parsed.warnings.concat(composer.warnings), parsed.lines));
  const errors = issuesOf(parsed.faults.concat(composer.faults), parsed.lines);
  return { variables, shared: composer.shared, format: parsed.format, warnings, parsed, errors };
}

export function readByGrammar(source: Source, settings: ReadSettings): Reading & { parsed: Parsed } {
  const reading = readLeniently(source, settings);
  if (reading.errors.length > 0) throw new SavefileError(reading.errors);
  return reading;
}

export function read(source: Source, settings: ReadSettings): Reading {
  return readFast(source, settings) ?? readByGrammar(source, settings);
}

export function hasComments(source: Source): boolean {
  const mayHaveAny = source.header.hasComments || /\/[/*]|\n#(?!struct )/.test(source.text);
  return mayHaveAny && parseSource(source, { single: false, dialectGiven: true }).tree.hasComments;
}

/** The engine remembers the subject of the last successful match, and so would keep a whole file alive. */
export function forgetLastMatch(): void {
  /^/.test("");
}
