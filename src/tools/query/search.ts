// Chooses the strings and keys that hold a text, also inside saved strings.
import type { BoundFile } from "../../edit/bound-file.js";
import type { Location } from "../../edit/location.js";
import type { Operation } from "../../edit/operations.js";
import { Place } from "../../edit/place.js";
import { unfold } from "../../edit/saved-strings.js";
import { fail, messageOf } from "../../issues/error.js";
import { addIfNew } from "../../issues/sets.js";
import type { LpcValue } from "../../values/value.js";

export interface SearchOptions {
  whole?: boolean;
  regex?: boolean;
}

/** Text that every dialect spells as it is, unless a hand has put escapes into it. */
const SPELT_AS_IT_IS = /^[ !#-[\]-~]+$/;
const NEEDLESS_ESCAPE = /\\[^"\\nrt]/;

export function regexOf(source: string, flags = ""): RegExp {
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    // Only the older syntax takes escapes such as `\-`, which people type.
    try {
      return new RegExp(source, flags);
    } catch (error) {
      return fail("syntax", messageOf(error).replace(/^Invalid regular expression: .*: /s, "this is no pattern: "));
    }
  }
}

export class Search {
  private readonly pattern: RegExp;
  private readonly isSpeltAsItIs: boolean;

  constructor(
    private readonly text: string,
    private readonly options: SearchOptions,
  ) {
    if (text === "" && !options.whole)
      fail("syntax", "every string contains the empty text; --whole finds empty strings");
    const { source } = regexOf(options.regex ? text : text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&"));
    this.pattern = regexOf(options.whole ? `^(?:${source})$` : source, "g");
    this.isSpeltAsItIs = !options.regex && SPELT_AS_IT_IS.test(text);
  }

  /** In the file's order. `roots` are the values to look at; by default, all. */
  placesIn(file: BoundFile, roots?: readonly Place[]): Place[] {
    const found: Place[] = [];
    if (roots) for (const root of roots) this.collect(root.file, [root.at], root.holder, found);
    else if (file.isReadable || file.reading.parsed || this.mayOccurIn(file.source.text, file))
      this.collect(file, file.roots(), undefined, found);
    return found;
  }

  /** Most files can be ruled out by their text, without a walk. FluffOS reads `\n` as a plain letter. */
  private mayOccurIn(spelt: string, { source }: BoundFile): boolean {
    if (!this.isSpeltAsItIs || spelt.includes(this.text)) return true;
    return (source.syntax.escapes === "literal" ? /\\[^"\\]/ : NEEDLESS_ESCAPE).test(spelt);
  }

  private collect(file: BoundFile, roots: readonly Location[], holder: Place | undefined, found: Place[]): void {
    file.visitor.walk(roots, undefined, (at) => {
      if (typeof at.value !== "string") return;
      const saved = at.step?.kind === "key" ? undefined : unfold(file, at.value, true);
      if (saved) this.collect(saved, saved.roots(), new Place(file, at, holder), found);
      else if (at.value.search(this.pattern) >= 0) found.push(new Place(file, at, holder));
    });
  }

  /** In a regular expression's replacement, `$1` is its first group. */
  replacing(replacement: string): Operation {
    const spelt = this.options.regex ? replacement : replacement.replaceAll("$", "$$$$");
    return (plan, { at }) => {
      const after = at.holding((at.value as string).replace(this.pattern, spelt));
      if (after.value === at.value) return [];
      plan.put(at, after);
      return [{ before: at, after }];
    };
  }
}

/** A key is told of by its value, and once if that matches too. */
export function matchesAt(places: readonly Place[]): { path: string; value: LpcValue }[] {
  const paths = new Set<string>();
  const rows = new Map<Location, (key: unknown) => Location[]>();
  return places.flatMap((place) => {
    const { step, parent } = place.at;
    let shown = place;
    if (parent && step?.kind === "key") {
      rows.set(parent, rows.get(parent) ?? place.file.visitor.rowsOf(parent));
      const entry = rows.get(parent)?.(step.key)[1];
      shown = entry ? place.beside(entry) : place;
    }
    const { path } = shown;
    return addIfNew(paths, path) ? { path, value: shown.value as LpcValue } : [];
  });
}
