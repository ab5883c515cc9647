// What comments say of a declaration that LPC cannot. src/lpc/format prints them.

import type { Note, SourcePosition } from "./token.js";

export interface Annotation {
  formerNames?: string[];
  required?: boolean;
  holds?: string[];
  /** A struct's name and program, as its headers have them. */
  header?: { name: string; program: string };
  /** The base that a variable was taken from. */
  base?: string;
  isShadowed?: boolean;
  /** The variable holds the version, and this is the newest. */
  lastMigration?: number;
  /** A type, narrower than LPC can say. */
  exactType?: Note;
  /** A member's default. */
  initialiser?: Note;
}

/** Reads a string literal of LPC. */
export type Unquote = (literal: Note) => string;

const WORD = String.raw`[\p{L}\w]+`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const NAME = `${WORD}|${STRING}`;
const listOf = (item: string): string => String.raw`(?:${item})(?:[ \t]*,[ \t]*(?:${item}))*`;
const tag = (name: string, argument: string): RegExp => new RegExp(String.raw`@${name}:?[ \t]+(${argument})`, "u");

const FORMERLY = tag("formerly", listOf(NAME));
const HOLDS = tag("holds", listOf(WORD));
const HEADER = tag("structHeader", STRING);
const BASE = tag("fromBase", STRING);
const LAST_MIGRATION = tag("lastMigration", String.raw`\d+`);
const EXACT_TYPE = tag("exactType", "[^@\n]+");
const INITIALISER = tag("memberDefault", "[^@\n]+");
const NAMES = new RegExp(NAME, "gu");

function annotationIn(note: Note, unquote: Unquote): Annotation {
  const text = note.text.replace(/\*\/$/, "");
  const after = <T>(pattern: RegExp, read: (argument: string) => T, within = text): T | undefined => {
    const argument = pattern.exec(within)?.[1];
    return argument === undefined ? undefined : read(argument);
  };
  const asNote = (argument: string): Note => ({ ...note, text: argument });
  const name = (spelt: string): string => (spelt.startsWith('"') ? unquote(asNote(spelt)) : spelt);
  const names = (list: string): string[] => list.match(NAMES)?.map(name) ?? [];
  return {
    formerNames: after(FORMERLY, names),
    holds: after(HOLDS, names, text.replace(/\b(?:class|struct)[ \t]+(?=\w)/g, "")),
    required: /@required\b/.test(text) || undefined,
    header: after(HEADER, (literal) => {
      const [struct = "", ...program] = name(literal).split(" ");
      return { name: struct, program: program.join(" ") };
    }),
    base: after(BASE, name),
    isShadowed: /@isShadowed\b/.test(text) || undefined,
    lastMigration: after(LAST_MIGRATION, Number),
    exactType: after(EXACT_TYPE, asNote),
    initialiser: after(INITIALISER, asNote),
  };
}

/** These tags are about the whole program, wherever they stand. */
export function hasProgramTag(notes: readonly Note[], name: "fromBuilder" | "refusesUnknown"): boolean {
  const pattern = new RegExp(`@${name}\\b`);
  return notes.some(({ text }) => pattern.test(text));
}

/** A comment after a name on its line is about that name. One that stands alone is about the next line's first. */
export function attachNotes(
  notes: readonly Note[],
  names: readonly SourcePosition[],
  unquote: Unquote,
): Map<SourcePosition, Annotation> {
  const annotations = new Map<SourcePosition, Annotation>();
  const byLine = new Map<string, SourcePosition[]>();
  for (const name of names) {
    const key = `${name.line} ${name.file}`;
    (byLine.get(key) ?? byLine.set(key, []).get(key))?.push(name);
  }
  for (const note of notes) {
    const { place, isTrailing } = note;
    const onLine = (line: number): SourcePosition[] => byLine.get(`${line} ${place.file}`) ?? [];
    const owner = isTrailing
      ? onLine(place.line).findLast((name) => name.column < place.column)
      : (onLine(place.line)[0] ?? onLine(place.line + 1)[0]);
    if (!owner) continue;
    const said = Object.entries(annotationIn(note, unquote)).filter(([, value]) => value !== undefined);
    annotations.set(owner, { ...annotations.get(owner), ...Object.fromEntries(said) });
  }
  return annotations;
}
